import type { Look, Shape } from '../../../core/scene';
import { box, lamp, rod } from '../../../core/shapes';
import { DECK_MM } from './deck';

const STAND_MM = 44;

/** A round stand beside the track. */
function stand(xMm: number, topMm: number): Shape[] {
  return [rod('z', 22, 4, [xMm, STAND_MM, 2], 'dark'), rod('z', 8, topMm, [xMm, STAND_MM, topMm / 2], 'steel')];
}

/** A stand with an arm over the track. */
function gallows(armMm: number): Shape[] {
  return [...stand(0, armMm + 10), box([12, STAND_MM, 8], [0, STAND_MM / 2 + 6, armMm], 'aluminium')];
}

function beam(diameterMm: number, topMm: number, colour: string): Shape {
  return rod('z', diameterMm, topMm - DECK_MM, [0, 0, (topMm + DECK_MM) / 2], 'glass', { colour, whenActive: true });
}

export function presenceSensorLook(): Look {
  const heightMm = DECK_MM + 12;
  const shapes = [
    ...stand(0, heightMm),
    box([14, 22, 24], [0, STAND_MM - 4, heightMm + 2], 'paint', { colour: '#1f62ad' }),
    rod('y', 9, 2, [0, STAND_MM - 16, heightMm], 'paint', { colour: '#8f1d17' }),
    rod('y', 2, 28, [0, 14, heightMm], 'glass', { colour: '#ff3b30', whenActive: true }),
    lamp([0, STAND_MM - 4, heightMm + 15]),
  ];
  return { body: { shapes }, labelAt: [0, STAND_MM, heightMm + 16] };
}

export function metalSensorLook(): Look {
  const heightMm = DECK_MM + 12;
  const shapes = [
    box([24, 3, 46], [0, -30, DECK_MM], 'steel'),
    rod('y', 13, 36, [0, -44, heightMm], 'brass'),
    rod('y', 12, 4, [0, -24, heightMm], 'accent'),
    rod('y', 19, 4, [0, -34, heightMm], 'steel'),
    lamp([0, -63, heightMm]),
  ];
  return { body: { shapes }, labelAt: [0, -55, heightMm] };
}

export function pulseSensorLook(): Look {
  const heightMm = DECK_MM - 26;
  const shapes = [
    ...stand(0, heightMm),
    rod('y', 11, 34, [0, STAND_MM - 2, heightMm], 'brass'),
    lamp([0, STAND_MM + 16, heightMm]),
  ];
  return { body: { shapes }, labelAt: [0, STAND_MM + 12, heightMm] };
}

export function colourSensorLook(): Look {
  const lensMm = DECK_MM + 48;
  const shapes = [
    ...gallows(lensMm + 22),
    box([30, 22, 36], [0, 0, lensMm + 22], 'dark'),
    rod('z', 14, 6, [0, 0, lensMm + 2], 'steel'),
    beam(9, lensMm, '#ffffff'),
    lamp([0, 0, lensMm + 41]),
  ];
  return { body: { shapes }, labelAt: [0, 0, lensMm + 42] };
}

export function heightProbeLook(): Look {
  const tipMm = DECK_MM + 52;
  const shapes = [
    ...gallows(tipMm + 30),
    rod('z', 18, 50, [0, 0, tipMm + 30], 'paint'),
    rod('z', 10, 10, [0, 0, tipMm + 3], 'steel'),
    beam(2.5, tipMm, '#ff3b30'),
    lamp([0, 0, tipMm + 56]),
  ];
  return { body: { shapes }, labelAt: [0, 0, tipMm + 58] };
}
