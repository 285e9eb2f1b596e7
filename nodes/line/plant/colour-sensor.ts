import { pin, signalled } from '../../core/pins';
import { listFaults } from '../../core/twin';
import { definePart } from './part';
import { colourSensorLook } from './looks/sensors';
import type { PuckKind } from './world/puck';

const CHANNELS = ['red', 'blue', 'aluminium'] as const;
/** Its whole light spot must lie on the puck. */
const READING_RANGE_MM = 12;
const FAULTS = ['dead', 'swapped'];

export const colourSensor = definePart({
  type: 'takt-colour-sensor',
  title: 'colour sensor',
  icon: 'eyedropper',
  summary: 'Tells red, blue and aluminium pucks apart.',
  details: [
    'While it is enabled and a puck is under it, one of its four outputs is on. `last` keeps the latest reading.',
    'It comes taught. Each rising edge of `teach` with a puck under it gives that puck’s colour to the next output, in the order red, blue, aluminium.',
    `Faults: ${listFaults(FAULTS)} (red reads as blue, blue as aluminium, and aluminium as red).`,
  ],
  initialName: 'colour',
  settings: {},
  inputs: ({ part }) => ({
    enable: pin.bool('Switches its light on.', { signal: `${part}.enable` }),
    teach: pin.bool('A rising edge teaches the next output.', { signal: `${part}.teach` }),
  }),
  outputs: ({ part }) => ({
    ...signalled(part, {
      red: pin.bool('It sees red.'),
      blue: pin.bool('It sees blue.'),
      aluminium: pin.bool('It sees aluminium.'),
      unknown: pin.bool('It sees a colour that it was not taught.'),
    }),
    last: pin.text('The name of the latest reading.'),
  }),
  state: () => ({ taught: [...CHANNELS] as (PuckKind | '')[], nextChannel: 0, wasTeach: false, last: '' }),
  build({ inputs: { enable, teach }, outputs: { red, blue, aluminium, unknown, last }, state, frame, world }) {
    function learn(kind: PuckKind): void {
      state.taught = state.taught.map((old, channel) =>
        channel === state.nextChannel ? kind : old === kind ? '' : old,
      );
      state.nextChannel = (state.nextChannel + 1) % CHANNELS.length;
    }

    function read(kind: PuckKind): string {
      const channel = state.taught.indexOf(kind);
      const shift = state.fault === 'swapped' ? 1 : 0;
      return channel < 0 ? 'unknown' : (CHANNELS[(channel + shift) % CHANNELS.length] ?? '');
    }

    return {
      faults: FAULTS,
      look: colourSensorLook,
      sense(): void {
        const puck = enable.value && state.fault !== 'dead' ? world.puckNear(frame, READING_RANGE_MM) : undefined;
        if (puck && teach.value && !state.wasTeach) learn(puck.kind);
        state.wasTeach = teach.value;
        const reading = puck ? read(puck.kind) : '';
        red.value = reading === 'red';
        blue.value = reading === 'blue';
        aluminium.value = reading === 'aluminium';
        unknown.value = reading === 'unknown';
        last.value = state.last = reading || state.last;
      },
      active: () => red.value || blue.value || aluminium.value || unknown.value,
      statusText: () => (state.last === '' ? 'no reading yet' : `last: ${state.last}`),
    };
  },
});
