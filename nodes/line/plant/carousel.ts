import { numberedPins, pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { listFaults } from '../../core/twin';
import { definePart, DRIVE_FAULTS, driveShare, mountPin, type CarouselMount } from './part';
import { carouselLook } from './looks/handling';
import { distanceSquared } from './world/place';
import { CATCH_MM, PUCK_DIAMETER_MM, PUCK_RADIUS_MM, type Puck } from './world/puck';
import { InputError } from '../../core/errors';

/** The taper of a lock pin pulls the table in from this far off an index. */
const LOCK_WINDOW_DEG = 2;
const MIN_POCKET_SPACING_MM = PUCK_DIAMETER_MM + 5;
/** Seen from the centre, station 1 lies to the right of the heading. */
const FIRST_STATION_DEG = -90;

export const carousel = definePart({
  type: 'takt-carousel',
  title: 'carousel',
  icon: 'life-ring',
  summary: 'A rotary table that carries pucks in pockets from station to station.',
  details: [
    'Its place is that of station 1. It turns anticlockwise, about a centre to the left of that. Mount tools, sensors and the lock on its stations.',
    'It turns for as long as `run` is true and no lock holds it. Turning it while a lift or a crane is down over it is a crash.',
    `Faults: ${listFaults(DRIVE_FAULTS)}.`,
  ],
  initialName: 'carousel',
  settings: {
    pockets: setting.number({ label: 'Pockets', help: 'And stations.', initial: 8, min: 2, max: 16, integer: true }),
    radiusMm: setting.number({
      label: 'Radius',
      help: "To the pockets' centres.",
      unit: 'mm',
      initial: 110,
      min: 50,
      max: 1000,
    }),
    speedDegPerS: setting.number({
      label: 'Speed',
      help: 'While it runs.',
      unit: '°/s',
      initial: 60,
      min: 1,
      max: 180,
    }),
  },
  check({ pockets, radiusMm }): void {
    if (2 * radiusMm * Math.sin(Math.PI / pockets) >= MIN_POCKET_SPACING_MM) return;
    throw new InputError(`${pockets} pockets do not fit. Give it a larger radius, or fewer pockets.`);
  },
  inputs: ({ part }) => ({ run: pin.bool('Runs the motor.', { signal: `${part}.run` }) }),
  outputs: ({ pockets }) => numberedPins('station', pockets, (n) => mountPin(`Station ${n}.`)),
  state: () => ({ angleDeg: 0, jammed: false }),
  build({ settings: { part, pockets, radiusMm, speedDegPerS }, inputs: { run }, outputs, state, frame, world }) {
    const pitchDeg = 360 / pockets;
    const centre = frame.moved(0, radiusMm);
    const locks: (() => boolean)[] = [];
    const nearestIndexDeg = (): number => Math.round(state.angleDeg / pitchDeg) * pitchDeg;
    const self: CarouselMount = {
      offIndexDeg: () => state.angleDeg - nearestIndexDeg(),
      addLock: (lock) => locks.push(lock),
    };
    // A station faces against the direction of travel, so that stands, which are on the left, are outside.
    const stations = Object.values(outputs).map((station, index) => {
      station.value = { frame: centre.moved(0, 0, index * pitchDeg).moved(0, -radiusMm, 180), carousel: self };
      return station.value.frame;
    });
    const pocketDeg = (slot: number): number => FIRST_STATION_DEG + state.angleDeg + slot * pitchDeg;
    const pocket = { xMm: 0, yMm: 0 };

    function bears(puck: Puck): boolean {
      for (let slot = 0; slot < pockets; slot++) {
        centre.swing(pocket, radiusMm, pocketDeg(slot));
        if (distanceSquared(puck, pocket) > CATCH_MM ** 2) continue;
        puck.slot = slot;
        return true;
      }
      return false;
    }

    /** Stalls the table against whatever hangs into it, and records that once. */
    function isJammed(): boolean {
      const intruder = world.mechanisms.find(({ hangsNear }) => hangsNear?.(centre, radiusMm + PUCK_RADIUS_MM));
      if (intruder && !state.jammed) {
        const struck = stations.find((station) => intruder.hangsNear?.(station, PUCK_RADIUS_MM));
        world.crash(`${part} turned while ${intruder.name} was down`, struck && world.puckNear(struck, PUCK_RADIUS_MM));
      }
      state.jammed = intruder !== undefined;
      return state.jammed;
    }

    function turnTo(angleDeg: number): void {
      state.angleDeg = angleDeg;
      for (const puck of world.pucks) {
        if (puck.carrier !== part) continue;
        centre.swing(puck, radiusMm, pocketDeg(puck.slot));
        const struck = world.puckNear(puck, PUCK_DIAMETER_MM - 0.01, puck);
        if (struck && struck.carrier !== part) world.crash(`${part} swept a puck into another`, struck);
      }
    }

    return {
      faults: DRIVE_FAULTS,
      bears,
      move(stepS): void {
        const isPressed = locks.some(isPressing);
        if (isPressed && Math.abs(self.offIndexDeg()) <= LOCK_WINDOW_DEG) {
          if (self.offIndexDeg() !== 0) turnTo(nearestIndexDeg());
          return;
        }
        const stepDeg = run.value ? speedDegPerS * driveShare(state.fault) * stepS : 0;
        if (stepDeg === 0 || isJammed()) return;
        turnTo(
          Math.min(state.angleDeg + stepDeg, isPressed ? Math.ceil(state.angleDeg / pitchDeg) * pitchDeg : Infinity),
        );
      },
      look: () => carouselLook(radiusMm, pockets),
      channels: () => [state.angleDeg],
      active: () => run.value,
      statusText: () => `${Math.round(state.angleDeg % 360)}°`,
    };
  },
});

function isPressing(lock: () => boolean): boolean {
  return lock();
}
