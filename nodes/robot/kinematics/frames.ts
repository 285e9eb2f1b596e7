import type { Vector } from '../../core/scene';
import { blend, cross, dot, lengthOf, minus, scaled } from '../../core/vectors';

/** Six joint angles, or a pose: x, y, z in metres and a rotation vector in radians. */
export type Six = readonly [number, number, number, number, number, number];

/** Three axes and an origin. */
export interface Frame {
  x: Vector;
  y: Vector;
  z: Vector;
  at: Vector;
}

export const ZEROS: Six = [0, 0, 0, 0, 0, 0];
export const BASE: Frame = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1], at: [0, 0, 0] };

export function mapSix(values: Six, map: (value: number, index: 0 | 1 | 2 | 3 | 4 | 5) => number): Six {
  return [
    map(values[0], 0),
    map(values[1], 1),
    map(values[2], 2),
    map(values[3], 3),
    map(values[4], 4),
    map(values[5], 5),
  ];
}

export function largestOf(values: Six): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function turned({ x, y, z }: Frame, vector: Vector): Vector {
  return blend(1, blend(vector[0], x, vector[1], y), vector[2], z);
}

export function pointIn(frame: Frame, point: Vector): Vector {
  return blend(1, frame.at, 1, turned(frame, point));
}

/** `inner` is given in `outer`. */
export function compose(outer: Frame, inner: Frame): Frame {
  return {
    x: turned(outer, inner.x),
    y: turned(outer, inner.y),
    z: turned(outer, inner.z),
    at: pointIn(outer, inner.at),
  };
}

export function invert({ x, y, z, at }: Frame): Frame {
  return {
    x: [x[0], y[0], z[0]],
    y: [x[1], y[1], z[1]],
    z: [x[2], y[2], z[2]],
    at: [-dot(x, at), -dot(y, at), -dot(z, at)],
  };
}

/** Rodrigues' formula. */
export function frameOf([x, y, z, ...turn]: Six): Frame {
  const angle = lengthOf(turn);
  const axis = angle === 0 ? BASE.z : scaled(1 / angle, turn);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const rotate = (v: Vector): Vector => blend(1, blend(cos, v, sin, cross(axis, v)), (1 - cos) * dot(axis, v), axis);
  return { x: rotate(BASE.x), y: rotate(BASE.y), z: rotate(BASE.z), at: [x, y, z] };
}

/** By way of a quaternion's largest part, which stays exact at half a turn: the usual pose of a tool that points down. */
function turnOf({ x, y, z }: Frame): Vector {
  const candidates: (readonly [w: number, i: number, j: number, k: number])[] = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const [w, ...axis] = candidates.find((candidate, index) => (candidate[index] ?? 0) >= 0.99) ?? [1, 0, 0, 0];
  const sine = lengthOf(axis);
  // Rounding must not flip the sign of half a turn.
  return sine === 0 ? [0, 0, 0] : scaled(((w < -1e-12 ? -2 : 2) * Math.atan2(sine, Math.abs(w))) / sine, axis);
}

export function poseOf(frame: Frame): Six {
  return [...frame.at, ...turnOf(frame)];
}

/** The shift and the turn that take one frame to another, both in the base's axes. */
export function stepBetween(from: Frame, to: Frame): Six {
  return [...minus(to.at, from.at), ...turnOf(compose(to, invert(from)))];
}

/** A share of such a step. The origin goes in a straight line. */
export function stepped(from: Frame, step: Six, share: number): Frame {
  const [x, y, z, ...turn] = mapSix(step, (value) => value * share);
  return { ...compose(frameOf([0, 0, 0, ...turn]), from), at: blend(1, from.at, 1, [x, y, z]) };
}
