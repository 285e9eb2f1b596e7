import { InputError } from './errors';
import { setGood } from './quality';
import { parseValue, PULSE, type StoredSlot, type Value } from './values';

/** For each signal or pin on its own, so one that chatters holds up no other. */
export const MAX_QUEUED_WRITES = 1000;
/** The summary of the error for a full queue. */
export const BUSY = 'busy';

export interface OutsideWrite {
  target: StoredSlot;
  /** One value, or the two of a pulse. */
  values: readonly Value[];
}

/** Checks a value, or PULSE, for a slot. */
export function writeOf(target: StoredSlot, type: string, raw: unknown): OutsideWrite {
  return { target, values: type === 'bool' && raw === PULSE ? [true, false] : [parseValue(type, raw)] };
}

/** The writes from outside. They take effect when a scan begins. */
export class Inbox {
  private readonly queues = new Map<StoredSlot, Value[]>();

  /** Queues all of the writes or none. Only a pulse can be refused: a plain value always comes to hold. */
  add(writes: readonly OutsideWrite[]): void {
    const isFull = ({ target, values }: OutsideWrite): boolean =>
      (this.queues.get(target)?.length ?? 0) + values.length > MAX_QUEUED_WRITES;
    if (writes.some((write) => write.values.length > 1 && isFull(write))) {
      throw new InputError(
        `${MAX_QUEUED_WRITES} changes are waiting for it already. Send fewer, or let the cell run.`,
        BUSY,
      );
    }
    for (const { target, values } of writes) for (const value of values) this.queue(target, value);
  }

  /** What a slot will hold once all that waits for it is through. */
  outcomeFor(target: StoredSlot): Value {
    return this.queues.get(target)?.at(-1) ?? (target.value as Value);
  }

  /** Drops what waits for a slot that has since got another master. False if nothing did. */
  discard(target: StoredSlot): boolean {
    return this.queues.delete(target);
  }

  /** A boolean changes at most once per scan and the rest waits, so a pulse shorter than a scan is still seen. */
  latch(): void {
    if (this.queues.size === 0) return;
    for (const [target, queue] of this.queues) {
      if (queue.length > 1 && queue[0] === target.value) queue.shift();
      setGood(target, queue.shift());
      if (queue.length === 0) this.queues.delete(target);
    }
  }

  private queue(target: StoredSlot, value: Value): void {
    // A scan would see only the last of several numbers or texts anyway.
    const queue = (typeof value === 'boolean' && this.queues.get(target)) || [];
    this.queues.set(target, queue);
    if (queue.at(-1) === value) return;
    // The changes alternate, so without its last one a full queue ends with this value too.
    if (queue.length >= MAX_QUEUED_WRITES) queue.pop();
    else queue.push(value);
  }
}
