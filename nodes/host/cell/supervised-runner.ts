import { US_PER_MS } from '../../core/clock';
import type { Problem } from '../../core/errors';
import { CrashCounter, MAX_RESTARTS, type Halt } from '../../core/halt';
import type { CellApi } from './api';
import { WorkerRunner, type Method, type Result, type Runner, type RunnerListener } from './runner';
import type { ServiceSetup } from './service';

const LOOK_INTERVAL_MS = 250;
/** Loading a thread, or compiling a large program, takes a slow computer this long. */
const DEPLOY_PATIENCE_MS = 120_000;
/** A cell that nothing real depends on may be slow for this long. */
const SIMULATION_PATIENCE_MS = 60_000;

export interface Supervisor extends RunnerListener {
  /** A new thread has taken over, and needs its program. */
  restarted(): void;
}

/** A cell's thread, which is replaced if it dies or hangs. The new one begins by writing the stop states. */
export class SupervisedRunner implements Runner {
  private runner: WorkerRunner;
  private readonly crashes = new CrashCounter();
  private readonly timer = setInterval(() => this.look(), LOOK_INTERVAL_MS).unref();
  private watchdogMs = SIMULATION_PATIENCE_MS;
  private deploys = 0;
  private hasDeployed = false;
  /** Counted in looks, so that time in which this thread stood still does not count. Undefined if it has answered. */
  private silentMs: number | undefined;
  private isStopping = false;

  constructor(
    private readonly setup: ServiceSetup,
    private readonly supervisor: Supervisor,
  ) {
    this.runner = this.start(undefined);
  }

  async call<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M> {
    if (method !== 'deploy') return this.runner.call(method, ...parameters);
    this.deploys++;
    try {
      const findings = await this.runner.call(method, ...parameters);
      this.hasDeployed = true;
      return findings;
    } finally {
      this.deploys--;
    }
  }

  stopOutputs(): Promise<boolean> {
    return this.runner.stopOutputs();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.runner.stop();
    clearInterval(this.timer);
  }

  private start(halt: Halt | undefined): WorkerRunner {
    const died = (problem: Problem): void => {
      if (runner === this.runner) this.replace(problem);
    };
    const runner: WorkerRunner = new WorkerRunner({ ...this.setup, halt }, { ...this.supervisor, died });
    this.silentMs = undefined;
    this.watchdogMs = DEPLOY_PATIENCE_MS;
    return runner;
  }

  private look(): void {
    const { runner } = this;
    if (this.silentMs === undefined) {
      this.silentMs = 0;
      runner.call('watchdogUs').then(
        (watchdogUs) => {
          if (runner !== this.runner) return;
          this.silentMs = undefined;
          this.watchdogMs = watchdogUs === undefined ? SIMULATION_PATIENCE_MS : watchdogUs / US_PER_MS;
        },
        () => undefined,
      );
    } else if ((this.silentMs += LOOK_INTERVAL_MS) > (this.deploys > 0 ? DEPLOY_PATIENCE_MS : this.watchdogMs)) {
      this.replace({ summary: 'cell hung', message: `Its thread did not answer for ${this.silentMs} ms.` });
    }
  }

  private replace(problem: Problem): void {
    const old = this.runner;
    const halt = this.crashes.haltFor(problem.message.replace(/\.?$/, '.'), performance.now());
    old.kill();
    // A thread that dies even while it is halted, or before it has taken a program, cannot write any stop state.
    if (this.isStopping || !this.hasDeployed || this.crashes.count > MAX_RESTARTS + 1) {
      clearInterval(this.timer);
      return this.supervisor.died(problem);
    }
    this.runner = this.start(halt);
    this.supervisor.restarted();
  }
}
