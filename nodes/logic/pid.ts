import { defineBlock } from '../core/block';
import { toSeconds } from '../core/clock';
import { InputError } from '../core/errors';
import { clamp } from '../core/maths';
import { pin } from '../core/pins';
import { setting } from '../core/settings';

/** The derivative is smoothed over a tenth of its own time, or it would only amplify noise. */
const DERIVATIVE_FILTER_SHARE = 0.1;
const RANGE = { min: -1e9, max: 1e9 };

export const pid = defineBlock({
  type: 'takt-pid',
  title: 'PID',
  icon: 'line-chart',
  summary: 'Drives a measured value to its set-point.',
  details: [
    'The output is gain × (error + ∫error dt ÷ `integralTime` − `derivativeTime` × d`actual`/dt), where error is `setpoint` − `actual`. A time of 0 switches that part off. For a cooler, make the gain negative.',
    'The integral stops growing while the output is at a limit. With an integral part, leaving manual causes no jump. The derivative acts on the measured value alone, so a new set-point gives no kick.',
    'While `actual` is bad, the output is bad and the integral stands still. Manual mode still works.',
  ],
  settings: {
    outMin: setting.number({ label: 'Output from', help: 'The lowest output.', initial: 0, ...RANGE }),
    outMax: setting.number({ label: 'Output to', help: 'The highest output.', initial: 100, ...RANGE }),
  },
  check({ outMin, outMax }): void {
    if (outMin >= outMax) throw new InputError('The output range is empty. Make its end higher than its start.');
  },
  inputs: () => ({
    actual: pin.number('The measured value.', { lastIn: 'lastActual' }),
    setpoint: pin.number('The value wanted.'),
    gain: pin.number('Output per unit of error.', { initial: 1 }),
    integralTime: pin.number('The time in which the integral repeats the error.', { unit: 's', initial: 10 }),
    derivativeTime: pin.number('How far it looks ahead.', { unit: 's', initial: 0 }),
    manual: pin.bool('The output follows `manualValue`.', { initial: false }),
    manualValue: pin.number('The output in manual.', { initial: 0 }),
  }),
  outputs: () => ({ out: pin.number('The manipulated value.'), limited: pin.bool('The output is held at a limit.') }),
  state: () => ({ integral: 0, slope: 0, lastActual: 0, started: false }),
  create({ settings: { outMin, outMax }, inputs, outputs: { out, limited }, state, clock }) {
    const { actual, setpoint, gain, integralTime, derivativeTime, manual, manualValue } = inputs;
    return {
      step(): void {
        const stepS = toSeconds(clock.elapsedUs);
        const lookAheadS = Math.max(0, derivativeTime.value);
        const slope = state.started ? (actual.value - state.lastActual) / stepS : 0;
        state.slope += ((slope - state.slope) * stepS) / (stepS + lookAheadS * DERIVATIVE_FILTER_SHARE);
        state.lastActual = actual.value;
        state.started = true;

        const error = setpoint.value - actual.value;
        const direct = gain.value * (error - lookAheadS * state.slope);
        if (integralTime.value <= 0) {
          state.integral = 0;
        } else if (manual.value) {
          state.integral = clamp(manualValue.value, outMin, outMax) - direct;
        } else {
          const next = state.integral + (gain.value * error * stepS) / integralTime.value;
          const lowest = Math.min(outMin - direct, state.integral);
          const highest = Math.max(outMax - direct, state.integral);
          state.integral = clamp(next, lowest, highest);
        }
        const wanted = manual.value ? manualValue.value : direct + state.integral;
        // Inputs near the largest number overflow. The output then holds, and the controller begins afresh.
        if (Number.isFinite(wanted + state.slope)) out.value = clamp(wanted, outMin, outMax);
        else state.integral = state.slope = 0;
        limited.value = out.value <= outMin || out.value >= outMax;
      },
      needs: (name) => name === 'manual' || manual.value === (name === 'manualValue'),
    };
  },
});
