import fs from 'node:fs';
import path from 'node:path';
import { ignoreMissing, replaceFiles } from '../../nodes/core/sealed-file';

export const MAX_FLOW_MB = 5;
/** Node-RED saves a flow with its indentation, which a deploy does not have. */
const MAX_SAVED_BYTES = 4 * MAX_FLOW_MB * 1024 * 1024;
const FLOW_FILE = 'flows.json';
const ID = /^[0-9a-f]{16}$/;

/** The students' files. A booking has a workspace folder during its slot, and its flow stays on the shelf after that. */
export class Shelf {
  private readonly workspaces: string;
  private readonly flows: string;

  constructor(dataDir: string) {
    this.workspaces = path.join(dataDir, 'remote', 'workspaces');
    this.flows = path.join(dataDir, 'remote', 'flows');
  }

  /** The bookings that have a workspace folder. */
  async inUse(): Promise<string[]> {
    return ((await fs.promises.readdir(this.workspaces).catch(ignoreMissing)) ?? []).filter((name) => ID.test(name));
  }

  /** A slot that goes on, after a restart or a jump of the clock, keeps its flow. Any other gets the starter. */
  async prepare(id: string, starter: readonly object[]): Promise<{ folder: string; isFresh: boolean }> {
    const folder = path.join(this.workspaces, id);
    const file = path.join(folder, FLOW_FILE);
    if (fs.existsSync(file)) return { folder, isFresh: false };
    const earlier = await this.read(id);
    await fs.promises.mkdir(folder, { recursive: true, mode: 0o700 });
    await replaceFiles([file], earlier ?? JSON.stringify(starter, undefined, 4));
    return { folder, isFresh: earlier === undefined };
  }

  /** Keeps the flow as it was last deployed, and removes all else. False if there was none to keep. */
  async handBack(id: string): Promise<boolean> {
    const folder = path.join(this.workspaces, id);
    const file = path.join(folder, FLOW_FILE);
    // The student's code may have put anything there, such as a link to another file.
    const stats = await fs.promises.lstat(file).catch(ignoreMissing);
    const isFlow = stats !== undefined && stats.isFile() && stats.size <= MAX_SAVED_BYTES;
    if (isFlow) {
      await fs.promises.mkdir(this.flows, { recursive: true, mode: 0o700 });
      await replaceFiles([this.fileOf(id)], await fs.promises.readFile(file));
    }
    await fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 3 });
    return isFlow;
  }

  has(id: string): boolean {
    return fs.existsSync(this.fileOf(id));
  }

  read(id: string): Promise<string | undefined> {
    return fs.promises.readFile(this.fileOf(id), 'utf8').catch(ignoreMissing);
  }

  private fileOf(id: string): string {
    return path.join(this.flows, `${id}.json`);
  }
}
