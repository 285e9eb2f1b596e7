import { defineBlock, type BlockStatus } from '../core/block';
import { numberedPins, pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import { formatValue, restValue, type Value } from '../core/values';
import { retainSetting, valueTypeOptions } from './common';

export const shiftRegister = defineBlock({
  type: 'takt-shift-register',
  title: 'shift register',
  icon: 'angle-double-right',
  summary: 'Tracks parts by their place on an indexing table or a belt.',
  details: [
    'Each rising edge of `shift` moves every value on by one stage and takes `value` into stage 1. The last one drops out. Shift once per index of the table, and stage n tells what is n places past the loading point.',
  ],
  settings: {
    stages: setting.number({
      label: 'Stages',
      help: 'The number of places.',
      initial: 4,
      min: 1,
      max: 32,
      integer: true,
    }),
    valueType: setting.choice({ ...valueTypeOptions, initial: 'bool' }),
    retain: retainSetting,
  },
  inputs: ({ valueType }) => ({
    shift: pin.bool('A rising edge moves all values on.', { lastIn: 'wasShift' }),
    value: pin.value(valueType, 'What enters stage 1.'),
    reset: pin.bool('Clears all stages.', { initial: false, decisive: true }),
  }),
  outputs: ({ stages, valueType }): { occupied: Pin<Value> } & Record<string, Pin<Value>> => ({
    occupied: pin.bool('Some stage holds something other than false, 0 or no text.'),
    ...numberedPins('stage', stages, (n) => pin.value(valueType, `The value in stage ${n}.`)),
  }),
  state: () => ({ values: [] as Value[], wasShift: false }),
  retained: ({ retain }) => (retain ? ['values', 'wasShift'] : []),
  create({ settings, inputs: { shift, value, reset }, outputs: { occupied, ...others }, state }) {
    const nothing = restValue(settings.valueType);
    const stages = Object.values(others);
    const kept = state.values.filter((held) => typeof held === typeof nothing);
    const values = (state.values = stages.map((_, index) => kept[index] ?? nothing));
    const publish = (): void => {
      stages.forEach((stage, index) => (stage.value = values[index] ?? nothing));
      occupied.value = values.some((held) => held !== nothing);
    };
    publish();
    return {
      step(): void {
        const shifts = shift.value && !state.wasShift;
        state.wasShift = shift.value;
        if (!reset.value && !shifts) return;
        if (reset.value) values.fill(nothing);
        else values.copyWithin(1, 0)[0] = value.value;
        publish();
      },
      status: (): BlockStatus => ({
        text: values.map((held) => (held === nothing ? '○' : held === true ? '●' : formatValue(held))).join(' '),
        tone: occupied.value ? 'on' : 'off',
      }),
    };
  },
});
