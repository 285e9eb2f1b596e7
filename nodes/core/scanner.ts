import type { Block, Model } from './block';
import type { ScanClock } from './clock';
import type { Compiled, Running } from './compiler';
import { problemOf, type Problem } from './errors';
import { MissedTime } from './missed-time';
import { OutputCopier } from './output-copier';
import { markBad } from './quality';
import { QualityTracker } from './quality-tracker';
import type { Signal } from './signals';
import { isValueType, restValue } from './values';

/** Runs a compiled program, one scan at a time. */
export class Scanner {
  /** The blocks that have thrown, by id. */
  readonly crashes = new Map<string, Problem>();
  quality: QualityTracker | undefined;
  /** The functions alone: in a large cell, each object that a scan need not touch saves a cache miss. */
  private readonly steps: Block['step'][];
  private readonly models: readonly Model[];
  /** The signals that links read, and those that other blocks write. */
  private readonly latched: readonly Signal[];
  private readonly written: readonly Signal[];
  private pending: readonly Signal[] = [];
  private missedTime: MissedTime | undefined;
  private copier: OutputCopier | undefined;

  constructor(
    private readonly compiled: Pick<Compiled, 'running' | 'models' | 'written' | 'tracksQuality'>,
    private readonly clock: ScanClock,
  ) {
    this.steps = compiled.running.map(({ block }) => block.step);
    this.models = [...compiled.models.values()];
    this.latched = compiled.written.filter((signal) => signal.isFromLink);
    this.written = compiled.written.filter((signal) => !signal.isFromLink);
    if (!compiled.tracksQuality) return;
    const read = new Set(compiled.running.flatMap(({ sourceSlots }) => [...sourceSlots.values()]));
    this.pending = this.written.filter((signal) => isPending(signal) && read.has(signal.slot));
    this.trackQuality();
  }

  /** A block still waits for the first value of a signal. */
  get isSettling(): boolean {
    return this.pending.length > 0;
  }

  /** From now on, since a value has turned bad. */
  trackQuality(): void {
    const { running, written } = this.compiled;
    this.quality ??= new QualityTracker(running, written, this.steps, this.clock);
  }

  noteStall(): void {
    this.missedTime?.waitAgain();
    this.missedTime ??= new MissedTime(this.compiled.running, this.written.length, this.clock);
  }

  forcesChanged(): void {
    this.copier = undefined;
  }

  /** Latches the inputs, steps every block once in wire order, then writes the outputs. */
  scan(): void {
    for (const signal of this.latched) signal.latch();
    const timed = this.missedTime?.timed(this.compiled.running, this.steps);
    if (this.missedTime?.isGiven) this.missedTime = undefined;
    for (let next = 0; next < this.steps.length;) next = this.stepFrom(next, timed ?? this.steps);
    for (const model of this.models) model.step?.();
    if (this.quality) for (const signal of this.written) signal.latch();
    else (this.copier ??= new OutputCopier(this.written)).copy();
    if (this.pending.length > 0) this.pending = this.pending.filter(isPending);
  }

  /** While the logic waits for its inputs, only the blocks that bring those about are stepped. */
  scanLinks(): void {
    for (const signal of this.latched) signal.latch();
    for (const { definition, block } of this.compiled.running) {
      if ((definition.simulated && definition.serves) ?? block.awaitsInputs?.()) block.step();
    }
  }

  /** Returns the index of the block that is to come next. One that throws costs the others no scan. */
  private stepFrom(first: number, steps: readonly Block['step'][]): number {
    let index = first;
    try {
      for (; index < steps.length; index++) steps[index]?.();
    } catch (error) {
      this.crash(this.compiled.running[index] as Running, error);
    }
    return index + 1;
  }

  private crash({ spec, outputs, outputSlots }: Running, error: unknown): void {
    this.crashes.set(spec.id, problemOf(error));
    for (const [name, { type }] of Object.entries(outputs)) {
      const slot = outputSlots[name];
      if (slot && isValueType(type)) markBad(slot, restValue(type));
    }
    this.trackQuality();
  }
}

function isPending({ slot, forced }: Signal): boolean {
  return slot.flaw === 'pending' && !forced;
}
