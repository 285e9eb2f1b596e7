import { defineBlock, type BlockStatus } from '../core/block';
import { toSeconds, toUs } from '../core/clock';
import { pin } from '../core/pins';

export const deadline = defineBlock({
  type: 'takt-deadline',
  title: 'deadline',
  icon: 'hourglass-half',
  summary: 'Watches that one event follows another in time, such as a sensor after a valve.',
  details: [
    'A rising edge of `start` begins the timing, and `stop` ends it. A further start meanwhile is ignored. If the limit passes first, `overLimit` comes on and stays on until `reset`. Wire it to an alarm.',
    'While `enable` is false the time stands still and starts are not seen, so a belt that is held raises no alarm. After `reset`, a `start` that is still true begins a new timing: a fault that persists is found again.',
  ],
  settings: {},
  inputs: () => ({
    start: pin.bool('A rising edge begins the timing.'),
    stop: pin.bool('Ends it.'),
    limit: pin.number('The time allowed.', { unit: 's', initial: 3 }),
    enable: pin.bool('Time passes only while this is true.', { initial: true }),
    reset: pin.bool('Clears `overLimit`.', { initial: false }),
  }),
  outputs: () => ({
    overLimit: pin.bool('The limit was passed.'),
    elapsed: pin.number('The time so far, or that of the last timing.', { unit: 's' }),
  }),
  state: () => ({ timing: false, over: false, wasStart: false, elapsedUs: 0 }),
  create: ({ inputs: { start, stop, limit, enable, reset }, outputs: { overLimit, elapsed }, state, clock }) => ({
    step(): void {
      if (reset.value && state.over) state.over = state.wasStart = false;
      if (enable.value) {
        if (state.timing) {
          state.elapsedUs += clock.elapsedUs;
        } else if (start.value && !state.wasStart && !state.over) {
          state.timing = true;
          state.elapsedUs = 0;
        }
      }
      state.wasStart = start.value && (enable.value || state.wasStart);
      if (state.timing && state.elapsedUs > toUs(limit.value)) state.over = true;
      if (stop.value || state.over) state.timing = false;
      overLimit.value = state.over;
      elapsed.value = toSeconds(state.elapsedUs);
    },
    needs: (name) => name !== 'reset' && (name === 'enable' || enable.value),
    progress: () => (state.timing && limit.value > 0 ? elapsed.value / limit.value : undefined),
    status: (): BlockStatus =>
      state.over
        ? { text: `over ${limit.value} s`, tone: 'fault' }
        : { text: `${elapsed.value.toFixed(1)} of ${limit.value} s`, tone: state.timing ? 'on' : 'off' },
  }),
});
