import { defineBlock, type BlockStatus } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { formatValue } from '../core/values';

const OPERATIONS = {
  ADD: { formula: 'a + b', apply: (a, b) => a + b },
  SUB: { formula: 'a − b', apply: (a, b) => a - b },
  MUL: { formula: 'a × b', apply: (a, b) => a * b },
  DIV: { formula: 'a ÷ b', apply: (a, b) => a / b },
  MOD: { formula: 'a mod b', apply: (a, b) => a % b },
  EXPT: { formula: 'a ^ b', apply: (a, b) => a ** b },
  MIN: { formula: 'min(a, b)', apply: (a, b) => Math.min(a, b) },
  MAX: { formula: 'max(a, b)', apply: (a, b) => Math.max(a, b) },
  ABS: { formula: 'abs(a)', apply: (a) => Math.abs(a) },
  SQRT: { formula: 'sqrt(a)', apply: (a) => Math.sqrt(a) },
  TRUNC: { formula: 'trunc(a)', apply: (a) => Math.trunc(a) },
} satisfies Record<string, { formula: string; apply: (a: number, b: number) => number }>;

type Operation = keyof typeof OPERATIONS;
const FORMULAS = Object.fromEntries(Object.entries(OPERATIONS).map(([name, { formula }]) => [name, formula]));

export const arithmetic = defineBlock({
  type: 'takt-arithmetic',
  title: 'arithmetic',
  icon: 'calculator',
  summary: 'Calculates with one or two numbers.',
  details: [
    'When there is no result, as for a division by zero, `error` is true and `out` keeps its last value. The remainder has the sign of `a`.',
  ],
  settings: {
    operation: setting.choice({
      label: 'Operation',
      help: 'What to calculate.',
      options: FORMULAS as Record<Operation, string>,
      initial: 'ADD',
    }),
  },
  label: ({ operation }) => OPERATIONS[operation].formula,
  inputs: ({ operation }) => ({
    a: pin.number('The first number.'),
    b: pin.number('The second number.', OPERATIONS[operation].apply.length === 1 ? { initial: 0 } : {}),
  }),
  outputs: () => ({ out: pin.number('The result.'), error: pin.bool('There is no finite result.') }),
  create({ settings, inputs: { a, b }, outputs: { out, error } }) {
    const { apply } = OPERATIONS[settings.operation];
    return {
      step(): void {
        const result = apply(a.value, b.value);
        error.value = !Number.isFinite(result);
        if (!error.value) out.value = result;
      },
      status: (): BlockStatus =>
        error.value ? { text: 'no result', tone: 'warning' } : { text: formatValue(out.value), tone: 'off' },
    };
  },
});
