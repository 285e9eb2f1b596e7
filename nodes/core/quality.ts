// How a slot turns bad and good again, and what a pin then reads.
import { InputError, quote } from './errors';
import type { Slot, StoredSlot } from './values';

/** Nobody vouches for its value any more. It holds `stopValue`, and remembers its own. */
export function markBad(slot: StoredSlot, stopValue: unknown): void {
  setFlaw(slot, 'bad');
  slot.value = stopValue;
}

/** Its writer has yet to run. That is no fault, so its readers just wait. */
export function markPending(slot: StoredSlot): void {
  setFlaw(slot, 'pending');
}

export function markSubstituted(slot: StoredSlot, substitute: unknown): void {
  setFlaw(slot, 'substitute');
  slot.value = substitute;
  slot.good = true;
}

export function setGood(slot: StoredSlot, value: unknown): void {
  slot.value = value;
  slot.good = true;
  slot.flaw = undefined;
}

export function lastGoodValue(slot: StoredSlot): unknown {
  return slot.flaw ? slot.lastGood : slot.value;
}

/** Gives a slot back the value that it had before its flaw. */
export function restore(slot: StoredSlot): void {
  if (slot.flaw) setGood(slot, slot.lastGood);
}

/** Gives a slot the value and quality of another. */
export function copySlot(from: StoredSlot, to: StoredSlot): StoredSlot {
  const { value, good, flaw, lastGood } = from;
  if (!good) to.onFlaw?.();
  return Object.assign(to, { value, good, flaw, lastGood });
}

function setFlaw(slot: StoredSlot, flaw: StoredSlot['flaw']): void {
  if (slot.good) slot.onFlaw?.();
  slot.lastGood = lastGoodValue(slot);
  slot.flaw = flaw;
  slot.good = false;
}

/** An inverted condition. "Not" of a bad value is not true. */
export class Inverted implements Readonly<Slot<boolean>> {
  constructor(private readonly source: StoredSlot) {}

  get value(): boolean {
    return !this.source.value && this.source.good;
  }

  get good(): boolean {
    return this.source.good;
  }
}

/** A condition that reads `whileBad` while it is bad, whatever stop state its signal has. */
export class Fallback implements Readonly<Slot<boolean>> {
  constructor(
    private readonly source: StoredSlot,
    private readonly isInverted: boolean,
    private readonly whileBad: boolean,
  ) {}

  get value(): boolean {
    const { source } = this;
    return source.good ? source.value !== this.isInverted : this.whileBad && source.flaw === 'bad';
  }

  get good(): boolean {
    return this.source.good;
  }
}

/** Whether a slot holds a good value of its own. That answer is always good. */
export class QualityOf implements Readonly<Slot<boolean>> {
  readonly good = true;

  constructor(private readonly source: StoredSlot) {}

  get value(): boolean {
    return this.source.flaw === undefined;
  }
}

export function isBad({ good }: Readonly<Slot>): boolean {
  return !good;
}

/** Throws for the first of these pins that is bad. */
export function requireGood(pins: readonly [name: string, slot: Readonly<Slot>][]): void {
  const [name] = pins.find(([, slot]) => !slot.good) ?? [];
  if (name === undefined) return;
  const message = `Pin ${quote(name)} has no valid value. Check the link or the block that it comes from.`;
  throw new InputError(message, 'bad value');
}

/** For a command that is about to begin: throws if one of its numbers or texts is bad. */
export function requireGoodParameters(inputs: Readonly<Record<string, Readonly<Slot>>>): void {
  requireGood(Object.entries(inputs).filter(([, { value }]) => typeof value !== 'boolean'));
}
