// Quality travels with the value. This is the one place that decides what a bad input does to a block.
import type { Block } from './block';
import type { Clock } from './clock';
import type { Running } from './compiler';
import type { BlockMemory } from './memory';
import type { Pin } from './pins';
import { markBad, restore, setGood } from './quality';
import { isValueType, restValue, type Slot, type StoredSlot } from './values';

export interface Input extends Pick<Pin, 'ifBad' | 'decisive' | 'lastIn'> {
  name: string;
  /** What the block reads, and the slot behind it. */
  seen: Readonly<Slot>;
  source: StoredSlot;
  /** The block that it comes from, if both are in one loop. */
  sender: QualityStep | undefined;
  /** In this scan it is not good, and the block's result depends on it. */
  isMissing: boolean;
}

/** Blocks that depend on each other, by wires or signals. A block outside any loop is one of its own. */
export interface Loop {
  size: number;
  /** The last scan in which one of them got its first values, or waited for some from outside. */
  progressScan: number | undefined;
}

/** A signal arrives in the scan after its writer ran, so one scan without progress proves nothing. */
const DEADLOCK_SCANS = 2;

/** The outputs whose quality the engine decides. */
export function judgedOutputs({ outputs, outputSlots }: Running): { slot: StoredSlot; pin: Pin; rest: unknown }[] {
  return Object.entries(outputs).flatMap(([name, pin]) =>
    isValueType(pin.type) && !pin.fromLink
      ? { pin, slot: outputSlots[name] as StoredSlot, rest: restValue(pin.type) }
      : [],
  );
}

/**
 * Steps a block as the quality of its inputs allows, and gives its outputs theirs. It takes the block's place in the
 * scan only while an input is not good, so good values cost nothing.
 */
export class QualityStep {
  readonly inputs: readonly Input[];
  loop: Loop = { size: 1, progressScan: undefined };
  /** The bad input that makes its outputs bad just now. */
  missingPin: string | undefined;
  /**
   * How many blocks of its loop a bad value has passed to get here. A value that has passed more than the loop has is
   * only going round: its cause is gone.
   */
  private hops = 0;
  private isWaiting = true;
  private readonly block: Block;
  private readonly memory: BlockMemory;
  private readonly outputs: ReturnType<typeof judgedOutputs>;

  /** `useStep` puts a function into the block's place in the scan. */
  constructor(
    running: Running,
    private readonly clock: Clock,
    private readonly useStep: (step: () => void) => void,
  ) {
    this.block = running.block;
    this.memory = running.memory;
    this.outputs = judgedOutputs(running);
    this.inputs = [...running.sourceSlots].map(([name, source]) => {
      const { ifBad, decisive, lastIn } = running.inputs[name] as Pin;
      const seen = running.inputSlots[name] as Slot;
      return { name, ifBad, decisive, lastIn, seen, source, sender: undefined, isMissing: false };
    });
  }

  /** One of its inputs is no longer good. */
  takeOver(): void {
    this.useStep(this.step);
  }

  private readonly step = (): void => {
    const flaw = this.findMissing();
    if (flaw === 'pending') return this.wait();
    if (this.isWaiting) this.loop.progressScan = this.clock.scan;
    this.isWaiting = false;
    if (flaw === 'bad') return this.stepWithBadInput();
    this.run();
    if (this.inputs.every(isGood)) this.useStep(this.block.step);
  };

  /** Marks the inputs that are missing, and returns the worst flaw among them. */
  private findMissing(): 'bad' | 'pending' | undefined {
    const isDecided = this.inputs.some(decides);
    let worst: 'bad' | 'pending' | undefined;
    for (const input of this.inputs) {
      input.isMissing = !input.source.good && !isDecided && (this.block.needs?.(input.name) ?? true);
      if (input.isMissing && worst !== 'bad') worst = input.source.flaw === 'bad' ? 'bad' : 'pending';
    }
    return worst;
  }

  private stepWithBadInput(): void {
    let fewestHops = Infinity;
    let goesOn = true;
    for (const { isMissing, source, sender, ifBad } of this.inputs) {
      if (isMissing && source.flaw === 'bad') fewestHops = Math.min(fewestHops, sender ? sender.hops + 1 : 0);
      if (isMissing && (!ifBad || source.flaw !== 'bad')) goesOn = false;
    }
    this.hops = fewestHops;
    if (this.hops > this.loop.size) return this.runLoopAnew();
    if (goesOn) return this.run();
    for (const { name, lastIn } of this.inputs) if (lastIn !== undefined) this.memory.unseenPins.add(name);
    this.judge();
  }

  /** For inputs that have no value yet. If the blocks of a loop all wait for each other, they start from initial values. */
  private wait(): void {
    const { loop, clock } = this;
    const waitsForOutside = this.inputs.some(({ isMissing, sender }) => isMissing && !sender);
    if (loop.progressScan === undefined || waitsForOutside) loop.progressScan = clock.scan;
    this.isWaiting = clock.scan - loop.progressScan < DEADLOCK_SCANS;
    if (!this.isWaiting) this.runLoopAnew();
  }

  private run(): void {
    const { block, memory } = this;
    for (const { slot } of this.outputs) restore(slot);
    for (const { name, lastIn, seen, source } of this.inputs) {
      if (lastIn === undefined) continue;
      // What changed while the block could not see it is no edge.
      if (memory.unseenPins.delete(name) || source.flaw === 'bad') memory.state[lastIn] = seen.value;
      if (source.flaw === 'bad') memory.unseenPins.add(name);
    }
    block.step();
    // The step may have changed which inputs it needs.
    this.findMissing();
    this.judge();
  }

  private judge(): void {
    this.missingPin = this.inputs.find(isMissingForBad)?.name;
    if (this.missingPin === undefined) return;
    for (const { slot, pin, rest } of this.outputs) if (slot.flaw !== 'bad' && !pin.isAlwaysGood) markBad(slot, rest);
  }

  /** A condition starts from its stop state, so a self-holding circuit waits for Start. A sum carries on. */
  private runLoopAnew(): void {
    const before = this.inputs.flatMap(({ isMissing, source }) => (isMissing ? { source, was: { ...source } } : []));
    for (const { source } of before) {
      if (typeof source.value === 'boolean') setGood(source, source.value);
      else restore(source);
    }
    this.run();
    // Unless it is the block's own output, the slot's quality is for its writer to decide.
    for (const { source, was } of before)
      if (!this.outputs.some(({ slot }) => slot === source)) Object.assign(source, was);
  }
}

function isGood({ source }: Input): boolean {
  return source.good;
}

function decides({ decisive, seen }: Input): boolean {
  return decisive !== undefined && seen.good && seen.value === decisive;
}

function isMissingForBad({ isMissing, source }: Input): boolean {
  return isMissing && source.flaw === 'bad';
}
