import type { Look } from '../../../core/scene';
import { box, funnel, lamp, moving, post, rod } from '../../../core/shapes';
import { TOOL_HOLDER_MM } from './cylinders';
import { DECK_MM } from './deck';

// Channel 0 is how far the lift has raised the tool, and channel 1 the angle of the spindle.

export function drillLook(): Look {
  const spindle = [
    rod('z', 18, 20, [0, 0, TOOL_HOLDER_MM - 18], 'steel'),
    box([20, 5, 10], [0, 0, TOOL_HOLDER_MM - 18], 'dark'),
    rod('z', 6, 34, [0, 0, DECK_MM + 29], 'brass'),
  ];
  const motor = [
    rod('z', 34, 54, [0, 0, TOOL_HOLDER_MM + 33], 'paint'),
    rod('z', 35, 10, [0, 0, TOOL_HOLDER_MM + 63], 'dark'),
    lamp([0, 0, TOOL_HOLDER_MM + 69], 11),
  ];
  const body = moving('slide', 'z', 0, { shapes: motor, bodies: [moving('turn', 'z', 1, { shapes: spindle })] });
  return { body, labelAt: [0, 0, TOOL_HOLDER_MM + 100] };
}

export function stampLook(): Look {
  const shapes = [
    box([28, 28, 26], [0, 0, TOOL_HOLDER_MM + 19], 'dark'),
    rod('z', 12, 36, [0, 0, TOOL_HOLDER_MM - 22], 'steel'),
    rod('z', 30, 10, [0, 0, DECK_MM + 30], 'brass'),
    lamp([0, 0, TOOL_HOLDER_MM + 33], 11),
  ];
  return { body: moving('slide', 'z', 0, { shapes }), labelAt: [0, 0, TOOL_HOLDER_MM + 70] };
}

export function blowerLook(): Look {
  const nozzleMm = DECK_MM + 62;
  const shapes = [
    ...post(0, 62, nozzleMm + 34),
    rod('y', 8, 62, [0, 30, nozzleMm + 24], 'paint', { colour: '#2f7fd1' }),
    box([20, 20, 22], [0, 0, nozzleMm + 22], 'aluminium'),
    funnel(16, 18, [0, 0, nozzleMm + 3], 'accent'),
    rod('z', 44, 38, [0, 0, nozzleMm - 20], 'glass', { form: 'cone', colour: '#9fd8ff', whenActive: true }),
    lamp([0, 0, nozzleMm + 34]),
  ];
  return { body: moving('slide', 'z', 0, { shapes }), labelAt: [0, 0, nozzleMm + 34] };
}
