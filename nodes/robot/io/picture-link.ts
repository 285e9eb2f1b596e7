import fs from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { crc32, deflate } from 'node:zlib';
import type { BlockStatus } from '../../core/block';
import { InputError, messageOf } from '../../core/errors';
import { defineDriver, faultStatus } from '../../links/common/driver';
import { pictureLink, type Shot } from '../plant/camera';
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
    new InputError(
      `${folder} cannot be written (${messageOf(error).split(',')[0] ?? ''}). Free some space, or mend its rights.`,
      'cannot save',
    );
  let part = { keep: 1, shots: [] as Shot[] };
  let writing: Promise<unknown> = Promise.resolve();
  let problem: InputError | undefined;
  let lastMs = 0;

  async function save({ picture }: Shot): Promise<{ file: string }> {
    lastMs = Math.max(lastMs + 1, new Date().getTime());
    const file = `${new Date(lastMs).toISOString().replace(/[:.]/g, '-')}.png`;
    // Under a hidden name first, so that no page meets half a picture.
    const unfinished = path.join(folder, `.${file}`);
    await fs.mkdir(folder, { recursive: true });
    await fs.writeFile(unfinished, await pngOf(picture));
    await fs.rename(unfinished, path.join(folder, file));
    const own = (await fs.readdir(folder)).filter((each) => OWN_FILE.test(each)).sort();
    for (const old of own.slice(0, -part.keep)) await fs.rm(path.join(folder, old), { force: true });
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
