import type { BlockDefinition, NodeDescription } from '../../core/block';
import { InputError, problemOf, type Problem } from '../../core/errors';
import { portNames, type Pins } from '../../core/pins';
import {
  migrateSettings,
  parseSettings,
  type Expand,
  type Schema,
  type Settings,
  type SettingsOf,
} from '../../core/settings';
import type { Arrivals, BlockWire } from './bindings';
import type { SavedBlock, SavedSettings } from './saved';
import type { Placement } from './wiring';

/** A block's saved settings, checked, with the pins that follow from them. With bad settings it has none. */
export interface ReadBlock {
  saved: SavedBlock;
  label: string;
  settings: Settings | undefined;
  inputs: Pins;
  outputs: Pins;
  ports: string[];
  problem?: Problem;
}

export function readSettings<S extends Schema>(
  description: NodeDescription<S>,
  saved: Pick<SavedSettings, 'version' | 'settings'>,
  expand?: Expand,
): SettingsOf<S> {
  const settings = parseSettings(description.settings, migrateSettings(saved, description.migrations), expand);
  description.check?.(settings);
  return settings;
}

export function readBlock(definition: BlockDefinition, saved: SavedBlock, expand: Expand): ReadBlock {
  const name = typeof saved.name === 'string' ? saved.name : '';
  try {
    const settings = readSettings(definition, saved, expand);
    const [inputs, outputs] = [definition.inputs(settings), definition.outputs(settings)];
    const label = name || (definition.label?.(settings) ?? definition.title);
    return { saved, label, settings, inputs, outputs, ports: portNames(outputs) };
  } catch (error) {
    const problem = problemOf(error);
    if (error instanceof InputError && error.summary !== 'newer version') problem.summary = 'bad setting';
    return { saved, label: name || definition.title, settings: undefined, inputs: {}, outputs: {}, ports: [], problem };
  }
}

/** A device's config node: its settings, or what is wrong with them. */
export type ReadDevice = { type: string } & ({ settings: Settings } | { problem: Problem });

export function readDevice(description: NodeDescription, saved: SavedSettings, expand: Expand): ReadDevice {
  const { type } = description;
  try {
    return { type, settings: readSettings(description, saved, expand) };
  } catch (error) {
    return { type, problem: problemOf(error) };
  }
}

/** The settings of a block's device. Throws if there is none, or if it cannot meet the block's. */
export function deviceSettings(
  definition: BlockDefinition,
  settings: Settings,
  device: ReadDevice | undefined,
): Settings {
  const { type, title = '' } = definition.device ?? {};
  if (!device || device.type !== type)
    throw new InputError(`Its ${title} is missing. Choose one in its dialog.`, `${title} is missing`);
  if ('problem' in device)
    throw new InputError(`Mend its ${title}. ${device.problem.message}`, `error in its ${title}`);
  definition.checkDevice?.(settings, device.settings);
  return device.settings;
}

export interface ReadArrivals extends Arrivals {
  /** Blocks wired to it whose outputs are not known, because their settings are bad. */
  unreadable: string[];
}

export function readArrivals(
  placement: Placement | undefined,
  blockAt: (source: Placement) => ReadBlock | undefined,
): ReadArrivals {
  const wires: BlockWire[] = [];
  const unreadable: string[] = [];
  let messageWires = 0;
  for (const { source, port, shared } of placement?.arrivals ?? []) {
    const block = blockAt(source);
    const output = block?.ports[port];
    if (!block) messageWires++;
    else if (!block.settings) unreadable.push(source.id);
    if (!block || output === undefined) continue;
    const via = source.instances.map((instance) => instance.name ?? '').join('/');
    wires.push({
      binding: {
        from: 'wire',
        key: (source.node as SavedBlock).key || source.node.id,
        output,
        ...(via !== '' && { via }),
      },
      sourceId: source.id,
      sourceLabel: via === '' ? block.label : `${via}: ${block.label}`,
      type: block.outputs[output]?.type ?? '',
      shared,
    });
  }
  return { wires, messageWires, unreadable };
}
