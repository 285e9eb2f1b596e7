import type { BlockStatus } from '../../core/block';
import { InputError, type Problem } from '../../core/errors';
import { faultStatus, OFFLINE, type LinkEnvironment } from './driver';
import type { Output } from './output';
import { OutputImage } from './output-image';
import type { InputPoint, OutputPoint } from './points';
import { OFFLINE_STATION, type Done, type Station } from './station';
import { notStopped, STOP_STEP_MS, stopPatienceMs } from './stopping';

export const RETRY_MS = 500;
/** Outputs are read back with a poll, but no more often than this. */
const READ_BACK_MS = 250;
/** A device that answers for its inputs, and never for its outputs, is asked for those only this often. */
const MAX_READ_BACK_TRIES = 2;
/** Polls that fall due during a read are skipped. The status says so after this many such reads in a row. */
const SLOW_READS_SHOWN = 3;
const ALWAYS_FAST_MS = 20;
/** A server that the same deploy starts may not listen yet. For this long, a link that was never up logs no error. */
export const START_GRACE_MS = 5000;
/** A link that is told of changes still asks this often, to notice silence. */
export const HEARTBEATS_PER_TIMEOUT = 4;

/** What is left of the timeout when the heartbeat goes out. */
export function patienceMs(timeoutMs: number): number {
  return timeoutMs - timeoutMs / HEARTBEATS_PER_TIMEOUT;
}

export interface Points<At> {
  inputs: readonly InputPoint<At>[];
  outputs: readonly OutputPoint<At>[];
}

export interface Timing {
  pollMs: number;
  timeoutMs: number;
}

export type Surroundings = Pick<LinkEnvironment, 'nowMs' | 'offline' | 'warn' | 'awaitsInputs'>;

/**
 * Keeps a station and a cell's points in step. After a scan it writes what changed, and reads if that is due. A write
 * never waits for a read, so that a read which hangs keeps no output on.
 */
export class Exchange<At> {
  /** Its last read was answered. */
  isUp = false;
  failure: Problem | undefined;
  private readonly image = new OutputImage<At>(this);
  private inputs: readonly InputPoint<At>[] = [];
  /** The outputs' echoes: those that are among the inputs, and the others. */
  private polledEchoes: ReadonlySet<InputPoint<At>> = new Set();
  private otherEchoes: readonly InputPoint<At>[] = [];
  private timing: Timing = { pollMs: 0, timeoutMs: 0 };
  private readAtMs = -Infinity;
  private readBackAtMs = -Infinity;
  private hasReadBack = false;
  private readBackTries = 0;
  /** Writes wait for it, since the device may hold their values already. */
  private isTryingReadBack = false;
  /** How long the latest read took, and how many in a row have taken longer than the time between them. */
  private readMs = 0;
  private slowReads = 0;
  private patientUntilMs: number;
  private isReading = false;
  private isWriting = false;
  /** Goes up with each failure and each stall. The outcome of what began before that is not believed. */
  private epoch = 0;
  private awaitedSinceMs: number | undefined;
  private hasRead = false;
  /** Virtual time stands still while a link closes, so the link adds its own. */
  private closingMs = 0;
  /** Set once it is closing: the messages about outputs that it had switched, and could not stop. */
  private stopFailures: string[] | undefined;

  constructor(
    private readonly station: Station<At>,
    private readonly surroundings: Surroundings,
  ) {
    this.patientUntilMs = this.nowMs() + START_GRACE_MS;
    this.awaitedSinceMs = station === OFFLINE_STATION ? undefined : this.nowMs();
  }

  nowMs(): number {
    return this.surroundings.nowMs() + this.closingMs;
  }

  warn(text: string): void {
    this.surroundings.warn(text);
  }

  configure({ inputs, outputs }: Points<At>, timing: Timing): void {
    const polled = new Set(inputs);
    const echoes = outputs.flatMap(({ echo }) => echo ?? []);
    Object.assign(this, { inputs, timing, readAtMs: -Infinity, readBackAtMs: -Infinity, readBackTries: 0 });
    this.polledEchoes = new Set(echoes.filter((echo) => polled.has(echo)));
    this.otherEchoes = echoes.filter((echo) => !polled.has(echo));
    this.image.configure(outputs, this.nowMs() + stopPatienceMs(timing.timeoutMs));
    if (!this.isUp) this.failInputs();
  }

  awaitsInputs(): boolean {
    return this.awaitedSinceMs !== undefined;
  }

  refresh(): void {
    this.epoch++;
    this.image.unsettle();
    this.station.refresh?.();
    // The inputs of a link that is down are bad, not old, so the logic need not wait for them.
    if (this.isUp || this.awaitsInputs())
      Object.assign(this, { awaitedSinceMs: this.nowMs(), readAtMs: -Infinity, readBackAtMs: -Infinity });
  }

  afterScan(): void {
    for (const input of this.inputs) input.scanned();
    this.limitWait();
    this.image.settle(this.hadFreshInputs);
    this.writeIfDue();
    if (!this.isReading && this.nowMs() >= this.readAtMs) this.read();
  }

  /** Resolves when the outputs have their stop values. Rejects if some that it had switched cannot be given them. */
  async stop(): Promise<void> {
    const failures: string[] = (this.stopFailures = []);
    this.configure({ inputs: [], outputs: [] }, this.timing);
    for (this.writeIfDue(); this.image.hasParting; this.writeIfDue()) {
      if (this.surroundings.offline) this.closingMs += STOP_STEP_MS;
      else await new Promise((resolve) => setTimeout(resolve, STOP_STEP_MS));
    }
    this.epoch++;
    this.station.lost?.(this.isUp);
    if (failures.length > 0) throw new InputError(failures.join(' '), 'not stopped');
  }

