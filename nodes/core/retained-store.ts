import fs from 'node:fs/promises';
import path from 'node:path';
import { ignoreMissing, seal, syncFolder, unseal, writeSynced, type Unsealed } from './sealed-file';

export interface Loaded<T> {
  data: T | undefined;
  warning?: string;
}

/** A JSON file that survives a power cut: synced before it is renamed, with a checksum and the last good copy. */
export class RetainedStore<T> {
  private savedJson = '';
  private saving: Promise<void> = Promise.resolve();
  private readonly backup: string;

  constructor(
    private readonly file: string,
    private readonly format = 1,
  ) {
    this.backup = `${file}.bak`;
  }

  /** Throws if the file cannot be read or is from a later release: saving over it would lose data. */
  async load(): Promise<Loaded<T>> {
    const newest = await readSealed<T>(this.file, this.format);
    if (newest.state === 'good') return { data: newest.data };
    const previous = await readSealed<T>(this.backup, this.format);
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
    await writeSynced(temporary, seal(json, this.format));
    await fs.rename(this.file, this.backup).catch(ignoreMissing);
    await fs.rename(temporary, this.file);
    await syncFolder(folder);
    this.savedJson = json;
  }
}

export async function readSealed<T>(file: string, format: number): Promise<Unsealed<T>> {
  return unseal(await fs.readFile(file, 'utf8').catch(ignoreMissing), file, format);
}
