import { InputError, quote } from '../../core/errors';
import { createSlot, type Slot } from '../../core/values';

/** The name that stands for the time in the step, in seconds. */
export const STEP_TIME = 'time';
const MAX_DEPTH = 20;
const KEYWORDS = ['and', 'or', 'not', 'true', 'false'];

const COMPARISONS = {
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '=': (left, right) => left === right,
  '<>': (left, right) => left !== right,
} satisfies Record<string, (left: number, right: number) => boolean>;

const SPELLINGS = new Map(
  Object.entries({ '&&': 'and', '&': 'and', '||': 'or', '|': 'or', '!': 'not', '==': '=', '!=': '<>' }),
);
const TOKEN = /\p{L}[\p{L}\p{N}_.]*|-?\d*\.?\d+(?:\s*m?s(?![\p{L}\p{N}_.]))?|&&|\|\||[<>=!]=|<>|\S/gu;

type Operand = string | number;

export type Condition =
  | { kind: 'constant'; value: boolean }
  | { kind: 'name'; name: string }
  | { kind: 'not'; operand: Condition }
  | { kind: 'and' | 'or'; operands: Condition[] }
  | { kind: 'compare'; operator: keyof typeof COMPARISONS; left: Operand; right: Operand };

export function isReserved(name: string): boolean {
  return name.toLowerCase() === STEP_TIME || KEYWORDS.includes(name.toLowerCase());
}

/** Reads such as `partThere and not (height > 4.5 or time >= 500ms)`. An empty text is always true. */
export function parseCondition(text: string): Condition {
  const tokens = (text.match(TOKEN) ?? []).map((token) =>
    isReserved(token) ? token.toLowerCase() : (SPELLINGS.get(token) ?? token),
  );
  return tokens.length === 0 ? { kind: 'constant', value: true } : new Parser(tokens).whole();
}

class Parser {
  private position = 0;

  constructor(private readonly tokens: readonly string[]) {}

  whole(): Condition {
    const condition = this.list('or', 0);
    if (this.position < this.tokens.length) throw this.expected('"and" or "or"');
    return condition;
  }

  private list(kind: 'and' | 'or', depth: number): Condition {
    const item = (): Condition => (kind === 'or' ? this.list('and', depth) : this.term(depth));
    const operands: [Condition, ...Condition[]] = [item()];
    while (this.take(kind)) operands.push(item());
    return operands.length === 1 ? operands[0] : { kind, operands };
  }

  private term(depth: number): Condition {
    if (depth > MAX_DEPTH) throw new InputError(`it nests more than ${MAX_DEPTH} deep; work out a part in a gate.`);
    if (this.take('not')) return { kind: 'not', operand: this.term(depth + 1) };
    if (this.take('true')) return { kind: 'constant', value: true };
    if (this.take('false')) return { kind: 'constant', value: false };
    if (this.take('(')) {
      const inner = this.list('or', depth + 1);
      if (!this.take(')')) throw this.expected('")"');
      return inner;
    }
    const left = this.operand();
    const operator = (Object.keys(COMPARISONS) as (keyof typeof COMPARISONS)[]).find((symbol) => this.take(symbol));
    if (operator) return { kind: 'compare', operator, left, right: this.operand() };
    if (typeof left === 'number' || left === STEP_TIME) throw this.expected('a comparison, as in "time >= 2"');
    return { kind: 'name', name: left };
  }

  private operand(): Operand {
    const token = this.tokens[this.position] ?? '';
    const isName = /^\p{L}/u.test(token) && !KEYWORDS.includes(token);
    const number = Number.parseFloat(token) / (token.endsWith('ms') ? 1000 : 1);
    if (!isName && Number.isNaN(number)) throw this.expected('a name or a number');
    this.position++;
    return isName ? token : number;
  }

  private take(token: string): boolean {
    if (this.tokens[this.position] !== token) return false;
    this.position++;
    return true;
  }

  private expected(what: string): InputError {
    const found = this.tokens[this.position];
    return new InputError(`found ${found === undefined ? 'its end' : quote(found)}; write ${what} there.`);
  }
}

/** The names that it reads, each with the type that its use implies. */
export function namesIn(condition: Condition): [name: string, type: 'bool' | 'number'][] {
  switch (condition.kind) {
    case 'constant':
      return [];
    case 'name':
      return [[condition.name, 'bool']];
    case 'not':
      return namesIn(condition.operand);
    case 'compare':
      return [condition.left, condition.right].flatMap((operand) =>
        typeof operand === 'string' && operand !== STEP_TIME ? [[operand, 'number']] : [],
      );
    default:
      return condition.operands.flatMap(namesIn);
  }
}

/** Undefined if bad values leave the answer open. */
export type Test = () => boolean | undefined;

/** Makes a test that allocates nothing when it runs. */
export function compileCondition(condition: Condition, slotOf: (name: string) => Readonly<Slot>): Test {
  switch (condition.kind) {
    case 'constant':
      return () => condition.value;
    case 'name': {
      const slot = slotOf(condition.name);
      return () => (slot.good ? slot.value === true : undefined);
    }
    case 'not': {
      const test = compileCondition(condition.operand, slotOf);
      return () => {
        const result = test();
        return result === undefined ? result : !result;
      };
    }
    case 'compare': {
      const numberSlot = (operand: Operand): Readonly<Slot<number>> =>
        (typeof operand === 'number' ? createSlot('number', operand) : slotOf(operand)) as Slot<number>;
      const left = numberSlot(condition.left);
      const right = numberSlot(condition.right);
      const compare = COMPARISONS[condition.operator];
      return () => (left.good && right.good ? compare(left.value, right.value) : undefined);
    }
    default: {
      const tests = condition.operands.map((operand) => compileCondition(operand, slotOf));
      const decisive = condition.kind === 'or';
      return () => {
        let isOpen = false;
        for (const test of tests) {
          const result = test();
          if (result === decisive) return decisive;
          isOpen ||= result === undefined;
        }
        return isOpen ? undefined : !decisive;
      };
    }
  }
}
