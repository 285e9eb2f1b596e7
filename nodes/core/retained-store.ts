import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError } from './errors';
import { isRecord } from './records';

const FORMAT_VERSION = 1;

export interface Loaded<T> {
  data: T | undefined;
  warning?: string;
}

type Reading<T> = { state: 'good'; data: T } | { state: 'missing' | 'damaged' };

/** A JSON file that survives a power cut: synced before it is renamed, with a checksum and the last good copy. */
export class RetainedStore<T> {
  private savedJson = '';
  private saving: Promise<void> = Promise.resolve();
  private readonly backup: string;

  constructor(private readonly file: string) {
    this.backup = `${file}.bak`;
  }

  /** Throws if the file cannot be read or is from a later release: saving over it would lose data. */
  async load(): Promise<Loaded<T>> {
    const newest = await read<T>(this.file);
    if (newest.state === 'good') return { data: newest.data };
    const previous = await read<T>(this.backup);
    const data = previous.state === 'good' ? previous.data : undefined;
    // Only a backup is left when the power fails between the two renames of a save.
    if (newest.state === 'missing' && previous.state !== 'damaged') return { data };
    const damaged = newest.state === 'damaged' ? this.file : this.backup;
    await fs.rename(damaged, `${damaged}.damaged`);
    const outcome = data ? 'The copy before it was loaded' : 'There is no good copy, so the cell starts afresh';
    return { data, warning: `${damaged} is damaged and was set aside. ${outcome}. Check the machine before starting.` };
  }

  /** Resolves once the data is on the disk. Unchanged data is not written again. */
  save(data: T): Promise<void> {
    const json = JSON.stringify(data);
    const write = (): Promise<void> => this.write(json);
    this.saving = this.saving.then(write, write);
    return this.saving;
  }

  private async write(json: string): Promise<void> {
    if (json === this.savedJson) return;
    const folder = path.dirname(this.file);
    const temporary = `${this.file}.tmp`;
    await fs.mkdir(folder, { recursive: true });
    await synced(temporary, 'w', `{"format":${FORMAT_VERSION},"sha256":"${checksum(json)}","data":${json}}\n`);
    await fs.rename(this.file, this.backup).catch(ignoreMissing);
    await fs.rename(temporary, this.file);
    // The renames last only once the folder is synced too. Windows cannot do that.
    if (process.platform !== 'win32') await synced(folder, 'r');
    this.savedJson = json;
  }
}

async function synced(file: string, flags: string, content?: string): Promise<void> {
  const handle = await fs.open(file, flags);
  try {
    if (content !== undefined) await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function read<T>(file: string): Promise<Reading<T>> {
  const text = await fs.readFile(file, 'utf8').catch(ignoreMissing);
  if (text === undefined) return { state: 'missing' };
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    return { state: 'damaged' };
  }
  if (!isRecord(content) || typeof content.format !== 'number') return { state: 'damaged' };
  if (content.format > FORMAT_VERSION) {
    throw new InputError(`${file} has format ${content.format}. Update Taktline, or move the file away.`, 'newer data');
  }
  const intact = content.data !== undefined && content.sha256 === checksum(JSON.stringify(content.data));
  return intact ? { state: 'good', data: content.data as T } : { state: 'damaged' };
}

function checksum(json: string): string {
  return createHash('sha256').update(json).digest('hex');
}

function ignoreMissing(error: unknown): undefined {
  if (isRecord(error) && error.code === 'ENOENT') return undefined;
  throw error;
}
