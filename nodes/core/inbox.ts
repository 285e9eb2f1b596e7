import { InputError } from './errors';
import type { Slot, Value } from './values';

export const MAX_QUEUED_WRITES = 1000;
/** The summary of the error for a full queue. */
export const BUSY = 'busy';

/** Who wrote from outside the scan. */
export interface Origin {
  /** Such as `page`, `flow` or `scenario`. */
  via: string;
  user?: string;
}

export interface OutsideWrite {
  target: Slot;
  value: Value;
  /** The quality of the target's signal, which the write makes good. */
  good?: Slot;
  origin: Origin;
}

/** The one queue for writes from outside. They take effect when a scan begins. */
export class Inbox {
  private queue: OutsideWrite[] = [];

  /** Queues all of the writes or none. */
  add(writes: readonly OutsideWrite[]): void {
    // A scan would see only the last of several numbers or texts anyway.
    const outdated = new Set(writes.flatMap(({ target, value }) => (typeof value === 'boolean' ? [] : target)));
    const kept = outdated.size === 0 ? this.queue : this.queue.filter(({ target }) => !outdated.has(target));
    if (kept.length + writes.length > MAX_QUEUED_WRITES) {
      throw new InputError(`${MAX_QUEUED_WRITES} writes are waiting already; send fewer, or let the cell run.`, BUSY);
    }
    kept.push(...writes);
    this.queue = kept;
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
