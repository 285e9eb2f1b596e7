// What all stored files have in common: a format version, a checksum, and a sync before they count.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError } from './errors';
import { isRecord } from './records';

/** The mode of a file that holds secrets. */
export const OWNER_ONLY = 0o600;

export type Unsealed<T> = { state: 'good'; data: T } | { state: 'missing' | 'damaged' };

export function seal(json: string, format = 1): string {
  return `{"format":${format},"sha256":"${checksum(json)}","data":${json}}\n`;
}

/** Throws for a file of a later release: saving over it would lose data. */
export function unseal<T>(text: string | undefined, file: string, newestFormat = 1): Unsealed<T> {
  if (text === undefined) return { state: 'missing' };
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    return { state: 'damaged' };
  }
  if (!isRecord(content) || typeof content.format !== 'number') return { state: 'damaged' };
  if (content.format > newestFormat) {
    throw new InputError(`${file} has format ${content.format}. Update Taktline, or move the file away.`, 'newer data');
  }
  const intact = content.data !== undefined && content.sha256 === checksum(JSON.stringify(content.data));
  return intact ? { state: 'good', data: content.data as T } : { state: 'damaged' };
}

/** Gives files the same new content. A full disk leaves all of them as they were, and a power cut leaves each whole. */
export async function replaceFiles(
  files: readonly string[],
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  const draftOf = (file: string): string => `${file}.tmp`;
  try {
    for (const file of files) {
      await fs.mkdir(path.dirname(file), { recursive: true });
      await writeSynced(draftOf(file), content, mode);
    }
  } catch (error) {
    for (const file of files) await fs.unlink(draftOf(file)).catch(() => undefined);
    throw error;
  }
  for (const file of files) await fs.rename(draftOf(file), file);
  for (const folder of new Set(files.map((file) => path.dirname(file)))) await syncFolder(folder);
}

export async function writeSynced(file: string, content: string | Uint8Array, mode?: number): Promise<void> {
  const handle = await fs.open(file, 'w', mode);
  try {
    await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A disk that fills up takes part of the text. That part is taken back, so that the file ends with a whole line. */
export async function appendWhole(file: string, text: string, { isSynced = false } = {}): Promise<void> {
  const handle = await fs.open(file, 'a');
  try {
    const { size } = await handle.stat();
    await handle.appendFile(text).catch(async (error: unknown) => {
      await fs.truncate(file, size).catch(() => undefined);
      throw error;
    });
    if (isSynced) await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A rename lasts only once its folder is synced too. Windows cannot do that. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await fs.open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

export function ignoreMissing(error: unknown): undefined {
  if (isRecord(error) && error.code === 'ENOENT') return undefined;
  throw error;
}

function checksum(json: string): string {
  return createHash('sha256').update(json).digest('hex');
}
