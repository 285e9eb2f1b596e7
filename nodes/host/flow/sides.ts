// Twin or machine: which blocks of a cell belong to the side that does not run.
import { isLink, type BlockDefinition } from '../../core/block';
import type { BlockSpec, Side } from '../../core/program';
import { append } from '../../core/records';
import { normalAddress } from '../../core/signals';
import { isValueType } from '../../core/values';
import type { CellSetup } from './cell-settings';

export interface Member {
  spec: BlockSpec;
  definition: BlockDefinition;
}

/** One link: a block, or all that share a device. */
interface Link {
  members: Member[];
  /**
   * `own`: it leads to a simulator or server of the same cell. `plc`: to an outside PLC that runs the twin. `io`: to the
   * machine. `watch`: it only reads, and nothing that the twin gives.
   */
  role: 'own' | 'plc' | 'io' | 'watch';
  /** The block of the same cell that it leads to, or that simulates its device. */
  standIn: Member | undefined;
}

export interface Sided {
  side: Side | undefined;
  isLinked: boolean;
  blocks: BlockSpec[];
}

/** With `prefersTwin`, as in a check, a cell that has a plant runs it, whatever its switch says. */
export function chooseSide(members: readonly Member[], cell: CellSetup, prefersTwin: boolean): Sided {
  const plant = members.filter(({ definition }) => definition.simulated);
  const links = linksOf(members, plant, cell);
  const chosen = prefersTwin ? 'auto' : cell.runs;
  const hasRealDevice = links.some(({ role, standIn }) => role !== 'own' && standIn);
  const isTwin = plant.length > 0 && (prefersTwin || !hasRealDevice);
  const side = chosen !== 'auto' ? chosen : isTwin ? 'twin' : links.length > 0 ? 'machine' : undefined;

  const offSide = new Set(side === 'machine' ? plant.map(({ spec }) => spec) : []);
  const redirected = new Map<BlockSpec, BlockSpec>();
  let isLinked = false;
  for (const { members: parts, role, standIn } of links) {
    const isSimulated = side === 'twin' && standIn?.definition.simulated === true;
    const isOff = side === 'machine' ? role === 'plc' : role === 'io' && !isSimulated;
    isLinked ||= !isOff && !isSimulated;
    for (const part of parts) {
      if (isOff) offSide.add(part.spec);
      else if (isSimulated && role !== 'own') redirected.set(part.spec, towards(standIn, part));
    }
  }
  addDependants(offSide, members);
  const blocks = members.map(({ spec }) =>
    offSide.has(spec) ? { ...spec, isOffSide: true } : (redirected.get(spec) ?? spec),
  );
  return { side, isLinked, blocks };
}

function linksOf(members: readonly Member[], plant: readonly Member[], { signals }: CellSetup): Link[] {
  const groups = new Map<string, Member[]>();
  for (const member of members) {
    if (isLink(member.definition)) append(groups, member.spec.device?.id ?? member.spec.id, member);
  }
  const byAddress = new Map(signals.map(({ address, name }) => [address, name]));
  const named = (names: readonly string[]): string[] => names.map((name) => byAddress.get(normalAddress(name)) ?? name);
  const sensors = new Set(named(plant.flatMap(writesOf)));
  const actuators = new Set(named(plant.flatMap(readsOf)));
  const servers = new Map(
    members.flatMap((member) => {
      const endpoint = member.spec.settings && member.definition.serves?.(member.spec.settings);
      return endpoint === undefined ? [] : [[endpoint, member] as const];
    }),
  );

  const links = [...groups.values()].map((parts): Link => {
    const standIn = servers.get(endpointOf(parts[0] as Member) ?? '');
    const given = named(parts.flatMap(writesOf));
    const sent = named(parts.flatMap(readsOf));
    const isIo = given.some((name) => sensors.has(name)) || sent.some((name) => actuators.has(name));
    const isPlc = !isIo && given.some((name) => actuators.has(name));
    const sends = parts.some(({ spec }) => spec.problem ?? Object.keys(spec.inputs).length > 0);
    return { members: parts, standIn, role: standIn ? 'own' : isPlc ? 'plc' : isIo || sends ? 'io' : 'watch' };
  });
  // A device with the address of a real one still has its twin: a simulator that no other link leads to.
  for (const link of links) {
    const type = link.members[0]?.definition.device?.simulator.type;
    const isFree = (part: Member): boolean => links.every(({ standIn }) => standIn !== part);
    link.standIn ??= plant.find((part) => part.spec.type === type && part.spec.settings && isFree(part));
  }
  return links;
}

function endpointOf({ spec, definition }: Member): string | undefined {
  if (spec.device) return definition.device?.reaches?.(spec.device.settings);
  return spec.settings && definition.reaches?.(spec.settings);
}

function writesOf({ spec, definition }: Member): string[] {
  return [...Object.values(spec.writes), ...((spec.settings && definition.replaces?.(spec.settings)) ?? [])];
}

function readsOf({ spec }: Member): string[] {
  return Object.values(spec.inputs).flatMap((source) => (source.from === 'signal' ? source.signal : []));
}

function towards(simulator: Member, { spec, definition }: Member): BlockSpec {
  const address = definition.device?.simulator.addressOf(simulator.spec.settings ?? {});
  return { ...spec, device: spec.device && { ...spec.device, settings: { ...spec.device.settings, ...address } } };
}

/** A block cannot run without the axis, camera or other part that a wire brings it. */
function addDependants(offSide: Set<BlockSpec>, members: readonly Member[]): void {
  const dependants = new Map<string, BlockSpec[]>();
  for (const { spec, definition } of offSide.size > 0 ? members : []) {
    const pins = spec.settings ? definition.inputs(spec.settings) : {};
    for (const [name, source] of Object.entries(spec.inputs)) {
      if (source.from === 'wire' && !isValueType(pins[name]?.type ?? '')) append(dependants, source.block, spec);
    }
  }
  for (const { id } of offSide) for (const dependant of dependants.get(id) ?? []) offSide.add(dependant);
}
