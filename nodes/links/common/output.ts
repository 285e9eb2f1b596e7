import { InputError, quote, type Problem } from '../../core/errors';
import type { Value } from '../../core/values';
import type { Capacity, Delivery, OutputPoint } from './points';

/** Scans that logic gets to work on fresh inputs before an output leaves its stop state, so it makes no stray pulse. */
export const SETTLE_SCANS = 3;
const RETRY_REFUSED_MS = 1000;
/** A stop state that failed is written again after this, and after twice as long each further time. */
const FIRST_STOP_RETRY_MS = 20;
const MAX_STOP_RETRY_MS = 500;
/** More differences than this, with no calm time between them, are a fight that would only wear the device. */
const MAX_CORRECTIONS = 3;
const CALM_MS = 60_000;
/** A stop state is never given up. It is only written less often. */
const FIGHT_FOR_STOP_MS = 1000;

/** A write that is due. The station says how it went, unless the whole link fails. */
export interface Change<At> {
  at: At;
  label: string;
  value: Value;
  isStop: boolean;
  /** It must no longer be sent: the output has been told to stop since, or the process stood still. */
  isWithdrawn(): boolean;
  confirm(): void;
  /** A refused write has changed nothing. One with a wrong echo may have. */
  fail(problem: Problem, mayHaveActed?: boolean): void;
}

/** What an output knows of its link. */
export interface LinkState {
  readonly isUp: boolean;
  readonly failure: Problem | undefined;
  nowMs(): number;
  warn(text: string): void;
}

/** Holds back the writes of one kind, or of one value. */
interface Pause {
  untilMs: number;
  isStop: boolean;
  value?: Value;
}

/** What a wanted value comes to in the device. */
interface Target {
  wanted: Value | undefined;
  capacity: Capacity | undefined;
  value: Value | undefined;
  misfit?: Problem;
}

/** One output of a device: what it should be, against what the device is known to hold. */
export class Output<At> implements Delivery {
  settleScans = SETTLE_SCANS;
  /** Set once it has been removed, and only waits for its stop state. */
  partsByMs: number | undefined;
  /** `left` means that the device was sent, or was seen to hold, something else. */
  stopState: 'unknown' | 'confirmed' | 'left' = 'unknown';
  /** Writes in a row that were refused or got no answer. */
  failures = 0;
  lastFailure: Problem | undefined;
  isWriting = false;
  private held: Value | undefined;
  private confirmedAtMs = -Infinity;
  /** The device has been seen to hold what was last written. */
  private hasTaken = false;
  /** No write has crossed the read that is under way. */
  private isEchoValid = false;
  private corrections = 0;
  private differedAtMs = -Infinity;
  private pause: Pause | undefined;
  private trouble: Problem | undefined;
  private stopValue: Value | undefined;
  private target: Target | undefined;
  private isCommanded = false;
  private readonly waiting: { resolve(): void; reject(error: Error): void }[] = [];

  constructor(
    public point: OutputPoint<At>,
    private readonly link: LinkState,
  ) {}

  get good(): boolean {
    return this.link.isUp && !this.problem;
  }

  get problem(): Problem | undefined {
    return this.target?.misfit ?? this.trouble;
  }

  /** It is at its stop state, or has none. */
  get isStopped(): boolean {
    return this.point.stopValue === undefined || (this.stopState === 'confirmed' && !this.isWriting);
  }

  follow(point: OutputPoint<At>): void {
    const { stopValue, capacity } = point;
    const nearestStop = stopValue === undefined ? stopValue : (capacity?.nearest(stopValue) ?? stopValue);
    if (JSON.stringify(this.point.at) !== JSON.stringify(point.at)) this.held = undefined;
    if (this.stopState === 'confirmed' && nearestStop !== this.stopValue) this.stopState = 'left';
    if (this.stopState === 'left' && this.held !== undefined && this.held === nearestStop) this.stopState = 'confirmed';
    Object.assign(this, { point, stopValue: nearestStop, partsByMs: undefined, target: undefined });
    point.delivery = this;
  }

  part(byMs: number): void {
    if (this.partsByMs !== undefined) return;
    Object.assign(this, { partsByMs: byMs, pause: undefined, failures: 0 });
    this.failCommands('Its node has stopped.');
  }

