import { parseCondition } from '../../nodes/core/conditions';
import { InputError, quote, within } from '../../nodes/core/errors';
import type { SignalTable } from '../../nodes/core/signals';
import { parseNumber, typeOfValue, type Value, type ValueType } from '../../nodes/core/values';
import type { StandIns } from './stand-ins';
import { unspelled } from './yaml-file';

export interface Expectation {
  name: string;
  /** As the scenario wrote it. */
  expected: Value;
  /** Null if there is no value. */
  seen(): Value | null;
  holds(): boolean;
}

export function parseExpectations(
  wanted: Readonly<Record<string, Value>>,
  signals: SignalTable,
  standIns?: StandIns,
): Expectation[] {
  return Object.entries(wanted).map(([name, written]) => {
    const read = signals.find(name) ? undefined : standIns?.readerOf(name);
    if (read) return ofMessage(name, written, read);
    const signal = signals.get(name);
    const expected = signal.type === 'text' ? written : unspelled(written);
    const test = within(`Signal ${quote(name)}`, () => conditionOf(signal.type, expected));
    return {
      name: signal.name,
      expected,
      seen: () => signal.slot.value as Value,
      holds: () => test(signal.slot.value),
    };
  });
}

/** A range that is the wrong way round would make a `never` pass whatever happens. */
function conditionOf(type: ValueType, expected: Value): (seen: unknown) => boolean {
  const test = parseCondition(type, expected);
  const [low, high] = String(expected).split('..');
  if (type === 'number' && high !== undefined && parseNumber(low) > parseNumber(high))
    throw new InputError(`no number is in the range ${quote(expected)}; give the lower end first.`);
  return test;
}

/** A message has no declared type, so the condition is read for each type that it can be meant for. */
function ofMessage(name: string, expected: Value, read: () => Value | undefined): Expectation {
  const testFor = (type: ValueType): ((seen: unknown) => boolean) => {
    try {
      return conditionOf(type, type === 'text' ? expected : unspelled(expected));
    } catch {
      return () => false;
    }
  };
  const tests = {
    bool: testFor('bool'),
    number: name.endsWith('.count') ? within(quote(name), () => conditionOf('number', expected)) : testFor('number'),
    text: testFor('text'),
  };
  return {
    name,
    expected,
    seen: () => read() ?? null,
    holds(): boolean {
      const seen = read();
      return seen !== undefined && tests[typeOfValue(seen)](seen);
    },
  };
}
