import { clamp } from '../../core/maths';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { listFaults } from '../../core/twin';
import { definePart, DRIVE_FAULTS, driveShare, mountPin } from './part';
import { BELT_WIDTH_MM, beltLook } from './looks/conveying';
import { PUCK_RADIUS_MM, type Puck } from './world/puck';

const MAX_SPEED_SHARE = 2;
/** The guide rails steer a puck to the middle, by this much per millimetre of travel. */
const CENTRING = 0.5;
const EDGE_MM = 1e-6;

export const belt = definePart({
  type: 'takt-belt',
  title: 'belt',
  icon: 'long-arrow-right',
  summary: 'A conveyor belt that carries pucks.',
  details: [
    'It begins at its place and runs along its heading. Mount sensors, gates and ejectors on `start`, at their distance along it, and the next belt or a bin on `end`. A puck that leaves an open end with nothing there falls.',
    `Faults: ${listFaults(DRIVE_FAULTS)}.`,
  ],
  initialName: 'belt',
  settings: {
    lengthMm: setting.number({
      label: 'Length',
      help: 'From end to end.',
      unit: 'mm',
      initial: 400,
      min: 60,
      max: 5000,
    }),
    speedMmPerS: setting.number({
      label: 'Rated speed',
      help: 'With `speed` at 1.',
      unit: 'mm/s',
      initial: 100,
      min: 1,
      max: 500,
    }),
    endStop: setting.flag({
      label: 'End stop',
      help: 'Pucks halt at its end. `end` is then where they rest.',
      initial: false,
    }),
  },
  inputs: ({ part }) => ({
    run: pin.bool('Runs the motor.', { signal: `${part}.run` }),
    speed: pin.number(`The share of its rated speed, from 0 to ${MAX_SPEED_SHARE}.`, { initial: 1 }),
  }),
  outputs: () => ({ start: mountPin('Where it begins.'), end: mountPin('Where it ends.') }),
  state: () => ({ travelMm: 0 }),
  build({ settings: { part, lengthMm, speedMmPerS, endStop }, inputs: { run, speed }, outputs, state, frame, world }) {
    const lastMm = endStop ? lengthMm - PUCK_RADIUS_MM : lengthMm;
    outputs.start.value = { frame, belt: state };
    outputs.end.value = { frame: frame.moved(lastMm), belt: state };

    const speedNow = (): number =>
      run.value ? speedMmPerS * clamp(speed.value, 0, MAX_SPEED_SHARE) * driveShare(state.fault) : 0;

    function bears(puck: Puck): boolean {
      const alongMm = frame.along(puck);
      const isBeside = Math.abs(frame.across(puck)) > BELT_WIDTH_MM / 2 + EDGE_MM;
      return alongMm >= -EDGE_MM && alongMm <= lengthMm && !isBeside;
    }

    function carry(puck: Puck, travelMm: number): void {
      const roomMm = endStop ? Math.max(0, lastMm - frame.along(puck)) : travelMm;
      world.slide(puck, frame.dirX, frame.dirY, Math.min(travelMm, roomMm));
      const acrossMm = frame.across(puck);
      if (Math.abs(acrossMm) > EDGE_MM) {
        const side = Math.sign(acrossMm);
        world.slide(puck, side * frame.dirY, -side * frame.dirX, Math.min(Math.abs(acrossMm), travelMm * CENTRING));
      }
      if (!bears(puck)) world.settle(puck, `it ran off the end of ${part}`);
    }

    return {
      faults: DRIVE_FAULTS,
      bears,
      move(stepS): void {
        const travelMm = speedNow() * stepS;
        if (travelMm === 0) return;
        state.travelMm += travelMm;
        for (const puck of world.pucks) if (puck.carrier === part && !puck.pushed) carry(puck, travelMm);
      },
      look: () => beltLook(lengthMm, endStop),
      channels: () => [state.travelMm],
      active: () => speedNow() > 0,
      statusText: () => (speedNow() > 0 ? `${Math.round(speedNow())} mm/s` : 'stopped'),
    };
  },
});
