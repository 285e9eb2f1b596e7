import { defineBlock, type BlockStatus } from '../core/block';
import { toSeconds, toUs } from '../core/clock';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { retainSetting } from './common';

interface TimerState {
  elapsedUs: number;
  wasOn: boolean;
  out: boolean;
}

type Advance = (state: TimerState, on: boolean, presetUs: number, stepUs: number) => void;

// The scan that sees an edge is time 0, so a preset of n periods ends n scans later.
const ADVANCE = {
  TON: (state, on, presetUs, stepUs): void => {
    if (!on) state.elapsedUs = 0;
    else if (state.wasOn && !state.out) state.elapsedUs = Math.min(state.elapsedUs + stepUs, presetUs);
    state.out = on && (state.out || state.elapsedUs >= presetUs);
  },
  TOF: (state, on, presetUs, stepUs): void => {
    if (on) state.elapsedUs = 0;
    else if (!state.wasOn && state.out) state.elapsedUs = Math.min(state.elapsedUs + stepUs, presetUs);
    state.out = on || (state.out && state.elapsedUs < presetUs);
  },
  TP: (state, on, presetUs, stepUs): void => {
    const starts = on && !state.wasOn && !state.out;
    if (starts) state.elapsedUs = 0;
    else if (state.out) state.elapsedUs = Math.min(state.elapsedUs + stepUs, presetUs);
    state.out = (starts || state.out) && state.elapsedUs < presetUs;
    if (!state.out && !on) state.elapsedUs = 0;
  },
  TONR: (state, on, presetUs, stepUs): void => {
    if (state.wasOn && !state.out) state.elapsedUs = Math.min(state.elapsedUs + stepUs, presetUs);
    state.out ||= (on || state.wasOn) && state.elapsedUs >= presetUs;
  },
} satisfies Record<string, Advance>;

export const timer = defineBlock({
  type: 'takt-timer',
  title: 'timer',
  icon: 'clock-o',
  summary: 'Delays a condition or makes a pulse: TON, TOF and TP of IEC 61131-3, and a retentive on-delay.',
  details: [
    'TON switches on once `in` has been true for the preset time. TOF switches on at once, and off when `in` has been false for that time. TP gives a pulse of that length on a rising edge, and cannot be retriggered. TONR adds up the time that `in` is true, and stays on until `reset`.',
    'It counts the time of the cell, so setting the computer’s clock does not disturb it. A preset is rounded up to whole scans, and a negative one counts as 0.',
  ],
  settings: {
    mode: setting.choice({
      label: 'Mode',
      help: 'How the output follows the input.',
      options: { TON: 'TON: on-delay', TOF: 'TOF: off-delay', TP: 'TP: pulse', TONR: 'TONR: retentive on-delay' },
      initial: 'TON',
    }),
    retain: retainSetting,
  },
  label: ({ mode }) => mode,
  inputs: ({ mode }) => ({
    in: pin.bool('The condition to time.', {
      ifBad: 'goOn',
      ...(mode === 'TON' && { decisive: false }),
      ...(mode === 'TP' && { lastIn: 'wasOn' }),
    }),
    preset: pin.number('The delay, or the length of the pulse (PT).', { unit: 's', initial: 1 }),
    reset: pin.bool('Clears the output and the elapsed time.', { initial: false, ifBad: 'goOn', decisive: true }),
  }),
  outputs: () => ({
    out: pin.bool('The timed condition (Q).'),
    elapsed: pin.number('The time so far (ET).', { unit: 's' }),
  }),
  state: (): TimerState => ({ elapsedUs: 0, wasOn: false, out: false }),
  retained: ({ retain }) => (retain ? ['elapsedUs', 'wasOn', 'out'] : []),
  create({ settings: { mode }, inputs: { in: condition, preset, reset }, outputs: { out, elapsed }, state, clock }) {
    const advance: Advance = ADVANCE[mode];
    return {
      step(): void {
        if (reset.value) {
          state.elapsedUs = 0;
          state.out = false;
          // A pulse needs a new edge of `in`. The end of a reset is none.
          state.wasOn = mode === 'TP' && condition.value;
        } else {
          advance(state, condition.value, Math.max(0, toUs(preset.value)), clock.elapsedUs);
          state.wasOn = condition.value;
        }
        out.value = state.out;
        elapsed.value = toSeconds(state.elapsedUs);
      },
      progress: () => (elapsed.value > 0 && elapsed.value < preset.value ? elapsed.value / preset.value : undefined),
      status: (): BlockStatus => ({
        text: `${String(out.value)}, ${elapsed.value.toFixed(1)} of ${preset.value} s`,
        tone: out.value ? 'on' : 'off',
      }),
    };
  },
});
