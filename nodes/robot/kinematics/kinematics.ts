import { InputError } from '../../core/errors';
import { clamp, TURN } from '../../core/maths';
import type { Vector } from '../../core/scene';
import { blend, dot } from '../../core/vectors';
import { BASE, largestOf, mapSix, type Frame, type Six } from './frames';
import { TWISTS_DEG, type ArmModel } from './models';

/** The sine of an angle below which two axes count as in line. */
const SINGULAR_SINE = 1e-4;
const ROUNDING = 1e-9;

export function offsetsOf({ d1, a2, a3, d4, d5, d6 }: ArmModel): { along: Six; across: Six } {
  return { along: [d1, 0, 0, d4, d5, d6], across: [0, a2, a3, 0, 0, 0] };
}

/** The frame after each joint. The last is the flange. */
export function linkFrames(model: ArmModel, joints: Six): Frame[] {
  const { along, across } = offsetsOf(model);
  let frame = BASE;
  return joints.map((angle, index) => {
    const [cos, sin, twist] = [Math.cos(angle), Math.sin(angle), Math.sign(TWISTS_DEG[index] ?? 0)];
    const [x, y] = [blend(cos, frame.x, sin, frame.y), blend(-sin, frame.x, cos, frame.y)];
    const at = blend(1, blend(1, frame.at, along[index] ?? 0, frame.z), across[index] ?? 0, x);
    frame =
      twist === 0 ? { x, y, z: frame.z, at } : { x, y: blend(0, y, twist, frame.z), z: blend(-twist, y, 0, y), at };
    return frame;
  });
}

export function forward(model: ArmModel, joints: Six): Frame {
  return linkFrames(model, joints)[5] ?? BASE;
}

function clamped(cosine: number): number | undefined {
  return Math.abs(cosine) > 1 + ROUNDING ? undefined : clamp(cosine, -1, 1);
}

/** Up to eight, in closed form: the base left or right, the wrist flipped or not, the elbow up or down. */
export function solutions({ d1, a2, a3, d4, d5, d6 }: ArmModel, flange: Frame): Six[] {
  const wrist = blend(1, flange.at, -d6, flange.z);
  const lean = clamped(d4 / Math.hypot(wrist[0], wrist[1]));
  if (lean === undefined) return [];
  const bearing = Math.atan2(wrist[1], wrist[0]);
  return [bearing + Math.asin(lean), bearing + Math.PI - Math.asin(lean)].flatMap((base) => {
    const ahead: Vector = [Math.cos(base), Math.sin(base), 0];
    const aside: Vector = [ahead[1], -ahead[0], 0];
    const [sideX, sideY] = [dot(flange.x, aside), dot(flange.y, aside)];
    return [1, -1].flatMap((flip) => {
      const wrist2 = Math.atan2(flip * Math.hypot(sideX, sideY), dot(flange.z, aside));
      const wrist3 = Math.atan2(-flip * sideY, flip * sideX);
      const wrist2Axis = blend(-Math.sin(wrist3), flange.x, -Math.cos(wrist3), flange.y);
      const wrist1At = blend(1, wrist, -d5, wrist2Axis);
      const [out, up] = [dot(wrist1At, ahead), wrist1At[2] - d1];
      const bend = clamped((out * out + up * up - a2 * a2 - a3 * a3) / (2 * a2 * a3));
      const pitch = Math.atan2(dot(wrist2Axis, ahead), -wrist2Axis[2]);
      return (bend === undefined ? [] : [Math.acos(bend), -Math.acos(bend)]).map((elbow): Six => {
        const shoulder = Math.atan2(up, out) - Math.atan2(a3 * Math.sin(elbow), a2 + a3 * Math.cos(elbow));
        return [base, shoulder, elbow, pitch - shoulder - elbow, wrist2, wrist3];
      });
    });
  });
}

/** Which of the arm's singularities these joints are in, if any. */
function singularityAt({ a2, a3, d5 }: ArmModel, [, shoulder, elbow, wrist1, wrist2]: Six): string | undefined {
  const outM = a2 * Math.cos(shoulder) + a3 * Math.cos(shoulder + elbow) + d5 * Math.sin(shoulder + elbow + wrist1);
  if (Math.abs(Math.sin(wrist2)) < SINGULAR_SINE) return 'wrists 1 and 3 are in line';
  if (Math.abs(Math.sin(elbow)) < SINGULAR_SINE) return 'the elbow is straight';
  return Math.abs(outM) < SINGULAR_SINE ? 'the wrist is over the base' : undefined;
}

export function isInRange({ rangesRad }: ArmModel, joints: Six): boolean {
  return joints.every((angle, index) => Math.abs(angle) <= (rangesRad[index] ?? 0) + ROUNDING);
}

export function jointDistance(from: Six, to: Six): number {
  return largestOf(mapSix(from, (angle, index) => angle - to[index]));
}

/** The solution nearest to `near`. Throws for a pose that is out of reach, or singular. */
export function inverse(model: ArmModel, flange: Frame, near: Six): Six {
  let nearest: { joints: Six; squares: number } | undefined;
  for (const solution of solutions(model, flange)) {
    const joints = mapSix(solution, (angle, index) => {
      const closest = angle + TURN * Math.round((near[index] - angle) / TURN);
      return Math.abs(closest) > model.rangesRad[index] + ROUNDING ? closest - TURN * Math.sign(closest) : closest;
    });
    const squares = joints.reduce((sum, angle, index) => sum + (angle - (near[index] ?? 0)) ** 2, 0);
    if (squares < (nearest?.squares ?? Infinity)) nearest = { joints, squares };
  }
  if (!nearest)
    throw new InputError(
      "The pose is out of the arm's reach. Choose one nearer, and clear of its base.",
      'unreachable',
    );
  const singularity = singularityAt(model, nearest.joints);
  if (singularity === undefined) return nearest.joints;
  throw new InputError(
    `The pose is singular: ${singularity}. Shift or tilt it a little, or give joint angles.`,
    'singular',
  );
}
