import { defineBlock } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { retainSetting } from './common';

export const edge = defineBlock({
  type: 'takt-edge',
  title: 'edge',
  icon: 'level-up',
  summary: 'Is true for the one scan in which its input changes: R_TRIG and F_TRIG of IEC 61131-3.',
  details: [
    'The input counts as false before the first scan, so one that starts true is a rising edge. With Retain, an input that stays true through a restart is none: use that for a start button.',
  ],
  settings: {
    mode: setting.choice({
      label: 'Edge',
      help: 'The change to detect.',
      options: { rising: 'rising (R_TRIG)', falling: 'falling (F_TRIG)', any: 'rising or falling' },
      initial: 'rising',
    }),
    retain: retainSetting,
  },
  label: ({ mode }) => `${mode} edge`,
  inputs: () => ({ in: pin.bool('The condition to watch.', { lastIn: 'wasOn' }) }),
  outputs: () => ({ out: pin.bool('True for one scan.') }),
  state: () => ({ wasOn: false }),
  retained: ({ retain }) => (retain ? ['wasOn'] : []),
  create({ settings: { mode }, inputs: { in: condition }, outputs: { out }, state }) {
    const [onRise, onFall] = [mode !== 'falling', mode !== 'rising'];
    return {
      step(): void {
        const on = condition.value;
        out.value = on !== state.wasOn && (on ? onRise : onFall);
        state.wasOn = on;
      },
    };
  },
});
