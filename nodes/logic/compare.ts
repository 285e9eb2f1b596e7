import { defineBlock } from '../core/block';
import { InputError } from '../core/errors';
import { pin } from '../core/pins';
import { setting } from '../core/settings';

const SYMBOLS = { GT: '>', GE: '≥', EQ: '=', NE: '≠', LE: '≤', LT: '<' };

// `band` is the tolerance. An ordering gets it only while its output is on, which makes it a hysteresis.
const TESTS = {
  GT: (difference, band) => difference > -band,
  GE: (difference, band) => difference >= -band,
  EQ: (difference, band) => Math.abs(difference) <= band,
  NE: (difference, band) => Math.abs(difference) > band,
  LE: (difference, band) => difference <= band,
  LT: (difference, band) => difference < band,
} satisfies Record<string, (difference: number, band: number) => boolean>;

export const compare = defineBlock({
  type: 'takt-compare',
  title: 'compare',
  icon: 'balance-scale',
  summary: 'Compares two numbers, or two texts for equality.',
  details: [
    'For = and ≠, numbers within the tolerance count as equal. For the others the tolerance is a hysteresis: the output comes on at `b`, and goes off only when `a` is back by that much.',
  ],
  settings: {
    operation: setting.choice({
      label: 'True when',
      help: 'The comparison.',
      options: { GT: 'a > b', GE: 'a ≥ b', EQ: 'a = b', NE: 'a ≠ b', LE: 'a ≤ b', LT: 'a < b' },
      initial: 'GT',
    }),
    valueType: setting.choice({
      label: 'Type',
      help: 'The type of a and b.',
      options: { number: 'number', text: 'text' },
      initial: 'number',
    }),
    tolerance: setting.number({
      label: 'Tolerance',
      help: 'Or hysteresis, in the unit of a and b.',
      initial: 0,
      min: 0,
      max: 1e9,
      when: { valueType: ['number'] },
    }),
  },
  label: ({ operation }) => `a ${SYMBOLS[operation]} b`,
  check({ operation, valueType }): void {
    if (valueType === 'number' || operation === 'EQ' || operation === 'NE') return;
    throw new InputError('Texts have no order. Choose = or ≠.');
  },
  inputs: ({ valueType }) => ({
    a: pin.value(valueType, 'The value to test.'),
    b: pin.value(valueType, 'What it is compared with.'),
  }),
  outputs: () => ({ out: pin.bool('The result.') }),
  create({ settings: { operation, valueType, tolerance }, inputs: { a, b }, outputs: { out } }) {
    const test = TESTS[operation];
    const isEquality = operation === 'EQ' || operation === 'NE';
    const compareTexts = (): void => {
      out.value = (a.value === b.value) === (operation === 'EQ');
    };
    const compareNumbers = (): void => {
      out.value = test((a.value as number) - (b.value as number), isEquality || out.value ? tolerance : 0);
    };
    return { step: valueType === 'text' ? compareTexts : compareNumbers };
  },
});
