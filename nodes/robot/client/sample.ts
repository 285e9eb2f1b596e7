import type { Six } from '../kinematics/frames';
import type { FieldType, FieldValue } from '../protocol/values';
import { outputRegisters, type Bases, type Recipe } from './registers';

const STATE = {
  timeS: ['timestamp', 'DOUBLE'],
  joints: ['actual_q', 'VECTOR6D'],
  speeds: ['actual_qd', 'VECTOR6D'],
  currents: ['actual_current', 'VECTOR6D'],
  temperatures: ['joint_temperatures', 'VECTOR6D'],
  jointModes: ['joint_mode', 'VECTOR6INT32'],
  pose: ['actual_TCP_pose', 'VECTOR6D'],
  tcpSpeed: ['actual_TCP_speed', 'VECTOR6D'],
  force: ['actual_TCP_force', 'VECTOR6D'],
  robotMode: ['robot_mode', 'INT32'],
  safetyMode: ['safety_mode', 'INT32'],
  runtime: ['runtime_state', 'UINT32'],
  slider: ['target_speed_fraction', 'DOUBLE'],
  digitalIn: ['actual_digital_input_bits', 'UINT64'],
  digitalOut: ['actual_digital_output_bits', 'UINT64'],
} as const;

/** Older controllers lack these. */
const NEWER: Recipe = [
  ['safety_status', 'INT32'],
  ['tcp_offset', 'VECTOR6D'],
];

type ValueOf<Type extends FieldType> = Type extends `VECTOR${string}` ? Six : number;

export interface Echoes {
  bits: readonly number[];
  ints: readonly number[];
  reals: readonly number[];
  /** The session that the robot has been sent. */
  session: number;
}

/** A robot's state at one moment. What its controller lacks is undefined. */
export type Sample = { readonly [Key in keyof typeof STATE]: ValueOf<(typeof STATE)[Key][1]> } & {
  safetyStatus: number | undefined;
  tcpOffset: Six | undefined;
  registers: Echoes | undefined;
};

export const REQUIRED_FIELDS: readonly string[] = Object.values(STATE).map(([name]) => name);

/** The output recipe, and how to read its values. */
export class Outputs {
  readonly recipe: Recipe;
  private readonly counts: Record<'bits' | 'ints' | 'reals', number> | undefined;
  private readonly newerAt: number[];

  /** The registers go together: a controller has all of them or none. */
  constructor(bases: Bases, absent: readonly string[]) {
    const { bits, ints, reals, echo } = outputRegisters(bases);
    const hasRegisters = !absent.some((name) => name.includes('_register_'));
    const registers = hasRegisters ? [...bits, ...ints, ...reals, ...echo] : [];
    this.recipe = [...Object.values(STATE), ...registers, ...NEWER.filter(([name]) => !absent.includes(name))];
    this.counts = hasRegisters ? { bits: bits.length, ints: ints.length, reals: reals.length } : undefined;
    this.newerAt = NEWER.map((field) => this.recipe.indexOf(field));
  }

  read(values: readonly FieldValue[]): Sample {
    const sample: Record<string, unknown> = {};
    let at = 0;
    for (const key in STATE) sample[key] = values[at++];
    const take = (count: number): FieldValue[] => values.slice(at, (at += count));
    const { counts } = this;
    sample.registers = counts && {
      bits: take(counts.bits),
      ints: take(counts.ints),
      reals: take(counts.reals),
      session: values[at],
    };
    [sample.safetyStatus, sample.tcpOffset] = this.newerAt.map((index) => (index < 0 ? undefined : values[index]));
    return sample as Sample;
  }
}
