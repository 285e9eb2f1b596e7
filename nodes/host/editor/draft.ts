import type { BlockDefinition } from '../../core/block';
import { isRecord, mapValues, own } from '../../core/records';
import type { Expand, Field } from '../../core/settings';
import { readBlock, type ReadBlock } from '../flow/reading';
import type { SavedBlock } from '../flow/saved';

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

export function readDraft(definition: BlockDefinition, saved: SavedBlock): ReadBlock {
  const { id, type, name, key, version, pins, writes, cell } = saved;
  const settings = isRecord(saved.settings)
    ? mapValues(saved.settings, (raw, setting) => standIn(own(definition.settings, setting), raw))
    : saved.settings;
  return readBlock(definition, { id, type, name, key, version, pins, writes, cell, settings }, expandInDraft);
}
