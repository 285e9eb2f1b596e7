import { alarmBoard, type AlarmBoard } from './alarm-board';
import type { Block, Catalog, CellServices, Model } from './block';
import { Checker, type Planned } from './checker';
import type { Clock } from './clock';
import { unknownName, type Problem } from './errors';
import type { LinkRequest, Links } from './link';
import { Linker } from './linker';
import type { BlockMemory, Memory } from './memory';
import { scanOrder } from './order';
import type { BlockSpec, Findings, Program } from './program';
import { own } from './records';
import type { SignalTable } from './signals';
import { valueStarter, type StartValues } from './start-values';
import { isValueType, type Slot, type StoredSlot, type Value } from './values';
import type { Watch } from './watch';

/** A block with its memory. */
export interface Placed extends Planned {
  memory: BlockMemory;
  outputSlots: Readonly<Record<string, StoredSlot>>;
}

/** A block that runs. */
export interface Running extends Placed {
  block: Block;
  runsOnBadInputs: boolean;
  /** What its pins read. */
  inputSlots: Readonly<Record<string, Readonly<Slot>>>;
  /** The wires and signals behind them. */
  sourceSlots: ReadonlyMap<string, StoredSlot>;
  /** The inputs that messages can set. */
  heldSlots: ReadonlyMap<string, StoredSlot>;
}

/** An output that ordinary nodes listen to. */
export interface Tap {
  watch: Watch;
  slot: StoredSlot;
  topic: string;
  listeners: readonly string[];
  /** It is a reading, and no command. While it is bad, nothing is sent. */
  isReading: boolean;
}

export interface Compiled extends StartValues {
  findings: Findings;
  /** In scan order. */
  running: Running[];
  /** The blocks that do not run. */
  idle: ReadonlySet<string>;
  models: Map<string, Model>;
  alarms: AlarmBoard;
  taps: Tap[];
  links: Map<string, LinkRequest>;
  /** Its inputs come from devices, real or simulated. */
  readsDevices: boolean;
}

export interface Environment extends Pick<CellServices, 'write' | 'upcoming' | 'save'> {
  catalog: Catalog;
  memory: Memory;
  signals: SignalTable;
  clock: Clock;
  links: Links;
  /** Blocks that threw while they ran. */
  crashed: ReadonlyMap<string, Problem>;
  /** Only the servers stay, so that their clients see that all is bad. */
  isHalted: boolean;
  record(blockId: string, file: string, header: readonly string[], row: readonly Value[]): void;
}

/** Turns a program into blocks that share slots. A block in error is left out, with all that is wired behind it. */
export function compile(program: Program, environment: Environment): Compiled {
  const { signals, memory } = environment;
  const placed = new Map(scanOrder(program.blocks).map((spec) => [spec.id, place(spec, environment)]));
  const blocks = [...placed.values()];
  const checker = new Checker(blocks, signals, program.operated);
  for (const [id, problem] of environment.crashed) checker.refuse(id, problem);
  memory.restoreSignals(signals);

  const resting = blocks.filter(
    ({ spec, definition }) => spec.isOffSide ?? (environment.isHalted && (!definition.serves || definition.simulated)),
  );
  const readsDevices = program.isLinked || program.side === 'machine' || blocks.some(readsIo);
  const startValues = valueStarter({ program, placed, checker, signals, readsDevices }, memory);
  // A block that refuses to be created may have joined a model already, so the linking starts over without it.
  let linker: Linker;
  let start: StartValues;
  do {
    const idle = new Set([...checker.idleBlocks(), ...resting.map(({ spec }) => spec.id)]);
    start = startValues(idle);
    linker = new Linker(program.seed, placed, idle, environment);
  } while (!linker.createBlocks(checker));
  const { running, idle, models, links } = linker;
  const alarms = linker.shared(alarmBoard);
  alarms.keepAlarmsOf(idle);
  for (const model of models.values()) model.link?.();

  const taps = blocks.flatMap(tapsOf);
  return { findings: checker.findings, running, idle, models, alarms, taps, links, readsDevices, ...start };
}

function place(spec: BlockSpec, { catalog, memory: cellMemory }: Environment): Placed {
  const definition = catalog.get(spec.type);
  if (!definition) throw unknownName('block type', spec.type, catalog.keys());
  const inputs = spec.settings ? definition.inputs(spec.settings) : {};
  const outputs = spec.settings ? definition.outputs(spec.settings) : {};
  const memory = cellMemory.open(spec, definition);
  return { spec, definition, inputs, outputs, memory, outputSlots: memory.outputs(outputs) };
}

function readsIo({ spec, outputs }: Placed): boolean {
  return !spec.isOffSide && Object.values(outputs).some(({ fromLink }) => fromLink);
}

function tapsOf({ spec, outputs, outputSlots, memory }: Placed): Tap[] {
  return Object.entries(spec.listeners).flatMap(([name, listeners]) => {
    const pin = own(outputs, name);
    const slot = own(outputSlots, name);
    if (!pin || !slot || !isValueType(pin.type)) return [];
    const watch = memory.watch(name, slot, pin.type, listeners);
    return { watch, slot, topic: pin.topic ?? name, listeners, isReading: pin.fromLink ?? false };
  });
}
