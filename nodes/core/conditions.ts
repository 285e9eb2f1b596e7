import { parseBool, parseNumber, parseText, type Value, type ValueType } from './values';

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

/**
 * Reads what scenarios and widgets ask of a value: `true`, `>= 3`, `1..5`, a text, or `contains` and a part of one.
 * `!=` before a boolean or a text asks for any other value.
 */
export function parseCondition(type: ValueType, wanted: Value): (seen: unknown) => boolean {
  const other = type !== 'number' && /^\s*(?:!=|<>)\s*(\S.*)/s.exec(String(wanted))?.[1];
  if (other) {
    const isOther = parseCondition(type, other);
    return (seen) => !isOther(seen);
  }
  if (type === 'bool') {
    const flag = parseBool(wanted);
    return (seen) => seen === flag;
  }
  const text = parseText(wanted).trim();
  if (type === 'text') {
    const part = /^contains\s+(.+)/i.exec(text)?.[1];
    return (seen) => (part === undefined ? seen === text : (seen as string).includes(part));
  }
  const [low, high, ...more] = text.split('..');
  if (high !== undefined && more.length === 0) {
    const [least, most] = [parseNumber(low), parseNumber(high)];
    return (seen) => (seen as number) >= least && (seen as number) <= most;
  }
  const [symbol = '', compare = COMPARISONS['=']] =
    Object.entries(COMPARISONS).find(([start]) => text.startsWith(start)) ?? [];
  const limit = parseNumber(text.slice(symbol.length));
  return (seen) => compare?.(seen as number, limit) === true;
}
