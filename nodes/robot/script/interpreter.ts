import { InputError } from '../../core/errors';
import { link, type Builtin, type Call, type Timed } from './linking';
import { ScriptError, type Expression, type Place, type Routine, type Script, type Statement } from './syntax';
import { asBool, OPERATIONS, refuse, ThreadHandle, withElement, type ScriptValue } from './values';

const MAX_STATEMENTS_PER_CYCLE = 20_000;
const MAX_CALL_DEPTH = 50;
const MAX_THREADS = 50;

/** A loop that never waits. A real controller answers that with a protective stop. */
export class RunawayError extends ScriptError {}

interface Scope {
  /** At the program's first level, these are the globals. */
  locals: Map<string, ScriptValue>;
  depth: number;
}

/** An expression that never waits, ready to be evaluated. */
type Instant = (scope: Scope) => ScriptValue;

/** What ends a block early. */
type Jump = 'break' | 'continue' | { returned: ScriptValue } | undefined;

/** Runs a script, a cycle at a time. Its threads take turns wherever one waits. */
export class Interpreter<Robot> {
  /** The line that was begun last. */
  place: Place = { line: 0, column: 0 };
  private readonly globals = new Map<string, ScriptValue>();
  private readonly threads = new Map<number, Timed<unknown>>();
  private readonly orders: Map<Call, number[]>;
  /** Null for one that takes time. */
  private readonly instants = new Map<Expression, Instant | null>();
  private threadsBegun = 0;
  private runningThread = -1;
  private statementsLeft = 0;
  private isHalted = false;

  /** Throws a ScriptError for a name that is not known. */
  constructor(
    readonly script: Script,
    private readonly builtins: ReadonlyMap<string, Builtin<Robot>>,
    private readonly robot: Robot,
  ) {
    this.orders = link(script, builtins);
    this.begin(script.body, this.globals);
  }

  /** False once it has ended. Throws a ScriptError. */
  cycle(): boolean {
    this.statementsLeft = MAX_STATEMENTS_PER_CYCLE;
    try {
      for (const [id, thread] of this.threads) {
        this.runningThread = id;
        if (thread.next().done) this.threads.delete(id);
        if (this.isHalted || !this.threads.has(0)) return false;
      }
      return true;
    } catch (error) {
      // A RangeError is our own stack, which a deep expression in a deep recursion can fill.
      const isScripts = error instanceof InputError || error instanceof RangeError;
      throw isScripts && !(error instanceof ScriptError) ? new ScriptError(this.place, error.message) : error;
    } finally {
      this.runningThread = -1;
    }
  }

  /** Lets each thread tidy up, as a move does by braking. */
  end(): void {
    for (const id of this.threads.keys()) this.kill(id);
  }

  private begin(body: readonly Statement[], locals: Scope['locals']): ThreadHandle {
    if (this.threads.size >= MAX_THREADS) throw new InputError(`over ${MAX_THREADS} threads run; join or kill some`);
    this.threads.set(this.threadsBegun, this.block(body, { locals, depth: 0 }));
    return new ThreadHandle(this.threadsBegun++);
  }

  private kill(id: number): void {
    if (id !== this.runningThread) this.threads.get(id)?.return(undefined);
    this.threads.delete(id);
  }

  private *block(body: readonly Statement[], scope: Scope): Timed<Jump> {
    for (const statement of body) {
      this.count(statement);
      if (this.executeNow(statement, scope)) continue;
      const jump = yield* this.execute(statement, scope);
      if (jump) return jump;
    }
    return undefined;
  }

  private count(statement: Statement): void {
    this.place = statement;
    if (--this.statementsLeft < 0)
      throw new RunawayError(statement, 'the program never waits; put sync() or sleep() into its loop');
  }

  /** Most statements and expressions never wait, and a generator for each would be slow. False if this one may. */
  private executeNow(statement: Statement, scope: Scope): boolean {
    if (statement.kind !== 'evaluate' && (statement.kind !== 'assign' || statement.index)) return false;
    const instant = this.instantOf(statement.value);
    if (!instant) return false;
    const value = instant(scope);
    if (statement.kind === 'assign') this.variablesFor(statement, scope).set(statement.name, value);
    return true;
  }

  private *execute(statement: Statement, scope: Scope): Timed<Jump> {
    switch (statement.kind) {
      case 'nothing':
        return undefined;
      case 'break':
      case 'continue':
        return statement.kind;
      case 'halt':
        this.isHalted = true;
        yield;
        return undefined;
      case 'return':
        return { returned: statement.value && (yield* this.evaluate(statement.value, scope)) };
      case 'if':
        for (const { condition, body } of statement.branches) {
          this.place = condition;
          if (this.holdsNow(condition, scope) ?? asBool(yield* this.evaluate(condition, scope)))
            return yield* this.block(body, scope);
        }
        return yield* this.block(statement.otherwise, scope);
      case 'while':
        while (this.holdsNow(statement.condition, scope) ?? asBool(yield* this.evaluate(statement.condition, scope))) {
          const jump = yield* this.block(statement.body, scope);
          if (jump === 'break') break;
          if (typeof jump === 'object') return jump;
          this.count(statement);
        }
        return undefined;
      default:
        yield* this.use(statement, yield* this.evaluate(statement.value, scope), scope);
        return undefined;
    }
  }

