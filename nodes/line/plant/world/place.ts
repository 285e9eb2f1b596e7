/** A spot on the table and a direction, seen from above. A heading of 0 points along x, and 90 along y. */
export interface Place {
  xMm: number;
  yMm: number;
  headingDeg: number;
}

export type Point = Pick<Place, 'xMm' | 'yMm'>;

function toRadians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

export function distanceSquared(first: Point, second: Point): number {
  return (first.xMm - second.xMm) ** 2 + (first.yMm - second.yMm) ** 2;
}

/** A place with its own axes: `along` its heading, and `across` to the left of it. */
export class Frame implements Place {
  readonly dirX: number;
  readonly dirY: number;

  constructor(
    readonly xMm: number,
    readonly yMm: number,
    readonly headingDeg: number,
  ) {
    this.dirX = Math.cos(toRadians(headingDeg));
    this.dirY = Math.sin(toRadians(headingDeg));
  }

  along(point: Point): number {
    return (point.xMm - this.xMm) * this.dirX + (point.yMm - this.yMm) * this.dirY;
  }

  across(point: Point): number {
    return (point.yMm - this.yMm) * this.dirX - (point.xMm - this.xMm) * this.dirY;
  }

  moved(alongMm: number, acrossMm = 0, turnDeg = 0): Frame {
    const xMm = this.xMm + alongMm * this.dirX - acrossMm * this.dirY;
    return new Frame(xMm, this.yMm + alongMm * this.dirY + acrossMm * this.dirX, this.headingDeg + turnDeg);
  }

  /** Puts `point` at a radius from here, in a direction relative to the heading. */
  swing(point: Point, radiusMm: number, angleDeg: number): void {
    const angle = toRadians(this.headingDeg + angleDeg);
    point.xMm = this.xMm + radiusMm * Math.cos(angle);
    point.yMm = this.yMm + radiusMm * Math.sin(angle);
  }
}

/** Rounding must not make two bodies that merely touch block each other. */
const TOUCH_MM = 1e-6;

/**
 * How far a centre can go from `from` along a unit direction before it comes within `gapMm` of `other`.
 * The whole path is tested, so the outcome does not depend on the length of a scan.
 */
export function freeTravel(from: Point, dirX: number, dirY: number, other: Point, gapMm: number): number {
  const toX = other.xMm - from.xMm;
  const toY = other.yMm - from.yMm;
  const aheadMm = toX * dirX + toY * dirY;
  const asideMm = Math.abs(toY * dirX - toX * dirY);
  if (aheadMm <= TOUCH_MM || asideMm >= gapMm - TOUCH_MM) return Infinity;
  return Math.max(0, aheadMm - Math.sqrt(gapMm ** 2 - asideMm ** 2));
}
