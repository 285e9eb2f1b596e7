import type { Look } from '../../../core/scene';
import { box, lamp, moving, post, rod } from '../../../core/shapes';
import { DECK_MM } from './deck';

/** The stroke of a gate or a lock. */
export const PIN_STROKE_MM = 32;
/** Where a lift holds its tool when it is down. */
export const TOOL_HOLDER_MM = DECK_MM + 72;

export function ejectorLook(strokeMm: number, faceHomeMm: number): Look {
  const [heightMm, frontMm, barrelMm] = [DECK_MM + 11, faceHomeMm - 16, strokeMm + 20];
  const middleMm = frontMm - barrelMm / 2;
  const shapes = [
    ...post(middleMm, 0, DECK_MM - 6),
    box([barrelMm + 10, 26, 4], [middleMm, 0, DECK_MM - 3], 'steel'),
    rod('x', 19, barrelMm, [middleMm, 0, heightMm], 'steel'),
    ...[frontMm - 4, frontMm - barrelMm + 4].flatMap((xMm) => [
      box([12, 24, 24], [xMm, 0, heightMm], 'aluminium'),
      rod('z', 7, 10, [xMm, 0, heightMm + 16], 'paint', { colour: '#2f7fd1' }),
    ]),
    lamp([middleMm, 0, heightMm + 11]),
  ];
  const slider = [
    rod('x', 7, barrelMm, [faceHomeMm - 6 - barrelMm / 2, 0, heightMm], 'steel'),
    box([8, 24, 16], [faceHomeMm - 4, 0, heightMm], 'accent'),
  ];
  return {
    body: { shapes, bodies: [moving('slide', 'x', 0, { shapes: slider })] },
    labelAt: [middleMm - 20, 0, heightMm],
  };
}

/** A pin that rises from below, with its top flush with the deck at half stroke. */
function pinLook(xMm: number, yMm: number, topMm: number, labelAt: Look['labelAt']): Look {
  const shapes = [
    box([26, 26, 4], [xMm, yMm, 2], 'dark'),
    rod('z', 18, 56, [xMm, yMm, 30], 'steel'),
    ...[10, 56].map((zMm) => box([22, 22, 10], [xMm, yMm, zMm], 'aluminium')),
    lamp([xMm, yMm - 12, 56]),
  ];
  const slider = [rod('z', 6, 50, [xMm, yMm, topMm - 45], 'steel'), rod('z', 8, 22, [xMm, yMm, topMm - 11], 'accent')];
  return { body: { shapes, bodies: [moving('slide', 'z', 0, { shapes: slider })] }, labelAt };
}

export function gateLook(pinAheadMm: number): Look {
  return pinLook(pinAheadMm, 0, DECK_MM - PIN_STROKE_MM / 2, [pinAheadMm, -10, 25]);
}

export function lockLook(): Look {
  return pinLook(0, 24, DECK_MM - 12 - PIN_STROKE_MM / 2, [0, 24, 15]);
}

export function liftLook(strokeMm: number): Look {
  const [raisedMm, standMm] = [TOOL_HOLDER_MM + strokeMm, 66];
  const topMm = raisedMm + strokeMm + 40;
  const shapes = [
    ...post(0, standMm, topMm, 22),
    box([24, 34, 8], [0, standMm - 20, topMm - 4], 'aluminium'),
    box([24, 34, 8], [0, standMm - 20, raisedMm + 18], 'aluminium'),
    rod('z', 18, strokeMm + 16, [0, standMm - 25, topMm - strokeMm / 2 - 14], 'steel'),
    lamp([0, standMm, topMm + 5], 11),
  ];
  const slider = [
    rod('z', 7, strokeMm + 20, [0, standMm - 25, raisedMm + strokeMm / 2 + 10], 'steel'),
    box([36, 72, 12], [0, 18, raisedMm], 'accent'),
  ];
  return {
    body: { shapes, bodies: [{ shapes: slider, joint: { motion: 'slide', axis: 'z', channel: 0, factor: -1 } }] },
    labelAt: [0, standMm, topMm + 8],
  };
}
