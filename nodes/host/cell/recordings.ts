import fs from 'node:fs/promises';
import path from 'node:path';
import { csvLines } from '../../core/csv';
import { messageOf } from '../../core/errors';
import { append } from '../../core/records';
import { appendWhole } from '../../core/sealed-file';
import { BYTE_ORDER_MARK } from '../../core/text';
import { MAX_WAITING_ROWS, type RecordedRow } from './outbox';

const MAX_FILE_BYTES = 100 * 1024 * 1024;

/** Appends recorded rows to a cell's CSV files, in order and off the scan's thread. */
export class Recordings {
  private waiting: RecordedRow[] = [];
  private writing: Promise<void> | undefined;

  constructor(
    private readonly folder: string,
    private readonly failed: (blockId: string, reason: string) => void,
  ) {}

  add(rows: readonly RecordedRow[]): void {
    if (rows.length === 0) return;
    if (this.waiting.length > MAX_WAITING_ROWS) return this.fail(rows, 'the disk does not keep up');
    this.waiting = this.waiting.concat(rows);
    this.writing ??= this.writeAll();
  }

  /** Resolves when all rows so far are written. */
  async idle(): Promise<void> {
    await this.writing;
  }

  private async writeAll(): Promise<void> {
    while (this.waiting.length > 0) {
      const batches = new Map<string, RecordedRow[]>();
      for (const row of this.waiting.splice(0)) append(batches, `${row.file}/${row.header.join()}`, row);
      for (const rows of batches.values())
        await this.write(rows).catch((error: unknown) => this.fail(rows, messageOf(error)));
    }
    this.writing = undefined;
  }

  private async write(rows: readonly RecordedRow[]): Promise<void> {
    const [first] = rows;
    if (!first) return;
    const stem = path.join(this.folder, first.file);
    const heading = BYTE_ORDER_MARK + (await csvLines([first.header]));
    await fs.mkdir(this.folder, { recursive: true });
    const start = await startOf(`${stem}.csv`, heading);
    if (start === 'other') await setAside(stem);
    await appendWhole(`${stem}.csv`, (start === 'same' ? '' : heading) + (await csvLines(rows.map(({ row }) => row))));
  }

  private fail(rows: readonly RecordedRow[], reason: string): void {
    const message = `Rows cannot be recorded (${reason}). Fix that, then deploy or switch "enable" off and on.`;
    for (const blockId of new Set(rows.map((row) => row.blockId))) this.failed(blockId, message);
  }
}

/** Whether a file can take more rows under this heading. */
async function startOf(file: string, heading: string): Promise<'empty' | 'same' | 'other'> {
  const handle = await fs.open(file, 'a+');
  try {
    const { size } = await handle.stat();
    const expected = Buffer.from(heading);
    const { buffer } = await handle.read(Buffer.alloc(expected.length), 0, expected.length, 0);
    return size === 0 ? 'empty' : size < MAX_FILE_BYTES && buffer.equals(expected) ? 'same' : 'other';
  } finally {
    await handle.close();
  }
}

async function setAside(stem: string): Promise<void> {
  const taken = new Set(await fs.readdir(path.dirname(stem)));
  let number = 1;
  while (taken.has(`${path.basename(stem)}-${number}.csv`)) number++;
  await fs.rename(`${stem}.csv`, `${stem}-${number}.csv`);
}
