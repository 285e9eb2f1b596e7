// Where a value lies in a Modbus device and how it is coded, from the columns of a table.
import { InputError, quote } from '../../core/errors';
import { optional, setting, type SettingsOf } from '../../core/settings';
import type { ValueType } from '../../core/values';
import { checkedText } from '../common/settings';
import { ADDRESS_COUNT, AREAS, holdsBits, isWritable, type Area } from './protocol';

const DATA_TYPES = {
  bit: 'bit',
  int16: 'int16',
  uint16: 'uint16',
  int32: 'int32',
  uint32: 'uint32',
  float32: 'float32',
};
export type DataType = keyof typeof DATA_TYPES;
export type ByteOrder = 'ABCD' | 'CDAB' | 'BADC' | 'DCBA';

export interface Location {
  area: Area;
  /** As on the wire. */
  address: number;
  /** Of a register, from 0 for the lowest. */
  bit?: number;
  type: DataType;
  order: ByteOrder;
  scale: number;
  offset: number;
}

export const notationSetting = setting.choice({
  label: 'Addresses',
  help: "As the device's manual counts. Check this if every value is one register off.",
  options: {
    zero: 'count from 0, as on the wire',
    one: 'count from 1',
    reference: 'are references, such as 40001 or 300001',
  },
  initial: 'zero',
});
type Notation = typeof notationSetting.initial;

const ADDRESS = /^(0x[\da-f]{1,4}|\d{1,6})(?:\s*bit\s*(\d{1,2}))?$/i;
const FACTOR = { min: -1e12, max: 1e12, weight: 1.6 };

export const locationColumns = {
  area: setting.choice({
    label: 'Table',
    help: "One of Modbus's four. A reference names its own.",
    options: AREAS,
    initial: 'holding',
    when: { notation: ['zero', 'one'] },
    weight: 3.5,
  }),
  address: checkedText(
    { label: 'Address', help: 'Such as `7` or `0x1F`; `7 bit 3` for a bit of a register.', initial: '0', weight: 2 },
    (text) => {
      if (ADDRESS.test(text)) return text;
      throw new InputError(`${quote(text)} is no address; write one such as 7, 0x1F, or 7 bit 3.`);
    },
  ),
  type: setting.choice({
    label: 'Type',
    help: 'How it is coded.',
    options: DATA_TYPES,
    initial: 'uint16',
    weight: 2.3,
  }),
  order: setting.choice({
    label: 'Order',
    help: 'Of the bytes on the wire; A is the highest. CDAB is "low word first".',
    options: { ABCD: 'ABCD', CDAB: 'CDAB', BADC: 'BADC', DCBA: 'DCBA' },
    initial: 'ABCD',
    weight: 2.2,
  }),
  scale: optional(setting.number({ label: 'Scale', help: 'Signal = raw × scale + offset.', initial: 1, ...FACTOR })),
  offset: optional(setting.number({ label: 'Offset', help: 'Added after scaling.', initial: 0, ...FACTOR })),
};

const REFERENCE_AREAS: Readonly<Record<string, Area>> = { 0: 'coil', 1: 'discrete', 3: 'input', 4: 'holding' };

/** A reference has five digits or six. Spreadsheets drop a coil's leading zeros. */
function readReference(text: string): { area: Area; address: number } {
  const digits = text.padStart(5, '0');
  const area = /^\d+$/.test(text) ? REFERENCE_AREAS[digits.charAt(0)] : undefined;
  const address = Number(digits.slice(1)) - 1;
  if (area && address >= 0) return { area, address };
  throw new InputError(`${text} is no reference; they begin at 00001, 10001, 30001 and 40001. Or change "Addresses".`);
}

export function locate(row: SettingsOf<typeof locationColumns>, notation: Notation): Location {
  const [, number = '', bitText] = ADDRESS.exec(row.address) ?? [];
  const { area, address } =
    notation === 'reference'
      ? readReference(number)
      : { ...row, address: Number(number) - (notation === 'one' ? 1 : 0) };
  const { type, order, scale, offset } = row;
  const location = {
    area,
    address,
    type,
    order,
    scale,
    offset,
    ...(bitText !== undefined && { bit: Number(bitText) }),
  };
  if (address < 0 || address + widthOf(location) > ADDRESS_COUNT)
    throw new InputError(`address ${number} is outside the table; check it, and the setting "Addresses".`);
  if (holdsBits(area) && type !== 'bit') throw new InputError(`a ${AREAS[area]} is a bit; set the type to bit.`);
  if (bitText !== undefined && (holdsBits(area) || type !== 'bit' || Number(bitText) > 15))
    throw new InputError('a register has bits 0 to 15, of type bit; mend the address or the type.');
  if (scale === 0) throw new InputError('a scale of 0 loses the value; give 1 for none.');
  return location;
}

export function requireWritable({ area, bit }: Location): void {
  if (!isWritable(area))
    throw new InputError(`Modbus cannot write the ${AREAS[area]}s; use a coil or a holding register.`);
  if (bit !== undefined)
    throw new InputError('one bit of a register cannot be written; use the whole register, or a coil.');
}

/** In bits or registers. */
export function widthOf({ type }: Location): number {
  return type.endsWith('32') ? 2 : 1;
}

export function byAddress({ at: first }: { at: Location }, { at: second }: { at: Location }): number {
  return first.area.localeCompare(second.area) || first.address - second.address;
}

export function valueTypeOf({ type }: Location): ValueType {
  return type === 'bit' ? 'bool' : 'number';
}

/** Returns a function that throws when a location overlaps one that it was given before. */
export function overlapGuard(): (location: Location, unit?: number) => void {
  const takenBits = new Map<string, number>();
  return (location, unit = 0) => {
    const bits = location.bit === undefined ? 0xffff : 1 << location.bit;
    for (let address = location.address; address < location.address + widthOf(location); address++) {
      const key = `${unit} ${location.area} ${address}`;
      const taken = takenBits.get(key) ?? 0;
      if (taken & bits)
        throw new InputError('it overlaps an earlier row; move one. A 32-bit value takes two registers.');
      takenBits.set(key, taken | bits);
    }
  };
}
