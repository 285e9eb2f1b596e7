import type { BlockStatus } from '../../core/block';
import type { Problem } from '../../core/errors';
import { faultStatus, OFFLINE } from './driver';
import { OutputImage, type Change } from './output-image';
import type { InputPoint, OutputPoint } from './points';

export const RETRY_MS = 500;
/** Polls that fall due during a read are skipped. The status says so after this many such reads in a row. */
const SLOW_READS_SHOWN = 3;
const ALWAYS_FAST_MS = 20;
/** A server that the same deploy starts may not listen yet. For this long, a link that was never up logs no error. */
const START_GRACE_MS = 5000;
/** A link that is told of changes still asks this often, to notice silence. */
export const HEARTBEATS_PER_TIMEOUT = 4;

/** What is left of the timeout when the heartbeat goes out. */
export function patienceMs(timeoutMs: number): number {
  return timeoutMs - timeoutMs / HEARTBEATS_PER_TIMEOUT;
}

/** Called exactly once, within a timeout. A failure is the whole station's; a single point reports its own. */
export type Done = (failure?: Problem) => void;

/** One device, in one protocol. It connects when it has to, and may answer before the call returns. */
export interface Station<At> {
  read(inputs: readonly InputPoint<At>[], done: Done): void;
  write(changes: readonly Change<At>[], done: Done): void;
  /** Let go of the connection, and of all work that is under way. Orderly is a stop while the link was up. */
  lost?(isOrderly: boolean): void;
  /** The next read must ask for every value, even if changes are usually reported. */
  refresh?(): void;
  /** How much longer than the timeout its first read may take. */
  readonly startUpMs?: number;
}

export const OFFLINE_STATION: Station<unknown> = {
  read: (_, done) => done(OFFLINE),
  write: (_, done) => done(OFFLINE),
};

export interface Points<At> {
  inputs: readonly InputPoint<At>[];
  outputs: readonly OutputPoint<At>[];
}

export interface Timing {
  pollMs: number;
  /** The pause after a failure. */
  retryMs: number;
  timeoutMs: number;
}

/** Keeps a station and a cell's points in step: after a scan it writes what changed, then reads if that is due. */
export class Exchange<At> {
  /** Its last read was answered. */
  isUp = false;
  failure: Problem | undefined;
  private readonly image = new OutputImage<At>(this);
  private inputs: readonly InputPoint<At>[] = [];
  private timing: Timing = { pollMs: 0, retryMs: RETRY_MS, timeoutMs: 0 };
  private readAtMs = -Infinity;
  /** How long the latest read took, and how many in a row have taken longer than the time between them. */
  private readMs = 0;
  private slowReads = 0;
  private patientUntilMs: number;
  private isBusy = false;
  private awaitedSinceMs: number | undefined;
  private hasRead = false;
  /** What is under way began before a stall. */
  private isStale = false;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly station: Station<At>,
    private readonly nowMs: () => number,
  ) {
    this.patientUntilMs = nowMs() + START_GRACE_MS;
    this.awaitedSinceMs = station === OFFLINE_STATION ? undefined : nowMs();
  }

  configure({ inputs, outputs }: Points<At>, timing: Timing): void {
    Object.assign(this, { inputs, timing, readAtMs: -Infinity });
    this.image.configure(outputs);
    if (!this.isUp) for (const input of inputs) input.fail();
  }

  awaitsInputs(): boolean {
    return this.awaitedSinceMs !== undefined;
  }

  refresh(): void {
    if (!this.isUp) return;
    Object.assign(this, { awaitedSinceMs: this.nowMs(), readAtMs: -Infinity, isStale: this.isBusy });
    this.station.refresh?.();
  }

  afterScan(): void {
    const waitMs = this.timing.timeoutMs + (this.hasRead ? 0 : (this.station.startUpMs ?? 0));
    if (this.nowMs() - (this.awaitedSinceMs ?? Infinity) >= waitMs) {
      this.awaitedSinceMs = undefined;
      for (const input of this.inputs) input.fail();
    }
    for (const input of this.inputs) input.scanned();
    if (this.isBusy) return;
    const changes = this.isUp ? this.image.takeChanges(this.nowMs(), this.awaitsInputs()) : [];
    this.isBusy = true;
    if (changes.length === 0) this.readIfDue();
    else this.station.write(changes, (failure) => (failure ? this.finish(failure) : this.readIfDue()));
  }

  /** Resolves when the outputs have their stop values, or cannot be given them. */
  async stop(): Promise<void> {
    this.inputs = [];
    this.image.configure([]);
    if (this.isUp && this.isBusy) await new Promise<void>((resolve) => (this.onIdle = resolve));
    const changes = this.isUp ? this.image.takeChanges(this.nowMs()) : [];
    if (changes.length > 0) await new Promise((resolve) => this.station.write(changes, resolve));
    this.station.lost?.(this.isUp);
  }

  status(): BlockStatus {
    if (this.failure && this.nowMs() < this.patientUntilMs) return { text: this.failure.summary, tone: 'warning' };
    if (this.failure) return faultStatus(this.failure);
    if (!this.isUp) return { text: 'connecting', tone: 'warning' };
    const problem = this.inputs.find((input) => input.problem)?.problem ?? this.image.firstProblem();
    if (problem) return { ...faultStatus(problem), tone: 'warning' };
    if (this.slowReads < SLOW_READS_SHOWN) return { text: 'connected', tone: 'on' };
    return { text: `slow: a read takes ${Number(this.readMs.toPrecision(1))} ms`, tone: 'warning' };
  }

  private readIfDue(): void {
    const nowMs = this.nowMs();
    if (nowMs < this.readAtMs || this.onIdle || this.isStale) return this.finish();
    this.readAtMs = Math.max(this.readAtMs + this.timing.pollMs, this.isUp ? nowMs : nowMs + this.timing.pollMs);
    this.station.read(this.inputs, (failure) => {
      if (this.isStale) return this.finish(failure);
      if (this.awaitsInputs()) for (const input of this.inputs) input.scanned();
      Object.assign(this, { awaitedSinceMs: undefined, hasRead: true });
      const readMs = this.nowMs() - nowMs;
      const slowReads = readMs > Math.max(this.timing.pollMs, ALWAYS_FAST_MS) ? this.slowReads + 1 : 0;
      Object.assign(this, { isUp: true, failure: undefined, readMs, slowReads });
      this.finish(failure ?? this.image.compareEchoes());
    });
  }

  private finish(failure?: Problem): void {
    if (failure && this.isStale) this.station.lost?.(false);
    else if (failure) {
      this.awaitedSinceMs = undefined;
      Object.assign(this, { isUp: false, failure, readAtMs: this.nowMs() + this.timing.retryMs });
      for (const input of this.inputs) input.fail();
      this.image.forget(failure);
      this.station.lost?.(false);
    }
    if (this.isUp) this.patientUntilMs = -Infinity;
    this.isBusy = this.isStale = false;
    this.onIdle?.();
  }
}

/** Adapts a station's asynchronous work. What it throws becomes the failure. */
export function settle(work: Promise<unknown>, done: Done, problemOf: (error: unknown) => Problem): void {
  work.then(
    () => done(),
    (error: unknown) => done(problemOf(error)),
  );
}
