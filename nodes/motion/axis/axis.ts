import { Aborted, type Job } from '../../core/command';
import { quote } from '../../core/errors';
import { clamp } from '../../core/maths';
import { formatValue } from '../../core/values';
import { motionError } from '../errors';
import { atRest, Profile, type Limits, type Motion } from './profile';
import type { AxisSettings } from './settings';

/** The states of PLCopen's diagram. */
export type Activity = 'homing' | 'discreteMotion' | 'continuousMotion' | 'synchronizedMotion' | 'stopping';
export type AxisState = Activity | 'disabled' | 'standstill' | 'errorStop';

export interface Feedback {
  isGood: boolean;
  isReady: boolean;
  isHomed: boolean;
  isHoming: boolean;
  position: number;
  velocity: number;
  fault: string;
}

/** A set-point takes so long to come back as the drive's position. */
const ROUND_TRIP_SCANS = 3;
const LAG_SCANS = ROUND_TRIP_SCANS + 1;
/** For rounding, when a profile runs right at a limit. */
export const SLACK = 1 + 1e-6;
/** Likewise for positions, as a share of the travel. */
const ROUNDING_SHARE = 1e-9;
/** A measured velocity is seldom 0. Below this share of the axis's own, the drive stands. */
const STILL_SHARE = 1e-3;
/** A set-point may step by this share of the travel, as it does where a cam's loop closes. */
const STEP_SHARE = 1e-5;
/** As a last resort, the acceleration changes within this share of a scan. */
const SHARP_SCANS = 1e-3;

/** An axis as its commands see it. One of them has it at a time, and gives it a set-point in every scan. */
export class Axis {
  readonly setPoint = atRest();
  readonly feedback: Feedback = {
    ...{ isGood: true, isReady: false, isHomed: false, isHoming: false },
    ...{ position: 0, velocity: 0, fault: '' },
  };
  /** Why it is in its error stop; empty if it is not. */
  error = '';
  /** Commands set these anew in each scan, so one that was deleted asks for nothing. */
  readonly asked = { power: false, home: false, reset: false, stop: false };
  /** A power node enables it, whatever the drive says. */
  isPowered = false;
  periodS = 0;
  private activity: Activity | undefined;
  /** The newest claim, which becomes the owner with the next scan. */
  private claims = 0;
  private owner = 0;
  private isAttended = false;
  private hasSetPoint = false;
  /** A stop's `execute` is still on. */
  private isHeld = false;
  private wasHoming = false;
  /** Its own stop, after a command has let go of it in motion. */
  private runOut: { profile: Profile; timeS: number } | undefined;

  constructor(public settings: AxisSettings) {}

  get state(): AxisState {
    if (this.error !== '') return 'errorStop';
    if (!this.feedback.isReady) return 'disabled';
    return this.activity ?? (this.runOut || this.isHeld ? 'stopping' : 'standstill');
  }

  get isWorking(): boolean {
    return this.error === '' && this.feedback.isReady;
  }

  get isStill(): boolean {
    return Math.abs(this.feedback.velocity) <= this.settings.velocity * STILL_SHARE;
  }

  get name(): string {
    return `Axis ${quote(this.settings.axis)}`;
  }

  /** Once per scan, with fresh feedback, and before its commands. */
  update(): void {
    const { feedback, setPoint } = this;
    if (feedback.fault !== '' && !this.asked.reset) this.fail(feedback.fault);
    if (!feedback.isGood && this.activity) this.fail('its drive does not answer');
    if (!this.isAttended && this.activity) {
      // Its command does not run. Should that come back, it must not go on from where it was.
      this.activity = undefined;
      this.claims++;
    }
    const isLed = this.hasSetPoint;
    // The position jumps when the drive finds its reference, which it may do just after its homing was aborted.
    const isHoming = this.activity === 'homing' || ((feedback.isHoming || this.wasHoming) && this.isStill);
    this.isAttended = this.hasSetPoint = false;
    this.owner = this.claims;
    this.isHeld = this.asked.stop;
    this.isPowered = this.asked.power;
    this.wasHoming = feedback.isHoming;
    if (!this.isWorking || isHoming) return this.trail();
    if (!isLed && (setPoint.velocity !== 0 || this.runOut)) this.stopByItself();
    const travel = Math.max(Math.abs(setPoint.velocity), Math.abs(feedback.velocity)) * this.periodS;
    if (Math.abs(setPoint.position - feedback.position) > this.settings.maxLag + LAG_SCANS * travel)
      this.fail('its drive cannot follow');
  }

  /** Takes it from whichever command has it, after that has given this scan's set-point. Returns the claim. */
  *take(activity: Activity): Job<number> {
    // A sequence ends a stop and begins a move in the same scan.
    if (this.isHeld && !this.activity && activity !== 'stopping' && this.isWorking) yield;
    this.requireWorking();
    const isLocked = this.isHeld || this.activity === 'stopping' || this.activity === 'homing';
    if (activity === 'homing' ? this.state !== 'standstill' : isLocked && activity !== 'stopping')
      throw motionError('axis is busy', `${this.name} is in the state ${this.state}. Wait for its standstill.`);
    this.activity = activity;
    this.isAttended = true;
    const claim = ++this.claims;
    yield;
    this.attend(claim);
    return claim;
  }

  /** Keeps it for one more scan. Throws if another command has it, or it cannot go on. */
  attend(claim: number): void {
    if (claim !== this.owner) throw new Aborted();
    this.requireWorking();
    this.isAttended = true;
  }

