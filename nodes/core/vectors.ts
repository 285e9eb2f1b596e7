import { roundTo } from './maths';
import type { Vector } from './scene';

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** s × a + t × b */
export function blend(s: number, a: Vector, t: number, b: Vector): Vector {
  return [s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]];
}

export const scaled = (factor: number, a: Vector): Vector => blend(factor, a, 0, a);
export const minus = (a: Vector, b: Vector): Vector => blend(1, a, -1, b);

export function distance(a: Vector, b: Vector): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export function rounded([x, y, z]: Vector, decimals: number): Vector {
  return [roundTo(x, decimals), roundTo(y, decimals), roundTo(z, decimals)];
}
