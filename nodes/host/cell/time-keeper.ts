import { toSeconds, US_PER_MS } from '../../core/clock';
import type { Engine } from '../../core/engine';
import { InputError } from '../../core/errors';
import { watchdogHalt } from '../../core/halt';
import { MAX_BACKLOG_MS, Pacer } from '../../core/pacer';
import type { TimeCommand, TimeReading } from '../../core/time-control';
import type { Report } from './outbox';

const OVERRUN_NOTICE_INTERVAL_MS = 60_000;
/** Below this, waking the thread costs more than the scan, so a simulated cell scans in bursts. */
const MIN_EVEN_INTERVAL_MS = 2;
const BURST_INTERVAL_MS = 8;
/** After a longer gap, what the links have read is too old to work on. */
export const STALL_MS = 100;
const LONG_STALL_MS = 1000;

/** A cell's pace: its period, pause and speed, and how well it keeps them. */
export class TimeKeeper {
  readonly pacer: Pacer;
  paused = false;
  private speed = 1;
  private adjustable = false;
  private hasPlant = false;
  /** The longest stall that the log has not been told of. */
  private stallMs = 0;
  private stallNoticedAtMs = -Infinity;
  private noticed = { overruns: 0, lostScans: 0, atMs: performance.now() };

  constructor(
    private readonly engine: Engine,
    private readonly scan: () => void,
  ) {
    this.pacer = new Pacer(() => performance.now(), scan, {
      catchUpMs: () => this.catchUpMs(),
      skipped: (scans, lateMs) => this.skipped(scans, lateMs),
    });
  }

  /** Whenever the program was compiled. */
  configure(adjustable: boolean): void {
    this.hasPlant = this.engine.running.some(({ definition }) => definition.simulated);
    this.adjustable = adjustable;
    if (!adjustable) [this.paused, this.speed] = [false, 1];
    this.setPace();
  }

  read(): TimeReading {
    const { scan: scans, nowUs, periodUs } = this.engine.clock;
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

  /** The process stood still, or was too busy, and these scans were left out. */
  skipped(scans: number, lateMs: number): void {
    const { engine } = this;
    const gapUs = scans * engine.clock.periodUs;
    // A plant cannot jump ahead, and its control must keep the same time as it does.
    if (!this.hasPlant && !this.adjustable) engine.clock.skip(gapUs);
    if (lateMs <= STALL_MS || !engine.isLinked) return;
    this.stallMs = Math.max(this.stallMs, lateMs);
    if (this.hasPlant || gapUs <= engine.program.watchdogUs) engine.awaitFreshInputs();
    else engine.halt(watchdogHalt(gapUs));
  }

  report(notices: Report['notices']): void {
    if (this.stallMs > 0 && performance.now() - this.stallNoticedAtMs > OVERRUN_NOTICE_INTERVAL_MS) {
      const notice = `It could not scan for ${Math.round(this.stallMs)} ms. It did not run the missed scans on old inputs.`;
      notices.set(notice, this.stallMs > LONG_STALL_MS ? 'warn' : 'log');
      this.stallMs = 0;
      this.stallNoticedAtMs = performance.now();
    }
    const { overruns, lostScans } = this.pacer.counts;
    const { noticed } = this;
    // Sped up, a scan is shorter than a timer's tick, so being late says nothing.
    if (this.speed !== 1) this.noticed = { ...noticed, overruns, lostScans };
    if (performance.now() - noticed.atMs < OVERRUN_NOTICE_INTERVAL_MS || this.speed !== 1) return;
    if (lostScans > noticed.lostScans) {
      const lost = lostScans - noticed.lostScans;
      const isOverloaded = lost * this.engine.clock.periodUs > MAX_BACKLOG_MS * US_PER_MS;
      const remedy = isOverloaded ? ' Lengthen its scan period.' : '';
      notices.set(
        `${lost} scans of the last minute were too late, and were left out.${remedy}`,
        isOverloaded ? 'warn' : 'log',
      );
    } else if (overruns > noticed.overruns) {
      notices.set(
        `${overruns - noticed.overruns} scans of the last minute began over a period late; none was lost.`,
        'log',
      );
    }
    this.noticed = { overruns, lostScans, atMs: performance.now() };
  }

  /** Only a simulation may run late scans one after the other, since they all see the same inputs. */
  private catchUpMs(): number {
    if (this.hasPlant) return this.engine.isLinked ? STALL_MS : MAX_BACKLOG_MS;
    return this.adjustable ? MAX_BACKLOG_MS : 0;
  }

  private setPace(): void {
    const intervalMs = this.paused ? Infinity : this.engine.clock.periodUs / US_PER_MS / this.speed;
    this.pacer.setInterval(intervalMs, this.adjustable && intervalMs < MIN_EVEN_INTERVAL_MS ? BURST_INTERVAL_MS : 0);
  }
}
