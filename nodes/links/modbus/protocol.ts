import type { Problem } from '../../core/errors';

export const AREAS = {
  coil: 'coil',
  discrete: 'discrete input',
  input: 'input register',
  holding: 'holding register',
} as const;
export type Area = keyof typeof AREAS;

export const ADDRESS_COUNT = 65_536;

export function holdsBits(area: Area): boolean {
  return area === 'coil' || area === 'discrete';
}

export function isWritable(area: Area): boolean {
  return area === 'coil' || area === 'holding';
}

/** The most that one request may carry. */
export function maxRead(area: Area): number {
  return holdsBits(area) ? 2000 : 125;
}

export function maxWrite(area: Area): number {
  return holdsBits(area) ? 1968 : 123;
}

export const EXCEPTION = { function: 1, address: 2, value: 3, failure: 4, busy: 6, noPath: 10, noTarget: 11 } as const;

export class ModbusException extends Error {
  constructor(readonly code: number) {
    super(`Modbus exception ${code}`);
  }
}

/** A server's data. Bits are 0 or 1. Both methods throw a ModbusException, and a write that throws changes nothing. */
export interface Responder {
  supports(functionCode: number): boolean;
  read(unit: number, area: Area, address: number, count: number): number[];
  write(unit: number, area: Area, address: number, values: readonly number[]): void;
}

export type Request = { unit: number; area: Area; address: number } & (
  | { count: number }
  /** `single` is function 5 or 6, rather than 15 or 16. */
  | { values: readonly number[]; single: boolean }
);

export type Reply = { values: readonly number[] } | { exception: number } | { failure: Problem };

/** A client's way to a server. It takes one request at a time, and connects when it has to. */
export interface Connection {
  /** For messages. */
  readonly where: string;
  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void;
  /** Gives up on the connection and on whatever it has not yet sent. */
  drop(): void;
  close(): Promise<void>;
}
