import { defineBlock } from '../core/block';
import { pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import type { Value } from '../core/values';
import { signalSetting, valueTypeOptions } from './common';

export const signalIn = defineBlock({
  type: 'takt-signal-in',
  title: 'signal in',
  icon: 'sign-in',
  summary: 'Reads a signal of the cell, such as a sensor.',
  details: [
    'It gives the value that the signal had when the scan began. Wired to an ordinary node, it sends each change with the name of the signal as topic.',
    'A signal is bad while its link is silent, its writer does not run, or it is computed from a bad value. With Quality, the output `good` tells logic about that. It is false too while the signal holds its substitute.',
  ],
  settings: {
    signal: signalSetting,
    valueType: setting.choice({ ...valueTypeOptions, initial: 'bool' }),
    quality: setting.flag({ label: 'Quality', help: "Add an output for the signal's quality.", initial: false }),
  },
  startsFlow: true,
  label: ({ signal }) => signal,
  inputs: ({ signal, valueType }) => ({
    value: pin.value(valueType, 'The signal.', { signal, fixed: true, ifBad: 'goOn' }),
    good: pin.bool('Its quality.', { signal, fixed: true, readsQuality: true }),
  }),
  outputs: ({ signal, valueType, quality }): { value: Pin<Value> } & Record<string, Pin<Value>> => ({
    value: pin.value(valueType, 'The value of the signal.', { topic: signal }),
    ...(quality && { good: pin.bool('The quality of the signal is good.', { isAlwaysGood: true }) }),
  }),
  create: ({ inputs, outputs: { value, good } }) => ({
    step(): void {
      if (inputs.value.good) value.value = inputs.value.value;
      if (good) good.value = inputs.good.value;
    },
  }),
});
