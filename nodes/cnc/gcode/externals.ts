// The parameters that a program shares with the flow.
import { InputError, quote } from '../../core/errors';
import { clamp } from '../../core/maths';
import { own } from '../../core/records';

const LAST_INDEX = 99;
const WHOLE_RANGES: Readonly<Record<string, readonly [min: number, max: number]>> = {
  B: [0, 255],
  W: [0, 65_535],
  L: [-(2 ** 31), 2 ** 31 - 1],
};

/** Those that the drill head reads. S sets the speed too. */
export const DRILLING = { rpm: 'EXW60', feed: 'EXF61', depth: 'EXF62', mills: 'EXB60' } as const;

/** M60 goes this deep on a machine whose flow does not give EXF62. */
export const USUAL_DEPTH_MM = 10;

/** Gives such as `EXW60`. */
export function externalName(text: string): string {
  const [, type, index] = /^EX([BWLF])\s*(\d+)$/.exec(text.trim().toUpperCase()) ?? [];
  if (type !== undefined && Number(index) <= LAST_INDEX) return `EX${type}${Number(index)}`;
  throw new InputError(`${quote(text)} is no external parameter. Give EXB, EXW, EXL or EXF, and 0 to ${LAST_INDEX}.`);
}

/** The nearest value that it can hold. */
export function fitExternal(name: string, value: number): number {
  const range = own(WHOLE_RANGES, name.charAt(2));
  return range ? clamp(Math.round(value), ...range) : value;
}

export function checkExternal(name: string, value: number): void {
  if (fitExternal(name, value) === value) return;
  const range = own(WHOLE_RANGES, name.charAt(2))?.join(' to ') ?? '';
  throw new InputError(`${name} cannot hold ${value}. Give a whole number from ${range}.`);
}
