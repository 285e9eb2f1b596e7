import type { Problem } from '../../core/errors';
import { bytesOf, joined, type Network, type Receiver, type Service, type Stream } from '../protocol/stream';

const MAX_UNREAD_BYTES = 1 << 20;
/** Whoever opened it has gone if it is not looked at for this many scans. */
const ABANDONED_AFTER_SCANS = 10;

/** A connection for one purpose. Blocks fill and read it; the link opens it and sends between scans. */
export class Talk implements Receiver {
  failure: Problem | undefined;
  private stream: Stream | undefined;
  private unread: Uint8Array = new Uint8Array();
  private unsent = '';
  private idleScans = 0;

  constructor(readonly service: Service) {}

  say(text: string): void {
    this.unsent += text;
  }

  /** What has come since the last call. Call it in each scan. */
  hear(): Uint8Array {
    const { unread } = this;
    this.idleScans = 0;
    if (unread.length > 0) this.unread = new Uint8Array();
    return unread;
  }

  end(): void {
    this.idleScans = Infinity;
  }

  data(bytes: Uint8Array): void {
    if (this.unread.length < MAX_UNREAD_BYTES) this.unread = joined(this.unread, bytes);
  }

  closed(problem: Problem): void {
    this.failure ??= problem;
  }

  /** False once it is over. */
  afterScan(network: Network): boolean {
    if (++this.idleScans > ABANDONED_AFTER_SCANS || this.failure) {
      this.stream?.close();
      this.closed({
        summary: 'closed',
        message: `The connection to ${network.where(this.service)} was closed. Give the command again.`,
      });
      return false;
    }
    this.stream ??= network.dial(this.service, this);
    if (this.unsent !== '') this.stream.write(bytesOf(this.unsent));
    this.unsent = '';
    return true;
  }
}
