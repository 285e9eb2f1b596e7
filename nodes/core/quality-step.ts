// Quality travels with the value. This is the one place that decides what a bad input does to a block.
import type { Clock } from './clock';
import type { Running } from './compiler';
import { loopsOf } from './order';
import type { Pin } from './pins';
import { markBad, restore, setGood } from './quality';
import { append, own } from './records';
import { isValueType, restValue, type Slot, type StoredSlot } from './values';

interface Input {
  name: string;
  pin: Pin;
  /** What the block reads, and the slot behind it. */
  seen: Readonly<Slot>;
  source: StoredSlot;
  /** The block that it comes from, if both are in one loop. */
  sender?: QualityStep;
}

interface Output {
  slot: StoredSlot;
  pin: Pin;
}

/** Blocks that depend on each other, by wires or signals. A block outside any loop is one of its own. */
interface Loop {
  size: number;
  /** The last scan in which one of them got its first values, or waited for some from outside. */
  progressScan: number | undefined;
}

/** A signal arrives in the scan after its writer ran, so one scan without progress proves nothing. */
const DEADLOCK_SCANS = 2;

/** Steps a block as the quality of its inputs allows, and gives its outputs theirs. */
class QualityStep {
  readonly inputs: readonly Input[];
  loop: Loop = { size: 1, progressScan: undefined };
  /**
   * How many blocks of its loop a bad value has passed to get here. A value that has passed more than the loop has is
   * only going round: its cause is gone.
   */
  private hops = 0;
  private readonly sources: readonly StoredSlot[];
  private readonly outputs: readonly Output[];
  private wasInDoubt = true;
  private isWaiting = true;

  constructor(
    private readonly running: Running,
    private readonly clock: Clock,
  ) {
    const { inputs, inputSlots, sourceSlots } = running;
    this.inputs = [...sourceSlots].map(([name, source]) => ({
      name,
      source,
      pin: inputs[name] as Pin,
      seen: inputSlots[name] as Slot,
    }));
    this.sources = [...sourceSlots.values()];
    this.outputs = valueOutputs(running);
  }

  readonly step = (): void => {
    let isInDoubt = false;
    for (const source of this.sources) isInDoubt ||= !source.good;
    if (isInDoubt) this.stepInDoubt();
    else if (this.wasInDoubt) this.noteProgress().run();
    else this.running.block.step();
    this.wasInDoubt = isInDoubt;
  };

  private stepInDoubt(): void {
    const missing = this.missingInputs();
    if (missing.length === 0) return this.noteProgress().run();
    if (missing.every(({ source }) => source.flaw === 'pending')) return this.wait(missing);
    this.noteProgress();
    const bad = missing.filter(({ source }) => source.flaw === 'bad');
    this.hops = 1 + Math.min(...bad.map(({ sender }) => sender?.hops ?? -1));
    if (this.hops > this.loop.size) return this.runLoopAnew(missing);
    if (missing.every(({ pin, source }) => pin.ifBad && source.flaw === 'bad')) this.run();
    else for (const { name } of this.inputs) this.running.memory.unseenPins.add(name);
    this.judge();
  }

  /** For inputs that have no value yet. If the blocks of a loop all wait for each other, they start from initial values. */
  private wait(pending: readonly Input[]): void {
    const { loop, clock } = this;
    if (loop.progressScan === undefined || pending.some(({ sender }) => !sender)) loop.progressScan = clock.scan;
    this.isWaiting = clock.scan - loop.progressScan < DEADLOCK_SCANS;
    if (!this.isWaiting) this.runLoopAnew(pending);
  }

  private noteProgress(): this {
    if (this.isWaiting) this.loop.progressScan = this.clock.scan;
    this.isWaiting = false;
    return this;
  }

  /** The bad inputs that its result depends on. */
  private missingInputs(): Input[] {
    const { block } = this.running;
    if (this.inputs.some(({ pin, seen }) => seen.good && seen.value === pin.decisive)) return [];
    return this.inputs.filter(({ name, source }) => !source.good && (block.needs?.(name) ?? true));
  }

