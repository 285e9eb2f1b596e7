import { createGunzip, type Gunzip } from 'node:zlib';
import { InputError, messageOf, reasonOf } from '../../../core/errors';
import { DamageError } from '../capture-format';
import type { CaptureReader } from '../capture-reader';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
/** Gzip may unpack to a thousand times its size, so a reader that is paced gets little at a time. */
const PACED_GZIP_BYTES = 4096;

/** By events, since a stream that fails throws away what it has unpacked and not yet handed on. */
class Unpacker {
  private readonly gunzip: Gunzip = createGunzip();
  private readonly closed: Promise<unknown>;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(reader: CaptureReader) {
    const { gunzip } = this;
    this.closed = new Promise((resolve) => gunzip.on('close', resolve)).then(() => this.wake?.());
    gunzip.on('error', (error) => {
      this.failure ??= new DamageError(
        reader.offset,
        `counted unpacked, its gzip data breaks off (${messageOf(error)})`,
      );
    });
    gunzip.on('data', (piece: Buffer) => {
      try {
        if (!this.failure) reader.push(piece);
      } catch (error) {
        this.failure = error as Error;
        gunzip.destroy();
      }
    });
  }

  async push(piece: Buffer): Promise<void> {
    if (!this.gunzip.destroyed)
      await new Promise<unknown>((resolve) => this.gunzip.write(piece, (this.wake = () => resolve(undefined))));
    if (this.failure) throw this.failure;
  }

  async end(): Promise<void> {
    this.gunzip.end();
    await this.closed;
    if (this.failure) throw this.failure;
  }

  dispose(): void {
    this.gunzip.destroy();
  }
}

/** Gives a reader the whole of a capture, gzipped or not. `pace` may hold it up after each piece. */
export async function readCapture(
  pieces: AsyncIterable<Buffer>,
  reader: CaptureReader,
  pace?: () => Promise<unknown> | undefined,
): Promise<void> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let unpacker: Unpacker | undefined;
  try {
    for await (let piece of pieces) {
      if (head) {
        piece = head = Buffer.concat([head, piece]);
        if (piece.length < GZIP_MAGIC.length) continue;
        if (GZIP_MAGIC.equals(piece.subarray(0, GZIP_MAGIC.length))) unpacker = new Unpacker(reader);
        head = undefined;
      }
      const stepBytes = unpacker && pace ? PACED_GZIP_BYTES : piece.length;
      for (let at = 0; at < piece.length; at += stepBytes) {
        if (unpacker) await unpacker.push(piece.subarray(at, at + stepBytes));
        else reader.push(piece);
        await pace?.();
      }
    }
    if (head) reader.push(head);
    await unpacker?.end();
    reader.end();
  } finally {
    unpacker?.dispose();
  }
}

/** Words for what went wrong with a capture's file. */
export function captureFailure(file: string, error: unknown): InputError {
  if (error instanceof InputError) return new InputError(`${file}: ${error.message}`, error.summary);
  return new InputError(`${file} cannot be read (${reasonOf(error)}). Check the path.`, 'cannot be read');
}