  status(): BlockStatus {
    if (this.failure && this.nowMs() < this.patientUntilMs) return { text: this.failure.summary, tone: 'warning' };
    if (this.failure) return faultStatus(this.failure);
    if (!this.isUp) return { text: 'connecting', tone: 'warning' };
    const problem =
      this.inputs.find((input) => input.problem && !this.polledEchoes.has(input))?.problem ?? this.image.firstProblem();
    if (problem) return { ...faultStatus(problem), tone: 'warning' };
    if (this.slowReads < SLOW_READS_SHOWN) return { text: 'connected', tone: 'on' };
    return { text: `slow: a read takes ${Number(this.readMs.toPrecision(1))} ms`, tone: 'warning' };
  }

  private readonly hadFreshInputs = (): boolean =>
    this.isUp && !this.isTryingReadBack && !this.awaitsInputs() && !this.surroundings.awaitsInputs();

  private limitWait(): void {
    if (this.awaitedSinceMs === undefined) return;
    const startUpMs = this.hasRead ? 0 : (this.station.startUpMs ?? 0);
    if (this.nowMs() - this.awaitedSinceMs < this.timing.timeoutMs + startUpMs) return;
    this.awaitedSinceMs = undefined;
    this.failInputs();
  }

  private writeIfDue(): void {
    if (this.image.hasParting) this.reportUnstopped(this.image.dismissParting());
    const changes = this.isWriting ? [] : this.image.takeChanges();
    if (changes.length === 0) return;
    const { epoch } = this;
    this.isWriting = true;
    this.station.write(changes, (failure) => {
      this.isWriting = false;
      this.image.endWrite(changes, failure);
      // While the link is down, stop states that keep failing must not cut off the reads that could bring it back.
      if (failure && epoch === this.epoch && !this.failure) this.fail(failure);
      else if (failure && !this.isReading && !this.isUp) this.station.lost?.(false);
    });
  }

  private reportUnstopped(outputs: readonly Output<At>[]): void {
    if (outputs.length === 0) return;
    const cause = outputs.find((output) => output.lastFailure)?.lastFailure ?? this.failure;
    const text = notStopped(
      outputs.map(({ point }) => point.label),
      cause,
    );
    if (this.stopFailures && outputs.some(({ stopState }) => stopState === 'left')) this.stopFailures.push(text);
    else if (cause !== OFFLINE) this.warn(text);
  }

  /** Outputs are read back first, so that a difference is found even while the read of an input fails. */
  private read(): void {
    const { epoch, station, inputs, polledEchoes, hasReadBack } = this;
    const startMs = this.nowMs();
    this.readAtMs = Math.max(this.readAtMs + this.timing.pollMs, this.isUp ? startMs : startMs + this.timing.pollMs);
    this.isReading = true;
    const unlessFailed =
      (next: () => void): Done =>
      (failure) => {
        if (epoch === this.epoch && !failure) return next();
        this.isReading = false;
        if (epoch === this.epoch && failure) this.fail(failure);
        // The connection may be broken, and must not fail the next read as well.
        else if (failure && this.isUp) station.lost?.(false);
        else if (!this.isUp) this.failInputs();
      };
    const compare = unlessFailed(() => {
      const loss = this.image.compareEchoes(polledEchoes);
      if (loss) return unlessFailed(() => undefined)(loss);
      this.noteRead(startMs);
      if (hasReadBack) this.isReading = false;
      else this.tryReadBack(() => (this.isReading = false));
    });
    const readInputs = (): void => {
      this.image.beginRead(station.echoLagMs ?? 0);
      station.read(inputs, compare);
    };
    if (hasReadBack) this.readBack(unlessFailed(readInputs));
    else readInputs();
  }

  private readBack(done: Done): void {
    const { station, otherEchoes, epoch } = this;
    if (!station.readBack || otherEchoes.length === 0 || this.nowMs() < this.readBackAtMs) return done();
    this.readBackAtMs = this.nowMs() + READ_BACK_MS;
    this.image.beginRead(station.echoLagMs ?? 0);
    station.readBack(otherEchoes, (failure) => {
      if (failure || epoch !== this.epoch) return done(failure);
      this.hasReadBack = true;
      done(this.image.compareEchoes(new Set(otherEchoes)));
    });
  }

  /** Until it has worked once, a read-back that fails is no failure of the link: some outputs can only be written. */
  private tryReadBack(done: () => void): void {
    if (this.readBackTries >= MAX_READ_BACK_TRIES) return done();
    this.isTryingReadBack = true;
    this.readBack((failure) => {
      this.isTryingReadBack = false;
      if (failure && ++this.readBackTries === MAX_READ_BACK_TRIES)
        this.warn(`A device's outputs cannot be read back, so a change by others goes unnoticed. ${failure.message}`);
      done();
    });
  }

  private noteRead(startMs: number): void {
    const readMs = this.nowMs() - startMs;
    const slowReads = readMs > Math.max(this.timing.pollMs, ALWAYS_FAST_MS) ? this.slowReads + 1 : 0;
    // The first scan after a wait must see the newest values, not a change from before the stall.
    if (this.awaitsInputs()) for (const input of this.inputs) input.scanned();
    Object.assign(this, { isUp: true, failure: undefined, readMs, slowReads, patientUntilMs: -Infinity });
    Object.assign(this, { awaitedSinceMs: undefined, hasRead: true });
  }

  private fail(failure: Problem): void {
    this.epoch++;
    this.readAtMs = this.nowMs() + RETRY_MS;
    Object.assign(this, { isUp: false, failure, awaitedSinceMs: undefined, readBackAtMs: -Infinity });
    this.failInputs();
    this.image.forget(failure);
    this.station.lost?.(false);
  }

  private failInputs(): void {
    for (const input of this.inputs) input.fail();
  }
}
