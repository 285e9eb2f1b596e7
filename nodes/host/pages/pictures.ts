import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError, messageOf, quote } from '../../core/errors';
import { MAX_PICTURE_MB } from '../../hmi/camera';
import { LATEST_FILE } from '../../robot/plant/camera';

const MAX_BYTES = MAX_PICTURE_MB * 1024 * 1024;
const MAX_FILES = 5000;
const LOOK_AGAIN_MS = 250;
/** By how the file begins. No SVG, which can carry a script. */
const FORMATS = { 'image/jpeg': /^ffd8ff/, 'image/png': /^89504e47/, 'image/webp': /^52494646.{8}57454250/ };

export interface Picture {
  bytes: Buffer;
  type: string;
  name: string;
  takenAtMs: number;
}

function pictureOf(bytes: Buffer, takenAtMs: number, name = ''): Picture {
  if (bytes.length > MAX_BYTES) throw new InputError(`The picture is over ${MAX_PICTURE_MB} MB. Send a smaller one.`);
  const [type] = Object.entries(FORMATS).find(([, start]) => start.test(bytes.toString('hex', 0, 12))) ?? [];
  if (type === undefined)
    throw new InputError('It is no JPEG, PNG or WebP. Send a picture as a buffer, Base64 or a data URL.');
  return { bytes, type, name, takenAtMs };
}

/** A camera widget's newest picture. It keeps no other. */
export class Pictures {
  private latest: Picture | undefined;
  private look: { atMs: number; done: Promise<void> } | undefined;

  /** Without a folder, it takes messages. */
  constructor(private readonly folder: string | undefined) {}

  receive(payload: unknown): void {
    if (this.folder !== undefined)
      throw new InputError('It shows a folder. Clear Folder in its dialog to use messages.');
    const text = typeof payload === 'string' ? payload.slice(0, 2 * MAX_BYTES).replace(/^data:[^,]*,/, '') : '';
    this.latest = pictureOf(Buffer.isBuffer(payload) ? payload : Buffer.from(text, 'base64'), Date.now());
  }

  async newest(): Promise<Picture | undefined> {
    if (this.folder !== undefined && performance.now() - (this.look?.atMs ?? -Infinity) > LOOK_AGAIN_MS) {
      const look = {
        atMs: Infinity,
        done: this.readFolder(this.folder).finally(() => (look.atMs = performance.now())),
      };
      this.look = look;
    }
    await this.look?.done;
    return this.latest;
  }

  private async readFolder(folder: string): Promise<void> {
    const entries = await fs.readdir(folder).catch((error: unknown) => {
      throw new InputError(
        `Its folder cannot be read (${messageOf(error).split(',')[0] ?? ''}). Check Folder in its dialog.`,
      );
    });
    const names = entries.filter((name) => /^[^.].*\.(jpe?g|png|webp)$/i.test(name));
    if (names.filter((name) => name !== LATEST_FILE).length > MAX_FILES)
      throw new InputError(`Its folder has over ${MAX_FILES} pictures. Remove old ones.`);
    let newest = { name: '', mtimeMs: -Infinity, size: 0 };
    // One at a time, since retained data is saved through the same few threads.
    for (const name of names) {
      const stats = await fs.stat(path.join(folder, name)).catch(() => undefined);
      if (stats?.isFile() && stats.mtimeMs >= newest.mtimeMs)
        newest = { name, mtimeMs: stats.mtimeMs, size: stats.size };
    }
    const { name, mtimeMs, size } = newest;
    if (name === '' || (mtimeMs === this.latest?.takenAtMs && size === this.latest.bytes.length)) return;
    if (size > MAX_BYTES) throw new InputError(`${quote(name)} is over ${MAX_PICTURE_MB} MB. Save smaller pictures.`);
    try {
      this.latest = pictureOf(await fs.readFile(path.join(folder, name)), mtimeMs, name);
    } catch {
      // The camera is writing or replacing it. The last picture stays, and shows its age.
    }
  }
}
