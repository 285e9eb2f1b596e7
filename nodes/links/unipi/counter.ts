import type { Value } from '../../core/values';
import { InputPoint } from '../common/points';

const WRAP = 2 ** 32;
/** A step back is the counter's wrap if it needs no more edges than this, and otherwise its reset. */
const MAX_EDGES_ACROSS_WRAP = 2 ** 24;

export interface Count {
  /** What the device said last. */
  raw: number;
  total: number;
}

/** A device's 32-bit counter as a total that neither wraps nor falls back when the device restarts. */
export class CounterPoint<At> extends InputPoint<At> {
  constructor(
    point: InputPoint<At>,
    private readonly count: Count,
  ) {
    super(point.at, point.label, point.type, point.slot);
  }

  override set(value: Value): void {
    const { count } = this;
    const raw = Number(value);
    const edges = (raw - count.raw + WRAP) % WRAP;
    count.total += raw < count.raw && edges > MAX_EDGES_ACROSS_WRAP ? raw : edges;
    count.raw = raw;
    super.set(count.total);
  }
}
