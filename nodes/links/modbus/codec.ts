import { tidyFloat, type Value } from '../../core/values';
import type { Capacity } from '../common/points';
import { widthOf, type DataType, type Location } from './location';

const MAX_FLOAT32 = 3.4028234e38;
const RANGES: Readonly<Record<Exclude<DataType, 'bit'>, readonly [number, number]>> = {
  int16: [-(2 ** 15), 2 ** 15 - 1],
  uint16: [0, 2 ** 16 - 1],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  float32: [-MAX_FLOAT32, MAX_FLOAT32],
};

const scratch = new DataView(new ArrayBuffer(4));

/** Where in the scratch buffer a register goes, and whether its bytes are swapped. */
function placeOf(location: Location, index: number): [byteOffset: number, swapped: boolean] {
  const { order } = location;
  const isLowFirst = widthOf(location) === 2 && (order === 'CDAB' || order === 'DCBA');
  return [2 * (isLowFirst ? 1 - index : index), order === 'BADC' || order === 'DCBA'];
}

/** From the bits or registers that begin at `start`. A float may come out as NaN or infinite. */
export function decode(location: Location, values: readonly number[], start: number): Value {
  const { type, bit, scale, offset } = location;
  for (let index = 0; index < widthOf(location); index++) {
    const [byteOffset, swapped] = placeOf(location, index);
    scratch.setUint16(byteOffset, values[start + index] ?? 0, swapped);
  }
  if (type === 'bit') return (scratch.getUint16(0) & (bit === undefined ? 0xffff : 1 << bit)) !== 0;
  const raw = readScratch(type);
  // Fifteen digits keep 3 × 0.1 at 0.3.
  return scale === 1 && offset === 0 ? raw : Number((raw * scale + offset).toPrecision(15));
}

function readScratch(type: Exclude<DataType, 'bit'>): number {
  switch (type) {
    case 'int16':
      return scratch.getInt16(0);
    case 'uint16':
      return scratch.getUint16(0);
    case 'int32':
      return scratch.getInt32(0);
    case 'uint32':
      return scratch.getUint32(0);
    case 'float32':
      return tidyFloat(scratch.getFloat32(0));
  }
}

/** Undefined for a bit. */
export function capacityOf(location: Location): Capacity | undefined {
  const { type, scale, offset } = location;
  if (type === 'bit') return undefined;
  const [least, most] = RANGES[type];
  const ends = [least, most].map((raw) => Number((raw * scale + offset).toPrecision(10)));
  return {
    range: `${Math.min(...ends)} to ${Math.max(...ends)}`,
    fits(value): boolean {
      const raw = Math.round((Number(value) - offset) / scale);
      return raw >= least && raw <= most;
    },
    nearest: (value) => decode(location, encode(location, value), 0),
    blank: offset,
  };
}

/** An integer is rounded, and held at the ends of its range rather than wrapped. */
export function encode(location: Location, value: Value): number[] {
  const { type, bit, scale, offset } = location;
  const raw = (Number(value) - offset) / scale;
  if (type === 'bit' && bit === undefined) return [Number(value === true)];
  if (type === 'bit') scratch.setUint16(0, Number(value === true) << (bit ?? 0));
  else if (type === 'float32') scratch.setFloat32(0, raw);
  else {
    const whole = Math.min(RANGES[type][1], Math.max(RANGES[type][0], Math.round(raw)));
    if (widthOf(location) === 2) scratch.setUint32(0, whole);
    else scratch.setUint16(0, whole);
  }
  const first = scratch.getUint16(...placeOf(location, 0));
  return widthOf(location) === 1 ? [first] : [first, scratch.getUint16(...placeOf(location, 1))];
}
