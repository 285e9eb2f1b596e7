import { approach } from '../../core/maths';
import {
  BASE,
  compose,
  largestOf,
  mapSix,
  poseOf,
  stepBetween,
  ZEROS,
  type Frame,
  type Six,
} from '../kinematics/frames';
import { linkFrames } from '../kinematics/kinematics';
import type { ArmModel } from '../kinematics/models';
import type { Path } from '../kinematics/paths';

export const CYCLE_S = 0.002;
/** The tool points down, ahead of the base. */
export const HOME: Six = [0, -Math.PI / 2, -Math.PI / 2, -Math.PI / 2, Math.PI / 2, 0];

/** The speed slider and a pause act over this time. */
const RAMP_S = 0.2;
const USUAL_BRAKING_RAD_PER_S2 = 8;

/** Constant acceleration, cruise, constant braking. */
export interface Trapezoid {
  durationS: number;
  rampS: number;
}

export function trapezoid({ length, maxSpeed }: Path, acceleration: number, speed: number, timeS: number): Trapezoid {
  if (length === 0) return { durationS: timeS, rampS: 0 };
  // With a time given, a third of it goes to each ramp, so the cruise is at 1.5 times the mean speed.
  const givenS = Math.max(timeS, (1.5 * length) / maxSpeed);
  if (timeS > 0) return { durationS: givenS, rampS: givenS / 3 };
  const cruise = Math.min(speed, maxSpeed, Math.sqrt(length * acceleration));
  return { durationS: length / cruise + cruise / acceleration, rampS: cruise / acceleration };
}

function shareAt({ durationS, rampS }: Trapezoid, timeS: number): number {
  if (timeS >= durationS || rampS === 0) return 1;
  const cruise = 1 / (durationS - rampS);
  if (timeS < rampS) return (cruise * timeS ** 2) / (2 * rampS);
  return timeS > durationS - rampS
    ? 1 - (cruise * (durationS - timeS) ** 2) / (2 * rampS)
    : cruise * (timeS - rampS / 2);
}

export interface Motion {
  path: Path;
  profile: Trapezoid;
  timeS: number;
  /** Of the script. */
  line: number;
}

/** The joints in motion. Left without a motion while it moves, it brakes. */
export class Arm {
  motion: Motion | undefined;
  speeds = ZEROS;
  accelerations = ZEROS;
  tcpSpeed = ZEROS;
  brakingRadPerS2 = USUAL_BRAKING_RAD_PER_S2;
  /** From the flange to the tool's centre. */
  tool = BASE;
  /** The share of the programmed speed at which a motion runs now. */
  pace = 1;
  private placed: { joints: Six; tool: Frame; links: Frame[]; tcp: Frame; pose?: Six } | undefined;
  private offset = { tool: BASE, pose: poseOf(BASE) };

  constructor(
    readonly model: ArmModel,
    private readonly state: { joints: Six },
  ) {}

  get joints(): Six {
    return this.state.joints;
  }

  get isMoving(): boolean {
    return this.speeds !== ZEROS;
  }

  get links(): readonly Frame[] {
    return this.place().links;
  }

  get flange(): Frame {
    return this.links[5] ?? BASE;
  }

  get tcp(): Frame {
    return this.place().tcp;
  }

  get pose(): Six {
    const placed = this.place();
    return (placed.pose ??= poseOf(placed.tcp));
  }

  get toolPose(): Six {
    if (this.offset.tool !== this.tool) this.offset = { tool: this.tool, pose: poseOf(this.tool) };
    return this.offset.pose;
  }

  cycle(wantedPace: number): void {
    const { motion, joints, speeds } = this;
    this.pace = motion && this.isMoving ? approach(this.pace, wantedPace, CYCLE_S / RAMP_S) : wantedPace;
    if (motion && this.pace > 0) {
      motion.timeS += CYCLE_S * this.pace;
      if (motion.timeS >= motion.profile.durationS) this.motion = undefined;
      return this.moveTo(motion.path.at(shareAt(motion.profile, motion.timeS), joints));
    }
    const kept = motion || !this.isMoving ? 0 : 1 - (this.brakingRadPerS2 * CYCLE_S) / largestOf(speeds);
    if (kept > 0) return this.moveTo(mapSix(joints, (angle, index) => angle + speeds[index] * kept * CYCLE_S));
    this.stand();
  }

  stand(): void {
    this.speeds = this.accelerations = this.tcpSpeed = ZEROS;
    this.brakingRadPerS2 = USUAL_BRAKING_RAD_PER_S2;
  }

  /** Within one cycle. */
  moveTo(joints: Six): void {
    const { joints: before, speeds, tcp } = this;
    this.state.joints = joints;
    this.speeds = mapSix(joints, (angle, index) => (angle - before[index]) / CYCLE_S);
    this.accelerations = mapSix(this.speeds, (speed, index) => (speed - speeds[index]) / CYCLE_S);
    this.tcpSpeed = mapSix(stepBetween(tcp, this.tcp), (step) => step / CYCLE_S);
  }

  private place(): NonNullable<Arm['placed']> {
    const { joints, tool } = this;
    if (this.placed?.joints === joints && this.placed.tool === tool) return this.placed;
    const links = linkFrames(this.model, joints);
    return (this.placed = { joints, tool, links, tcp: compose(links[5] ?? BASE, tool) });
  }
}
