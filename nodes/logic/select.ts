import { defineBlock } from '../core/block';
import { pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import type { Value } from '../core/values';
import { valueTypeOptions } from './common';

export const select = defineBlock({
  type: 'takt-select',
  title: 'select',
  icon: 'random',
  summary: 'Passes on one of several values: SEL and MUX of IEC 61131-3.',
  details: [
    'SEL gives `in0` while `choice` is false and `in1` while it is true; with two constants it turns a condition into a number or a text. MUX takes the number of the input. For a number that has no input, `error` is true and `out` keeps its last value.',
  ],
  settings: {
    mode: setting.choice({
      label: 'Mode',
      help: 'What chooses the value.',
      options: { SEL: 'SEL: a condition', MUX: 'MUX: a number' },
      initial: 'SEL',
    }),
    count: setting.number({
      label: 'Inputs',
      help: 'How many values there are to choose from.',
      initial: 3,
      min: 2,
      max: 16,
      integer: true,
      when: { mode: ['MUX'] },
    }),
    valueType: setting.choice({ ...valueTypeOptions, initial: 'number' }),
  },
  label: ({ mode }) => mode,
  inputs: ({ mode, count, valueType }): { choice: Pin<Value> } & Record<string, Pin<Value>> => ({
    choice: pin.value(mode === 'SEL' ? 'bool' : 'number', 'Chooses the input.'),
    ...Object.fromEntries(
      Array.from({ length: mode === 'SEL' ? 2 : count }, (_, n) => [`in${n}`, pin.value(valueType, `Value ${n}.`)]),
    ),
  }),
  outputs: ({ valueType }) => ({
    out: pin.value(valueType, 'The chosen value.'),
    error: pin.bool('No input has that number.'),
  }),
  create({ inputs: { choice, ...others }, outputs: { out, error } }) {
    const values = Object.values(others);
    return {
      step(): void {
        const chosen = values[Number(choice.value)];
        error.value = chosen === undefined;
        if (chosen) out.value = chosen.value;
      },
      needs: (name) => name === 'choice' || name === `in${Number(choice.value)}`,
    };
  },
});
