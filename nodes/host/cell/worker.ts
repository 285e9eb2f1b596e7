// The thread of one cell. It uses ordinary timers and never blocks, so that device links can keep sockets here.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { US_PER_MS } from '../../core/clock';
import { invoke, Peer } from '../../links/common/rpc';
import { openChannel } from '../side-threads';
import type { CellThread, Method, RunnerListener } from './runner';
import { CellService, type ServiceSetup } from './service';
import { STOP_PHASE, StopProgress } from './stop-progress';

// This file is bundled with its own copy of every module, so a benchmark gets at the scans through here.
export { CellService };

const STATUS_INTERVAL_MS = 250;
const SAVE_INTERVAL_MS = 1000;
const MAY_CHANGE_PACE: ReadonlySet<Method> = new Set(['deploy', 'time', 'handOver']);

type ThreadSetup = ServiceSetup & { stopMemory: SharedArrayBuffer };

class PacedCell implements CellThread {
  readonly main: Peer<RunnerListener>;
  private readonly chores: NodeJS.Timeout[];
  private wakeUp: NodeJS.Timeout | undefined;
  private awaitsReceipt = false;
  private isSaving = false;
  private isStopped = false;
  private outputsStopped: Promise<boolean> | undefined;

  constructor(
    port: MessagePort,
    private readonly service: CellService,
    private readonly progress: StopProgress,
  ) {
    this.main = new Peer(port, this);
    this.chores = [setInterval(this.doChores, STATUS_INTERVAL_MS), setInterval(this.save, SAVE_INTERVAL_MS)];
  }

  async serve(method: Method, parameters: unknown[]): Promise<unknown> {
    try {
      return await invoke(this.service, method, parameters);
    } finally {
      if (MAY_CHANGE_PACE.has(method)) setImmediate(this.scanWhatIsDue);
    }
  }

  stopOutputs(): Promise<boolean> {
    this.isStopped = true;
    for (const timer of [this.wakeUp, ...this.chores]) clearTimeout(timer);
    return (this.outputsStopped ??= this.service.stopOutputs().then((failure) => {
      this.progress.reach(STOP_PHASE.outputsStopped, failure);
      return failure === '';
    }));
  }

  async stop(): Promise<void> {
    try {
      await this.stopOutputs();
      await this.service.stop();
    } finally {
      // The main thread waits for this end, whatever has failed.
      this.progress.reach(STOP_PHASE.stopped);
      this.awaitsReceipt = false;
      this.flush();
      this.main.close();
    }
  }

  private readonly scanWhatIsDue = (): void => {
    clearTimeout(this.wakeUp);
    if (this.isStopped) return;
    const { engine, keeper } = this.service;
    engine.clock.calendarOriginMs = Date.now() - engine.clock.nowUs / US_PER_MS;
    const waitMs = keeper.pacer.runDue();
    this.flush();
    if (waitMs !== Infinity) this.wakeUp = setTimeout(this.scanWhatIsDue, Math.ceil(waitMs));
  };

  private readonly doChores = (): void => {
    this.service.doChores();
    this.flush();
  };

  private readonly save = (): void => {
    if (this.isSaving) return;
    this.isSaving = true;
    void this.service.save().finally(() => (this.isSaving = false));
  };

  /** One report is under way at most. While the main thread is busy, the next collects in the bounded outbox. */
  private flush(): void {
    const report = this.awaitsReceipt ? undefined : this.service.outbox.take();
    if (!report) return;
    this.awaitsReceipt = true;
    const received = (): boolean => (this.awaitsReceipt = false);
    this.main.call('report', report).then(received, received);
  }
}

/** A failure to open ends the thread, and its runner reports why. Calls wait in the port until it is open. */
async function run(port: MessagePort, { stopMemory, ...setup }: ThreadSetup): Promise<void> {
  const openThread = (script: string): MessagePort =>
    openChannel((channel) => cell.main.tell('connectThread', script, channel));
  const cell = new PacedCell(port, await CellService.open(setup, openThread), new StopProgress(stopMemory));
}

const port = parentPort;
port?.once('message', (setup: ThreadSetup) => void run(port, setup));
