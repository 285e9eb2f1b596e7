import { defineBlock, type BlockStatus } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { formatValue, restValue, type Value } from '../core/values';
import { retainSetting, valueTypeOptions } from './common';

export const queue = defineBlock({
  type: 'takt-queue',
  title: 'queue',
  icon: 'ellipsis-h',
  summary: 'Remembers what is known of each part between two places, first in, first out.',
  details: [
    'Push where a part is measured, pop where it leaves: `front` then always describes the next part to arrive. In a scan with both edges, the pop comes first.',
    'A push to a full queue or a pop from an empty one means that the tracking has lost step. It changes nothing, and sets `error` until `reset`.',
  ],
  settings: {
    valueType: setting.choice({ ...valueTypeOptions, initial: 'bool' }),
    capacity: setting.number({
      label: 'Capacity',
      help: 'The most parts that it holds.',
      initial: 16,
      min: 1,
      max: 1000,
      integer: true,
    }),
    retain: retainSetting,
  },
  inputs: ({ valueType }) => ({
    push: pin.bool('A rising edge adds `value` at the back.', { lastIn: 'wasPush' }),
    pop: pin.bool('A rising edge removes the front.', { lastIn: 'wasPop' }),
    value: pin.value(valueType, 'What is known of the part.'),
    reset: pin.bool('Empties the queue.', { initial: false, decisive: true }),
  }),
  outputs: ({ valueType }) => ({
    front: pin.value(valueType, 'The oldest value; false, 0 or no text when empty.'),
    count: pin.number('How many it holds.'),
    empty: pin.bool('It holds none.'),
    full: pin.bool('It has no room.'),
    error: pin.bool('A push or a pop was refused.'),
  }),
  state: () => ({ items: [] as Value[], wasPush: false, wasPop: false, error: false }),
  retained: ({ retain }) => (retain ? ['items', 'wasPush', 'wasPop', 'error'] : []),
  create({ settings: { valueType, capacity }, inputs: { push, pop, value, reset }, outputs, state }) {
    const nothing = restValue(valueType);
    const items = (state.items = state.items.filter((item) => typeof item === typeof nothing));
    return {
      step(): void {
        if (reset.value) {
          items.length = 0;
          state.error = false;
        } else {
          if (pop.value && !state.wasPop && items.shift() === undefined) state.error = true;
          if (push.value && !state.wasPush) {
            if (items.length < capacity) items.push(value.value);
            else state.error = true;
          }
        }
        state.wasPush = push.value;
        state.wasPop = pop.value;
        outputs.front.value = items[0] ?? nothing;
        outputs.count.value = items.length;
        outputs.empty.value = items.length === 0;
        outputs.full.value = items.length >= capacity;
        outputs.error.value = state.error;
      },
      status(): BlockStatus {
        if (state.error) return { text: 'lost step', tone: 'warning' };
        if (items.length === 0) return { text: 'empty', tone: 'off' };
        return { text: `${items.length}, front ${formatValue(items[0])}`, tone: 'on' };
      },
    };
  },
});
