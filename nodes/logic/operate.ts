import { defineBlock } from '../core/block';
import { InputError } from '../core/errors';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { PULSE } from '../core/values';
import { signalSetting, valueTypeOptions } from './common';

export const operate = defineBlock({
  type: 'takt-operate',
  title: 'operate',
  icon: 'hand-pointer-o',
  summary: 'Sets an operator signal from messages, as a button or a set-point does.',
  details: [
    'Wire a dashboard widget or any ordinary node to it. The topic is ignored. The write takes effect at the next scan.',
    'It does not own the signal, so several buttons, a scenario and a remote panel can all operate the same one. A signal that a block writes is refused.',
  ],
  settings: {
    signal: signalSetting,
    action: setting.choice({
      label: 'On a message',
      help: 'What each message does to the signal.',
      options: { set: 'set it to the payload', pulse: 'pulse it for one scan', toggle: 'toggle it' },
      initial: 'set',
    }),
    valueType: setting.choice({ ...valueTypeOptions, initial: 'bool' }),
  },
  label: ({ action, signal }) => `${action} ${signal}`,
  check({ action, valueType }): void {
    if (action === 'set' || valueType === 'bool') return;
    throw new InputError(`Only a true-or-false signal can ${action}. Change the type, or choose "set".`);
  },
  inputs: ({ signal, valueType }) => ({
    value: pin.value(valueType, 'The signal.', { signal, fixed: true, operates: true }),
  }),
  outputs: ({ signal, valueType }) => ({ value: pin.value(valueType, 'The value of the signal.', { topic: signal }) }),
  create: ({ settings: { signal, action }, inputs, outputs, cell }) => ({
    step(): void {
      outputs.value.value = inputs.value.value;
    },
    receive(payload): void {
      cell.write(signal, action === 'pulse' ? PULSE : action === 'toggle' ? !cell.upcoming(signal) : payload);
    },
  }),
});
