// What a script computes with. Values never change, so assigning one needs no copy.
import { InputError } from '../../core/errors';
import type { Six } from '../kinematics/frames';

export class Pose {
  constructor(readonly six: Six) {}
}

export class ThreadHandle {
  constructor(readonly id: number) {}
}

export type ScriptValue = boolean | number | string | Pose | ThreadHandle | readonly ScriptValue[] | undefined;

function isList(value: ScriptValue): value is readonly ScriptValue[] {
  return Array.isArray(value);
}

export function shown(value: ScriptValue): string {
  if (value instanceof Pose) return `p${shown(value.six)}`;
  if (isList(value)) return `[${value.map(shown).join(', ')}]`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return value === undefined ? 'None' : value instanceof ThreadHandle ? 'a thread' : String(value);
}

export function refuse(wanted: string, value: ScriptValue): never {
  throw new InputError(`expected ${wanted}, but got ${shown(value).slice(0, 60)}`);
}

export const asBool = (value: ScriptValue): boolean =>
  typeof value === 'boolean' ? value : refuse('True or False', value);
export const asNumber = (value: ScriptValue): number => (typeof value === 'number' ? value : refuse('a number', value));
export const asPose = (value: ScriptValue): Six => (value instanceof Pose ? value.six : refuse('a pose, p[…]', value));

export function asIndex(value: ScriptValue, count: number): number {
  const isIndex = typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < count;
  return isIndex ? value : refuse(`a whole number from 0 to ${count - 1}`, value);
}

export function asSix(value: ScriptValue): Six {
  return isList(value) && value.length === 6 ? (value.map(asNumber) as unknown as Six) : refuse('six numbers', value);
}

function elementsOf(value: ScriptValue): readonly ScriptValue[] {
  return value instanceof Pose ? value.six : isList(value) ? value : refuse('a list or a pose', value);
}

function listOf(elements: readonly ScriptValue[]): ScriptValue {
  return elements.some(isList) ? refuse('a flat list', 'a list in a list') : elements;
}

export function withElement(whole: ScriptValue, index: ScriptValue, element: ScriptValue): ScriptValue {
  const elements = elementsOf(whole);
  const changed = elements.with(asIndex(index, elements.length), element);
  return whole instanceof Pose ? new Pose(asSix(changed)) : listOf(changed);
}

function finite(result: number): number {
  if (Number.isFinite(result)) return result;
  throw new InputError('the result is no number; check for a division by zero');
}

const areEqual = (a: ScriptValue, b: ScriptValue): boolean => (typeof a === 'object' ? shown(a) === shown(b) : a === b);

type Operation = (operands: readonly ScriptValue[]) => ScriptValue;

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': ([a, b]) => finite(asNumber(a) + asNumber(b)),
  '-': ([a, b]) => finite(asNumber(a) - asNumber(b)),
  '*': ([a, b]) => finite(asNumber(a) * asNumber(b)),
  '/': ([a, b]) => finite(asNumber(a) / asNumber(b)),
  '%': ([a, b]) => finite(asNumber(a) % asNumber(b)),
  '==': ([a, b]) => areEqual(a, b),
  '!=': ([a, b]) => !areEqual(a, b),
  '<': ([a, b]) => asNumber(a) < asNumber(b),
  '<=': ([a, b]) => asNumber(a) <= asNumber(b),
  '>': ([a, b]) => asNumber(a) > asNumber(b),
  '>=': ([a, b]) => asNumber(a) >= asNumber(b),
  and: ([a, b]) => Number(asBool(a)) + Number(asBool(b)) === 2,
  or: ([a, b]) => Number(asBool(a)) + Number(asBool(b)) > 0,
  not: ([a]) => !asBool(a),
  negate: ([a]) => -asNumber(a),
  keep: ([a]) => asNumber(a),
  list: listOf,
  pose: (elements) => new Pose(asSix(elements)),
  index: ([whole, index]) => elementsOf(whole)[asIndex(index, elementsOf(whole).length)],
};
