// The registers through which a flow and the robot's program talk. The numbers count from a configurable first one.
import type { FieldType } from '../protocol/values';

export const USER_DATA = { bools: 32, ints: 16, reals: 16 } as const;

export const TO_ROBOT = {
  bit: { start: 32, pause: 33, stop: 34, doneReset: 35, startProgram: 36 },
  /** `call` counts the calls, and `session` the times that the program was started. */
  int: { functionId: 16, call: 17, session: 18 },
  real: { speed: 16 },
} as const;

export const FROM_ROBOT = {
  bit: { done: 32, running: 33 },
  /** `accepted` and `finished` echo a call's number, and `move` that of a move node's script. */
  int: { result: 16, accepted: 17, finished: 18, session: 19, heartbeat: 20, move: 21 },
} as const;

export const USED = { bits: 37, ints: 22, reals: 17 } as const;

export interface Bases {
  firstBit: number;
  firstInt: number;
  firstReal: number;
}

export type Recipe = readonly (readonly [name: string, type: FieldType])[];

function run(name: string, type: FieldType, first: number, count: number): Recipe {
  return Array.from({ length: count }, (_, index) => [`${name}_register_${first + index}`, type]);
}

/** The bits, then the ints, then the reals. */
export const INPUT_AT = { bit: 0, int: USED.bits, real: USED.bits + TO_ROBOT.int.session + 1 } as const;
export const INPUT_COUNT = INPUT_AT.real + USED.reals;

export function inputRegisters({ firstBit, firstInt, firstReal }: Bases): Recipe {
  return [
    ...run('input_bit', 'BOOL', firstBit, USED.bits),
    ...run('input_int', 'INT32', firstInt, INPUT_AT.real - INPUT_AT.int),
    ...run('input_double', 'DOUBLE', firstReal, USED.reals),
  ];
}

/** The session is read back too, to know when the robot has it. */
export function outputRegisters({
  firstBit,
  firstInt,
  firstReal,
}: Bases): Record<'bits' | 'ints' | 'reals' | 'echo', Recipe> {
  return {
    bits: run('output_bit', 'BOOL', firstBit, FROM_ROBOT.bit.running + 1),
    ints: run('output_int', 'INT32', firstInt, USED.ints),
    reals: run('output_double', 'DOUBLE', firstReal, USER_DATA.reals),
    echo: run('input_int', 'INT32', firstInt + TO_ROBOT.int.session, 1),
  };
}

/** The line of a script that stops it when the flow falls silent. */
export function watchdogLine({ firstInt, watchdogMs }: Bases & { watchdogMs: number }): string {
  return `rtde_set_watchdog("input_int_register_${firstInt + TO_ROBOT.int.call}", ${(1000 / watchdogMs).toFixed(3)}, "stop")`;
}

/** Counts on within 32 bits, and is never 0. */
export function nextNumber(...used: number[]): number {
  return (Math.max(0, ...used) % 2 ** 30) + 1;
}
