import { toSeconds } from '../../core/clock';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { listFaults } from '../../core/twin';
import { definePart } from './part';
import { heightProbeLook } from './looks/sensors';
import { CATCH_MM, PUCK_KINDS } from './world/puck';

const FULL_SCALE_V = 10;
const FAULTS = ['dead'];

export const heightProbe = definePart({
  type: 'takt-height-probe',
  title: 'height probe',
  icon: 'arrows-v',
  summary: "Measures a puck's height as 0 to 10 V.",
  details: [
    'The voltage rises to its final value while `measure` is true and the same puck stays under the probe for the settling time. Otherwise it is 0. With the default range, plastic gives 4 V and aluminium 5 V.',
    `Fault: ${listFaults(FAULTS)}.`,
  ],
  initialName: 'height',
  settings: {
    rangeMm: setting.number({
      label: 'Range',
      help: 'The height that gives 10 V.',
      unit: 'mm',
      initial: 50,
      min: 1,
      max: 500,
    }),
    settleS: setting.number({
      label: 'Settling time',
      help: 'Until the reading is right.',
      unit: 's',
      initial: 0.3,
      min: 0.001,
      max: 30,
    }),
  },
  inputs: ({ part }) => ({ measure: pin.bool('Takes a reading.', { signal: `${part}.measure` }) }),
  outputs: ({ part }) => ({ volts: pin.number('The reading.', { unit: 'V', signal: `${part}.volts` }) }),
  state: () => ({ puckId: 0, measuredUs: 0 }),
  build: ({ settings: { rangeMm, settleS }, inputs: { measure }, outputs: { volts }, state, clock, frame, world }) => ({
    faults: FAULTS,
    look: heightProbeLook,
    sense(): void {
      const puck = measure.value && state.fault !== 'dead' ? world.puckNear(frame, CATCH_MM) : undefined;
      state.measuredUs = puck?.id === state.puckId ? state.measuredUs + clock.periodUs : 0;
      state.puckId = puck?.id ?? 0;
      const finalV = puck ? Math.min(FULL_SCALE_V, (PUCK_KINDS[puck.kind].heightMm * FULL_SCALE_V) / rangeMm) : 0;
      volts.value = finalV * Math.min(1, toSeconds(state.measuredUs) / settleS);
    },
    active: () => measure.value,
    statusText: () => `${volts.value.toFixed(2)} V`,
  }),
});
