// Bytes between a robot and its clients, over a socket or in memory.
import { InputError, type Problem } from '../../core/errors';

export const PORTS = { dashboard: 29_999, primary: 30_001, secondary: 30_002, rtde: 30_004, gripper: 63_352 } as const;
export type Service = keyof typeof PORTS;

export interface Stream {
  write(bytes: Uint8Array): void;
  /** After what was written. Its own receiver hears no more. */
  close(): void;
  /** The other side does not read. */
  isClogged(): boolean;
}

/** It is never called from within a call to its stream. */
export interface Receiver {
  data(bytes: Uint8Array): void;
  closed(problem: Problem): void;
}

export interface ApiRequest {
  method: string;
  /** Below API_ROOT. */
  path: string;
  body?: unknown;
}

export interface ApiReply {
  status: number;
  body: unknown;
}

export const API_ROOT = '/universal-robots/robot-api';

/** A client's way to one robot. */
export interface Network {
  where(service: Service): string;
  dial(service: Service, receiver: Receiver): Stream;
  /** PolyScope X's REST interface. */
  request(request: ApiRequest, timeoutMs: number, done: (reply: ApiReply | Problem) => void): void;
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
export const bytesOf = (text: string): Uint8Array => encoder.encode(text);
export const textOf = (bytes: Uint8Array): string => decoder.decode(bytes);
export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function joined(...parts: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export interface Packet {
  type: number;
  payload: Uint8Array;
}

const MAX_PACKET_BYTES = 1 << 20;
const NO_BYTES: Uint8Array = new Uint8Array();

/** RTDE and the primary interface frame alike: a size that counts the header too, then a type. */
export function packetOf(sizeBytes: 2 | 4, type: number, ...payload: readonly ArrayLike<number>[]): Uint8Array {
  const packet = joined(new Uint8Array(sizeBytes), [type], ...payload);
  viewOf(packet)[sizeBytes === 2 ? 'setUint16' : 'setUint32'](0, packet.length);
  return packet;
}

/** Finds the packets in a stream, however it is split. */
export class Framer {
  private rest = NO_BYTES;

  constructor(private readonly sizeBytes: 2 | 4) {}

  /** Throws for an impossible size, after which there is no telling where a packet begins. */
  *take(chunk: Uint8Array): Generator<Packet> {
    const { sizeBytes } = this;
    this.rest = this.rest.length === 0 ? chunk : joined(this.rest, chunk);
    while (this.rest.length >= sizeBytes) {
      const { rest } = this;
      let size = 0;
      for (let at = 0; at < sizeBytes; at++) size = 256 * size + (rest[at] ?? 0);
      if (size <= sizeBytes || size > MAX_PACKET_BYTES) throw new InputError(`a package cannot have ${size} bytes`);
      if (rest.length < size) return;
      this.rest = rest.length === size ? NO_BYTES : rest.subarray(size);
      yield { type: rest[sizeBytes] ?? 0, payload: rest.subarray(sizeBytes + 1, size) };
    }
  }
}

/** Finds the lines in a stream. */
export class LineReader {
  private readonly decoder = new TextDecoder();
  private rest = '';

  constructor(private readonly maxLength: number) {}

  /** Throws for a line that is too long. */
  take(chunk: Uint8Array): string[] {
    const lines = (this.rest + this.decoder.decode(chunk, { stream: true })).split('\n');
    if (lines.some((line) => line.length > this.maxLength))
      throw new InputError(`a line is over ${this.maxLength} characters`);
    this.rest = lines.pop() ?? '';
    return lines.map((line) => line.replace(/\r$/, ''));
  }
}
