import { quote, within } from '../../nodes/core/errors';
import type { Signal, SignalTable } from '../../nodes/core/signals';
import { parseBool, parseNumber, parseText, type Value } from '../../nodes/core/values';

export interface Expectation {
  signal: Signal;
  /** As the scenario wrote it. */
  expected: Value;
  holds(): boolean;
}

const COMPARISONS: Record<string, (seen: number, limit: number) => boolean> = {
  '>=': (seen, limit) => seen >= limit,
  '<=': (seen, limit) => seen <= limit,
  '!=': (seen, limit) => seen !== limit,
  '<>': (seen, limit) => seen !== limit,
  '==': (seen, limit) => seen === limit,
  '=': (seen, limit) => seen === limit,
  '>': (seen, limit) => seen > limit,
  '<': (seen, limit) => seen < limit,
};

export function parseExpectations(wanted: Readonly<Record<string, Value>>, signals: SignalTable): Expectation[] {
  return Object.entries(wanted).map(([name, expected]) => {
    const signal = signals.get(name);
    return { signal, expected, holds: within(`Signal ${quote(name)}`, () => testFor(signal, expected)) };
  });
}

function testFor({ type, slot }: Signal, expected: Value): () => boolean {
  if (type === 'bool') {
    const wanted = parseBool(expected);
    return () => slot.value === wanted;
  }
  const text = parseText(expected).trim();
  if (type === 'text') {
    const part = /^contains\s+(.+)/i.exec(text)?.[1];
    return () => (part === undefined ? slot.value === text : (slot.value as string).includes(part));
  }
  const [low, high, ...more] = text.split('..');
  if (high !== undefined && more.length === 0) {
    const [least, most] = [parseNumber(low), parseNumber(high)];
    return () => (slot.value as number) >= least && (slot.value as number) <= most;
  }
  const [symbol = '', compare = COMPARISONS['=']] =
    Object.entries(COMPARISONS).find(([start]) => text.startsWith(start)) ?? [];
  const limit = parseNumber(text.slice(symbol.length));
  return () => compare?.(slot.value as number, limit) === true;
}
