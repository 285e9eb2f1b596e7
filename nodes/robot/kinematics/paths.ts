import { InputError, within } from '../../core/errors';
import { compose, invert, mapSix, stepBetween, stepped, type Frame, type Six } from './frames';
import { forward, inverse, isInRange, jointDistance } from './kinematics';
import type { ArmModel } from './models';

/** A line is checked in steps of this many metres. A radian of the tool's turn counts as TURN_AS_METRES. */
const CHECK_STEP_M = 0.004;
const TURN_AS_METRES = 0.25;
/** A joint that must turn further within one step is about to flip. */
const MAX_JOINT_STEP_RAD = 0.25;

/** A way for the joints. */
export interface Path {
  /** In radians of the leading joint, or in metres. */
  length: number;
  /** The most that keeps every joint within its own speed, in lengths per second. */
  maxSpeed: number;
  at(share: number, near: Six): Six;
}

function speedLimit({ maxSpeedsRadPerS }: ArmModel, from: Six, to: Six, length: number): number {
  return Math.min(
    ...mapSix(maxSpeedsRadPerS, (most, index) => (most * length) / Math.abs(to[index] - from[index]) || Infinity),
  );
}

export function jointPath(model: ArmModel, from: Six, to: Six): Path {
  if (!isInRange(model, to))
    throw new InputError('A joint is beyond its limit. Keep within a full turn, and the elbow within half.');
  const length = jointDistance(from, to);
  return {
    length,
    maxSpeed: speedLimit(model, from, to, length),
    at: (share) => mapSix(from, (angle, index) => angle + share * (to[index] - angle)),
  };
}

/** A straight line of the tool. Throws if the arm cannot follow all of it. */
export function linePath(model: ArmModel, from: Six, tool: Frame, target: Frame): Path {
  const [start, toFlange] = [compose(forward(model, from), tool), invert(tool)];
  const step = stepBetween(start, target);
  const length = Math.max(Math.hypot(...step.slice(0, 3)), TURN_AS_METRES * Math.hypot(...step.slice(3)));
  const at = (share: number, near: Six): Six => inverse(model, compose(stepped(start, step, share), toFlange), near);
  at(1, from);
  const steps = Math.ceil(length / CHECK_STEP_M);
  let [joints, maxSpeed] = [from, Infinity];
  for (let done = 1; done <= steps; done++) {
    const next = within('On the straight line there', () => at(done / steps, joints));
    if (jointDistance(joints, next) > MAX_JOINT_STEP_RAD)
      throw new InputError(
        'The straight line passes a singularity or a joint limit. Move by joints instead.',
        'singular',
      );
    maxSpeed = Math.min(maxSpeed, speedLimit(model, joints, next, length / steps));
    joints = next;
  }
  return { length, maxSpeed, at };
}
