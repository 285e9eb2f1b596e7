// The drill head's cycles. Heights are those of the tool's tip, on the scale of Z.
import { Aborted, together, until, type Job } from '../../core/command';
import { type Slot, formatValue } from '../../core/values';
import type { Axis } from '../../motion/axis/axis';
import { comeToRest } from '../../motion/axis/command';
import { moveTo } from '../../motion/axis/moves';
import { Profile } from '../../motion/axis/profile';
import { cncError } from '../errors';
import { cutExcess, holeExcess, type Material } from '../tool-limits';
import { requireAbove0, type Parameters } from './parameters';
import type { Spindle } from './spindle';

/** The second touch is this much slower than the search, and so that much more exact. */
const FINE_SHARE = 0.05;
const BACK_OFF_MM = 0.5;
/** From the switch to the start of braking. */
const REACTION_SCANS = 5;
const MAX_MEASUREMENTS = 2;

export type Activity = 'idle' | 'searching' | 'lowering' | 'drilling' | 'raising' | 'stopping';

/** What a deploy gives it anew. */
export interface Parts {
  axis: Axis;
  spindle: Spindle;
  plateSwitch: Readonly<Slot<boolean>>;
  settings: { gaugeLengthMm: number; plateLeadMm: number; searchRangeMm: number; clampS: number; material: Material };
}

export class DrillHead {
  activity: Activity = 'idle';
  /** Undefined until it is found. */
  workHeight: number | undefined;
  isClamped = false;

  constructor(public parts: Parts) {}

  /** It ends with the plate down at its switch. */
  *findHeight(given: Parameters): Job<number> {
    const { axis, settings } = this.parts;
    this.workHeight = undefined;
    this.activity = 'searching';
    this.requireRoomToStop(given);
    if (this.isPressed) yield* this.move(given.home, given.retractSpeed);
    if (this.isPressed)
      throw cncError(
        'switch is stuck',
        "The plate's switch is on with the head at home. Free the plate, or check the switch.",
      );
    const lowest = Math.max(axis.settings.min, given.home - settings.searchRangeMm);
    const roughZ = yield* this.touch(lowest, given.searchSpeed);
    yield* this.move(
      Math.min(given.home, roughZ + given.searchSpeed * axis.periodS + BACK_OFF_MM),
      given.approachSpeed,
    );
    const z = yield* this.touch(lowest, given.searchSpeed * FINE_SHARE);
    this.workHeight = z - this.zAt(0, given) - settings.plateLeadMm + given.switchTravel;
    return this.workHeight;
  }

  *drill(given: Parameters): Job {
    const { axis, spindle, settings } = this.parts;
    checkHole(given, settings.material);
    const height = yield* this.approach(given);
    const bottom = this.zAt(height - given.depth - (given.mills ? 0 : given.tipHeight), given);
    axis.requirePosition(bottom);
    this.activity = 'drilling';
    if (!given.mills) yield* this.clamp(true);
    yield* until(this.move(bottom, given.feed / 60), () => spindle.direction === 0);
    spindle.requireTurning();
    if (!given.mills) yield* this.raise(given);
  }

  *raise(given: Parameters): Job {
    const { axis, settings } = this.parts;
    const height = this.workHeight;
    const up = (z: number, speed: number): Job => this.move(Math.max(z, axis.setPoint.position), speed);
    if (height !== undefined) yield* up(this.zAt(height + given.toolApproach, given), given.retractSpeed);
    yield* this.clamp(false);
    this.activity = 'raising';
    if (height === undefined || !given.holeSequence) return yield* this.move(given.home, Infinity);
    yield* up(this.zAt(height + settings.plateLeadMm + given.plateApproach, given), Infinity);
  }

  /** Whatever its parameters are, and without power too. The work or the tool may be another next time. */
  *stop(home: number | undefined, isCuttingShort: boolean): Job {
    const { axis, spindle } = this.parts;
    this.activity = 'stopping';
    this.isClamped = false;
    this.workHeight = undefined;
    const goesHome =
      home !== undefined && axis.isWorking && axis.feedback.isHomed && axis.state !== 'synchronizedMotion';
    yield* together([spindle.stop(), ...(goesHome ? [this.move(home, Infinity)] : [])]);
    // Its `done` must not pass for that of the command before.
    if (isCuttingShort) throw new Aborted();
  }

