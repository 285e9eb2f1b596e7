import fs from 'node:fs/promises';
import path from 'node:path';
import type { LoggedCommand } from '../core/actions';
import { csvLines } from '../core/csv';
import { reasonOf } from '../core/errors';
import { isRecord } from '../core/records';
import { appendWhole, ignoreMissing } from '../core/sealed-file';
import { BYTE_ORDER_MARK } from '../core/text';

const FORMAT_VERSION = 1;
const MAX_FILE_BYTES = 1024 * 1024;
const MAX_FILES = 100;
const MAX_TEXT_LENGTH = 300;
const MAX_WAITING = 10_000;
/** For each sender, so that one who floods the log cannot hide what the others do. */
const MAX_PER_SECOND = 20;

const LOG_COLUMNS = ['time', 'user', 'role', 'via', 'cell', 'command', 'refusal'] as const;
export type LogEntry = Record<(typeof LOG_COLUMNS)[number], string>;

async function csvOf(entries: readonly LogEntry[]): Promise<string> {
  return entries.length === 0 ? '' : csvLines(entries.map((entry) => LOG_COLUMNS.map((column) => entry[column])));
}

/** Who told which cell to do what, and when: a line of JSON each, in numbered files of which the oldest go. */
export class CommandLog {
  /** Why the latest entries are not on the disk yet; empty if they are. */
  trouble = '';
  private readonly folder: string;
  private readonly waiting: LogEntry[] = [];
  private writing: Promise<void> | undefined;
  private second = { startMs: 0, counts: new Map<string, number>() };

  constructor(
    dataDir: string,
    private readonly warn: (text: string) => void,
    private readonly monotonicMs: () => number = () => performance.now(),
  ) {
    this.folder = path.join(dataDir, 'commands');
  }

  add({ user, via, cell = '', command, refusal = '' }: LoggedCommand): void {
    if (this.monotonicMs() - this.second.startMs >= 1000)
      this.second = { startMs: this.monotonicMs(), counts: new Map() };
    // Refusals count apart, so they cannot crowd out the sender's own commands either.
    const sender = `${user?.name ?? ''} ${via} ${String(refusal === '')}`;
    const count = (this.second.counts.get(sender) ?? 0) + 1;
    this.second.counts.set(sender, count);
    if (count > MAX_PER_SECOND + 1 || this.waiting.length >= MAX_WAITING) return;
    this.waiting.push({
      time: new Date().toISOString(),
      user: user?.name ?? '',
      role: user?.role ?? '',
      via,
      cell,
      command: count > MAX_PER_SECOND ? 'more in this second, which are not listed' : command.slice(0, MAX_TEXT_LENGTH),
      refusal: refusal.slice(0, MAX_TEXT_LENGTH),
    });
    this.writing ??= this.writeAll();
  }

  /** Resolves when all entries so far are written, or cannot be. */
  async idle(): Promise<void> {
    if (this.waiting.length > 0) this.writing ??= this.writeAll();
    await this.writing;
  }

  /** Newest first. */
  async latest(count: number): Promise<LogEntry[]> {
    await this.idle();
    let entries = this.waiting.toReversed();
    for (const number of (await this.fileNumbers()).reverse()) {
      if (entries.length < count) entries = entries.concat((await this.read(number)).reverse());
    }
    return entries.slice(0, count);
  }

  /** All of it, oldest first, a file at a time. */
  async *csv(): AsyncGenerator<string> {
    await this.idle();
    yield BYTE_ORDER_MARK + (await csvLines([LOG_COLUMNS]));
    for (const number of await this.fileNumbers()) yield await csvOf(await this.read(number));
    yield await csvOf(this.waiting);
  }

  /** Entries that cannot be written wait for the next attempt. */
  private async writeAll(): Promise<void> {
    try {
      while (this.waiting.length > 0) {
        const entries = [...this.waiting];
        await this.append(entries);
        this.waiting.splice(0, entries.length);
      }
      this.trouble = '';
    } catch (error) {
      const isKnown = this.trouble !== '';
      this.trouble = `The command log cannot be saved (${reasonOf(error)}). Free some space or fix the folder's permissions before you stop Taktline, or the latest entries are lost.`;
      if (!isKnown) this.warn(this.trouble);
    }
    this.writing = undefined;
  }

  private async append(entries: readonly LogEntry[]): Promise<void> {
    await fs.mkdir(this.folder, { recursive: true });
    const numbers = await this.fileNumbers();
    const last = numbers.at(-1) ?? 1;
    const isFull = ((await fs.stat(this.fileOf(last)).catch(ignoreMissing))?.size ?? 0) >= MAX_FILE_BYTES;
    // The line break comes first, so a line that a power cut has torn spoils no other.
    const lines = entries.map((entry) => `\n${JSON.stringify({ format: FORMAT_VERSION, ...entry })}`);
    if (isFull) for (const old of numbers.slice(0, 1 - MAX_FILES)) await fs.rm(this.fileOf(old), { force: true });
    await appendWhole(this.fileOf(isFull ? last + 1 : last), lines.join(''), { isSynced: true });
  }

  private async read(number: number): Promise<LogEntry[]> {
    const text = (await fs.readFile(this.fileOf(number), 'utf8').catch(ignoreMissing)) ?? '';
    return text.split('\n').flatMap((line) => {
      try {
        const entry: unknown = JSON.parse(line);
        return isRecord(entry) && typeof entry.time === 'string' ? (entry as LogEntry) : [];
      } catch {
        return [];
      }
    });
  }

  private async fileNumbers(): Promise<number[]> {
    const names = (await fs.readdir(this.folder).catch(ignoreMissing)) ?? [];
    return names.flatMap((name) => (/^\d{6}\.jsonl$/.test(name) ? parseInt(name) : [])).sort((a, b) => a - b);
  }

  private fileOf(number: number): string {
    return path.join(this.folder, `${String(number).padStart(6, '0')}.jsonl`);
  }
}