  private run(): void {
    const { block, memory } = this.running;
    for (const { slot } of this.outputs) restore(slot);
    for (const { name, pin, seen, source } of this.inputs) {
      // What changed while the block could not see it is no edge.
      const isBad = source.flaw === 'bad';
      if (pin.lastIn !== undefined && (isBad || memory.unseenPins.has(name))) memory.state[pin.lastIn] = seen.value;
      if (isBad) memory.unseenPins.add(name);
      else memory.unseenPins.delete(name);
    }
    block.step();
    this.running.missingPin = undefined;
    // The step may have brought it to where it needs a bad input.
    if (block.needs) this.judge();
  }

  private judge(): void {
    const missing = this.missingInputs().find(({ source }) => source.flaw === 'bad');
    this.running.missingPin = missing?.name;
    if (!missing) return;
    for (const { slot, pin } of this.outputs) if (!pin.isAlwaysGood) markBad(slot, restValue(pin.type));
  }

  /** A condition starts from its stop state, so a self-holding circuit waits for Start. A sum carries on. */
  private runLoopAnew(missing: readonly Input[]): void {
    const before = missing.map(({ source }) => ({ source, was: { ...source } }));
    for (const { source } of missing) {
      if (typeof source.value === 'boolean') setGood(source, source.value);
      else restore(source);
    }
    this.run();
    // Unless it is the block's own output, the slot's quality is for its writer to decide.
    for (const { source, was } of before)
      if (!this.outputs.some(({ slot }) => slot === source)) Object.assign(source, was);
  }
}

function valueOutputs({ outputs, outputSlots }: Running): Output[] {
  return Object.entries(outputs).flatMap(([name, pin]) =>
    isValueType(pin.type) && !pin.fromLink ? { pin, slot: outputSlots[name] as StoredSlot } : [],
  );
}

/** For a block that runs on bad inputs. Only its outputs with `goodWhen` can be bad. */
function selfJudgedStep(running: Running): () => void {
  const { block, outputSlots, inputSlots } = running;
  const judged = valueOutputs(running).flatMap(({ slot, pin: { goodWhen, type } }) => {
    if (goodWhen === undefined) return [];
    const output = own(outputSlots, goodWhen);
    const input = own(inputSlots, goodWhen);
    return { slot, type, isGood: (): boolean => (input ? input.good : output?.value === true) };
  });
  if (judged.length === 0) return block.step;
  return () => {
    for (const { slot } of judged) restore(slot);
    block.step();
    for (const { slot, type, isGood } of judged) if (!isGood()) markBad(slot, restValue(type));
  };
}

/** A part of the plant stands still until the logic that is wired to it has run. */
function plantStep({ block, spec, sourceSlots }: Running): () => void {
  const wires = [...sourceSlots].flatMap(([name, slot]) => (spec.inputs[name]?.from === 'wire' ? slot : []));
  return () => {
    for (const { flaw } of wires) if (flaw === 'pending') return;
    block.step();
  };
}

/** The step of each block, with quality tracked. `outputOf` gives the output that a signal's slot is copied from. */
export function qualitySteps(
  blocks: readonly Running[],
  outputOf: ReadonlyMap<StoredSlot, StoredSlot | undefined>,
  clock: Clock,
): (() => void)[] {
  const steps = new Map<Running, QualityStep>();
  const writers = new Map<StoredSlot, QualityStep>();
  for (const running of blocks) {
    if (running.runsOnBadInputs) continue;
    const step = new QualityStep(running, clock);
    steps.set(running, step);
    for (const slot of Object.values(running.outputSlots)) writers.set(slot, step);
  }
  const senderOf = ({ source }: Input): QualityStep | undefined => writers.get(outputOf.get(source) ?? source);
  const senders = new Map<QualityStep, QualityStep[]>();
  for (const step of steps.values()) {
    for (const sender of step.inputs.map(senderOf)) if (sender) append(senders, step, sender);
  }
  for (const loop of loopsOf([...steps.values()], senders)) {
    const members = new Set<QualityStep | undefined>(loop);
    const shared = { size: loop.length, progressScan: undefined };
    for (const step of loop) {
      step.loop = shared;
      for (const input of step.inputs) if (members.has(senderOf(input))) input.sender = senderOf(input);
    }
  }
  return blocks.map(
    (running) => steps.get(running)?.step ?? (running.definition.simulated ? plantStep : selfJudgedStep)(running),
  );
}
