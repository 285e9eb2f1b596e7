import type { MessagePort, Worker } from 'node:worker_threads';
import { messageOf, type Problem } from '../../core/errors';
import type { Channel } from '../../links/common/driver';
import { invoke, Peer } from '../../links/common/rpc';
import { stopOnExit } from '../exit';
import { CELL_SCRIPT, takeThread } from '../threads';
import type { CellApi } from './api';
import type { Report } from './outbox';
import type { CellService, ServiceSetup } from './service';
import { StopProgress } from './stop-progress';

export type Method = keyof CellApi;
export type Result<M extends Method> = Promise<Awaited<ReturnType<CellApi[M]>>>;

/** One of the two hosts of a cell: a paced worker, or the calling thread in virtual time. */
export interface Runner {
  call<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M>;
  /** Ends the scans and writes the stop states, while its servers still answer. False if an output did not get one. */
  stopOutputs(): Promise<boolean>;
  /** Closes the links, saves the retained data, and delivers the last report. */
  stop(): Promise<void>;
}

/** What a cell may ask of the main thread. */
export interface RunnerListener {
  report(report: Report): void;
  died(problem: Problem): void;
  logError(text: string): void;
  connectThread(script: string, channel: MessagePort): void;
}

/** What the main thread may ask of a cell's thread, after a first message with the cell's setup. */
export interface CellThread {
  serve(method: Method, parameters: unknown[]): unknown;
  stopOutputs(): Promise<boolean>;
  stop(): Promise<void>;
}

export class WorkerRunner implements Runner {
  private readonly worker: Worker = takeThread(CELL_SCRIPT);
  private readonly thread: Peer<CellThread>;

  constructor(setup: ServiceSetup, listener: RunnerListener) {
    const { worker } = this;
    const ended = { summary: 'cell stopped', message: 'The cell has stopped.' };
    const channel: Channel = {
      postMessage: (message, moved) => worker.postMessage(message, moved as MessagePort[]),
      on: (event, listen) => worker.on(event === 'close' ? 'exit' : event, listen),
      close: () => void worker.terminate(),
    };
    worker.on('error', (error) => listener.died(Object.assign(ended, { message: messageOf(error) })));
    const progress = new StopProgress();
    worker.postMessage({ ...setup, stopMemory: progress.memory });
    this.thread = new Peer(channel, listener, () => ended);
    const release = stopOnExit({
      progress,
      beginStoppingOutputs: () => this.thread.tell('stopOutputs'),
      beginStopping: () => this.thread.tell('stop'),
      logError: (text) => listener.logError(text),
    });
    worker.on('exit', release);
  }

  call<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M> {
    return this.thread.call('serve', method, parameters) as Result<M>;
  }

  stopOutputs(): Promise<boolean> {
    // A thread that ended earlier has reported that. One that dies or hangs now leaves its outputs as they are.
    const hadEnded = this.thread.isClosed;
    return this.thread.call('stopOutputs').catch(() => hadEnded);
  }

  stop(): Promise<void> {
    this.thread.tell('stop');
    return this.thread.closed;
  }

  /** For a thread that hangs. It writes nothing more. */
  kill(): void {
    void this.worker.terminate();
  }
}

/** Scans only when its owner calls `service.scan()`. */
export class InlineRunner implements Runner {
  readonly opened: Promise<CellService>;

  constructor(
    setup: ServiceSetup,
    private readonly listener: RunnerListener,
  ) {
    // A main thread whose cells are all paced never needs the engine or the drivers.
    this.opened = import('./service.js').then(({ CellService }) => CellService.open(setup));
  }

  async call<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M> {
    return (await invoke(await this.opened, method, parameters)) as Awaited<ReturnType<CellApi[M]>>;
  }

  /** Delivers what the scans so far have to tell. False if there was nothing. */
  flush(service: CellService): boolean {
    const report = service.outbox.take();
    if (report) this.listener.report(report);
    return report !== undefined;
  }

  async stopOutputs(): Promise<boolean> {
    const service = await this.opened.catch(() => undefined);
    return !(await service?.stopOutputs());
  }

  async stop(): Promise<void> {
    const service = await this.opened.catch(() => undefined);
    await service?.stop();
    if (service) this.flush(service);
  }
}
