// Checks a script's names and arguments before it starts, as a controller's compiler does.
import { quote } from '../../core/errors';
import { ScriptError, type Expression, type Script } from './syntax';
import type { ScriptValue } from './values';

/** Work that yields once for each of the controller's cycles. */
export type Timed<Result = void> = Generator<undefined, Result, undefined>;

export type Builtin<Robot> = {
  /** A name that ends in `?` may be left out. */
  parameters: string;
} & (
  | { now: (robot: Robot, values: readonly ScriptValue[]) => unknown }
  | { timed: (robot: Robot, values: readonly ScriptValue[]) => Timed }
);

export type Call = Extract<Expression, { kind: 'call' }>;

/** For each parameter, the number of the call's operand that it gets; -1 for none. */
function operandOrder({ name, names, ...place }: Call, parameters: readonly string[]): number[] {
  const bare = parameters.map((parameter) => parameter.replace('?', ''));
  const targets = names.map((each, index) => (each === '' ? bare[index] : each));
  const stray = targets.findIndex((target, index) => !bare.includes(target ?? '') || targets.indexOf(target) !== index);
  if (stray >= 0)
    throw new ScriptError(place, `${name}(${bare.join(', ')}) has no place for its argument ${stray + 1}`);
  const missing = parameters.find((parameter) => !parameter.endsWith('?') && !targets.includes(parameter));
  if (missing !== undefined) throw new ScriptError(place, `${name}() needs its argument ${quote(missing)}`);
  return bare.map((parameter) => targets.indexOf(parameter));
}

/** Throws a ScriptError. Returns the order of each call's operands. */
export function link<Robot>(script: Script, builtins: ReadonlyMap<string, Builtin<Robot>>): Map<Call, number[]> {
  const orders = new Map<Call, number[]>();
  for (const use of script.uses) {
    const routine = script.routines.get(use.name);
    const parameters = routine
      ? routine.parameters.map(({ name, initial }) => (initial ? `${name}?` : name))
      : (builtins.get(use.name)?.parameters.match(/\S+/g) ?? (builtins.has(use.name) ? [] : undefined));
    const isKnown =
      use.kind === 'name'
        ? script.variables.has(use.name)
        : parameters && (use.kind === 'run') === (routine?.isThread ?? false);
    if (!isKnown) throw new ScriptError(use, `compile_error_name_not_found:${use.name}:`);
    if (use.kind === 'call') orders.set(use, operandOrder(use, parameters ?? []));
  }
  return orders;
}
