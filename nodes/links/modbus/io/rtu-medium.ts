import type { SerialPort } from 'serialport';
import { messageOf, type Problem } from '../../../core/errors';
import type { SerialAddress } from '../client';
import { ECHO_BYTES } from './client-pdu';
import type { Frame, Medium } from './medium';
import { EXCEPTION_FLAG, WRITE_FUNCTIONS } from './pdu';

const PARITIES = { E: 'even', N: 'none', O: 'odd' } as const;
/** Frames on a serial line are told apart by a silence of 3.5 characters of 11 bits. */
const SILENT_BITS = 38.5;
const MIN_SILENCE_MS = 2;
const CRC_BYTES = 2;
const CRC_POLYNOMIAL = 0xa001;
const MAX_FRAME_BYTES = 256;
const LAST_READ_FUNCTION = 4;

function crcOf(bytes: Buffer): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ CRC_POLYNOMIAL : crc >> 1;
  }
  return crc;
}

function replyPduBytes(code = 0, byteCount = 0): number | undefined {
  if (code & EXCEPTION_FLAG) return 2;
  if (WRITE_FUNCTIONS.includes(code)) return ECHO_BYTES;
  return code >= 1 && code <= LAST_READ_FUNCTION ? 2 + byteCount : undefined;
}

/** USB adapters hide the silences, so a frame is found by its length and its checksum. */
function firstFrame(received: Buffer): { frame: Frame; end: number } | undefined {
  for (let start = 0; start < received.length; start++) {
    const crcAt = start + 1 + (replyPduBytes(received[start + 1], received[start + 2]) ?? Infinity);
    const end = crcAt + CRC_BYTES;
    if (end <= received.length && crcOf(received.subarray(start, crcAt)) === received.readUInt16LE(crcAt))
      return { frame: { unit: received.readUInt8(start), pdu: received.subarray(start + 1, crcAt) }, end };
  }
  return undefined;
}

async function openPort({ path, baudRate, framing }: SerialAddress): Promise<SerialPort> {
  const { SerialPort } = await import('serialport');
  const parity = PARITIES[framing.charAt(1) as 'E' | 'N' | 'O'];
  const stopBits = Number(framing.charAt(2)) as 1 | 2;
  return new Promise((resolve, reject) => {
    const port: SerialPort = new SerialPort({ path, baudRate, parity, stopBits }, (error) =>
      error ? reject(error) : resolve(port),
    );
  });
}

export function rtuMedium(address: SerialAddress): Medium {
  const { path, baudRate } = address;
  const silenceMs = Math.max(MIN_SILENCE_MS, Math.ceil((1000 * SILENT_BITS) / baudRate));
  let closed: Promise<unknown> = Promise.resolve();
  return {
    where: path,
    problemOf(error): Problem {
      const remedy = /Cannot find (module|package)/.test(messageOf(error))
        ? 'Install the package serialport'
        : 'Check its name, that no other node or program has it open, and your rights to it (group dialout)';
      return {
        summary: 'serial port failed',
        message: `${path} cannot be used (${messageOf(error).split('\n')[0] ?? ''}). ${remedy}.`,
      };
    },
    open(listener) {
      let received: Buffer = Buffer.alloc(0);
      let isEnded = false;
      const lose = (error: unknown): void => listener.lost(error ?? 'it was closed');
      const take = (chunk: Buffer): void => {
        received = Buffer.concat([received.subarray(-MAX_FRAME_BYTES), chunk]);
        for (let found = firstFrame(received); found; found = firstFrame(received)) {
          received = received.subarray(found.end);
          listener.frame(found.frame);
        }
      };
      const opened = closed.then(async () =>
        (await openPort(address)).on('data', take).on('error', lose).on('close', lose),
      );
      return {
        send({ unit, pdu }): void {
          const frame = Buffer.concat([Buffer.of(unit), pdu, Buffer.alloc(CRC_BYTES)]);
          frame.writeUInt16LE(crcOf(frame.subarray(0, -CRC_BYTES)), frame.length - CRC_BYTES);
          const write = (port: SerialPort): void => {
            received = Buffer.alloc(0);
            if (!isEnded) port.write(frame);
          };
          opened.then((port) => setTimeout(write, silenceMs, port), lose);
        },
        hasNoise: () => received.length > 0,
        async end(): Promise<void> {
          isEnded = true;
          closed = opened.then((port) => new Promise((resolve) => port.close(resolve))).catch(() => undefined);
          await closed;
        },
      };
    },
  };
}
