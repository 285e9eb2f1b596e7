import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { InputError, messageOf } from '../core/errors';
import { isRecord } from '../core/records';
import { ignoreMissing, OWNER_ONLY, replaceFiles, seal, unseal, type Unsealed } from '../core/sealed-file';

/** A lock this old was left by a process that died. */
const STALE_LOCK_MS = 10_000;
const LOCK_RETRY_MS = 20;

/**
 * A stored file that several threads and processes use. A reader sees a change at once. Its spare copy holds the same
 * data, not the older: falling back on that must not bring back an account that was removed.
 */
export class SharedFile<T> {
  private readonly copies: readonly string[];
  private cached: { stamp: string; data: T | undefined } | undefined;
  private changes: Promise<unknown> = Promise.resolve();

  constructor(private readonly file: string) {
    this.copies = [file, `${file}.bak`];
  }

  /** Undefined if there is none. Throws if there is one that cannot be used. */
  read(): T | undefined {
    const stamp = this.copies.map(stampOf).join();
    if (stamp !== this.cached?.stamp) this.cached = { stamp, data: this.load() };
    return this.cached.data;
  }

  /** `edit` gets the latest data, and nobody else writes meanwhile. */
  change(edit: (data: T | undefined) => T): Promise<void> {
    // Its own changes take turns without the lock, which a jump of the clock would make look stale.
    const changed = this.changes.then(() => this.write(edit));
    this.changes = changed.catch(() => undefined);
    return changed;
  }

  private async write(edit: (data: T | undefined) => T): Promise<void> {
    const [folder, lock] = [path.dirname(this.file), `${this.file}.lock`];
    try {
      await fs.promises.mkdir(folder, { recursive: true });
      while (!takeLock(lock)) await pause(LOCK_RETRY_MS);
      try {
        await replaceFiles(this.copies, seal(JSON.stringify(edit(this.read()))), OWNER_ONLY);
      } finally {
        fs.rmSync(lock, { force: true });
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${this.file} cannot be saved (${messageOf(error)}). Free some space, or fix the folder's permissions.`,
      );
    }
  }

  private load(): T | undefined {
    let isDamaged = false;
    for (const copy of this.copies) {
      const reading = readCopy<T>(copy);
      if (reading.state === 'good') return reading.data;
      isDamaged ||= reading.state === 'damaged';
    }
    if (!isDamaged) return undefined;
    throw new InputError(
      `${this.file} is damaged, and has no good copy. Restore it, or delete it and its .bak to begin anew.`,
    );
  }
}

function stampOf(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : '';
}

function readCopy<T>(file: string): Unsealed<T> {
  let text: string | undefined;
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch (error) {
    if (isRecord(error) && error.code === 'EACCES')
      throw new InputError(`${file} belongs to another user. Run Node-RED and "taktline user" as the same one.`);
    ignoreMissing(error);
  }
  return unseal(text, file);
}

function takeLock(lock: string): boolean {
  const takenAtMs = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
  if (takenAtMs !== undefined && Math.abs(Date.now() - takenAtMs) > STALE_LOCK_MS) fs.rmSync(lock, { force: true });
  try {
    fs.writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (isRecord(error) && error.code === 'EEXIST') return false;
    throw error;
  }
}
