// The client's side of the Modbus application protocol: a request as bytes, and whether some bytes can be its reply.
import { holdsBits, type Area, type Reply, type Request } from '../protocol';
import { byteCountOf, COIL_ON, EXCEPTION_FLAG, packValues, unpackValues } from './pdu';

const READ_FUNCTIONS: Readonly<Record<Area, number>> = { coil: 1, discrete: 2, holding: 3, input: 4 };
/** A write is answered with its function, its address, and its value or count. */
export const ECHO_BYTES = 5;
const BITS_PER_BYTE = 8;

function functionOf(request: Request): number {
  if ('count' in request) return READ_FUNCTIONS[request.area];
  if (request.area === 'coil') return request.single ? 5 : 15;
  return request.single ? 6 : 16;
}

export function pduOf(request: Request): Buffer {
  const { area, address } = request;
  const head = Buffer.alloc(ECHO_BYTES);
  head.writeUInt8(functionOf(request));
  head.writeUInt16BE(address, 1);
  if ('count' in request) {
    head.writeUInt16BE(request.count, 3);
    return head;
  }
  const { values, single } = request;
  head.writeUInt16BE(single ? (values[0] ?? 0) * (holdsBits(area) ? COIL_ON : 1) : values.length, 3);
  return single ? head : Buffer.concat([head, packValues(area, values)]);
}

export function exceptionIn(pdu: Buffer): number | undefined {
  return pdu.length === 2 && pdu.readUInt8(0) & EXCEPTION_FLAG ? pdu.readUInt8(1) : undefined;
}

export function canAnswer(pdu: Buffer, request: Request): boolean {
  if (exceptionIn(pdu) !== undefined) return pdu[0] === (functionOf(request) | EXCEPTION_FLAG);
  if (!('count' in request)) return pdu.equals(pduOf(request).subarray(0, ECHO_BYTES));
  const bytes = byteCountOf(request.area, request.count);
  return pdu[0] === functionOf(request) && pdu[1] === bytes && pdu.length === 2 + bytes;
}

/** A read's reply names no address, so only its function and its length tell it from another's. */
export function areRepliesAlike(first: Request, second: Request): boolean {
  if (!('count' in first && 'count' in second) || first.area !== second.area) return false;
  return byteCountOf(first.area, first.count) === byteCountOf(second.area, second.count);
}

/** A read at the same address whose reply has another length. */
export function markerFor({ unit, area, address, ...request }: Request): Request {
  const shortest = holdsBits(area) ? BITS_PER_BYTE : 1;
  return { unit, area, address, count: 'count' in request && request.count > shortest ? 1 : shortest + 1 };
}

/** For bytes that can answer the request. */
export function replyIn(pdu: Buffer, request: Request): Reply {
  const exception = exceptionIn(pdu);
  if (exception !== undefined) return { exception };
  return { values: 'count' in request ? unpackValues(request.area, pdu.subarray(2), request.count) : [] };
}
