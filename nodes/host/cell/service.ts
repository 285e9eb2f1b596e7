import { toSeconds, US_PER_MS } from '../../core/clock';
import { Engine } from '../../core/engine';
import { InputError, messageOf, quote } from '../../core/errors';
import type { Origin } from '../../core/inbox';
import type { RetainedData } from '../../core/memory';
import { MAX_BACKLOG_MS, Pacer } from '../../core/pacer';
import type { Findings, Program } from '../../core/program';
import { RetainedStore } from '../../core/retained-store';
import type { SignalReading } from '../../core/signals';
import { MAX_SPEED, type TimeCommand, type TimeReading } from '../../core/time-control';
import type { LinkEnvironment } from '../../links/common/driver';
import { catalog } from '../catalog';
import { LinkSet } from './link-set';
import { Outbox } from './outbox';
import { StatusPoller } from './status-poller';

const OVERRUN_NOTICE_INTERVAL_MS = 60_000;

export interface ServiceSetup extends Pick<LinkEnvironment, 'cellName' | 'dataDir' | 'portOffset'> {
  /** Without it nothing is retained. */
  retainedFile: string | undefined;
}

/** What the main thread may ask of a cell, wherever that runs. */
export interface CellApi {
  deploy(program: Program): Promise<Findings>;
  /** Resolves when every server listens, or has failed to. */
  opened(): Promise<void>;
  message(blockId: string, topic: string, payload: unknown): Promise<void> | undefined;
  write(signal: string, value: unknown, origin: Origin): void;
  recordFailed(blockId: string): void;
  ask(model: string, request: Readonly<Record<string, unknown>>): unknown;
  signals(names?: readonly string[]): SignalReading[];
  time(command?: TimeCommand): TimeReading;
  startOver(): void;
  save(): Promise<void>;
}

/** An engine with what surrounds it: pace, retained data, status and reports. Its host supplies the heartbeat. */
export class CellService implements CellApi {
  readonly engine: Engine;
  readonly outbox = new Outbox();
  readonly pacer: Pacer;
  private readonly links: LinkSet;
  private readonly statuses = new StatusPoller();
  private paused = false;
  private speed = 1;
  /** The last save failed, and the log has said so. */
  private saveFails = false;
  private noticed = { overruns: 0, lostScans: 0, atMs: performance.now() };

  /** Without `openThread` it is in virtual time, and its links stay offline. */
  static async open(setup: ServiceSetup, openThread?: LinkEnvironment['openThread']): Promise<CellService> {
    const { retainedFile } = setup;
    const store = retainedFile === undefined ? undefined : new RetainedStore<RetainedData>(retainedFile);
    const loaded = await store?.load();
    const service = new CellService(store, loaded?.data, setup, openThread);
    if (loaded?.warning) service.outbox.report.notices.set(loaded.warning, 'warn');
    return service;
  }

  private constructor(
    private readonly store: RetainedStore<RetainedData> | undefined,
    retained: RetainedData | undefined,
    setup: ServiceSetup,
    openThread: LinkEnvironment['openThread'] | undefined,
  ) {
    this.links = new LinkSet(() => ({
      ...setup,
      cell: this.engine,
      offline: !openThread,
      nowMs: openThread ? () => performance.now() : () => this.engine.clock.nowUs / US_PER_MS,
      openThread: openThread ?? refuseThread,
    }));
    this.engine = new Engine(
      catalog,
      {
        changed: (listeners, topic, value) => this.outbox.addChange({ listeners, topic, value }),
        record: (blockId, file, header, row) => {
          if (!this.outbox.addRow({ blockId, file, header, row })) this.recordFailed(blockId);
        },
        recompiled: (findings) => (this.outbox.report.findings = findings),
      },
      this.links,
      retained,
    );
    this.pacer = new Pacer(
      () => performance.now(),
      () => this.engine.scan(),
    );
  }

  async deploy(program: Program): Promise<Findings> {
    const findings = this.engine.deploy(program);
    this.statuses.forget();
    this.outbox.report.findings = undefined;
    await this.links.switched;
    if (!this.isAdjustable()) [this.paused, this.speed] = [false, 1];
    this.setPace();
    return findings;
  }

