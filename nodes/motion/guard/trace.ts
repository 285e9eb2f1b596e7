import { US_PER_MS } from '../../core/clock';
import { roundTo } from '../../core/maths';
import type { Finding, Judge } from './judge';

const INTERVAL_US = 1200;
const SAMPLES_BEFORE = 200;
const SAMPLES_AFTER = 80;
const CAPACITY = SAMPLES_BEFORE + SAMPLES_AFTER;
const PER_AXIS = 3;

/** Null where nothing is known. */
export type Series = (number | null)[];

/** The moments around a trip, for the axes that it is about. */
export interface TripTrace {
  /** From the trip. */
  timesMs: number[];
  margin: Series;
  axes: { drive: string; position: Series; low: Series; high: Series }[];
}

/** A ring of the latest reaches and margins, which stops a little after a trip. */
export class Tracer {
  private readonly width: number;
  private readonly ring: Float64Array;
  private count = 0;
  private dueUs = -Infinity;
  private trip: { atUs: number; count: number } | undefined;

  constructor(private readonly judge: Judge) {
    this.width = 1 + PER_AXIS * judge.axes.length + judge.rules.length;
    this.ring = new Float64Array(CAPACITY * this.width);
  }

  get isComplete(): boolean {
    return this.trip !== undefined && this.count - this.trip.count >= SAMPLES_AFTER;
  }

  sample(nowUs: number): void {
    if (nowUs < this.dueUs || this.isComplete) return;
    const { ring, judge } = this;
    let at = (this.count++ % CAPACITY) * this.width;
    this.dueUs = nowUs + INTERVAL_US;
    ring[at++] = nowUs;
    for (const { reach } of judge.axes) {
      ring[at++] = reach.position;
      ring[at++] = reach.low;
      ring[at++] = reach.high;
    }
    for (const rule of judge.rules) ring[at++] = rule.margin;
  }

  markTrip(nowUs: number): void {
    this.dueUs = -Infinity;
    this.sample(nowUs);
    this.trip = { atUs: nowUs, count: this.count };
  }

  restart(): void {
    this.trip = undefined;
    this.count = 0;
  }

  extract({ rule, drives }: Finding): TripTrace {
    const { judge, ring, width, count } = this;
    const first = Math.max(0, count - CAPACITY);
    const column = (offset: number): number[] =>
      Array.from({ length: count - first }, (_, row) => ring[((first + row) % CAPACITY) * width + offset] ?? NaN);
    const series = (offset: number): Series =>
      column(offset).map((value) => (Number.isFinite(value) ? roundTo(value, 1) : null));
    const ruleIndex = judge.rules.findIndex(({ name }) => name === rule);
    return {
      timesMs: column(0).map((us) => Math.round(us - (this.trip?.atUs ?? 0)) / US_PER_MS),
      margin: ruleIndex < 0 ? [] : series(1 + PER_AXIS * judge.axes.length + ruleIndex),
      axes: judge.axes.flatMap(({ reach: { axis } }, index) => {
        const at = 1 + PER_AXIS * index;
        if (!drives.includes(axis.drive)) return [];
        return { drive: axis.drive, position: series(at), low: series(at + 1), high: series(at + 2) };
      }),
    };
  }
}
