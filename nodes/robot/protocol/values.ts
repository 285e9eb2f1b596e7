// The binary values of both RTDE and the primary interface: big-endian, with no padding.
import { InputError } from '../../core/errors';
import { viewOf } from './stream';

/** A boolean is 0 or 1. */
export type FieldValue = number | readonly number[];

const SCALAR_BYTES = { bool: 1, uint8: 1, uint32: 4, int32: 4, float: 4, uint64: 8, double: 8 };
type Scalar = keyof typeof SCALAR_BYTES;

const TYPES = {
  BOOL: ['bool', 1],
  UINT8: ['uint8', 1],
  UINT32: ['uint32', 1],
  INT32: ['int32', 1],
  UINT64: ['uint64', 1],
  FLOAT: ['float', 1],
  DOUBLE: ['double', 1],
  VECTOR3D: ['double', 3],
  VECTOR6D: ['double', 6],
  VECTOR6INT32: ['int32', 6],
  VECTOR6UINT32: ['uint32', 6],
} satisfies Record<string, readonly [Scalar, number]>;
export type FieldType = keyof typeof TYPES;

export function isFieldType(name: string): name is FieldType {
  return Object.hasOwn(TYPES, name);
}

function read(view: DataView, scalar: Scalar, at: number): number {
  switch (scalar) {
    case 'double':
      return view.getFloat64(at);
    case 'int32':
      return view.getInt32(at);
    case 'bool':
      return Math.sign(view.getUint8(at));
    case 'uint8':
      return view.getUint8(at);
    case 'uint32':
      return view.getUint32(at);
    case 'float':
      return view.getFloat32(at);
    case 'uint64':
      return view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4);
  }
}

function write(view: DataView, scalar: Scalar, at: number, value: number): void {
  switch (scalar) {
    case 'double':
      return view.setFloat64(at, value);
    case 'int32':
    case 'uint32':
      return view.setInt32(at, value);
    case 'bool':
    case 'uint8':
      return view.setUint8(at, value);
    case 'float':
      return view.setFloat32(at, value);
    case 'uint64':
      view.setUint32(at, Math.floor(value / 2 ** 32));
      return view.setUint32(at + 4, value % 2 ** 32);
  }
}

const SLAB_BYTES = 64 * 1024;

/** Packages are cut from this, since a buffer of its own costs more than all the values of one. Nothing is reused. */
const slab = { view: new DataView(new ArrayBuffer(0)), used: 0 };

/** The values of some types, one after the other. */
export class Layout {
  readonly bytes: number;
  private readonly fields: { scalar: Scalar; size: number; count: number; at: number }[];

  constructor(types: readonly FieldType[]) {
    let end = 0;
    this.fields = types.map((type) => {
      const [scalar, count] = TYPES[type];
      const field = { scalar, size: SCALAR_BYTES[scalar], count, at: end };
      end += field.size * count;
      return field;
    });
    this.bytes = end;
  }

  /** `room` bytes are left free before them. */
  pack(values: readonly FieldValue[], room = 0): Uint8Array {
    const length = room + this.bytes;
    if (slab.used + length > slab.view.byteLength)
      Object.assign(slab, { view: new DataView(new ArrayBuffer(Math.max(SLAB_BYTES, length))), used: 0 });
    const { view, used: start } = slab;
    slab.used += length;
    let index = 0;
    for (const { scalar, size, count, at } of this.fields) {
      const value = values[index++] ?? 0;
      const first = start + room + at;
      if (typeof value !== 'number')
        for (let part = 0; part < count; part++) write(view, scalar, first + part * size, value[part] ?? 0);
      else if (value !== 0) write(view, scalar, first, value);
    }
    return new Uint8Array(view.buffer, start, length);
  }

  requireSize(bytes: Uint8Array): void {
    if (bytes.length !== this.bytes) throw new InputError(`it has ${bytes.length} bytes of values, not ${this.bytes}`);
  }

  unpack(bytes: Uint8Array): FieldValue[] {
    this.requireSize(bytes);
    const view = viewOf(bytes);
    return this.fields.map(({ scalar, size, count, at }) => {
      if (count === 1) return read(view, scalar, at);
      const parts = new Array<number>(count);
      for (let part = 0; part < count; part++) parts[part] = read(view, scalar, at + part * size);
      return parts;
    });
  }
}

/** Values of one type. */
export function packed(type: FieldType, ...values: FieldValue[]): Uint8Array {
  return new Layout(values.map(() => type)).pack(values);
}
