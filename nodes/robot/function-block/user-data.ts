import { InputError, unknownName } from '../../core/errors';
import type { Slot, Value, ValueType } from '../../core/values';
import { USER_DATA } from '../client/registers';
import type { Echoes } from '../client/sample';
import type { UserData } from './program';

export interface Datum {
  /** Such as `real6`. */
  name: string;
  kind: 'bool' | 'int' | 'real';
  index: number;
  type: ValueType;
}

export const ALL_DATA: readonly Datum[] = (['bool', 'int', 'real'] as const).flatMap((kind) =>
  Array.from({ length: USER_DATA[`${kind}s`] }, (_, index): Datum => ({
    name: `${kind}${index}`,
    kind,
    index,
    type: kind === 'bool' ? 'bool' : 'number',
  })),
);

/** Reads a list such as `int0, real6`. */
export function dataIn(list: string): Datum[] {
  const names =
    list
      .toLowerCase()
      .replace(/\s+(?=\d)/g, '')
      .match(/[^\s,;]+/g) ?? [];
  return [...new Set(names)].map((name) => {
    const datum = ALL_DATA.find((each) => each.name === name);
    if (!datum)
      throw unknownName(
        'user data',
        name,
        ALL_DATA.map((each) => each.name),
      );
    return datum;
  });
}

export function requireInt32(name: string, value: number): number {
  if (value === (value | 0)) return value;
  throw new InputError(`${name} is ${value}. Give a whole number of 32 bits.`);
}

/** A copy of what these slots hold now, over the `reals` that are given. */
export function latch(
  sources: readonly { datum: Datum; slot: Readonly<Slot> }[],
  reals: readonly number[] = [],
): UserData {
  const data = { bools: [] as boolean[], ints: [] as number[], reals: [...reals] };
  for (const { datum, slot } of sources) {
    if (datum.kind === 'bool') data.bools[datum.index] = slot.value === true;
    else if (datum.kind === 'int') data.ints[datum.index] = requireInt32(datum.name, Number(slot.value));
    else data.reals[datum.index] = Number(slot.value);
  }
  return data;
}

export function answerTo({ kind, index }: Datum, echoes: Echoes | undefined): Value {
  return kind === 'bool' ? echoes?.bits[index] === 1 : ((kind === 'int' ? echoes?.ints : echoes?.reals)?.[index] ?? 0);
}
