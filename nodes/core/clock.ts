/** A cell's time. It goes on by one period in each scan. Whole microseconds add up without rounding. */
export interface Clock {
  readonly scan: number;
  readonly periodUs: number;
  /** Since the logic last ran: one period, and more if a cell with real outputs has missed scans. Timers count this. */
  readonly elapsedUs: number;
  readonly nowUs: number;
  /** The calendar time of this scan, in ms since 1970. For time stamps only: it jumps when the clock is set. */
  readonly calendarMs: number;
}

export const US_PER_S = 1_000_000;
export const US_PER_MS = 1000;

export function toUs(seconds: number): number {
  return Math.round(seconds * US_PER_S);
}

export function toSeconds(us: number): number {
  return us / US_PER_S;
}

export class ScanClock implements Clock {
  scan = 0;
  periodUs = 0;
  elapsedUs = 0;
  nowUs = 0;
  /** The calendar time at which `nowUs` was 0. A paced host keeps it true; in virtual time it stays put. */
  calendarOriginMs = 0;

  get calendarMs(): number {
    return Math.round(this.calendarOriginMs + this.nowUs / US_PER_MS);
  }

  setPeriod(periodUs: number): void {
    this.elapsedUs += periodUs - this.periodUs;
    this.periodUs = periodUs;
  }

  /** Ends a scan. */
  tick(): void {
    this.scan++;
    this.nowUs += this.periodUs;
    this.elapsedUs = this.periodUs;
  }

  /** Ends a scan in which the logic did not run. */
  tickIdle(): void {
    this.scan++;
    this.skip(this.periodUs);
  }

  /** Time has passed without a scan. */
  skip(gapUs: number): void {
    this.nowUs += gapUs;
    this.elapsedUs += gapUs;
  }
}
