import { defineBlock } from '../core/block';
import { InputError } from '../core/errors';
import { pin } from '../core/pins';
import { setting } from '../core/settings';

const RANGE = { min: -1e12, max: 1e12 };

export const scale = defineBlock({
  type: 'takt-scale',
  title: 'scale',
  icon: 'arrows-h',
  summary: 'Maps one range of numbers onto another, such as volts onto millimetres.',
  details: ['The mapping is a straight line through the two points. Either range may run downwards.'],
  settings: {
    inLow: setting.number({ label: 'Input from', help: 'One end of the input range.', initial: 0, ...RANGE }),
    inHigh: setting.number({ label: 'Input to', help: 'Its other end.', initial: 10, ...RANGE }),
    outLow: setting.number({ label: 'Output from', help: 'The output at the first end.', initial: 0, ...RANGE }),
    outHigh: setting.number({ label: 'Output to', help: 'The output at the other end.', initial: 100, ...RANGE }),
    clamp: setting.flag({ label: 'Clamp', help: 'Keep the output within its range.', initial: true }),
  },
  label: ({ inLow, inHigh, outLow, outHigh }) => `${inLow}…${inHigh} → ${outLow}…${outHigh}`,
  check({ inLow, inHigh }): void {
    if (Math.abs(inHigh - inLow) < 1e-12) throw new InputError('The input range is empty. Give it two different ends.');
  },
  inputs: () => ({ in: pin.number('The number to scale.') }),
  outputs: () => ({ out: pin.number('The scaled number.'), outside: pin.bool('The input is outside its range.') }),
  create({ settings: { inLow, inHigh, outLow, outHigh, clamp }, inputs: { in: input }, outputs: { out, outside } }) {
    return {
      step(): void {
        const share = (input.value - inLow) / (inHigh - inLow);
        const scaled = outLow + (clamp ? Math.min(1, Math.max(0, share)) : share) * (outHigh - outLow);
        outside.value = share < 0 || share > 1;
        if (Number.isFinite(scaled)) out.value = scaled;
      },
    };
  },
});
