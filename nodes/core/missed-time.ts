import type { ScanClock } from './clock';
import type { Running } from './compiler';
import type { Slot } from './values';

/** A fresh input takes one scan for each signal on its way. It is given time for this many. */
const MAX_SIGNALS_ON_THE_WAY = 8;

/**
 * Gives logic the time that passed in a stall. The first scans after it still see signals that were computed from old
 * inputs, and an on-delay must not run out on those. So a block gets the time a few scans later, and only if none of its
 * conditions has changed meanwhile. A pulse or a step that began after the stall thus keeps its full length.
 */
export class MissedTime {
  private readonly unchanged: Map<Running, () => boolean>;
  private missedUs = 0;
  /** Undefined until the first scan after the stall. */
  private scansLeft: number | undefined;

  /** Made when the stall is noticed, before the links read again. */
  constructor(
    blocks: readonly Running[],
    private readonly signalCount: number,
    private readonly clock: ScanClock,
  ) {
    const timing = blocks.filter(({ definition, runsOnBadInputs }) => definition.state && !runsOnBadInputs);
    this.unchanged = new Map(timing.map((running) => [running, watchConditions(running)]));
  }

  get isGiven(): boolean {
    return this.scansLeft === -1;
  }

  /** Another stall has come before the time was given. */
  waitAgain(): void {
    this.scansLeft = undefined;
  }

  /** The steps for one scan, each with the time that its block is to count. */
  timed(blocks: readonly Running[], steps: readonly (() => void)[]): (() => void)[] {
    const { clock } = this;
    const { elapsedUs, periodUs } = clock;
    const stepUs = this.scansLeft === undefined ? periodUs : elapsedUs;
    this.missedUs += elapsedUs - stepUs;
    this.scansLeft ??= Math.min(this.signalCount, MAX_SIGNALS_ON_THE_WAY);
    const dueUs = this.scansLeft-- === 0 ? this.missedUs : 0;
    return blocks.map((running, index) => () => {
      if (this.unchanged.get(running)?.() === false) this.unchanged.delete(running);
      clock.elapsedUs = running.runsOnBadInputs ? elapsedUs : stepUs + (this.unchanged.has(running) ? dueUs : 0);
      steps[index]?.();
    });
  }
}

function watchConditions({ inputSlots, outputSlots }: Running): () => boolean {
  const slots: Readonly<Slot>[] = [...Object.values(inputSlots), ...Object.values(outputSlots)];
  const conditions = slots.flatMap((slot) => (typeof slot.value === 'number' ? [] : { slot, before: slot.value }));
  return () => conditions.every(({ slot, before }) => slot.value === before);
}
