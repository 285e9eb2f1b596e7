import type { Body, Look } from '../../../core/scene';
import { box, lamp, moving, rod } from '../../../core/shapes';
import { DECK_MM } from './deck';

export const CRANE_LIFT_MM = 55;
export const JAW_TRAVEL_MM = 6;

export function carouselLook(radiusMm: number, pockets: number): Look {
  const nests = Array.from({ length: pockets }, (_, slot): Body => {
    const shapes = [
      rod('z', 52, 4, [0, -radiusMm, DECK_MM - 2.2], 'dark'),
      rod('z', 42, 4, [0, -radiusMm, DECK_MM - 2], 'steel'),
      rod('z', 7, 3, [0, -radiusMm / 2, DECK_MM - 3], 'dark'),
    ];
    return { headingDeg: (slot * 360) / pockets, shapes };
  });
  const table = [
    rod('z', 2 * radiusMm + 62, 9, [0, 0, DECK_MM - 8], 'aluminium'),
    rod('z', 50, 12, [0, 0, DECK_MM + 1], 'paint'),
    lamp([0, 0, DECK_MM + 8], 14),
  ];
  const drive = [
    box([radiusMm, radiusMm, 8], [0, 0, 4], 'dark'),
    rod('z', radiusMm * 0.8, 64, [0, 0, 40], 'paint'),
    rod('z', 40, 30, [0, 0, 85], 'steel'),
  ];
  const body: Body = {
    at: [0, radiusMm, 0],
    shapes: drive,
    bodies: [moving('turn', 'z', 0, { shapes: table, bodies: nests })],
  };
  return { body, labelAt: [radiusMm * 0.7, radiusMm * 0.1, DECK_MM - 8] };
}

/** Channel 0 is the angle of the arm, channel 1 how far it is raised, and channel 2 how far the jaws are open. */
export function craneLook(reachMm: number, backReachMm: number): Look {
  const armMm = DECK_MM + 62;
  const gripper = (xMm: number): Body => ({
    at: [xMm, 0, 0],
    shapes: [box([24, 58, 14], [0, 0, DECK_MM + 38], 'dark'), rod('z', 16, 14, [0, 0, armMm - 12], 'steel')],
    bodies: [-1, 1].map((side) => ({
      shapes: [box([14, 4, 26], [0, side * 22, DECK_MM + 20], 'accent')],
      joint: { motion: 'slide', axis: 'y', channel: 2, factor: side },
    })),
  });
  const [lengthMm, middleMm] = [reachMm + backReachMm + 24, (backReachMm - reachMm) / 2];
  const arm = [
    box([lengthMm, 20, 16], [middleMm, 0, armMm], 'aluminium'),
    box([lengthMm - 10, 20.4, 4], [middleMm, 0, armMm], 'dark'),
    rod('z', 44, 26, [0, 0, armMm], 'paint'),
    rod('z', 20, 90, [0, 0, armMm - 55], 'steel'),
    lamp([0, 0, armMm + 14], 14),
  ];
  const column = [
    box([64, 64, 8], [0, 0, 4], 'dark'),
    box([48, 48, 50], [0, 0, 33], 'aluminium'),
    rod('z', 42, 80, [0, 0, 98], 'paint'),
    rod('z', 46, 6, [0, 0, 138], 'dark'),
  ];
  const lifted = moving('slide', 'z', 1, { shapes: arm, bodies: [gripper(-reachMm), gripper(backReachMm)] });
  return {
    body: { at: [reachMm, 0, 0], shapes: column, bodies: [moving('turn', 'z', 0, { bodies: [lifted] })] },
    labelAt: [reachMm, -24, 30],
  };
}
