// What RTDE clients can write to the simulator.
import { clamp } from '../../core/maths';
import type { FieldType, FieldValue } from '../protocol/values';
import { BIT_COUNT, WORD_COUNT, type Bank, type Registers } from './registers';

const FIRST_SINGLE_BIT = 64;
const FIRST_UPPER_WORD = 24;

export interface Field {
  type: FieldType;
  /** The first version that has it. */
  since?: readonly [major: number, minor: number];
}

interface RegisterField extends Field {
  /** A fieldbus adapter owns it. */
  isLower: boolean;
  get(bank: Bank): number;
  set(bank: Bank, value: number): void;
}

function words(kind: 'ints' | 'reals', name: string, type: FieldType): [string, RegisterField][] {
  return Array.from({ length: WORD_COUNT }, (_, n) => [
    `${name}_register_${n}`,
    {
      type,
      isLower: n < FIRST_UPPER_WORD,
      since: n < FIRST_UPPER_WORD ? undefined : [5, 3],
      // Spelled out, since a look-up by `kind` is slow, and a package has dozens of these.
      get: (bank) => (kind === 'ints' ? bank.ints[n] : bank.reals[n]) ?? 0,
      set: (bank, value) => (kind === 'ints' ? (bank.ints[n] = value) : (bank.reals[n] = value)),
    },
  ]);
}

function packedBits(first: number): [string, RegisterField] {
  const get = ({ bits }: Bank): number =>
    bits.subarray(first, first + 32).reduce((word, bit, index) => word + bit * 2 ** index, 0);
  const set = ({ bits }: Bank, word: number): void =>
    bits.set(
      Array.from({ length: 32 }, (_, index) => (word >>> index) & 1),
      first,
    );
  return [`bit_registers${first}_to_${first + 31}`, { type: 'UINT32', isLower: true, get, set }];
}

/** Without `input_` or `output_`. */
export const REGISTER_FIELDS: readonly [string, RegisterField][] = [
  packedBits(0),
  packedBits(32),
  ...Array.from({ length: BIT_COUNT - FIRST_SINGLE_BIT }, (_, index): [string, RegisterField] => {
    const n = FIRST_SINGLE_BIT + index;
    return [
      `bit_register_${n}`,
      {
        type: 'BOOL',
        isLower: false,
        since: [5, 3],
        get: ({ bits }) => bits[n] ?? 0,
        set: ({ bits }, value) => (bits[n] = value),
      },
    ];
  }),
  ...words('ints', 'int', 'INT32'),
  ...words('reals', 'double', 'DOUBLE'),
];

export interface InputField extends Field {
  isFieldbus: boolean;
  /** `other` gives another field of the same package, or 0. */
  apply?(registers: Registers, value: number, other: (name: string) => number): void;
}

function digitalGroup(name: string, firstBit: number, allBits: number): [string, InputField][] {
  const apply: InputField['apply'] = (registers, bits, other) =>
    registers.setDigitalOut((other(`${name}_mask`) & allBits) << firstBit, bits << firstBit);
  return [
    [`${name}_mask`, { type: 'UINT8', isFieldbus: true }],
    [name, { type: 'UINT8', isFieldbus: true, apply }],
  ];
}

const share = (value: number): number => clamp(value || 0, 0, 1);

function analogOutput(n: number): [string, InputField] {
  const apply: InputField['apply'] = (registers, value, other) => {
    const bit = other('standard_analog_output_mask') & (1 << n);
    if (bit) registers.analogOut[n] = share(value);
    registers.analogIsVoltage = (registers.analogIsVoltage & ~bit) | (other('standard_analog_output_type') & bit);
  };
  return [`standard_analog_output_${n}`, { type: 'DOUBLE', isFieldbus: true, apply }];
}

export const INPUT_FIELDS: ReadonlyMap<string, InputField> = new Map<string, InputField>([
  ['speed_slider_mask', { type: 'UINT32', isFieldbus: true }],
  [
    'speed_slider_fraction',
    {
      type: 'DOUBLE',
      isFieldbus: true,
      apply: (registers, value, other) => other('speed_slider_mask') & 1 && (registers.slider = share(value)),
    },
  ],
  ...digitalGroup('standard_digital_output', 0, 0xff),
  ...digitalGroup('configurable_digital_output', 8, 0xff),
  ...digitalGroup('tool_digital_output', 16, 0x3),
  ['standard_analog_output_mask', { type: 'UINT8', isFieldbus: true }],
  ['standard_analog_output_type', { type: 'UINT8', isFieldbus: true }],
  analogOutput(0),
  analogOutput(1),
  ['external_force_torque', { type: 'VECTOR6D', isFieldbus: false }],
  ...REGISTER_FIELDS.map(([name, field]): [string, InputField] => [
    `input_${name}`,
    {
      type: field.type,
      since: field.since,
      isFieldbus: field.isLower,
      apply: ({ inputs }, value) => field.set(inputs, value),
    },
  ]),
]);

/** Returns what applies a package with the fields of these names. */
export function inputWriter(names: readonly string[]): (registers: Registers, values: readonly FieldValue[]) => void {
  const fields = names.map((name) => INPUT_FIELDS.get(name));
  return (registers, values) => {
    const other = (name: string): number => Number(values[names.indexOf(name)] ?? 0);
    fields.forEach((field, index) => field?.apply?.(registers, Number(values[index]), other));
  };
}