  opened(): Promise<void> {
    return this.links.opened();
  }

  message(blockId: string, topic: string, payload: unknown): Promise<void> | undefined {
    return this.engine.message(blockId, topic, payload);
  }

  write(signal: string, value: unknown, origin: Origin): void {
    this.engine.write(signal, value, origin);
  }

  recordFailed(blockId: string): void {
    this.engine.recordFailed(blockId);
  }

  ask(model: string, request: Readonly<Record<string, unknown>>): unknown {
    return this.engine.ask(model, request);
  }

  /** All of them, or those of these names that exist. */
  signals(names?: readonly string[]): SignalReading[] {
    const { signals } = this.engine;
    return (names?.flatMap((name) => signals.find(name) ?? []) ?? signals.all()).map((signal) => signal.read());
  }

  time(command?: TimeCommand): TimeReading {
    if (command) this.control(command);
    const { scan: scans, nowUs, periodUs } = this.engine.clock;
    const { paused, speed } = this;
    const [seconds, periodMs] = [toSeconds(nowUs), periodUs / US_PER_MS];
    return { ...this.pacer.counts, scans, seconds, periodMs, paused, speed, adjustable: this.isAdjustable() };
  }

  startOver(): void {
    this.requireAdjustable();
    this.outbox.report.findings = this.engine.startOver();
  }

  /** A failure is reported once, and the next save tries again. */
  async save(): Promise<void> {
    try {
      await this.store?.save(this.engine.retained());
      this.saveFails = false;
    } catch (error) {
      const notice = `Retained data cannot be saved (${messageOf(error)}). Free some space, or mend the folder's rights.`;
      if (!this.saveFails) this.outbox.report.notices.set(notice, 'warn');
      this.saveFails = true;
    }
  }

  async stop(): Promise<void> {
    // Saved at once, since a link may be slow to close, and again for the stop states that a simulator has taken.
    await Promise.all([this.save(), this.links.close()]);
    await this.save();
  }

  pollStatuses(): void {
    this.statuses.poll(this.engine.running, this.outbox.report.statuses);
  }

  reportPace(): void {
    const { overruns, lostScans } = this.pacer.counts;
    const { noticed } = this;
    const { notices } = this.outbox.report;
    // Sped up, a scan is shorter than a timer's tick, so being late says nothing.
    if (this.speed !== 1) this.noticed = { ...noticed, overruns, lostScans };
    if (performance.now() - noticed.atMs < OVERRUN_NOTICE_INTERVAL_MS || this.speed !== 1) return;
    if (lostScans > noticed.lostScans) {
      const lost = lostScans - noticed.lostScans;
      notices.set(
        `It fell over ${MAX_BACKLOG_MS} ms behind and skipped ${lost} scans. Lengthen its scan period.`,
        'warn',
      );
    } else if (overruns > noticed.overruns) {
      notices.set(
        `${overruns - noticed.overruns} scans of the last minute began over a period late; none was lost.`,
        'log',
      );
    }
    this.noticed = { overruns, lostScans, atMs: performance.now() };
  }

  private control(command: TimeCommand): void {
    this.requireAdjustable();
    if (command.action !== 'speed') {
      this.paused = command.action !== 'resume';
    } else if (command.speed >= 1 && command.speed <= MAX_SPEED) {
      this.speed = command.speed;
    } else {
      throw new InputError(`Speed ${quote(command.speed)} is not allowed. Choose from 1 to ${MAX_SPEED}.`);
    }
    this.setPace();
    if (command.action === 'step') this.engine.scan();
  }

  private setPace(): void {
    this.pacer.setInterval(this.paused ? Infinity : this.engine.clock.periodUs / US_PER_MS / this.speed);
  }

  private isAdjustable(): boolean {
    const { running } = this.engine;
    return running.some(({ definition }) => definition.simulated) && !running.some(({ block }) => block.isRemote?.());
  }

  private requireAdjustable(): void {
    if (this.isAdjustable()) return;
    throw new InputError(
      'Only a cell with a simulated plant can do that, and not while it is linked to a device or another cell.',
    );
  }
}

function refuseThread(): never {
  throw new Error('a link asked for a thread in virtual time');
}
