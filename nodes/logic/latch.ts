import { defineBlock } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { retainSetting } from './common';

export const latch = defineBlock({
  type: 'takt-latch',
  title: 'latch',
  icon: 'thumb-tack',
  summary: 'Remembers a condition until it is reset: RS and SR of IEC 61131-3.',
  details: [
    'The first wire that you draw takes `set`, the second `reset`. Use RS wherever stop must win over start.',
    'A bad `set` sets nothing. A bad `reset` switches the latch off, so that the machine waits for Start.',
  ],
  settings: {
    mode: setting.choice({
      label: 'Mode',
      help: 'Which input wins when both are true.',
      options: { RS: 'RS: reset wins', SR: 'SR: set wins' },
      initial: 'RS',
    }),
    retain: retainSetting,
  },
  label: ({ mode }) => mode,
  inputs: ({ mode }) => ({
    set: pin.bool('Switches the output on.', { ifBad: 'goOn', decisive: mode === 'SR' ? true : undefined }),
    reset: pin.bool('Switches it off.', { ifBad: 'stop', decisive: mode === 'RS' ? true : undefined }),
  }),
  outputs: () => ({ out: pin.bool('What it remembers (Q1).') }),
  state: () => ({ on: false }),
  retained: ({ retain }) => (retain ? ['on'] : []),
  create({ settings, inputs: { set, reset }, outputs: { out }, state }) {
    const setWins = settings.mode === 'SR';
    return {
      step(): void {
        out.value = state.on = reset.value ? setWins && set.value : set.value || state.on;
      },
      needs: (name) => name === 'reset' || !state.on,
    };
  },
});
