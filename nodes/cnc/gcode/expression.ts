// Values, with the operators and functions of RS274/NGC. Angles are in degrees.
import { InputError, quote } from '../../core/errors';
import { RAD_PER_DEG } from '../../core/maths';
import { beginsNumber, charCode, type Cursor } from './cursor';
import { checkExternal, externalName } from './externals';

export const MAX_NESTING = 20;
const LAST_NUMBERED = 5000;
const MAX_NAMED = 1000;
const EQUAL_WITHIN = 1e-4;
const MINUS = charCode('-');

type Operator = readonly [spellings: readonly string[], binding: number, apply: (a: number, b: number) => number];

export const areEqual = (a: number, b: number): boolean => Math.abs(a - b) < EQUAL_WITHIN;

/** A spelling stands before any shorter one that it begins with. */
const OPERATORS: readonly Operator[] = [
  [['**'], 5, (a, b) => a ** b],
  [['*'], 4, (a, b) => a * b],
  [['/'], 4, (a, b) => a / b],
  [['MOD'], 4, (a, b) => (a % b) + (a % b < 0 ? Math.abs(b) : 0)],
  [['+'], 3, (a, b) => a + b],
  [['-'], 3, (a, b) => a - b],
  [['EQ', '==', '='], 2, (a, b) => Number(areEqual(a, b))],
  [['NE', '!=', '<>'], 2, (a, b) => Number(!areEqual(a, b))],
  [['GE', '>='], 2, (a, b) => Number(a >= b)],
  [['LE', '<='], 2, (a, b) => Number(a <= b)],
  [['GT', '>'], 2, (a, b) => Number(a > b)],
  [['LT', '<'], 2, (a, b) => Number(a < b)],
  [['AND'], 1, (a, b) => Number(a !== 0 && b !== 0)],
  [['OR'], 1, (a, b) => Number(a !== 0 || b !== 0)],
  [['XOR'], 1, (a, b) => Number((a !== 0) !== (b !== 0))],
];

const FUNCTIONS = Object.entries<(value: number) => number>({
  ABS: Math.abs,
  ACOS: (value) => Math.acos(value) / RAD_PER_DEG,
  ASIN: (value) => Math.asin(value) / RAD_PER_DEG,
  COS: (value) => Math.cos(value * RAD_PER_DEG),
  EXP: Math.exp,
  FIX: Math.floor,
  FUP: Math.ceil,
  LN: Math.log,
  NOT: (value) => Number(value === 0),
  ROUND: (value) => Math.sign(value) * Math.round(Math.abs(value)),
  SIN: (value) => Math.sin(value * RAD_PER_DEG),
  SQRT: Math.sqrt,
  TAN: (value) => Math.tan(value * RAD_PER_DEG),
});

export const isExternal = (variable: string): boolean => variable.startsWith('EX');

/** Reads values, and keeps the variables: `#1`, `#<name>` and such as `EXW60`. */
export class Expressions {
  /** The line does not run, so only its form matters. */
  isSkipping = false;
  private readonly own = new Map<string, number>();
  /** What the program has given external parameters, and the path may not have reached yet. */
  private readonly ahead = new Map<string, number>();
  private namedCount = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly readExternal: (name: string) => number,
  ) {}

  /** What follows the letter of a word: operators need brackets there. */
  value(depth = 0): number {
    const { cursor } = this;
    const code = cursor.peek();
    if (beginsNumber(code)) return cursor.number();
    this.checkDepth(depth);
    if (code === MINUS) {
      cursor.offset++;
      return -this.value(depth + 1);
    }
    if (cursor.take('+')) return this.value(depth + 1);
    if (cursor.take('[')) return this.closed(depth);
    if (cursor.take('ATAN[')) return this.arcTangent(depth);
    for (const [name, apply] of FUNCTIONS)
      if (cursor.take(`${name}[`)) return this.finite(apply(this.closed(depth)), name);
    const variable = this.variable(depth);
    if (variable === undefined) throw cursor.unexpected('Give a number, a variable or [an expression] there.');
    return this.isSkipping ? 1 : this.get(variable);
  }

  /** Values joined by operators that bind at least so tightly. */
  expression(depth = 0, leastBinding = 1): number {
    let result = this.value(depth);
    for (;;) {
      const { offset } = this.cursor;
      const operator = OPERATORS.find(([spellings]) => spellings.some((spelling) => this.cursor.take(spelling)));
      if (!operator || operator[1] < leastBinding) {
        this.cursor.offset = offset;
        return result;
      }
      const [[name = ''], binding, apply] = operator;
      result = this.finite(apply(result, this.expression(depth, binding + 1)), `"${name}"`);
    }
  }

  /** The name of the variable that comes next, if one does. */
  variable(depth = 0): string | undefined {
    const { cursor } = this;
    if (cursor.take('#<')) return this.name();
    if (cursor.take('#')) {
      const number = this.value(depth + 1);
      if (this.isSkipping || (Number.isInteger(number) && number >= 1 && number <= LAST_NUMBERED)) return `#${number}`;
      throw new InputError(`#${number} is not supported. Use #1 to #${LAST_NUMBERED}, or #<a name>.`);
    }
    const prefix = ['EXB', 'EXW', 'EXL', 'EXF'].find((each) => cursor.take(each));
    return prefix && externalName(`${prefix}${beginsNumber(cursor.peek()) ? cursor.number() : ''}`);
  }

  get(variable: string): number {
    if (isExternal(variable)) return this.ahead.get(variable) ?? this.readExternal(variable);
    const value = this.own.get(variable);
    if (value !== undefined || !variable.startsWith('#<')) return value ?? 0;
    throw new InputError(`${quote(variable)} has no value yet. Give it one before this line.`);
  }

  set(variable: string, value: number): void {
    if (isExternal(variable)) checkExternal(variable, value);
    else if (variable.startsWith('#<') && !this.own.has(variable) && ++this.namedCount > MAX_NAMED)
      throw new InputError(`A program takes ${MAX_NAMED} named variables. Use fewer.`);
    (isExternal(variable) ? this.ahead : this.own).set(variable, value);
  }

  /** The path has caught up, so the flow's values count again. */
  forgetAhead(): void {
    this.ahead.clear();
  }

  private name(): string {
    const { cursor } = this;
    const [whole, name = ''] = /^([^<>]+)>/.exec(cursor.text.slice(cursor.offset, cursor.offset + 100)) ?? [];
    if (whole === undefined || /[\r\n]/.test(name)) throw cursor.unexpected('Write a named variable as #<name>.');
    cursor.offset += whole.length;
    return `#<${name.replace(/\s/g, '').toLowerCase()}>`;
  }

  private closed(depth: number): number {
    const result = this.expression(depth + 1);
    if (!this.cursor.take(']')) throw this.cursor.unexpected('Give an operator there, or the closing "]".');
    return result;
  }

  private arcTangent(depth: number): number {
    const rise = this.closed(depth);
    return Math.atan2(rise, this.cursor.take('/[') ? this.closed(depth) : 1) / RAD_PER_DEG;
  }

  private finite(result: number, operation: string): number {
    if (Number.isFinite(result) || this.isSkipping) return result;
    throw new InputError(`${operation} has no result for these values, as in a division by 0. Change them.`);
  }

  private checkDepth(depth: number): void {
    if (depth > MAX_NESTING) throw new InputError(`It is nested over ${MAX_NESTING} deep. Use a variable for a part.`);
  }
}
