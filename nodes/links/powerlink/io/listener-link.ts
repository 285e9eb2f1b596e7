import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import type { Readable } from 'node:stream';
import type { BlockStatus } from '../../../core/block';
import { InputError, type Problem } from '../../../core/errors';
import { defineDriver, faultStatus, NO_FILE, type Link, type LinkEnvironment } from '../../common/driver';
import { RETRY_MS } from '../../common/exchange';
import { CaptureReader } from '../capture-reader';
import { listenerLink, type CaptureSource } from '../listener';
import type { Reception } from '../reception';
import { captureFailure, readCapture } from './stream';

/** No fault: the file may be one that the flow has yet to record. */
const NO_FILE_YET = 'no file yet';

export const capturesFolder = ({ dataDir }: LinkEnvironment): string => path.join(dataDir, 'captures');

/** A pipe is opened without waiting for its writer, and read as a socket is. So neither blocks a thread. */
function openSource(file: string, isPipe: boolean): Readable {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats && isPipe) throw new InputError('it does not exist. Make it with mkfifo.', 'no pipe');
  if (!stats) throw new InputError('it does not exist. Put a capture there, or check the path.', NO_FILE_YET);
  if (isPipe && !stats.isFIFO())
    throw new InputError('it is no named pipe. To replay a file, choose that as the source.', 'no pipe');
  if (!isPipe && !stats.isFile()) throw new InputError('it is no file. Check the path and the source.', 'no file');
  if (!isPipe) return fs.createReadStream(file);
  return new net.Socket({ fd: fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), writable: false });
}

class ListenerLink implements Link<Reception> {
  private reception: Reception | undefined;
  private stream: Readable | undefined;
  private reading: Promise<void> | undefined;
  private problem: Problem | undefined;
  private phase: 'waiting' | 'flowing' | 'ended' | 'closed' = 'waiting';
  private resume: (() => void) | undefined;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly address: CaptureSource,
    private readonly environment: LinkEnvironment,
  ) {}

  configure([newest]: readonly [Reception, ...Reception[]]): void {
    this.reception = newest;
  }

  open(): Promise<void> {
    if (!this.environment.offline) this.reading = this.read();
    return Promise.resolve();
  }

  afterScan(): void {
    if (this.reception?.wantsMore) this.resume?.();
  }

  status(): BlockStatus {
    if (this.environment.offline) return NO_FILE;
    if (this.problem?.summary === NO_FILE_YET)
      return { text: NO_FILE_YET, tone: 'warning', notice: this.problem.message };
    if (this.problem) return faultStatus(this.problem);
    if (this.phase === 'waiting') return { text: 'waits for frames', tone: 'warning' };
    if (this.phase !== 'ended' || this.reception?.backlog !== 0)
      return { text: this.isRemote() ? 'live' : 'replaying', tone: 'on' };
    const unheard = this.reception.drives.find(({ report }) => report.flaw === 'noData');
    return unheard
      ? { text: `end of file, without node ${unheard.layout.node}`, tone: 'warning' }
      : { text: 'end of file', tone: 'off' };
  }

  isRemote(): boolean {
    return this.address.source === 'pipe';
  }

  async close(): Promise<void> {
    this.phase = 'closed';
    clearTimeout(this.retry);
    this.stream?.destroy();
    this.resume?.();
    await this.reading;
  }

  private async read(): Promise<void> {
    const file = path.resolve(capturesFolder(this.environment), this.address.path);
    let originUs: number | undefined;
    const reader = new CaptureReader((packet) => {
      originUs ??= Number((reader.originNs ?? 0n) / 1000n);
      if (this.phase === 'waiting') [this.phase, this.problem] = ['flowing', undefined];
      this.reception?.add(packet, originUs);
    });
    try {
      this.stream = openSource(file, this.isRemote());
      if (this.problem?.summary === 'no pipe') this.problem = undefined;
      if (!this.isRemote()) this.reception?.rewind();
      await readCapture(this.stream, reader, () => this.room());
      this.problem = undefined;
    } catch (error) {
      this.problem = captureFailure(file, error);
    }
    if (this.phase === 'closed') return;
    // A pipe waits for its next writer. A file is tried again only if none of it was replayed.
    this.phase = this.isRemote() || (this.problem && originUs === undefined) ? 'waiting' : 'ended';
    if (this.phase === 'waiting') this.retry = setTimeout(() => void this.open(), RETRY_MS);
    else if (this.reception) this.reception.isComplete = true;
  }

  private room(): Promise<void> | undefined {
    if (this.reception?.wantsMore || this.phase === 'closed') return undefined;
    return new Promise((resolve) => (this.resume = resolve));
  }
}

export const listenerDriver = defineDriver(
  listenerLink,
  (address, environment) => new ListenerLink(address, environment),
);
