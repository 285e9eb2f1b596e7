/** After this long without a break, messages get their turn. */
const MAX_BURST_MS = 20;
const TIMING_WINDOW_MS = 1000;

export interface PacerCounts {
  /** Scans that began more than a period late. They did run. */
  overruns: number;
  /** Scans that were left out, because they were too late. */
  lostScans: number;
}

/** How long scans take. */
export interface ScanTimes {
  meanMs: number;
  longestMs: number;
}

/** What becomes of scans that are a period or more late. */
export interface Lateness {
  /** Scans up to this late are still run, one right after the other. */
  catchUpMs(): number;
  /** Scans were left out. The next one follows at once. */
  skipped(scans: number, lateMs: number): void;
}

/** For a simulation. Beyond this the process was suspended, and racing through the backlog would help nobody. */
export const MAX_BACKLOG_MS = 5000;
const CATCHING_UP: Lateness = { catchUpMs: () => MAX_BACKLOG_MS, skipped: () => undefined };

/** Decides when scans are due. Deadlines are absolute, so late wake-ups never add up to a drift. */
export class Pacer {
  readonly counts: PacerCounts = { overruns: 0, lostScans: 0 };
  /** Of the last second or so. */
  scanTimes: ScanTimes = { meanMs: 0, longestMs: 0 };
  private timing = { sinceMs: 0, scans: 0, totalMs: 0, longestMs: 0 };
  private originMs = 0;
  private intervalMs = Infinity;
  private restMs = 0;
  private scansDone = 0;

  /** `monotonicMs` must not follow the wall clock. */
  constructor(
    private readonly monotonicMs: () => number,
    private readonly scan: () => void,
    private readonly lateness = CATCHING_UP,
  ) {}

  /**
   * Infinity pauses. Setting the same interval again keeps the beat. With a rest that is longer, scans wait for it to
   * end and then run in a burst.
   */
  setInterval(intervalMs: number, restMs = 0): void {
    this.restMs = restMs;
    if (intervalMs === this.intervalMs) return;
    this.intervalMs = intervalMs;
    this.originMs = this.monotonicMs();
    this.scansDone = 0;
  }

  /** Runs the scans that are due, and returns the time until the next. */
  runDue(): number {
    if (this.intervalMs === Infinity) return Infinity;
    const startMs = this.monotonicMs();
    for (let nowMs = startMs; ; nowMs = this.monotonicMs()) {
      const lateMs = nowMs - (this.originMs + this.scansDone * this.intervalMs);
      if (lateMs < 0) return Math.max(-lateMs, this.restMs - (nowMs - startMs));
      if (nowMs - startMs > MAX_BURST_MS) return 0;
      if (lateMs >= this.intervalMs && lateMs > this.lateness.catchUpMs()) {
        const lost = Math.floor(lateMs / this.intervalMs);
        this.counts.lostScans += lost;
        this.scansDone += lost;
        this.lateness.skipped(lost, lateMs);
      } else if (lateMs > this.intervalMs + this.restMs) {
        this.counts.overruns++;
      }
      this.scansDone++;
      this.scan();
      this.timeScan(nowMs, this.monotonicMs());
    }
  }

  private timeScan(startMs: number, endMs: number): void {
    const { timing } = this;
    timing.scans++;
    timing.totalMs += endMs - startMs;
    timing.longestMs = Math.max(timing.longestMs, endMs - startMs);
    if (endMs - timing.sinceMs < TIMING_WINDOW_MS) return;
    this.scanTimes = { meanMs: timing.totalMs / timing.scans, longestMs: timing.longestMs };
    this.timing = { sinceMs: endMs, scans: 0, totalMs: 0, longestMs: 0 };
  }
}
