import { InputError } from '../../core/errors';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { listFaults } from '../../core/twin';
import { definePart } from './part';
import { SWITCH_FAULTS, switchOutput } from './puck-sensors';
import { pulseSensorLook } from './looks/sensors';

const INDEX_WINDOW_DEG = 4;
const INDEX_FAULTS = ['dead', 'inverted'];

export const pulseSensor = definePart({
  type: 'takt-pulse-sensor',
  title: 'pulse sensor',
  icon: 'barcode',
  summary: 'Shows that a belt moves, or that a carousel is at an index.',
  details: [
    `On a belt it is on for half of each pitch of travel. On a carousel it is on within ${INDEX_WINDOW_DEG}° of each index. Its signal has the name of the part itself, such as \`feed.belt.pulse\`.`,
    `Faults on a belt: ${listFaults(SWITCH_FAULTS)} (after its next detection). On a carousel: ${listFaults(INDEX_FAULTS)}.`,
  ],
  initialName: 'belt.pulse',
  settings: {
    pitchMm: setting.number({
      label: 'Pitch',
      help: "A belt's travel per pulse.",
      unit: 'mm',
      initial: 50,
      min: 5,
      max: 1000,
    }),
  },
  inputs: () => ({}),
  outputs: ({ part }) => ({ pulse: pin.bool('It detects a mark.', { signal: part }) }),
  state: () => ({ stuck: false }),
  build({ settings: { pitchMm }, outputs: { pulse }, state, mount: { belt, carousel } }) {
    if (!belt && !carousel) {
      throw new InputError('A pulse sensor needs a belt or a carousel. Wire one to this node.', 'not mounted');
    }
    const detects = carousel
      ? (): boolean => Math.abs(carousel.offIndexDeg()) <= INDEX_WINDOW_DEG
      : (): boolean => (belt?.travelMm ?? 0) % pitchMm >= pitchMm / 2;
    return {
      faults: carousel ? INDEX_FAULTS : SWITCH_FAULTS,
      look: pulseSensorLook,
      sense(): void {
        pulse.value = switchOutput(state, detects());
      },
      active: () => pulse.value,
      statusText: () => (pulse.value ? 'on' : 'off'),
    };
  },
});
