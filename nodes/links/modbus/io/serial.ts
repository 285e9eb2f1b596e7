import { fork } from 'node:child_process';
import path from 'node:path';
import type { Problem } from '../../../core/errors';
import { Peer } from '../../common/rpc';
import type { SerialAddress } from '../client';
import type { Connection, Reply, Request } from '../protocol';

export interface SerialProcess {
  send(request: Request, timeoutMs: number): Promise<Reply>;
  drop(failure: Problem): void;
}

/** A serial line, in a process of its own: in a worker thread, serialport's native code aborts all of Node-RED. */
export class SerialConnection implements Connection {
  readonly where: string;
  readonly canOverlap = false;
  private process: Peer<SerialProcess> | undefined;

  constructor(private readonly address: SerialAddress) {
    this.where = address.path;
  }

  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void {
    if (!this.process || this.process.isClosed) this.process = this.start();
    this.process.call('send', request, timeoutMs).then(done, () => {
      const message = `The process that serves ${this.where} has ended. It is started again; if this recurs, check the free memory.`;
      done({ failure: { summary: 'serial port failed', message } });
    });
  }

  drop(failure: Problem): void {
    this.process?.tell('drop', failure);
  }

  async close(): Promise<void> {
    this.process?.close();
    await this.process?.closed;
  }

  private start(): Peer<SerialProcess> {
    const script = path.join(__dirname, 'serial-process.js');
    const child = fork(script, [JSON.stringify(this.address)], { execArgv: [], stdio: 'ignore' });
    // One that could not be started never exits, and its calls would wait for ever.
    child.on('error', () => child.pid ?? child.emit('exit'));
    return new Peer(
      {
        postMessage: (message) => child.connected && child.send(message as object),
        on: (event, listener) => child.on(event === 'close' ? 'exit' : event, listener),
        close: () => child.kill('SIGKILL'),
      },
      {},
    );
  }
}
