// Which numbers the variables of a server can hold.
import { tidyFloat } from '../../core/values';
import type { Capacity } from '../common/points';

const MAX_FLOAT = 3.4028234e38;

const RANGES = {
  SByte: [-128, 127],
  Byte: [0, 255],
  Int16: [-32_768, 32_767],
  UInt16: [0, 65_535],
  Int32: [-(2 ** 31), 2 ** 31 - 1],
  UInt32: [0, 2 ** 32 - 1],
  Int64: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  UInt64: [0, Number.MAX_SAFE_INTEGER],
  Float: [-MAX_FLOAT, MAX_FLOAT],
  Double: [-Number.MAX_VALUE, Number.MAX_VALUE],
} as const;

export type NumberType = keyof typeof RANGES;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(RANGES, name);
}

export function capacityOf(type: NumberType): Capacity {
  const [least, most] = RANGES[type];
  const nearest = (value: unknown): number => {
    if (type === 'Double') return Number(value);
    return type === 'Float' ? tidyFloat(Math.fround(Number(value))) : Math.round(Number(value)) + 0;
  };
  return { range: `${least} to ${most}`, nearest, fits: (value) => nearest(value) >= least && nearest(value) <= most };
}
