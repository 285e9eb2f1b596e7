// Points, and the moves between them. Millimetres; A is in degrees.
import { TURN } from '../core/maths';

export const AXES = ['x', 'y', 'z', 'a'] as const;
export type AxisName = (typeof AXES)[number];
export type Point = Record<AxisName, number>;

export const ZERO: Readonly<Point> = { x: 0, y: 0, z: 0, a: 0 };
export const MM_PER_INCH = 25.4;

/** Seen from the positive normal, a positive angle turns from `first` to `second`. */
export interface Plane {
  first: AxisName;
  second: AxisName;
  normal: AxisName;
}

/** Its radius and its other axes change evenly with the angle. */
export interface Arc {
  plane: Plane;
  centreFirst: number;
  centreSecond: number;
  startRadius: number;
  endRadius: number;
  startAngle: number;
  /** In radians; negative is clockwise. */
  sweep: number;
}

export interface Stroke {
  from: Readonly<Point>;
  to: Readonly<Point>;
  arc: Arc | undefined;
}

/** `from` + `by` × `times`. */
export function shifted(from: Readonly<Point>, by: Readonly<Point>, times = 1): Point {
  return { x: from.x + by.x * times, y: from.y + by.y * times, z: from.z + by.z * times, a: from.a + by.a * times };
}

/** A turn of A is no part of it. */
export function lengthOf({ from, to, arc }: Stroke): number {
  if (!arc) return Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2 + (to.z - from.z) ** 2);
  const { normal } = arc.plane;
  return Math.hypot(((arc.startRadius + arc.endRadius) / 2) * arc.sweep, to[normal] - from[normal]);
}

/** The point at a share of its way. */
export function pointOn({ from, to, arc }: Stroke, share: number): Readonly<Point> {
  if (share >= 1) return to;
  const point = shifted(from, shifted(to, from, -1), share);
  if (!arc) return point;
  const radius = arc.startRadius + (arc.endRadius - arc.startRadius) * share;
  const angle = arc.startAngle + arc.sweep * share;
  point[arc.plane.first] = arc.centreFirst + radius * Math.cos(angle);
  point[arc.plane.second] = arc.centreSecond + radius * Math.sin(angle);
  return point;
}

/** How many chords keep within a distance of it. */
export function chordsOf({ arc }: Stroke, sagMm: number): number {
  if (!arc) return 1;
  const radius = Math.max(arc.startRadius, arc.endRadius);
  return Math.ceil(Math.abs(arc.sweep) / Math.min(TURN / 8, Math.sqrt((8 * sagMm) / radius)));
}

export class Box {
  readonly min: Point = { x: Infinity, y: Infinity, z: Infinity, a: Infinity };
  readonly max: Point = { x: -Infinity, y: -Infinity, z: -Infinity, a: -Infinity };

  get isEmpty(): boolean {
    return this.min.x > this.max.x;
  }

  add({ x, y, z, a }: Readonly<Point>): void {
    const { min, max } = this;
    [min.x, min.y, min.z, min.a] = [Math.min(min.x, x), Math.min(min.y, y), Math.min(min.z, z), Math.min(min.a, a)];
    [max.x, max.y, max.z, max.a] = [Math.max(max.x, x), Math.max(max.y, y), Math.max(max.z, z), Math.max(max.a, a)];
  }
}

/** Visits its end, and the points where an arc reaches furthest along an axis. */
export function visitExtremes(stroke: Stroke, visit: (point: Readonly<Point>) => void): void {
  visit(stroke.to);
  if (!stroke.arc) return;
  const { startAngle, sweep } = stroke.arc;
  const quarter = TURN / 4;
  const first = Math.ceil(Math.min(startAngle, startAngle + sweep) / quarter);
  const last = Math.floor(Math.max(startAngle, startAngle + sweep) / quarter);
  // The radius changes evenly, so the turns between the first and the last reach no further.
  for (let count = first; count <= last; count = count === first + 3 ? Math.max(count + 1, last - 3) : count + 1)
    visit(pointOn(stroke, (count * quarter - startAngle) / sweep));
}
