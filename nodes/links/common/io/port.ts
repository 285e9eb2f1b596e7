import type net from 'node:net';
import type { Problem } from '../../../core/errors';
import { RETRY_MS } from '../exchange';
import { listenProblem } from '../network-errors';

/** Keep-alive frees the place of a client whose cable was pulled while it was idle. */
export const SERVER_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };

/** Keeps a server listening: it tries again while its port is taken. */
export class Port {
  problem: Problem | undefined;
  private readonly sockets = new Set<net.Socket>();
  private retry: NodeJS.Timeout | undefined;
  private attempt: Promise<void> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly server: net.Server,
    private readonly host: string,
    private readonly wanted: number,
  ) {
    // Once it listens, an error is only about one connection that could not be accepted.
    server.on('error', () => undefined);
    server.on('connection', (socket) => this.sockets.add(socket.on('close', () => this.sockets.delete(socket))));
  }

  get isListening(): boolean {
    return this.server.listening;
  }

  get port(): number {
    return (this.server.address() as net.AddressInfo | null)?.port ?? this.wanted;
  }

  /** Resolves after the first attempt. */
  open(): Promise<void> {
    const { server } = this;
    let opened = (): void => undefined;
    this.attempt = new Promise<void>((resolve, reject) => {
      server
        .once('error', reject)
        .once('listening', (opened = resolve))
        .listen(this.wanted, this.host);
    }).then(
      () => (this.problem = undefined),
      (error: unknown) => {
        server.off('listening', opened);
        this.problem = listenProblem(this.host, this.wanted, error);
        if (!this.isClosed && !(error instanceof RangeError)) this.retry = setTimeout(() => void this.open(), RETRY_MS);
      },
    );
    return this.attempt;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retry);
    if (!this.isListening) await this.attempt;
    for (const socket of this.sockets) socket.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }
}
