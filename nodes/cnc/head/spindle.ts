import type { Job } from '../../core/command';
import { approach, clamp } from '../../core/maths';
import { cncError } from '../errors';

/** It is at its speed within this share of it, or this many rpm. */
const NEAR = { share: 0.05, rpm: 20 };
/** So long it may stay away from its ramp. */
const PATIENCE_S = 1;
/** One that falls from its speed to this share of it has stalled, and there is no time to wait. */
const STALLED_SHARE = 0.7;

/** An inverter, as its own commands and a drill head see it. */
export class Spindle {
  limits = { maxRpm: 0, rampRpmPerS: 0 };
  direction: -1 | 0 | 1 = 0;
  wantedRpm = 0;
  /** Signed, on its ramp. */
  setRpm = 0;
  rpm = 0;
  /** Why it has switched itself off; empty if it has not. A start clears it. */
  fault = '';
  private strayS = 0;
  private hasReachedSpeed = false;

  get isAtSpeed(): boolean {
    return this.direction !== 0 && this.isSettled;
  }

  private get isSettled(): boolean {
    return this.setRpm === this.targetRpm && this.isNearRamp;
  }

  private get targetRpm(): number {
    return this.direction * clamp(this.wantedRpm, 0, this.limits.maxRpm) || 0;
  }

  private get isNearRamp(): boolean {
    return Math.abs(this.rpm - this.setRpm) <= Math.max(NEAR.rpm, NEAR.share * Math.abs(this.setRpm));
  }

  /** Without a measured speed it is simulated, and follows its ramp exactly. */
  update(measuredRpm: number | undefined, isReady: boolean, periodS: number): void {
    this.setRpm = approach(this.setRpm, this.targetRpm, this.limits.rampRpmPerS * periodS);
    this.rpm = measuredRpm ?? this.setRpm;
    this.strayS = this.setRpm !== this.targetRpm || this.isNearRamp ? 0 : this.strayS + periodS;
    if (this.strayS === 0) this.hasReachedSpeed = this.isAtSpeed;
    const hasStalled = this.hasReachedSpeed && this.rpm / this.setRpm < STALLED_SHARE;
    if (this.direction === 0 || (isReady && this.strayS < PATIENCE_S && !hasStalled)) return;
    this.fault = isReady
      ? 'The spindle does not keep its speed. Check the tool, the motor and the feed.'
      : 'The inverter is not ready. Remove its fault, or enable it.';
    this.direction = 0;
  }

  *start(direction: -1 | 1, rpm: number): Job {
    const { maxRpm } = this.limits;
    if (!(rpm > 0 && rpm <= maxRpm))
      throw cncError('bad parameter', `The spindle cannot turn at ${rpm} rpm. Give a speed above 0, up to ${maxRpm}.`);
    [this.direction, this.wantedRpm, this.fault] = [direction, rpm, ''];
    do {
      yield;
      this.requireTurning();
    } while (!this.isAtSpeed);
  }

  /** Ends once it stands, or is started again. */
  *stop(): Job {
    this.direction = 0;
    while (!this.isSettled && this.targetRpm === 0) yield;
  }

  requireTurning(): void {
    if (this.direction === 0) throw cncError('spindle fault', this.fault || 'The spindle was stopped. Start again.');
  }
}
