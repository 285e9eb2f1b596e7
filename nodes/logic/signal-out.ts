import { defineBlock } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { signalSetting, valueTypeOptions } from './common';

export const signalOut = defineBlock({
  type: 'takt-signal-out',
  title: 'signal out',
  icon: 'sign-out',
  summary: 'Writes a signal of the cell, such as a motor or a valve.',
  details: [
    'The signal takes the value when the scan ends, so other blocks read it in the next scan.',
    'A signal has one writer at most, and refuses writes from pages and scenarios while it has one. For a button or a set-point, use the operate node.',
    "When this block stops running or its input is bad, the signal turns bad. It then holds the stop state listed in the cell's dialog: off, unless it says on or hold.",
  ],
  settings: { signal: signalSetting, valueType: setting.choice({ ...valueTypeOptions, initial: 'bool' }) },
  label: ({ signal }) => signal,
  inputs: ({ valueType }) => ({ value: pin.value(valueType, 'The value to write.') }),
  outputs: ({ signal, valueType }) => ({ value: pin.value(valueType, 'The signal.', { signal, fixed: true }) }),
  create: ({ inputs: { value }, outputs: { value: written } }) => ({
    step(): void {
      written.value = value.value;
    },
  }),
});
