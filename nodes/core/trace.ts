import { createHash } from 'node:crypto';
import { toSeconds } from './clock';
import type { SignalTable } from './signals';
import type { Value } from './values';
import { Watch } from './watch';

/** Each update of a hash is a costly call, so changes are collected. */
const BATCH_LENGTH = 16_384;

/** The value is null while the signal is bad. */
export type TraceListener = (change: { seconds: number; signal: string; value: Value | null }) => void;

/** Follows every change of every signal. Two runs have the same hash only if they did the same at the same times. */
export class Trace {
  private readonly hash = createHash('sha256');
  private batch = '';
  private readonly watches: { name: string; watch: Watch }[];

  constructor(
    signals: SignalTable,
    private readonly listener?: TraceListener,
  ) {
    const sorted = signals.all().sort((first, second) => (first.name < second.name ? -1 : 1));
    this.watches = sorted.map(({ name, slot, type }) => ({ name, watch: new Watch(slot, type) }));
  }

  sample(nowUs: number): void {
    for (const { name, watch } of this.watches) {
      if (!watch.changed()) continue;
      const value = watch.slot.good ? (watch.slot.value as Value) : null;
      this.batch += `${nowUs} ${name} ${JSON.stringify(value)}\n`;
      this.listener?.({ seconds: toSeconds(nowUs), signal: name, value });
    }
    if (this.batch.length < BATCH_LENGTH) return;
    this.hash.update(this.batch);
    this.batch = '';
  }

  /** The values at the last sample. */
  latest(): Record<string, Value> {
    return Object.fromEntries(this.watches.map(({ name, watch }) => [name, watch.seen as Value]));
  }

  digest(): string {
    return this.hash.update(this.batch).digest('hex');
  }
}
