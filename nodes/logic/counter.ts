import { defineBlock, type BlockStatus } from '../core/block';
import { clamp } from '../core/maths';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { retainSetting } from './common';

const DINT_MAX = 2 ** 31 - 1;
const DINT_MIN = -(2 ** 31);
const NEEDED = { ifBad: 'goOn' } as const;
const OPTIONAL = { ...NEEDED, initial: false };

export const counter = defineBlock({
  type: 'takt-counter',
  title: 'counter',
  icon: 'sort-numeric-asc',
  summary: 'Counts rising edges up or down: CTU, CTD and CTUD of IEC 61131-3.',
  details: [
    '`reset` wins over `load`, and both win over counting. Edges on `up` and `down` in the same scan cancel out. The count goes on past the preset and below 0, and stops at the limits of a 32-bit integer.',
    'A bad input counts nothing and clears nothing. The outputs are bad until it is good again.',
  ],
  settings: {
    mode: setting.choice({
      label: 'Mode',
      help: 'Decides which inputs must be bound, and when `out` is true.',
      options: { CTU: 'CTU: up to the preset', CTD: 'CTD: down to 0', CTUD: 'CTUD: up and down' },
      initial: 'CTU',
    }),
    retain: retainSetting,
  },
  label: ({ mode }) => mode,
  inputs: ({ mode }) => ({
    up: pin.bool('A rising edge adds 1.', { ...(mode === 'CTD' ? OPTIONAL : NEEDED), lastIn: 'wasUp' }),
    reset: pin.bool('Sets the count to 0.', OPTIONAL),
    down: pin.bool('A rising edge takes 1 off.', { ...(mode === 'CTU' ? OPTIONAL : NEEDED), lastIn: 'wasDown' }),
    load: pin.bool('Sets the count to the preset.', OPTIONAL),
    preset: pin.number('The count to reach, or to load (PV).', { ...NEEDED, initial: 10 }),
  }),
  outputs: () => ({
    out: pin.bool('The count has reached the preset; for CTD, it has reached 0.'),
    count: pin.number('The count (CV).'),
    zero: pin.bool('The count is 0 or less: QD of CTUD.'),
  }),
  state: () => ({ count: 0, wasUp: false, wasDown: false }),
  retained: ({ retain }) => (retain ? ['count', 'wasUp', 'wasDown'] : []),
  create({ settings, inputs: { up, down, reset, load, preset }, outputs: { out, count, zero }, state }) {
    const countsDown = settings.mode === 'CTD';
    return {
      step(): void {
        const change = (up.value && !state.wasUp ? 1 : 0) - (down.value && !state.wasDown ? 1 : 0);
        const next = reset.value ? 0 : load.value && preset.good ? Math.round(preset.value) : state.count + change;
        count.value = state.count = clamp(next, DINT_MIN, DINT_MAX);
        state.wasUp = up.value;
        state.wasDown = down.value;
        zero.value = state.count <= 0;
        out.value = countsDown ? zero.value : state.count >= preset.value;
      },
      needs: (name) => name === 'preset' || !reset.value,
      status: (): BlockStatus => ({ text: `${count.value} of ${preset.value}`, tone: out.value ? 'on' : 'off' }),
    };
  },
});
