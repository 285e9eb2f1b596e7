import { pin } from '../../core/pins';
import type { BlockDefinition } from '../../core/block';
import type { Look } from '../../core/scene';
import { listFaults } from '../../core/twin';
import { definePart } from './part';
import { metalSensorLook, presenceSensorLook } from './looks/sensors';
import { PUCK_KINDS, PUCK_RADIUS_MM, type Puck } from './world/puck';

export const SWITCH_FAULTS = ['dead', 'stuckOn'];

/** What a switching sensor reports, given its fault. `stuckOn` takes hold at its next detection. */
export function switchOutput(state: { fault: string; stuck: boolean }, detects: boolean): boolean {
  state.stuck = state.fault === 'stuckOn' && (state.stuck || detects);
  return state.fault !== 'dead' && (state.stuck || detects !== (state.fault === 'inverted'));
}

interface PuckSensor extends Pick<BlockDefinition, 'type' | 'title' | 'icon' | 'summary'> {
  initialName: string;
  detects: (puck: Puck) => boolean;
  look: () => Look;
}

function definePuckSensor({ detects, look, ...about }: PuckSensor): BlockDefinition {
  return definePart({
    ...about,
    details: [
      'It is on while such a puck covers its place.',
      `Faults: ${listFaults(SWITCH_FAULTS)} (after its next detection).`,
    ],
    settings: {},
    inputs: () => ({}),
    outputs: ({ part }) => ({ present: pin.bool('It detects a puck.', { signal: `${part}.present` }) }),
    state: () => ({ stuck: false }),
    build: ({ outputs: { present }, state, frame, world }) => ({
      faults: SWITCH_FAULTS,
      look,
      sense(): void {
        const puck = world.puckNear(frame, PUCK_RADIUS_MM);
        present.value = switchOutput(state, puck !== undefined && detects(puck));
      },
      active: () => present.value,
      statusText: () => (present.value ? 'present' : 'clear'),
    }),
  });
}

export const presenceSensor = definePuckSensor({
  type: 'takt-presence-sensor',
  title: 'presence sensor',
  icon: 'eye',
  summary: 'Detects any puck.',
  initialName: 'part',
  detects: () => true,
  look: presenceSensorLook,
});

export const metalSensor = definePuckSensor({
  type: 'takt-metal-sensor',
  title: 'metal sensor',
  icon: 'magnet',
  summary: 'Detects a puck of aluminium.',
  initialName: 'metal',
  detects: (puck) => PUCK_KINDS[puck.kind].material === 'aluminium',
  look: metalSensorLook,
});
