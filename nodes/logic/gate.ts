import { defineBlock, type BlockStatus } from '../core/block';
import { numberedPins, pin } from '../core/pins';
import { setting } from '../core/settings';

const MAX_INPUTS = 8;
const DECISIVE: Readonly<Record<string, boolean>> = { AND: false, NAND: false, OR: true, NOR: true };

export const gate = defineBlock({
  type: 'takt-gate',
  title: 'gate',
  icon: 'code-fork',
  summary: 'Combines up to eight conditions with AND, OR or XOR.',
  details: [
    'Each wire takes the next free input, and any input can be inverted in the dialog. XOR is true for an odd number of true inputs.',
    'A bad input makes the result bad, unless a good one decides it: a false into an AND, or a true into an OR.',
  ],
  settings: {
    operation: setting.choice({
      label: 'Operation',
      help: 'How the inputs are combined.',
      options: {
        AND: 'AND: all are true',
        OR: 'OR: any is true',
        XOR: 'XOR: an odd number are true',
        NAND: 'NAND: not all are true',
        NOR: 'NOR: none is true',
        XNOR: 'XNOR: an even number are true',
        NOT: 'NOT: its one input is false',
      },
      initial: 'AND',
    }),
  },
  label: ({ operation }) => operation,
  inputs: ({ operation }) =>
    numberedPins('in', operation === 'NOT' ? 1 : MAX_INPUTS, () =>
      pin.bool('A condition.', { spare: true, interchangeable: true, decisive: DECISIVE[operation] }),
    ),
  outputs: () => ({ out: pin.bool('The result.') }),
  create({ settings: { operation }, inputs, outputs: { out } }) {
    const conditions = Object.values(inputs);
    const isTrue = {
      AND: (count: number) => count === conditions.length,
      OR: (count: number) => count > 0,
      XOR: (count: number) => count % 2 === 1,
      NAND: (count: number) => count < conditions.length,
      NOR: (count: number) => count === 0,
      XNOR: (count: number) => count % 2 === 0,
      NOT: (count: number) => count === 0,
    }[operation];
    const resultByCount = Array.from({ length: conditions.length + 1 }, (_, count) => isTrue(count));
    return {
      step(): void {
        let count = 0;
        for (const condition of conditions) if (condition.value) count++;
        out.value = resultByCount[count] === true;
      },
      status: (): BlockStatus => ({ text: `${operation}: ${String(out.value)}`, tone: out.value ? 'on' : 'off' }),
    };
  },
});
