import fs from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { crc32, deflate } from 'node:zlib';
import type { BlockStatus } from '../../core/block';
import { InputError, messageOf } from '../../core/errors';
import { replaceFiles } from '../../core/sealed-file';
import { defineDriver, faultStatus } from '../../links/common/driver';
import { LATEST_FILE, pictureLink, type Shot } from '../plant/camera';
import { bytesOf, joined } from '../protocol/stream';
import { packed } from '../protocol/values';
import type { Picture } from '../vision/picture';

const PNG_SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** Eight bits each of red, green and blue; not interlaced. */
const PNG_KIND = [8, 2, 0, 0, 0];
const OWN_FILE = /^\d{4}-\d\d-\d\dT[\d-]+Z\.png$/;

async function pngOf({ width, height, pixels }: Picture): Promise<Uint8Array> {
  const chunk = (type: string, data: Uint8Array): Uint8Array => {
    const typed = joined(bytesOf(type), data);
    return joined(packed('UINT32', data.length), typed, packed('UINT32', crc32(typed)));
  };
  // Each row begins with the number of its filter: none.
  const rows = Array.from({ length: height }, (_, row) => [
    [0],
    pixels.subarray(3 * width * row, 3 * width * (row + 1)),
  ]);
  const data = await promisify(deflate)(joined(...rows.flat()));
  return joined(
    PNG_SIGNATURE,
    chunk('IHDR', joined(packed('UINT32', width, height), PNG_KIND)),
    chunk('IDAT', data),
    chunk('IEND', new Uint8Array()),
  );
}

export const pictureDriver = defineDriver(pictureLink, ({ folder: name }, { dataDir, offline }) => {
  const folder = path.join(dataDir, 'pictures', name);
  const unusable = (error: unknown): InputError =>
    error instanceof InputError
      ? error
      : new InputError(
          `${folder} cannot be written (${messageOf(error).split(',')[0] ?? ''}). Free some space, or fix its permissions.`,
          'cannot save',
        );
  let part = { keep: 1, shots: [] as Shot[] };
  let writing: Promise<unknown> = Promise.resolve();
  let problem: InputError | undefined;
  let lastMs = 0;

  async function newFile(): Promise<string> {
    const count = (await fs.readdir(folder)).filter((each) => OWN_FILE.test(each)).length;
    if (count >= part.keep)
      throw new InputError(
        `${folder} holds ${count} pictures, and the camera saves at most ${part.keep}. Move some out of it, or raise Keep.`,
        'folder is full',
      );
    lastMs = Math.max(lastMs + 1, new Date().getTime());
    return `${new Date(lastMs).toISOString().replace(/[:.]/g, '-')}.png`;
  }

  async function save({ picture, isKept }: Shot): Promise<{ file: string }> {
    await fs.mkdir(folder, { recursive: true });
    const file = isKept ? await newFile() : LATEST_FILE;
    await replaceFiles([path.join(folder, file)], await pngOf(picture));
    problem = undefined;
    return { file };
  }

  return {
    configure([newest]): void {
      part = newest;
    },
    async open(): Promise<void> {
      if (!offline) await fs.mkdir(folder, { recursive: true }).catch((error: unknown) => (problem = unusable(error)));
    },
    afterScan(): void {
      const shot = part.shots.shift();
      if (shot && offline) shot.outcome = { file: '' };
      else if (shot) writing = writing.then(async () => (shot.outcome = await save(shot).catch(unusable)));
    },
    status: (): BlockStatus => (problem ? faultStatus(problem) : { text: 'ready', tone: 'off' }),
    isRemote: () => false,
    async close(): Promise<void> {
      await writing;
    },
  };
});
