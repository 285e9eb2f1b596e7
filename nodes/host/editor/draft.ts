import type { BlockDefinition, NodeDescription } from '../../core/block';
import { isRecord, mapValues, own } from '../../core/records';
import type { Expand, Field, Settings } from '../../core/settings';
import { readBlock, readDevice, readSettings, type ReadBlock, type ReadDevice } from '../flow/reading';
import type { SavedBlock, SavedSettings } from '../flow/saved';

/** The editor does not know the values of variables, so each stands for its own name. */
export const expandInDraft: Expand = (text) =>
  text.replace(/\$\{([^{}]+)\}/g, (_, name: string) => name.replace(/^\$/, ''));

/** Node-RED replaces a setting that is just a variable, whatever its type. */
export function isVariable(raw: unknown): boolean {
  return typeof raw === 'string' && /^\$\{[^{}]+\}$/.test(raw);
}

export function standIn(field: Field | undefined, raw: unknown): unknown {
  return field && field.kind !== 'name' && isVariable(raw) && field.initial !== '' ? field.initial : raw;
}

function settingsWithStandIns({ settings: schema }: NodeDescription, { settings }: SavedSettings): unknown {
  return isRecord(settings) ? mapValues(settings, (raw, key) => standIn(own(schema, key), raw)) : settings;
}

export function readDraftSettings(description: NodeDescription, saved: SavedSettings): Settings {
  return readSettings(
    description,
    { version: saved.version, settings: settingsWithStandIns(description, saved) },
    expandInDraft,
  );
}

export function readDeviceDraft(description: NodeDescription, saved: SavedSettings): ReadDevice {
  const { id, type, version } = saved;
  return readDevice(
    description,
    { id, type, version, settings: settingsWithStandIns(description, saved) },
    expandInDraft,
  );
}

export function readDraft(definition: BlockDefinition, saved: SavedBlock): ReadBlock {
  const { id, type, name, key, version, pins, writes, cell } = saved;
  const settings = settingsWithStandIns(definition, saved);
  return readBlock(definition, { id, type, name, key, version, pins, writes, cell, settings }, expandInDraft);
}
