import type { Problem } from '../../core/errors';
import { markBad, setGood } from '../../core/quality';
import { createSlot, restValue, type StoredSlot, type Value, type ValueType } from '../../core/values';

function unreadSlot(type: ValueType): StoredSlot {
  const slot = createSlot(type);
  markBad(slot, slot.value);
  return slot;
}

/** A value that a link reads. `At` says where, in the terms of its protocol. */
export class InputPoint<At = unknown> {
  /** Why this point alone is bad. */
  problem: Problem | undefined;
  /** The newest reading, which the slot may not hold yet. */
  latest: Value | undefined;
  private isUnseen = false;

  constructor(
    readonly at: At,
    readonly label: string,
    readonly type: ValueType,
    readonly slot: StoredSlot = unreadSlot(type),
  ) {}

  get good(): boolean {
    return this.slot.good;
  }

  /** A change of a boolean stays for a scan, even if the next reading takes it back. */
  set(value: Value): void {
    this.latest = value;
    this.problem = undefined;
    if (!this.isUnseen) this.show(value);
  }

  fail(problem?: Problem): void {
    this.latest = undefined;
    this.problem = problem;
    this.isUnseen = false;
    markBad(this.slot, restValue(this.type));
  }

  /** A scan has seen the slot. */
  scanned(): void {
    if (this.isUnseen && this.latest !== undefined) this.show(this.latest);
  }

  private show(value: Value): void {
    this.isUnseen = typeof value === 'boolean' && value !== this.slot.value;
    setGood(this.slot, value);
  }
}

/** A value that a link keeps written. */
export interface OutputPoint<At = unknown> {
  at: At;
  label: string;
  /** Names the place in the device. With the same key it stays the same output across deploys. */
  key: string;
  /** Undefined leaves the device as it is. */
  wanted(): Value | undefined;
  /** Written when it is removed or the cell stops. Undefined holds. */
  stopValue: Value | undefined;
  /** Messages set it, so it is left alone until one comes, and again after the link was lost. */
  byMessage?: boolean;
  /** Reads it back. If that differs from what was written, it is written again. */
  echo?: InputPoint<At>;
  /** What a differing echo means, if it means that the device has lost all that was written. */
  lostWith?: Problem;
  /** Which numbers the device can hold there. */
  capacity?: Capacity;
  /** It switches the device's watchdog off, so it gets its stop value only when all others have theirs. */
  stopsLast?: boolean;
  /** The link fills this in. */
  delivery?: Delivery;
}

export interface Capacity {
  /** For messages, such as `0 to 65535`. */
  range: string;
  fits(value: Value): boolean;
  /** What the device holds after it was given this value. */
  nearest(value: Value): Value;
  /** What it reads as when all of its bits are 0. */
  blank?: Value;
  /** How far a reading may be from what was written. */
  tolerance?: number;
}

export interface Delivery {
  readonly good: boolean;
  /** Calls `set`, and resolves once the device has the value. Throws at once if the link is known to be down. */
  command(set: () => void): Promise<void>;
}
