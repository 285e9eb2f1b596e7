import { InputError } from './errors';
import { parseValue, PULSE, type Slot, type Value } from './values';

export const MAX_QUEUED_WRITES = 1000;
/** The summary of the error for a full queue. */
export const BUSY = 'busy';

export interface OutsideWrite {
  target: Slot;
  value: Value;
  /** The quality of the target's signal, which the write makes good. */
  good?: Slot;
}

/** Checks a value, or PULSE, for a slot. */
export function writesOf(target: Slot, type: string, raw: unknown, good?: Slot): OutsideWrite[] {
  const values = type === 'bool' && raw === PULSE ? [true, false] : [parseValue(type, raw)];
  return values.map((value) => ({ target, value, good }));
}

/** The one queue for writes from outside. They take effect when a scan begins. */
export class Inbox {
  private queue: OutsideWrite[] = [];

  /** Queues all of the writes or none. */
  add(writes: readonly OutsideWrite[], limit = MAX_QUEUED_WRITES): void {
    // A scan would see only the last of several numbers or texts anyway.
    const outdated = new Set(writes.flatMap(({ target, value }) => (typeof value === 'boolean' ? [] : target)));
    const kept = outdated.size === 0 ? this.queue : this.queue.filter(({ target }) => !outdated.has(target));
    if (kept.length + writes.length > limit) {
      throw new InputError(`${MAX_QUEUED_WRITES} writes are waiting already; send fewer, or let the cell run.`, BUSY);
    }
    kept.push(...writes);
    this.queue = kept;
  }

  /** What a slot will hold once all that waits for it is through. */
  outcomeFor(target: Slot): Value {
    return this.queue.findLast((write) => write.target === target)?.value ?? (target.value as Value);
  }

  /** Drops what waits for a slot that has since got another master. */
  discard(target: Slot): void {
    if (this.queue.length > 0) this.queue = this.queue.filter((write) => write.target !== target);
  }

  /** A boolean changes at most once per scan and the rest waits, so a pulse shorter than a scan is still seen. */
  latch(): void {
    if (this.queue.length === 0) return;
    const changed = new Set<Slot>();
    this.queue = this.queue.filter(({ target, value, good }) => {
      if (changed.has(target)) return true;
      if (typeof value === 'boolean' && target.value !== value) changed.add(target);
      target.value = value;
      if (good) good.value = true;
      return false;
    });
  }
}
