import type { Problem } from '../../core/errors';

export const AREAS = {
  coil: 'coil',
  discrete: 'discrete input',
  input: 'input register',
  holding: 'holding register',
} as const;
export type Area = keyof typeof AREAS;

export const ADDRESS_COUNT = 65_536;
export const MAX_SERIAL_UNIT = 247;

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

export type Reply =
  | { values: readonly number[] }
  | { exception: number }
  /** A write was answered with another address, value or count. These are the bytes, in hex. */
  | { wrongEcho: string }
  | { failure: Problem };

/** The unit itself has not answered, though its gateway may have. */
export function isUnreachable(reply: Reply): boolean {
  if ('exception' in reply) return reply.exception === EXCEPTION.noPath || reply.exception === EXCEPTION.noTarget;
  return 'failure' in reply;
}

/** A client's way to a server. It connects when it has to. */
export interface Connection {
  /** For messages. */
  readonly where: string;
  /** It takes a request while another is under way. */
  readonly canOverlap: boolean;
  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void;
  /** Gives up on the connection and on whatever it has not yet sent. Requests under way end with the failure. */
  drop(failure: Problem): void;
  close(): Promise<void>;
}