  private *use(statement: Extract<Statement, { value: Expression }>, value: ScriptValue, scope: Scope): Timed {
    if (statement.kind === 'evaluate') return;
    if (statement.kind === 'assign') {
      const { name, index } = statement;
      const variables = this.variablesFor(statement, scope);
      const assigned = index ? withElement(this.read(name, scope), yield* this.evaluate(index, scope), value) : value;
      variables.set(name, assigned);
      return;
    }
    const { id } = value instanceof ThreadHandle ? value : refuse('a thread', value);
    if (statement.kind === 'kill') this.kill(id);
    // A thread that has killed itself must not go on either.
    while (this.threads.has(id) || id === this.runningThread) yield;
  }

  private variablesFor({ name, scope }: Extract<Statement, { kind: 'assign' }>, { locals }: Scope): Scope['locals'] {
    const isGlobal = scope ? scope === 'global' : !locals.has(name) && this.globals.has(name);
    return isGlobal ? this.globals : locals;
  }

  private read(name: string, { locals }: Scope): ScriptValue {
    const value = locals.get(name) ?? this.globals.get(name);
    if (value === undefined) throw new InputError(`the variable ${name} has no value yet`);
    return value;
  }

  /** Undefined for a condition that takes time. */
  private holdsNow(condition: Expression, scope: Scope): boolean | undefined {
    const instant = this.instantOf(condition);
    return instant ? asBool(instant(scope)) : undefined;
  }

  private *evaluate(expression: Expression, scope: Scope): Timed<ScriptValue> {
    const instant = this.instantOf(expression);
    if (instant || !('operands' in expression)) return instant?.(scope);
    const operands: ScriptValue[] = [];
    for (const operand of expression.operands) operands.push(yield* this.evaluate(operand, scope));
    // An operand that called a function has left the place in that.
    this.place = expression;
    if (expression.kind === 'operation') return OPERATIONS[expression.operator]?.(operands);
    const values = this.ordered(expression, operands);
    const routine = this.script.routines.get(expression.name);
    if (routine) return yield* this.call(routine, values, scope);
    const builtin = this.builtins.get(expression.name);
    if (!builtin || 'now' in builtin) return builtin?.now(this.robot, values) as ScriptValue;
    yield* builtin.timed(this.robot, values);
    return undefined;
  }

  private instantOf(expression: Expression): Instant | null {
    let instant = this.instants.get(expression);
    if (instant === undefined) this.instants.set(expression, (instant = this.prepare(expression)));
    return instant;
  }

  private prepare(expression: Expression): Instant | null {
    if (expression.kind === 'value') {
      const { value } = expression;
      return () => value;
    }
    if (expression.kind === 'name') {
      const { name } = expression;
      return (scope) => this.read(name, scope);
    }
    if (expression.kind === 'run')
      return () => this.begin(this.script.routines.get(expression.name)?.body ?? [], new Map());
    const operands = expression.operands.map((operand) => this.instantOf(operand));
    if (!operands.every((operand) => operand !== null)) return null;
    const valuesIn = (scope: Scope): ScriptValue[] => operands.map((operand) => operand(scope));
    if (expression.kind === 'operation') {
      const operation = OPERATIONS[expression.operator];
      return (scope) => operation?.(valuesIn(scope));
    }
    const builtin = this.script.routines.has(expression.name) ? undefined : this.builtins.get(expression.name);
    if (!builtin || 'timed' in builtin) return null;
    return (scope) => builtin.now(this.robot, this.ordered(expression, valuesIn(scope))) as ScriptValue;
  }

  private ordered(call: Call, operands: readonly ScriptValue[]): ScriptValue[] {
    return this.orders.get(call)?.map((index) => (index < 0 ? undefined : operands[index])) ?? [];
  }

  private *call({ parameters, body }: Routine, values: readonly ScriptValue[], { depth }: Scope): Timed<ScriptValue> {
    if (depth >= MAX_CALL_DEPTH)
      throw new InputError(`calls are nested over ${MAX_CALL_DEPTH} deep; check for an endless recursion`);
    const scope = { locals: new Map<string, ScriptValue>(), depth: depth + 1 };
    for (const [index, { name, initial }] of parameters.entries())
      scope.locals.set(name, values[index] ?? (initial && (yield* this.evaluate(initial, scope))));
    const jump = yield* this.block(body, scope);
    return typeof jump === 'object' ? jump.returned : undefined;
  }
}