  /** Lets the next command have it within the same scan. */
  release(claim: number): void {
    if (claim === this.claims) this.activity = undefined;
  }

  /** The set-point of the next scan. One beyond a limit is an error, and never reaches the drive. */
  go(next: Motion): void {
    const { setPoint, settings } = this;
    const longestStep = settings.velocity * this.periodS * SLACK + (settings.max - settings.min) * STEP_SHARE;
    if (!(Math.abs(next.velocity) <= settings.velocity * SLACK)) this.fail('a command went beyond its velocity');
    else if (!(Math.abs(next.position - setPoint.position) <= longestStep)) this.fail('a command made it jump');
    else if (!(Math.abs(next.velocity - setPoint.velocity) <= settings.acceleration * this.periodS * SLACK))
      this.fail('a command went beyond its acceleration');
    else if (this.isLeavingLimits(next.position)) this.fail('a command went beyond its positions');
    this.requireWorking();
    this.runOut = undefined;
    this.hasSetPoint = true;
    setPoint.position = next.position;
    setPoint.velocity = next.velocity;
    setPoint.acceleration = next.acceleration;
  }

  requireWorking(): void {
    if (this.error !== '') throw motionError('axis in error', this.error);
    if (this.feedback.isReady) return;
    const remedy = this.isPowered
      ? 'Wait for the status of its power node, and check that a drive has its name.'
      : 'Enable its power node.';
    throw motionError('not powered', `${this.name} has no power. ${remedy}`);
  }

  requireHomed(): void {
    this.requireWorking();
    if (!this.feedback.isHomed) throw motionError('not homed', `${this.name} is not homed. Home it first.`);
  }

  /** One that is not homed knows no limits. */
  requirePosition(position: number): void {
    const { min, max, unit } = this.settings;
    if (this.feedback.isHomed ? this.spans(position, position) : Number.isFinite(position)) return;
    const [wanted, range] = [formatValue(position), `from ${min} to ${max} ${unit}`];
    throw motionError('beyond a limit', `${this.name} cannot go to ${wanted}. Give a position ${range}.`);
  }

  /** Whether these positions are within its limits, but for rounding. */
  spans(lowest: number, highest: number): boolean {
    const { min, max } = this.settings;
    const rounding = (max - min) * ROUNDING_SHARE;
    return lowest >= min - rounding && highest <= max + rounding;
  }

  /** What a command asks for, where 0 means the axis's own. */
  limit(kind: keyof Limits, asked: number): number {
    const most = this.settings[kind];
    if (asked >= 0 && asked <= most * SLACK) return asked === 0 ? most : asked;
    const wanted = `${kind} ${formatValue(asked)}`;
    throw motionError('beyond a limit', `${this.name} cannot take the ${wanted}. Give one from 0 to ${most}.`);
  }

  /**
   * A profile from the set-point. In motion, soft limits may carry it past the end of its travel or past its velocity.
   * It then takes the axis's own, and after a cam, whose jerk may be higher, it gives up the limit of jerk.
   */
  plan(limits: Limits, profileWith: (limits: Limits) => Profile): Profile {
    const { settings, setPoint } = this;
    if (setPoint.velocity === 0 && setPoint.acceleration === 0) return profileWith(limits);
    const own = { ...limits, acceleration: settings.acceleration, jerk: settings.jerk };
    for (const tried of [limits, { ...limits, jerk: settings.jerk }, own]) {
      const profile = profileWith(tried);
      const { lowest, highest, velocity } = profile.extremes();
      const leaves = this.isLeavingLimits(lowest) || this.isLeavingLimits(highest);
      if (!leaves && velocity <= settings.velocity * SLACK) return profile;
    }
    return profileWith({ ...own, jerk: Math.max(own.jerk, own.acceleration / (SHARP_SCANS * this.periodS)) });
  }

  planStop(limits: Limits = this.settings): Profile {
    return this.plan(limits, (allowed) => Profile.toVelocity(this.setPoint, 0, allowed));
  }

  /** Its node now stands for another axis, so a command that is under way cannot end well. */
  retire(): void {
    this.error = `${this.name} was renamed during the command. Start it again.`;
  }

  /** From beyond a limit, it may come back. */
  private isLeavingLimits(position: number): boolean {
    const { min, max } = this.settings;
    const [last, rounding] = [this.setPoint.position, (max - min) * STEP_SHARE];
    return (
      this.feedback.isHomed && (position > last ? position > max + rounding : position < Math.min(last, min - rounding))
    );
  }

  private fail(cause: string): void {
    this.error ||= `${this.name} has stopped: ${cause}. Remove the cause, and reset it.`;
    this.activity = undefined;
  }

  /** The drive goes its own way. A homing may be aborted at any time, and the set-point must then take over in motion. */
  private trail(): void {
    const { feedback, setPoint, settings } = this;
    const carriesOn = this.isWorking && feedback.isHoming && !this.isStill;
    this.runOut = undefined;
    setPoint.velocity = carriesOn ? clamp(feedback.velocity, -settings.velocity, settings.velocity) : 0;
    setPoint.position = feedback.position + setPoint.velocity * ROUND_TRIP_SCANS * this.periodS;
    setPoint.acceleration = 0;
  }

  private stopByItself(): void {
    this.runOut ??= { profile: this.planStop(), timeS: 0 };
    this.runOut.timeS += this.periodS;
    this.runOut.profile.sample(this.runOut.timeS, this.setPoint);
    if (this.runOut.timeS >= this.runOut.profile.durationS) this.runOut = undefined;
  }
}