  private get isPressed(): boolean {
    return this.parts.plateSwitch.value;
  }

  /** Where Z is with the tip at this height. */
  private zAt(height: number, { toolLength }: Parameters): number {
    return height + toolLength - this.parts.settings.gaugeLengthMm;
  }

  private *move(z: number, speed: number): Job {
    const { axis } = this.parts;
    yield* moveTo(axis, z, { ...axis.settings, velocity: Math.min(speed, axis.settings.velocity) });
    yield* comeToRest(axis);
  }

  /** Goes down until the switch comes, and returns where that was. */
  private *touch(lowest: number, speed: number): Job<number> {
    const { axis } = this.parts;
    if (!(yield* until(this.move(lowest, speed), () => this.isPressed)))
      throw cncError(
        'no work found',
        `The plate has found no work down to Z ${formatValue(lowest)}. Put a sheet under it.`,
      );
    const z = this.switchZ();
    yield* comeToRest(axis);
    return z;
  }

  /** It came at some time in the last scan. */
  private switchZ(): number {
    const { feedback, periodS } = this.parts.axis;
    return feedback.position - (feedback.velocity * periodS) / 2;
  }

  /** Returns the height of the work, with the tool turning just above it. */
  private *approach(given: Parameters): Job<number> {
    for (let measured = 0; measured < MAX_MEASUREMENTS; measured++) {
      const height = this.workHeight ?? (yield* this.findHeight(given));
      this.activity = 'lowering';
      yield* this.parts.spindle.start(this.parts.spindle.direction || 1, given.rpm);
      if (yield* this.comeDown(height, given)) return height;
      yield* comeToRest(this.parts.axis);
      this.workHeight = undefined;
    }
    throw cncError(
      'no work found',
      'The work is not where it was just found. Clamp it, or widen the tolerance of its height.',
    );
  }

  /** False if the switch does not come where it is due. */
  private *comeDown(height: number, given: Parameters): Job<boolean> {
    const { axis, settings } = this.parts;
    const contactZ = this.zAt(height + settings.plateLeadMm, given);
    const aboveZ = contactZ + given.plateApproach;
    const isAbove = axis.setPoint.position > aboveZ;
    yield* until(this.move(aboveZ, Infinity), () => isAbove && this.isPressed);
    if (this.isPressed) return false;
    let errorMm: number | undefined;
    const isOff = (): boolean => {
      if (this.isPressed) errorMm ??= Math.abs(this.switchZ() - (contactZ - given.switchTravel));
      return (errorMm ?? 0) > given.heightTolerance;
    };
    const wasOff = yield* until(this.move(this.zAt(height + given.toolApproach, given), given.approachSpeed), isOff);
    return !wasOff && errorMm !== undefined;
  }

  private *clamp(isClamped: boolean): Job {
    const { axis, settings } = this.parts;
    if (this.isClamped === isClamped) return;
    this.isClamped = isClamped;
    for (let waitedS = 0; waitedS < settings.clampS; waitedS += axis.periodS) yield;
  }

  private requireRoomToStop({ searchSpeed, switchTravel }: Parameters): void {
    const { axis, settings } = this.parts;
    const velocity = Math.min(searchSpeed, axis.settings.velocity);
    const braking = Profile.toVelocity({ position: 0, velocity, acceleration: 0 }, 0, axis.settings);
    if (braking.extremes().highest + velocity * REACTION_SCANS * axis.periodS > settings.plateLeadMm - switchTravel)
      throw cncError(
        'bad parameter',
        `From ${formatValue(velocity)} mm/s the tool would hit the work before it stands. Lower searchSpeed.`,
      );
  }
}

function checkHole(given: Parameters, material: Material): void {
  requireAbove0(given, ['depth', 'rpm', 'feed']);
  const tool = { diameterMm: given.toolDiameter, lengthMm: given.toolLength };
  const excess = given.mills ? cutExcess(tool, given.depth, material) : holeExcess(tool, given.depth + given.tipHeight);
  if (excess !== undefined) throw cncError('tool limit', excess);
}
