import { randomUUID } from 'node:crypto';
import type { Observer } from '../../core/actions';
import { toSeconds } from '../../core/clock';
import type { Engine } from '../../core/engine';
import type { TrendSpec } from '../../core/program';
import type { TrendReading, TrendSample } from '../../core/readings';
import type { Signal } from '../../core/signals';

/** A ring of fixed size. Each point keeps the extremes of its scans, so a spike of one scan still shows. */
class Trend {
  signals: readonly (Signal | undefined)[] = [];
  private readonly run = randomUUID();
  private readonly scansPerPoint: number;
  private readonly capacity: number;
  /** By point, then by pen. One more point than the capacity: the one that is being filled. */
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private scans = 0;

  constructor(
    readonly spec: TrendSpec,
    private readonly periodUs: number,
  ) {
    this.scansPerPoint = Math.ceil(spec.spanUs / spec.points / periodUs);
    this.capacity = Math.ceil(spec.spanUs / this.scansPerPoint / periodUs);
    this.lows = new Float64Array((this.capacity + 1) * spec.signals.length);
    this.highs = new Float64Array(this.lows.length);
  }

  sample(): void {
    const { lows, highs } = this;
    const isFirst = this.scans % this.scansPerPoint === 0;
    let at = this.placeOf(Math.floor(this.scans++ / this.scansPerPoint));
    for (const signal of this.signals) {
      const value = signal?.slot.good ? Number(signal.slot.value) : NaN;
      lows[at] = isFirst ? value : Math.min(lows[at] ?? value, value);
      highs[at] = isFirst ? value : Math.max(highs[at] ?? value, value);
      at++;
    }
  }

  read(run: unknown, after: number): TrendReading {
    const end = Math.floor(this.scans / this.scansPerPoint);
    const start = Math.min(end, Math.max(0, end - this.capacity, run === this.run ? Math.floor(after) : 0));
    const points = Array.from({ length: end - start }, (_, index) =>
      this.signals.map((_signal, pen) => this.sampleAt(this.placeOf(start + index) + pen)),
    );
    return { run: this.run, end, intervalS: toSeconds(this.scansPerPoint * this.periodUs), points };
  }

  private placeOf(point: number): number {
    return (point % (this.capacity + 1)) * this.signals.length;
  }

  private sampleAt(at: number): TrendSample {
    const [low = NaN, high = NaN] = [this.lows[at], this.highs[at]];
    return Number.isFinite(low + high) ? [low, high] : null;
  }
}

/** The trends of a cell's widgets. They fill whether a page is open or not, and live through a deploy. */
export class Trends implements Observer {
  private trends: readonly Trend[] = [];
  private periodUs = 0;

  constructor(private readonly engine: Engine) {}

  configure(startsAnew: boolean): void {
    const { program, signals } = this.engine;
    const kept = startsAnew || program.periodUs !== this.periodUs ? [] : this.trends;
    this.periodUs = program.periodUs;
    this.trends = program.trends.map((spec) => {
      const trend =
        kept.find((old) => JSON.stringify(old.spec) === JSON.stringify(spec)) ?? new Trend(spec, this.periodUs);
      trend.signals = spec.signals.map((name) => signals.find(name));
      return trend;
    });
  }

  afterScan(): void {
    for (const trend of this.trends) trend.sample();
  }

  /** The points after those that the caller has. */
  read(id: string, run: unknown, after: number): TrendReading | undefined {
    return this.trends.find(({ spec }) => spec.id === id)?.read(run, after);
  }
}
