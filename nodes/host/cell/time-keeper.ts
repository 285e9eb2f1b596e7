import { toSeconds, US_PER_MS, type Clock } from '../../core/clock';
import { InputError } from '../../core/errors';
import { MAX_BACKLOG_MS, Pacer } from '../../core/pacer';
import type { TimeCommand, TimeReading } from '../../core/time-control';
import type { Report } from './outbox';

const OVERRUN_NOTICE_INTERVAL_MS = 60_000;
/** Below this, waking the thread costs more than the scan, so a simulated cell scans in bursts. */
const MIN_EVEN_INTERVAL_MS = 2;
const BURST_INTERVAL_MS = 8;

/** A cell's pace: its period, pause and speed, and how well it keeps them. */
export class TimeKeeper {
  readonly pacer: Pacer;
  paused = false;
  private speed = 1;
  private adjustable = false;
  private noticed = { overruns: 0, lostScans: 0, atMs: performance.now() };

  constructor(
    private readonly clock: Clock,
    private readonly scan: () => void,
  ) {
    this.pacer = new Pacer(() => performance.now(), scan);
  }

  /** After each deploy. */
  configure(adjustable: boolean): void {
    this.adjustable = adjustable;
    if (!adjustable) [this.paused, this.speed] = [false, 1];
    this.setPace();
  }

  read(): TimeReading {
    const { scan: scans, nowUs, periodUs } = this.clock;
    const { paused, speed, adjustable, pacer } = this;
    const [seconds, periodMs] = [toSeconds(nowUs), periodUs / US_PER_MS];
    return { ...pacer.counts, scanTimes: pacer.scanTimes, scans, seconds, periodMs, paused, speed, adjustable };
  }

  control(command: TimeCommand): void {
    this.requireAdjustable();
    if (command.action === 'speed') this.speed = command.speed;
    else this.paused = command.action !== 'resume';
    this.setPace();
    if (command.action === 'step') this.scan();
  }

  requireAdjustable(): void {
    if (this.adjustable) return;
    throw new InputError(
      'Only a simulated cell can do that: one with a plant and no link to a device or another cell, or one that only shows its outputs.',
    );
  }

  report(notices: Report['notices']): void {
    const { overruns, lostScans } = this.pacer.counts;
    const { noticed } = this;
    // Sped up, a scan is shorter than a timer's tick, so being late says nothing.
    if (this.speed !== 1) this.noticed = { ...noticed, overruns, lostScans };
    if (performance.now() - noticed.atMs < OVERRUN_NOTICE_INTERVAL_MS || this.speed !== 1) return;
    if (lostScans > noticed.lostScans) {
      const lost = lostScans - noticed.lostScans;
      notices.set(
        `It fell over ${MAX_BACKLOG_MS} ms behind and skipped ${lost} scans. Lengthen its scan period.`,
        'warn',
      );
    } else if (overruns > noticed.overruns) {
      notices.set(
        `${overruns - noticed.overruns} scans of the last minute began over a period late; none was lost.`,
        'log',
      );
    }
    this.noticed = { overruns, lostScans, atMs: performance.now() };
  }

  private setPace(): void {
    const intervalMs = this.paused ? Infinity : this.clock.periodUs / US_PER_MS / this.speed;
    this.pacer.setInterval(intervalMs, this.adjustable && intervalMs < MIN_EVEN_INTERVAL_MS ? BURST_INTERVAL_MS : 0);
  }
}
