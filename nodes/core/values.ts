import { InputError, quote } from './errors';

/** What a signal, a constant or a message can hold. Pins can also carry records, by wire only. */
export type Value = boolean | number | string;
export type ValueType = 'bool' | 'number' | 'text';

export const VALUE_TYPES = { bool: 'true or false', number: 'number', text: 'text' } as const;
export const MAX_TEXT_LENGTH = 1000;
const MAX_NAME_LENGTH = 80;

/** Written to a boolean in place of a value: true for one scan, then false. */
export const PULSE = 'pulse';

export function isValueType(type: string): type is ValueType {
  return Object.hasOwn(VALUE_TYPES, type);
}

export function typeOfValue(value: Value): ValueType {
  return typeof value === 'boolean' ? 'bool' : typeof value === 'number' ? 'number' : 'text';
}

/** One place in a cell's memory. A wire is the same slot seen from two blocks. */
export interface Slot<T = unknown> {
  value: T;
  /** Its quality. A value is bad while nobody vouches for it. */
  readonly good: boolean;
}

/** A slot as the engine and the links see it. They change its quality with the functions of `quality`. */
export interface StoredSlot extends Slot {
  good: boolean;
  /** `pending`: its writer has yet to run. `substitute`: it would be bad, but the user has named a value for that. */
  flaw: 'bad' | 'pending' | 'substitute' | undefined;
  /** While it has a flaw: the value that it had before. */
  lastGood: unknown;
  /** Tells its readers that it is no longer good. */
  onFlaw: (() => void) | undefined;
}

// Numbers have a class of their own, so that V8 stores them in place and a scan allocates nothing.
class NumberSlot implements StoredSlot {
  value = 0;
  good = true;
  flaw: StoredSlot['flaw'];
  lastGood: unknown;
  onFlaw: StoredSlot['onFlaw'];
}

class PlainSlot implements StoredSlot {
  good = true;
  flaw: StoredSlot['flaw'];
  lastGood: unknown;
  onFlaw: StoredSlot['onFlaw'];

  constructor(public value: unknown) {}
}

export function createSlot(type: string, value: unknown = restValue(type)): StoredSlot {
  if (type !== 'number') return new PlainSlot(value);
  const slot = new NumberSlot();
  slot.value = value as number;
  return slot;
}

/** The value of an output that nothing drives. */
export function restValue(type: ValueType): Value;
export function restValue(type: string): Value | undefined;
export function restValue(type: string): Value | undefined {
  if (type === 'bool') return false;
  if (type === 'number') return 0;
  return type === 'text' ? '' : undefined;
}

const BOOL_WORDS = new Map(Object.entries({ true: true, on: true, 1: true, false: false, off: false, 0: false }));

export function parseBool(raw: unknown): boolean {
  const word = typeof raw === 'string' ? raw.trim().toLowerCase() : typeof raw === 'number' ? String(raw) : '';
  const value = typeof raw === 'boolean' ? raw : BOOL_WORDS.get(word);
  if (value === undefined) throw new InputError(`got ${quote(raw)}; give true or false (or 1, 0, on, off).`);
  return value;
}

export function parseNumber(raw: unknown): number {
  if (typeof raw === 'number' && Number.isFinite(raw)) return raw;
  const text = typeof raw === 'string' ? raw.trim() : '';
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new InputError(`${quote(raw)} can be read two ways; use a decimal point and no thousands mark.`);
  }
  const value = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : NaN;
  if (!Number.isFinite(value)) throw new InputError(`got ${quote(raw)}; give a number, such as 2.5.`);
  return value;
}

export function parseText(raw: unknown): string {
  if (typeof raw === 'number' || typeof raw === 'boolean') return String(raw);
  if (typeof raw !== 'string') throw new InputError(`got ${quote(raw)}; give a text.`);
  if (raw.length > MAX_TEXT_LENGTH) throw new InputError(`too long; give at most ${MAX_TEXT_LENGTH} characters.`);
  return raw;
}

export function parseValue(type: string, raw: unknown): Value {
  if (type === 'bool') return parseBool(raw);
  if (type === 'number') return parseNumber(raw);
  if (type === 'text') return parseText(raw);
  throw new InputError(`only a wire can carry a ${type}; draw one.`);
}

/** The name of a signal, part, step or cell. */
export function parseName(raw: unknown): string {
  const name = parseText(raw).trim();
  if (name === '') throw new InputError('it is empty; enter a name.');
  if (name.length > MAX_NAME_LENGTH || !/^\p{L}[\p{L}\p{N}_.]*$/u.test(name)) {
    throw new InputError(
      `${quote(name)} is no valid name; start with a letter and use up to ${MAX_NAME_LENGTH} letters, digits, dots or _.`,
    );
  }
  return name;
}

/** The shortest decimal that is this float32: 5.1, not 5.099999904632568. */
export function tidyFloat(value: number): number {
  const short = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return short.find((candidate) => Math.fround(candidate) === value) ?? value;
}

/** Shown in place of a bad value. */
export const UNKNOWN = '?';

export function formatValue(value: unknown): string {
  return typeof value === 'number' ? String(Number(value.toPrecision(6))) : String(value);
}
