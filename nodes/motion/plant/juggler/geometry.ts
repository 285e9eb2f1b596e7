// The juggler's bodies, in millimetres and degrees. Seen from the front, x runs right and y away. z is the position of
// the lifts, and of the centre of a ball that sits in a cup.
import { clamp, RAD_PER_DEG } from '../../../core/maths';

export const BALL_RADIUS_MM = 28.6;
export const CUP_RADIUS_MM = 42;
/** From the pivot to the centre of the cup. */
export const ARM_MM = 320;
export const BEAM_RADIUS_MM = 12;
/** Both arms have their cup over the feeder at this angle. */
export const FEED_DEG = 78;
const PIVOT_SPACING_MM = 2 * ARM_MM * Math.sin(FEED_DEG * RAD_PER_DEG);
export const FEEDER_Y_MM = -ARM_MM * Math.cos(FEED_DEG * RAD_PER_DEG);
export const INLET_Z_MM = -700;
/** A cup takes room for its ball. */
export const CUP_Z_MM = { from: -48, to: 30 };
export const BEAM_Z_MM = { from: -48, to: -24 };
/** Behind all that the arms can sweep: the feeder's rail, and above it the rod that carries the ring. */
export const SPINE = { yMm: 125, radiusMm: 14 };
export const MOUNT = { frontMm: 56, radiusMm: 20, fromMm: 500, toMm: 600 };
export const RING = { zMm: 2200, innerRadiusMm: 70, outerRadiusMm: 84 };
/** An arm drops a ball that it is done with into the chute below this angle. */
export const CHUTE = { angleDeg: -60, zMm: -300, radiusMm: 70 };
export const FLOOR_Z_MM = -860;

export const AXES = ['leftArm', 'leftLift', 'rightArm', 'rightLift', 'feeder'] as const;
export type AxisName = (typeof AXES)[number];
export type Pose = Record<AxisName, number>;

const SWING_STOPS = [-100.3, 100.3] as const;
const LIFT_STOPS = [-101, 2001] as const;
export const END_STOPS: Record<AxisName, readonly [number, number]> = {
  leftArm: SWING_STOPS,
  leftLift: LIFT_STOPS,
  rightArm: SWING_STOPS,
  rightLift: LIFT_STOPS,
  feeder: [-761, 341],
};

/** -1 for the left arm, 1 for the right. */
export type Side = -1 | 1;

export const pivotX = (side: Side): number => (side * PIVOT_SPACING_MM) / 2;
export const cupX = (side: Side, angleDeg: number): number =>
  pivotX(side) - side * ARM_MM * Math.sin(angleDeg * RAD_PER_DEG);
export const cupY = (angleDeg: number): number => -ARM_MM * Math.cos(angleDeg * RAD_PER_DEG);

/** Seen from above, all points within a radius of a line. It stands between two heights. */
export class Solid {
  x0 = 0;
  y0 = 0;
  x1 = 0;
  y1 = 0;
  z = 0;

  constructor(
    readonly radiusMm: number,
    readonly height: { from: number; to: number },
  ) {}

  place(x0: number, y0: number, x1: number, y1: number, z: number): this {
    this.x0 = x0;
    this.y0 = y0;
    this.x1 = x1;
    this.y1 = y1;
    this.z = z;
    return this;
  }

  touches(other: Solid): boolean {
    if (this.z + this.height.to <= other.z + other.height.from) return false;
    if (other.z + other.height.to <= this.z + this.height.from) return false;
    const reach = (this.radiusMm + other.radiusMm) ** 2;
    return this.isNear(other, reach) || other.isNear(this, reach) || (this.parts(other) && other.parts(this));
  }

  private isNear({ x0, y0, x1, y1 }: Solid, reachSquared: number): boolean {
    return this.squaredDistance(x0, y0) < reachSquared || this.squaredDistance(x1, y1) < reachSquared;
  }

  private squaredDistance(x: number, y: number): number {
    const dx = this.x1 - this.x0;
    const dy = this.y1 - this.y0;
    const along = clamp(((x - this.x0) * dx + (y - this.y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    return (x - this.x0 - along * dx) ** 2 + (y - this.y0 - along * dy) ** 2;
  }

  /** The other's ends lie on both sides of its line. */
  private parts({ x0, y0, x1, y1 }: Solid): boolean {
    const dx = this.x1 - this.x0;
    const dy = this.y1 - this.y0;
    return (dx * (y0 - this.y0) - dy * (x0 - this.x0)) * (dx * (y1 - this.y0) - dy * (x1 - this.x0)) < 0;
  }
}
