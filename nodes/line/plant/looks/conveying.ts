import type { Look } from '../../../core/scene';
import { box, lamp, moving, post, rod } from '../../../core/shapes';
import { DECK_MM } from './deck';

export const BELT_WIDTH_MM = 50;
export const BIN_SIZE_MM = 96;
export const BIN_FLOOR_MM = 8;

const LEG_SPACING_MM = 350;

export function beltLook(lengthMm: number, endStop: boolean): Look {
  const [middleMm, sideMm, axleMm] = [lengthMm / 2, BELT_WIDTH_MM / 2 - 2, DECK_MM - 12];
  const spans = Math.ceil(lengthMm / LEG_SPACING_MM);
  const insetMm = Math.min(50, middleMm);
  const legs = Array.from({ length: spans + 1 }, (_, n) => insetMm + (n * (lengthMm - 2 * insetMm)) / spans);
  const motorMm = Math.max(20, lengthMm - 75);
  const shapes = [
    ...[-sideMm, sideMm].flatMap((yMm) => [
      box([lengthMm - 2, 4, 26], [middleMm, yMm, DECK_MM - 13.2], 'aluminium'),
      box([lengthMm - 30, 4.6, 4], [middleMm, yMm, axleMm - 2], 'dark'),
    ]),
    ...[12, lengthMm - 12].flatMap((xMm) => [
      rod('y', 23.6, 41, [xMm, 0, axleMm], 'rubber'),
      rod('y', 9, BELT_WIDTH_MM + 3, [xMm, 0, axleMm], 'steel'),
    ]),
    ...legs.flatMap((xMm) => [
      ...post(xMm, 0, DECK_MM - 30, 22),
      box([30, BELT_WIDTH_MM, 4], [xMm, 0, DECK_MM - 28], 'steel'),
    ]),
    box([34, 18, 36], [motorMm, -34, axleMm - 14], 'aluminium'),
    rod('x', 28, 46, [motorMm - 38, -38, axleMm - 18], 'paint'),
    rod('x', 29, 8, [motorMm - 62, -38, axleMm - 18], 'dark'),
    lamp([motorMm, -43, axleMm - 10]),
    ...(endStop ? [box([4, 44, 22], [lengthMm + 2, 0, DECK_MM], 'accent')] : []),
  ];
  const band = box([lengthMm - 24, 42, 24], [middleMm, 0, axleMm], 'rubber', { form: 'band' });
  return {
    body: { shapes, bodies: [moving('run', 'x', 0, { shapes: [band] })] },
    labelAt: [Math.max(20, motorMm - 110), -sideMm, axleMm],
  };
}

export function magazineLook(): Look {
  const shapes = [
    ...post(0, 0, DECK_MM - 8, 26),
    box([60, 60, 8], [0, 0, DECK_MM - 4], 'aluminium'),
    ...[-26, 26].map((yMm) => box([52, 6, 30], [0, yMm, DECK_MM + 15], 'paint')),
    rod('z', 56, 8, [0, 0, DECK_MM + 33], 'paint'),
    rod('z', 47, 160, [0, 0, DECK_MM + 117], 'glass'),
  ];
  return { body: { shapes }, labelAt: [0, 0, DECK_MM + 195] };
}

export function binLook(countsAs: 'finished' | 'rejected'): Look {
  const [wallMm, heightMm] = [BIN_SIZE_MM / 2 - 1, 62];
  const colour = { colour: countsAs === 'finished' ? '#3d8f63' : '#d9a21b' };
  const shapes = [
    box([BIN_SIZE_MM, BIN_SIZE_MM, BIN_FLOOR_MM], [0, 0, BIN_FLOOR_MM / 2], 'paint', colour),
    ...[-wallMm, wallMm].flatMap((offsetMm) => [
      box([BIN_SIZE_MM, 3, heightMm], [0, offsetMm, heightMm / 2], 'paint', colour),
      box([3, BIN_SIZE_MM, heightMm], [offsetMm, 0, heightMm / 2], 'paint', colour),
      box([BIN_SIZE_MM + 6, 6, 4], [0, offsetMm * 1.03, heightMm], 'paint', colour),
      box([6, BIN_SIZE_MM + 6, 4], [offsetMm * 1.03, 0, heightMm], 'paint', colour),
    ]),
  ];
  return { body: { shapes }, labelAt: [0, -wallMm, 20] };
}
