import { quote } from '../../core/errors';
import { ScriptError, type Expression, type Place, type Routine, type Script, type Statement } from './syntax';
import { Tokens } from './tokens';

export const MAX_SCRIPT_LENGTH = 1_000_000;
const MAX_NESTING = 100;
/** From the loosest to the tightest. `not` stands between `and` and the comparisons. */
const OPERATORS = [['or'], ['and'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/', '%']];
const COMPARISON_LEVEL = 2;
const KEYWORDS = new Set(
  'def sec thread end if elif else while for return break continue halt run join kill global local and or not True False'.split(
    ' ',
  ),
);

class Parser {
  private readonly script: Script = {
    name: 'script',
    isSecondary: false,
    body: [],
    routines: new Map(),
    uses: [],
    variables: new Set(),
  };
  private nesting = 0;
  private loops = 0;

  constructor(private readonly tokens: Tokens) {}

  /** A `def` or `sec` block, or one bare statement. */
  program(): Script {
    const { tokens, script } = this;
    const opening = tokens.accept('def', 'sec');
    if (opening) {
      script.name = this.name();
      script.isSecondary = opening.text === 'sec';
      for (const symbol of '()') tokens.expect(symbol);
      script.body = this.block('end');
      tokens.next();
      tokens.accept('\n');
    } else {
      script.body = [this.line()];
    }
    if (tokens.peek().kind !== 'end') tokens.refuse('the end of the script');
    return script;
  }

  private deeper(): void {
    if (++this.nesting > MAX_NESTING)
      throw new ScriptError(this.tokens.peek(), `it is nested over ${MAX_NESTING} deep; split it up`);
  }

  /** Up to one of these words, which it leaves. */
  private block(...closers: string[]): Statement[] {
    const { tokens } = this;
    const body: Statement[] = [];
    tokens.expect(':');
    tokens.expect('\n');
    this.deeper();
    while (!closers.includes(tokens.peek().text))
      body.push(tokens.peek().kind === 'end' ? tokens.refuse('"end"') : this.line());
    this.nesting--;
    return body;
  }

  private line(): Statement {
    const statement = this.statement();
    this.tokens.expect('\n');
    return statement;
  }

  private statement(): Statement {
    const { tokens } = this;
    const { line, column, text } = tokens.peek();
    const place = { line, column };
    if (tokens.accept('def', 'thread')) return this.routine(place, text === 'thread');
    if (tokens.accept('if')) return this.choice(place);
    if (tokens.accept('while')) return this.loop(place);
    if (tokens.accept('return'))
      return { ...place, kind: 'return', value: tokens.peek().text === '\n' ? undefined : this.expression() };
    if (tokens.accept('join', 'kill')) return { ...place, kind: text as 'join' | 'kill', value: this.expression() };
    // Threads take turns only where they wait, so every section is critical already.
    if (tokens.accept('enter_critical', 'exit_critical')) return { ...place, kind: 'nothing' };
    if (tokens.accept('break', 'continue', 'halt')) {
      if (text !== 'halt' && this.loops === 0)
        throw new ScriptError(place, `syntax error: ${quote(text)} is outside a loop`);
      return { ...place, kind: text as 'break' | 'continue' | 'halt' };
    }
    return this.assignment(place);
  }

  private routine(place: Place, isThread: boolean): Statement {
    const { tokens, script, loops } = this;
    const name = this.name();
    if (script.routines.has(name)) throw new ScriptError(place, `${quote(name)} is defined twice; rename one`);
    tokens.expect('(');
    const parameters: Routine['parameters'] = this.list(')', () => ({
      name: isThread ? tokens.refuse('")"') : this.name(),
      initial: tokens.accept('=') && this.expression(),
    }));
    for (const parameter of parameters) script.variables.add(parameter.name);
    this.loops = 0;
    script.routines.set(name, { ...place, name, isThread, parameters, body: this.block('end') });
    this.loops = loops;
    tokens.next();
    return { ...place, kind: 'nothing' };
  }

  private choice(place: Place): Statement {
    const branches = [];
    do branches.push({ condition: this.expression(), body: this.block('elif', 'else', 'end') });
    while (this.tokens.accept('elif'));
    const otherwise = this.tokens.accept('else') ? this.block('end') : [];
    this.tokens.expect('end');
    return { ...place, kind: 'if', branches, otherwise };
  }

  private loop(place: Place): Statement {
    const condition = this.expression();
    this.loops++;
    const body = this.block('end');
    this.loops--;
    this.tokens.next();
    return { ...place, kind: 'while', condition, body };
  }

  private assignment(place: Place): Statement {
    const { tokens, script } = this;
    const scope = tokens.accept('global', 'local')?.text;
    if (scope !== undefined || tokens.peek(1).text === '=') {
      const name = this.name();
      tokens.expect('=');
      script.variables.add(name);
      return { ...place, kind: 'assign', name, scope, value: this.expression() };
    }
    const value = this.expression();
    const [list, index] = value.kind === 'operation' && value.operator === 'index' ? value.operands : [];
    if (list?.kind === 'name' && tokens.accept('='))
      return { ...place, kind: 'assign', name: list.name, index, value: this.expression() };
    return { ...place, kind: 'evaluate', value };
  }

  private expression(level = 0): Expression {
    const { tokens, nesting } = this;
    const operators = OPERATORS[level];
    const negation = level === COMPARISON_LEVEL ? tokens.accept('not') : !operators && tokens.accept('-', '+');
    if (level === 0 || negation) this.deeper();
    let left = negation
      ? operation(
          negation,
          negation.text === '-' ? 'negate' : negation.text === '+' ? 'keep' : 'not',
          this.expression(level),
        )
      : operators
        ? this.expression(level + 1)
        : this.primary();
    for (let token; (token = tokens.accept(...(operators ?? ['['])));) {
      this.deeper();
      left = operation(token, operators ? token.text : 'index', left, this.expression(operators ? level + 1 : 0));
      if (!operators) tokens.expect(']');
    }
    this.nesting = nesting;
    return left;
  }

  private primary(): Expression {
    const { tokens } = this;
    const { line, column, kind, text } = tokens.peek();
    const place = { line, column };
    if (kind === 'number' || kind === 'string' || text === 'True' || text === 'False') {
      tokens.next();
      return {
        ...place,
        kind: 'value',
        value: kind === 'number' ? Number(text) : kind === 'string' ? text.slice(1, -1) : text === 'True',
      };
    }
    if (tokens.accept('(')) {
      const inner = this.expression();
      tokens.expect(')');
      return inner;
    }
    // `p[0]` is an element of a variable p, and `p[1, 2, …]` a pose.
    const isPose = text === 'p' && tokens.peek(1).text === '[' && tokens.peek(3).text !== ']';
    if (isPose) tokens.next();
    if (tokens.accept('['))
      return {
        ...place,
        kind: 'operation',
        operator: isPose ? 'pose' : 'list',
        operands: this.list(']', () => this.expression()),
      };
    return this.use(place);
  }

  private use(place: Place): Expression {
    const { tokens } = this;
    const isRun = tokens.accept('run') !== undefined;
    const name = this.name('a value');
    let use: Script['uses'][number] = { ...place, kind: isRun ? 'run' : 'name', name };
    if (isRun) for (const symbol of '()') tokens.expect(symbol);
    else if (tokens.accept('(')) {
      const names: string[] = [];
      const operands = this.list(')', () => {
        names.push(tokens.peek(1).text === '=' ? this.name() : '');
        if (names.at(-1) !== '') tokens.next();
        return this.expression();
      });
      use = { ...place, kind: 'call', name, operands, names };
    }
    this.script.uses.push(use);
    return use;
  }

  private list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.tokens.accept(closer)) {
      if (items.length > 0 && !this.tokens.accept(',')) this.tokens.refuse(`"," or ${quote(closer)}`);
      items.push(item());
    }
    return items;
  }

  private name(expected = 'a name'): string {
    const { kind, text } = this.tokens.peek();
    return kind === 'word' && !KEYWORDS.has(text) ? this.tokens.next().text : this.tokens.refuse(expected);
  }
}

function operation({ line, column }: Place, operator: string, ...operands: Expression[]): Expression {
  return { line, column, kind: 'operation', operator, operands };
}

/** Throws a ScriptError. */
export function parseScript(source: string): Script {
  if (source.length > MAX_SCRIPT_LENGTH)
    throw new ScriptError({ line: 1, column: 1 }, `it has over ${MAX_SCRIPT_LENGTH} characters`);
  return new Parser(new Tokens(source)).program();
}
