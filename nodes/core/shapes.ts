// Pieces that the looks of all plants are made of.
import type { Body, Finish, Joint, Shape, Vector } from './scene';

export function box(size: Vector, at: Vector, finish: Finish, more?: Partial<Shape>): Shape {
  return { form: 'box', size, at, finish, ...more };
}

const TURNS = { x: [0, 90, 0], y: [90, 0, 0], z: [0, 0, 0] } as const;

/** A cylinder along an axis. */
export function rod(
  axis: Joint['axis'],
  diameterMm: number,
  lengthMm: number,
  at: Vector,
  finish: Finish,
  more?: Partial<Shape>,
): Shape {
  return { form: 'cylinder', size: [diameterMm, diameterMm, lengthMm], at, turn: TURNS[axis], finish, ...more };
}

export function sphere(diameterMm: number, at: Vector, finish: Finish, more?: Partial<Shape>): Shape {
  return { form: 'sphere', size: [diameterMm, diameterMm, diameterMm], at, finish, ...more };
}

/** It points down, as a nozzle or a funnel does. */
export function funnel(diameterMm: number, heightMm: number, at: Vector, finish: Finish): Shape {
  return rod('z', diameterMm, heightMm, at, finish, { form: 'cone', turn: [180, 0, 0] });
}

export function lamp(at: Vector, diameterMm = 9): Shape {
  return sphere(diameterMm, at, 'lamp');
}

/** A slotted aluminium profile on a foot plate. */
export function post(xMm: number, yMm: number, heightMm: number, widthMm = 16): Shape[] {
  const slotMm = widthMm / 5;
  return [
    box([widthMm + 14, widthMm + 14, 4], [xMm, yMm, 2], 'dark'),
    box([widthMm, widthMm, heightMm], [xMm, yMm, heightMm / 2], 'aluminium'),
    box([widthMm + 0.4, slotMm, heightMm - 8], [xMm, yMm, heightMm / 2], 'dark'),
    box([slotMm, widthMm + 0.4, heightMm - 8], [xMm, yMm, heightMm / 2], 'dark'),
    box([widthMm, widthMm, 2], [xMm, yMm, heightMm + 1], 'dark'),
  ];
}

export function moving(motion: Joint['motion'], axis: Joint['axis'], channel: number, body: Body): Body {
  return { ...body, joint: { motion, axis, channel } };
}
