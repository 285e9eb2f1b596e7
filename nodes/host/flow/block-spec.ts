import { InputError, problemOf, quote, unknownName, within } from '../../core/errors';
import type { Pin } from '../../core/pins';
import type { BlockSpec, Device, Source } from '../../core/program';
import { isRecord, own } from '../../core/records';
import type { Expand } from '../../core/settings';
import { parseName, parseText, parseValue } from '../../core/values';
import { bindPins, type BlockWire } from './bindings';
import { readArrivals, type ReadBlock } from './reading';
import type { Binding } from './saved';
import type { Placement } from './wiring';

export interface FlowBlock extends ReadBlock {
  /** The name of its cell. */
  cell: string;
  expand: Expand;
  device?: Device;
}

/** Resolves a block's pins against the wires of the flow. What is wrong becomes the spec's `problem`. */
export function blockSpec(
  id: string,
  block: FlowBlock,
  placement: Placement | undefined,
  blockAt: (id: string) => FlowBlock | undefined,
): BlockSpec {
  const { saved, label, settings, device } = block;
  const position = placement ? [...placement.instances, placement.node].flatMap(({ x, y }) => [x ?? 0, y ?? 0]) : [];
  const listeners = Object.fromEntries(
    block.ports.flatMap((name, port) => {
      const ordinary = (placement?.targets[port] ?? []).map((target) => target.id).filter((to) => !blockAt(to));
      return ordinary.length > 0 ? [[name, ordinary]] : [];
    }),
  );
  const spec: BlockSpec = {
    id,
    type: saved.type,
    label,
    settings,
    device,
    place: placement && placeOf(placement),
    position,
    listeners,
    inputs: {},
    writes: {},
  };
  if (block.problem) return { ...spec, problem: block.problem };
  try {
    spec.writes = writesOf(block);
    spec.inputs = inputsOf(block, placement, blockAt);
  } catch (error) {
    spec.problem = problemOf(error);
  }
  return spec;
}

/** Undefined unless every instance around it has a name. */
function placeOf({ instances, node }: Placement): string | undefined {
  const names = instances.map(({ name }) => name ?? '');
  return names.length > 0 && !names.includes('') ? [...names, node.id].join('/') : undefined;
}

export function checkSignalName(raw: unknown, expand: Expand): string {
  return parseName(expand(parseText(raw)).trim().replace(/^%/, ''));
}

function writesOf({ saved, outputs, expand }: FlowBlock): BlockSpec['writes'] {
  const chosen = isRecord(saved.writes) ? saved.writes : {};
  const stray = Object.keys(chosen).find((name) => !own(outputs, name));
  if (stray !== undefined) throw unknownName('output', stray, Object.keys(outputs));
  return Object.fromEntries(
    Object.entries(outputs).flatMap(([name, pin]) => {
      const signal = (pin.fixed ? undefined : own(chosen, name)) ?? pin.signal ?? '';
      return signal === ''
        ? []
        : [[name, within(`Output ${quote(name)}`, () => checkSignalName(signal, expand), 'bad binding')]];
    }),
  );
}

function inputsOf(
  block: FlowBlock,
  placement: Placement | undefined,
  blockAt: (id: string) => FlowBlock | undefined,
): BlockSpec['inputs'] {
  for (const { source } of placement?.arrivals ?? []) {
    const other = blockAt(source.id);
    if (!other || other.cell === block.cell) continue;
    const message = `${quote(other.label)} is wired to it from cell ${quote(other.cell)}. Put both blocks in one cell.`;
    throw new InputError(message, 'wire between cells');
  }
  const arrivals = readArrivals(placement, (source) => blockAt(source.id));
  // Nothing can be said about its pins yet. The engine sees the wire, and lets it wait for that block.
  const [unreadable] = arrivals.unreadable;
  if (unreadable !== undefined) return { '': { from: 'wire', block: unreadable, output: '' } };

  const { bindings, wires, error } = bindPins(block.inputs, block.saved.pins, arrivals);
  if (error) throw error;
  return Object.fromEntries(
    Object.entries(block.inputs).flatMap(([name, pin]) => {
      const binding =
        bindings.get(name) ?? (pin.signal === undefined ? undefined : { from: 'signal', signal: pin.signal });
      if (!binding) return [];
      return [
        [
          name,
          within(`Pin ${quote(name)}`, () => sourceOf(pin, binding, wires.get(name), block.expand), 'bad binding'),
        ],
      ];
    }),
  );
}

/** Throws if the binding does not suit the pin. */
export function sourceOf(pin: Pin, binding: Binding, wire: BlockWire | undefined, expand: Expand): Source {
  const invert = binding.invert === true;
  if (invert && pin.type !== 'bool') throw new InputError('only true or false can be inverted; untick "not".');
  switch (binding.from) {
    case 'wire':
      return { from: 'wire', block: wire?.sourceId ?? '', output: binding.output, invert };
    case 'signal':
      return { from: 'signal', signal: checkSignalName(binding.signal, expand), invert };
    case 'constant':
      return { from: 'constant', value: parseValue(pin.type, binding.value), invert };
    case 'message':
      return { from: 'message', invert };
  }
}