  command(set: () => void): Promise<void> {
    if (this.link.failure) throw this.notWritten(this.link.failure.message);
    set();
    this.isCommanded = true;
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** The write that is due, if any. `endWrite` must follow it. */
  takeChange(): Change<At> | undefined {
    const value = this.wanted();
    const isStop = value === this.stopValue;
    if (this.target?.misfit) this.failCommands(this.target.misfit.message);
    if (value === undefined || value === this.held) {
      this.trouble = undefined;
      if (this.waiting.length > 0) for (const command of this.waiting.splice(0)) command.resolve();
      return undefined;
    }
    const mustWait = isStop ? !this.link.isUp && this.isStopped : !this.link.isUp || this.settleScans > 0;
    return mustWait || this.isPaused(value, isStop) ? undefined : this.beginWrite(value, isStop);
  }

  /** For a write that the station has neither confirmed nor refused. `failure` is given if this one got no answer. */
  endWrite(change: Change<At>, failure?: Problem): void {
    this.isWriting = false;
    if (failure) this.retryLater(change.isStop, failure, 0);
  }

  beginRead(lagMs: number): void {
    this.isEchoValid = !this.isWriting && this.link.nowMs() - this.confirmedAtMs >= lagMs;
  }

  /** After a read. Returns the problem if the device has lost all that was written. */
  compareEcho(): Problem | undefined {
    const { held, point } = this;
    const found = point.echo?.latest;
    if (found === undefined || !this.isEchoValid) return undefined;
    if (!this.shows(found, this.stopValue)) this.stopState = 'left';
    if (held === undefined) {
      // Zero is also what a device shows for an output that it has never been given, so it is written all the same.
      if (found && found !== point.capacity?.blank) this.hold(found, true);
    } else if (this.shows(found, held)) this.hasTaken = true;
    // Until the type of a variable is known, its value is written without rounding.
    else if (this.shows(found, point.capacity?.nearest(held))) this.hold(found, true);
    else if (point.lostWith && this.hasTaken) return point.lostWith;
    else this.correct(held, found);
    return undefined;
  }

  /** The link has failed: what the device holds is unknown. */
  forget({ message }: Problem): void {
    Object.assign(this, { held: undefined, trouble: undefined, settleScans: SETTLE_SCANS, isEchoValid: false });
    if (this.pause?.value !== undefined) this.pause = undefined;
    this.corrections = 0;
    this.failCommands(message);
  }

  /** As the device would hold it. A value that does not fit is treated as a bad one. */
  private wanted(): Value | undefined {
    const { point, stopValue } = this;
    if (this.partsByMs !== undefined) return stopValue;
    const wanted = point.byMessage && !this.isCommanded ? undefined : point.wanted();
    const { capacity } = point;
    if (this.target && this.target.capacity === capacity && Object.is(wanted, this.target.wanted))
      return this.target.value;
    this.target = { wanted, capacity, value: stopValue };
    if (wanted === undefined) this.target.value = undefined;
    else if (wanted === point.stopValue) return stopValue;
    else if (capacity?.fits(wanted) === false) this.target.misfit = misfit(point);
    else this.target.value = capacity?.nearest(wanted) ?? wanted;
    return this.target.value;
  }

  /** Whether a reading shows this value. */
  private shows(found: Value, value: Value | undefined): boolean {
    if (typeof found !== 'number' || typeof value !== 'number') return found === value;
    return Math.abs(found - value) <= (this.point.capacity?.tolerance ?? 0);
  }

  private isPaused(value: Value, isStop: boolean): boolean {
    const { pause } = this;
    return pause?.isStop === isStop && (pause.value ?? value) === value && this.link.nowMs() < pause.untilMs;
  }

  private beginWrite(value: Value, isStop: boolean): Change<At> {
    const { at, label } = this.point;
    const { stopState } = this;
    Object.assign(this, { isWriting: true, isEchoValid: false, held: undefined, pause: undefined });
    if (!isStop) this.stopState = 'left';
    return {
      at,
      label,
      value,
      isStop,
      isWithdrawn: () => !isStop && (this.settleScans > 0 || this.wanted() === this.stopValue),
      confirm: (): void => {
        Object.assign(this, { isWriting: false, trouble: undefined, failures: 0, confirmedAtMs: this.link.nowMs() });
        this.hold(value, false);
      },
      fail: (problem, mayHaveActed = false): void => {
        Object.assign(this, { isWriting: false, trouble: problem });
        if (!mayHaveActed) this.stopState = stopState;
        this.retryLater(isStop, problem, RETRY_REFUSED_MS);
        this.failCommands(problem.message);
      },
    };
  }

  private hold(value: Value, hasTaken: boolean): void {
    Object.assign(this, { held: value, hasTaken, stopState: value === this.stopValue ? 'confirmed' : 'left' });
  }

  private retryLater(isStop: boolean, failure: Problem, otherValuesMs: number): void {
    const stopMs = Math.min(MAX_STOP_RETRY_MS, FIRST_STOP_RETRY_MS * 2 ** this.failures);
    this.failures++;
    this.lastFailure = failure;
    this.pause = { untilMs: this.link.nowMs() + (isStop ? stopMs : otherValuesMs), isStop };
  }

  private correct(written: Value, found: Value): void {
    const { label } = this.point;
    const nowMs = this.link.nowMs();
    this.held = undefined;
    if (this.wanted() === undefined) return;
    if (nowMs - this.differedAtMs > CALM_MS) {
      this.corrections = 0;
      this.link.warn(
        `The output ${label} was set to ${quote(written)}, but the device holds ${quote(found)}. It is set again. Check whether another client or the device's watchdog changes it.`,
      );
    }
    this.differedAtMs = nowMs;
    if (++this.corrections <= MAX_CORRECTIONS) return;
    const isStop = written === this.stopValue;
    // A register that never takes its stop value has a limit of its own, and may be kept in an EEPROM.
    const stopMs = this.hasTaken || typeof written === 'boolean' ? FIGHT_FOR_STOP_MS : CALM_MS;
    this.pause = { untilMs: isStop ? nowMs + stopMs : Infinity, isStop, value: written };
    this.trouble = {
      summary: `${label}: does not stay set`,
      message: `The output ${label} does not keep the value that is written to it. Stop the other client that writes it, or check which values the device allows.`,
    };
  }

  private failCommands(reason: string): void {
    this.isCommanded = false;
    for (const command of this.waiting.splice(0)) command.reject(this.notWritten(reason));
  }

  private notWritten(reason: string): InputError {
    return new InputError(`${this.point.label} was not set. ${reason}`);
  }
}

function misfit({ label, stopValue, capacity }: OutputPoint): Problem {
  const outcome = stopValue === undefined ? 'keeps its last value' : 'takes its stop state';
  return {
    summary: `${label}: out of range`,
    message: `The value for the output ${label} is outside ${capacity?.range ?? ''}, so the output ${outcome}. Limit the value, or give the output a wider range.`,
  };
}
