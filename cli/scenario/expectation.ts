import { parseCondition } from '../../nodes/core/conditions';
import { quote, within } from '../../nodes/core/errors';
import type { Signal, SignalTable } from '../../nodes/core/signals';
import type { Value } from '../../nodes/core/values';

export interface Expectation {
  signal: Signal;
  /** As the scenario wrote it. */
  expected: Value;
  holds(): boolean;
}

export function parseExpectations(wanted: Readonly<Record<string, Value>>, signals: SignalTable): Expectation[] {
  return Object.entries(wanted).map(([name, expected]) => {
    const signal = signals.get(name);
    const test = within(`Signal ${quote(name)}`, () => parseCondition(signal.type, expected));
    return { signal, expected, holds: () => test(signal.slot.value) };
  });
}
