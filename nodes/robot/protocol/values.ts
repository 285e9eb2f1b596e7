// The binary values of both RTDE and the primary interface: big-endian, with no padding.
import { InputError } from '../../core/errors';
import { viewOf } from './stream';

/** A boolean is 0 or 1. */
export type FieldValue = number | readonly number[];

interface Scalar {
  bytes: number;
  get(view: DataView, at: number): number;
  set(view: DataView, at: number, value: number): void;
}

const UINT8: Scalar = {
  bytes: 1,
  get: (view, at) => view.getUint8(at),
  set: (view, at, value) => view.setUint8(at, value),
};
const UINT32: Scalar = {
  bytes: 4,
  get: (view, at) => view.getUint32(at),
  set: (view, at, value) => view.setUint32(at, value),
};
const INT32: Scalar = {
  bytes: 4,
  get: (view, at) => view.getInt32(at),
  set: (view, at, value) => view.setInt32(at, value),
};
const FLOAT: Scalar = {
  bytes: 4,
  get: (view, at) => view.getFloat32(at),
  set: (view, at, value) => view.setFloat32(at, value),
};
const DOUBLE: Scalar = {
  bytes: 8,
  get: (view, at) => view.getFloat64(at),
  set: (view, at, value) => view.setFloat64(at, value),
};
const UINT64: Scalar = {
  bytes: 8,
  get: (view, at) => view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4),
  set(view, at, value): void {
    view.setUint32(at, Math.floor(value / 2 ** 32));
    view.setUint32(at + 4, value % 2 ** 32);
  },
};

const TYPES = {
  BOOL: [{ ...UINT8, get: (view, at) => Math.sign(view.getUint8(at)) }, 1],
  UINT8: [UINT8, 1],
  UINT32: [UINT32, 1],
  INT32: [INT32, 1],
  UINT64: [UINT64, 1],
  FLOAT: [FLOAT, 1],
  DOUBLE: [DOUBLE, 1],
  VECTOR3D: [DOUBLE, 3],
  VECTOR6D: [DOUBLE, 6],
  VECTOR6INT32: [INT32, 6],
  VECTOR6UINT32: [UINT32, 6],
} satisfies Record<string, readonly [Scalar, number]>;

export type FieldType = keyof typeof TYPES;

export function isFieldType(name: string): name is FieldType {
  return Object.hasOwn(TYPES, name);
}

/** The values of some types, one after the other. */
export class Layout {
  readonly bytes: number;
  private readonly fields: { scalar: Scalar; count: number; at: number }[];

  constructor(types: readonly FieldType[]) {
    let end = 0;
    this.fields = types.map((type) => {
      const [scalar, count] = TYPES[type];
      end += scalar.bytes * count;
      return { scalar, count, at: end - scalar.bytes * count };
    });
    this.bytes = end;
  }

  /** `room` bytes are left free before them. */
  pack(values: readonly FieldValue[], room = 0): Uint8Array {
    const bytes = new Uint8Array(room + this.bytes);
    const view = viewOf(bytes);
    this.fields.forEach(({ scalar, count, at }, index) => {
      const value = values[index] ?? 0;
      if (typeof value === 'number') return value === 0 || scalar.set(view, room + at, value);
      for (let part = 0; part < count; part++) scalar.set(view, room + at + part * scalar.bytes, value[part] ?? 0);
    });
    return bytes;
  }

  requireSize(bytes: Uint8Array): void {
    if (bytes.length !== this.bytes) throw new InputError(`it has ${bytes.length} bytes of values, not ${this.bytes}`);
  }

  unpack(bytes: Uint8Array): FieldValue[] {
    this.requireSize(bytes);
    const view = viewOf(bytes);
    return this.fields.map(({ scalar, count, at }) => {
      if (count === 1) return scalar.get(view, at);
      const parts: number[] = [];
      for (let part = 0; part < count; part++) parts.push(scalar.get(view, at + part * scalar.bytes));
      return parts;
    });
  }
}

/** Values of one type. */
export function packed(type: FieldType, ...values: FieldValue[]): Uint8Array {
  return new Layout(values.map(() => type)).pack(values);
}
