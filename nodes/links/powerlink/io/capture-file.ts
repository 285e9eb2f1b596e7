import fs from 'node:fs/promises';
import path from 'node:path';
import type { BlockStatus } from '../../../core/block';
import { messageOf, type Problem } from '../../../core/errors';
import { defineDriver, faultStatus, NO_FILE } from '../../common/driver';
import { captureFileLink, type CaptureOutlet } from '../capture-writer';
import { capturesFolder } from './listener-link';

/** A file has this ending until it is whole, so that a listener that waits for it does not replay half of it. */
const UNFINISHED = '.part';

/** It never writes over an earlier capture. */
async function createNumbered(stem: string): Promise<{ handle: fs.FileHandle; file: string }> {
  await fs.mkdir(path.dirname(stem), { recursive: true });
  const taken = new Set(await fs.readdir(path.dirname(stem)));
  for (let number = 1; ; number++) {
    const file = `${stem}-${number}.pcap`;
    if (taken.has(path.basename(file))) continue;
    try {
      return { handle: await fs.open(file + UNFINISHED, 'wx'), file };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

export const captureFileDriver = defineDriver(captureFileLink, ({ file }, environment) => {
  let outlet: CaptureOutlet | undefined;
  let current: Awaited<ReturnType<typeof createNumbered>> | undefined;
  let wrote = '';
  let isOpen = false;
  let problem: Problem | undefined;
  let writing = Promise.resolve();

  async function write(piece: Uint8Array | undefined): Promise<void> {
    const begins = piece !== undefined && !isOpen;
    isOpen = piece !== undefined;
    if (begins) [problem, current, wrote] = [undefined, undefined, ''];
    if (begins) current = await createNumbered(path.join(capturesFolder(environment), file));
    if (!current) return;
    if (piece) {
      // What follows a gap could not be read.
      if (!problem) await current.handle.appendFile(piece);
      return;
    }
    await current.handle.close();
    await fs.rename(current.file + UNFINISHED, current.file);
    wrote = current.file;
  }

  function take(pieces: CaptureOutlet['pieces']): void {
    for (const piece of environment.offline ? [] : pieces) {
      writing = writing
        .then(() => write(piece))
        .catch((error: unknown) => {
          const message = `The capture cannot be written (${messageOf(error)}). Free some space, or mend the folder's rights.`;
          problem = { summary: 'cannot write', message };
        });
    }
  }

  return {
    configure: ([newest]) => void (outlet = newest),
    afterScan(): void {
      if (outlet && outlet.pieces.length > 0) take(outlet.pieces.splice(0));
    },
    status(): BlockStatus {
      if (environment.offline) return NO_FILE;
      if (problem) return faultStatus(problem);
      if (wrote !== '') return { text: `wrote ${path.basename(wrote)}`, tone: 'off' };
      return current ? { text: `writes ${path.basename(current.file)}`, tone: 'on' } : { text: 'off', tone: 'off' };
    },
    isRemote: () => false,
    close(): Promise<void> {
      outlet?.finish();
      take(outlet?.pieces.splice(0) ?? []);
      return writing;
    },
  };
});
