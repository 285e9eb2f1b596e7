// The server's side of the Modbus application protocol. Checks come in the standard's order: function, value, address.
import { ADDRESS_COUNT, EXCEPTION, holdsBits, maxRead, maxWrite, ModbusException } from '../protocol';
import type { Area, Responder } from '../protocol';

/** Of Modbus TCP: transaction id, protocol id, length, unit id. */
export const HEADER_BYTES = 7;
export const MAX_PDU_BYTES = 253;
export const COIL_ON = 0xff00;
export const EXCEPTION_FLAG = 0x80;
/** Function 23 has a longer header, so it writes fewer registers than 16. */
const MAX_WRITE_WITH_READ = 121;

export const WRITE_FUNCTIONS: readonly number[] = [5, 6, 15, 16, 23];

interface Call {
  /** The function code, then its data. */
  pdu: Buffer;
  unit: number;
  responder: Responder;
}

function demand(condition: boolean, exception: number = EXCEPTION.value): void {
  if (!condition) throw new ModbusException(exception);
}

/** An address and a quantity. */
function rangeAt(pdu: Buffer, offset: number, maxCount: number): [address: number, count: number] {
  demand(pdu.length >= offset + 4);
  const count = pdu.readUInt16BE(offset + 2);
  demand(count >= 1 && count <= maxCount);
  return [pdu.readUInt16BE(offset), count];
}

export function byteCountOf(area: Area, count: number): number {
  return holdsBits(area) ? Math.ceil(count / 8) : 2 * count;
}

/** A byte count, then the values. */
export function packValues(area: Area, values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(1 + byteCountOf(area, values.length)).fill(0);
  bytes[0] = bytes.length - 1;
  values.forEach((value, index) => {
    if (!holdsBits(area)) bytes.writeUInt16BE(value, 1 + 2 * index);
    else if (value) bytes[1 + (index >> 3)] = bytes.readUInt8(1 + (index >> 3)) | (1 << (index & 7));
  });
  return bytes;
}

export function unpackValues(area: Area, data: Buffer, count: number): number[] {
  const valueAt = (_: unknown, index: number): number =>
    holdsBits(area) ? (data.readUInt8(index >> 3) >> (index & 7)) & 1 : data.readUInt16BE(2 * index);
  return Array.from({ length: count }, valueAt);
}

/** A range, a byte count, and the values, which end the request. */
function valuesAt(pdu: Buffer, offset: number, area: Area, maxCount: number): [address: number, values: number[]] {
  const [address, count] = rangeAt(pdu, offset, maxCount);
  const data = pdu.subarray(offset + 5);
  demand(pdu[offset + 4] === byteCountOf(area, count) && data.length === byteCountOf(area, count));
  demand(address + count <= ADDRESS_COUNT, EXCEPTION.address);
  return [address, unpackValues(area, data, count)];
}

function readReply({ pdu, unit, responder }: Call, area: Area, address: number, count: number): Buffer {
  demand(address + count <= ADDRESS_COUNT, EXCEPTION.address);
  return Buffer.concat([pdu.subarray(0, 1), packValues(area, responder.read(unit, area, address, count))]);
}

function read(area: Area, call: Call): Buffer {
  demand(call.pdu.length === 5);
  return readReply(call, area, ...rangeAt(call.pdu, 1, maxRead(area)));
}

function writeOne(area: Area, { pdu, unit, responder }: Call): Buffer {
  demand(pdu.length === 5);
  const value = pdu.readUInt16BE(3);
  demand(!holdsBits(area) || value === 0 || value === COIL_ON);
  responder.write(unit, area, pdu.readUInt16BE(1), [holdsBits(area) ? Number(value === COIL_ON) : value]);
  return pdu;
}

function writeMany(area: Area, { pdu, unit, responder }: Call): Buffer {
  responder.write(unit, area, ...valuesAt(pdu, 1, area, maxWrite(area)));
  return pdu.subarray(0, 5);
}

function writeThenRead(area: Area, call: Call): Buffer {
  const range = rangeAt(call.pdu, 1, maxRead(area));
  const written = valuesAt(call.pdu, 5, area, MAX_WRITE_WITH_READ);
  // Tried first, so that a read which would be refused leaves nothing written.
  readReply(call, area, ...range);
  call.responder.write(call.unit, area, ...written);
  return readReply(call, area, ...range);
}

const FUNCTIONS = new Map<number, [serve: (area: Area, call: Call) => Buffer, area: Area]>([
  [1, [read, 'coil']],
  [2, [read, 'discrete']],
  [3, [read, 'holding']],
  [4, [read, 'input']],
  [5, [writeOne, 'coil']],
  [6, [writeOne, 'holding']],
  [15, [writeMany, 'coil']],
  [16, [writeMany, 'holding']],
  [23, [writeThenRead, 'holding']],
]);

/** Every request gets an answer: its result or an exception. */
export function answer(pdu: Buffer, unit: number, responder: Responder): Buffer {
  const code = pdu.readUInt8(0);
  try {
    const served = responder.supports(code) ? FUNCTIONS.get(code) : undefined;
    if (!served) throw new ModbusException(EXCEPTION.function);
    return served[0](served[1], { pdu, unit, responder });
  } catch (error) {
    return Buffer.of(code | EXCEPTION_FLAG, error instanceof ModbusException ? error.code : EXCEPTION.failure);
  }
}
