import { Accounts } from '../../access/accounts';
import { requireRoleWithoutLogin } from '../../access/without-login';
import type { Origin } from '../../core/actions';
import { US_PER_MS } from '../../core/clock';
import { Engine } from '../../core/engine';
import { InputError, reasonOf } from '../../core/errors';
import type { Halt } from '../../core/halt';
import type { HoldRequest } from '../../core/hold';
import type { SignalWrite } from '../../core/link';
import type { Findings, Program } from '../../core/program';
import type { BlockReading, Health, PinReading, ScopeReading, TapeReading, TrendReading } from '../../core/readings';
import type { Reservation } from '../../core/reservation';
import { RETAINED_FORMAT, type RetainedData } from '../../core/retained-data';
import { RetainedStore } from '../../core/retained-store';
import type { SceneFrame, SceneLayout } from '../../core/scene';
import type { SignalInfo, SignalReading } from '../../core/signals';
import type { TimeCommand, TimeReading } from '../../core/time-control';
import { NO_FAULT, twinModel } from '../../core/twin';
import type { Value } from '../../core/values';
import type { LinkEnvironment } from '../../links/common/driver';
import { catalog } from '../catalog';
import type { CellApi } from './api';
import { Holds } from './holds';
import { healthOf, listSignals, readBlocks, readPins } from './inspection';
import { LinkSet } from './link-set';
import { Outbox } from './outbox';
import { Scope } from './scope';
import { StatusPoller } from './status-poller';
import { Tape, type RecordedRun } from './tape';
import { TimeKeeper } from './time-keeper';
import { Trends } from './trends';

export interface ServiceSetup extends Pick<LinkEnvironment, 'cellName' | 'dataDir' | 'portOffset'> {
  /** Without it nothing is retained. */
  retainedFile: string | undefined;
  /** The thread before this one has crashed or hung. */
  halt?: Halt;
}

const USUAL_PACE: readonly TimeCommand[] = [{ action: 'speed', speed: 1 }, { action: 'resume' }];

/** An engine with what surrounds it: pace, retained data, status and reports. Its host supplies the heartbeat. */
export class CellService implements CellApi {
  readonly engine: Engine;
  readonly outbox = new Outbox();
  readonly keeper: TimeKeeper;
  private readonly links: LinkSet;
  private readonly holds: Holds;
  private readonly trends: Trends;
  private readonly probes: Scope;
  private readonly statuses = new StatusPoller();
  private tape: Tape | undefined;
  /** The last save failed, and the log has said so. */
  private saveFails = false;
  private refusal: string | undefined;
  private firstHalt: Halt | undefined;

  /** Without `openThread` it is in virtual time, and its links stay offline. */
  static async open(setup: ServiceSetup, openThread?: LinkEnvironment['openThread']): Promise<CellService> {
    const { retainedFile } = setup;
    const store =
      retainedFile === undefined ? undefined : new RetainedStore<RetainedData>(retainedFile, RETAINED_FORMAT);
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
    this.firstHalt = setup.halt;
    const nowMs = openThread ? (): number => performance.now() : (): number => this.engine.clock.nowUs / US_PER_MS;
    const accounts = new Accounts(setup.dataDir);
    this.links = new LinkSet(() => ({
      ...setup,
      cell: this.engine,
      offline: !openThread,
      nowMs,
      openThread: openThread ?? refuseThread,
      awaitsInputs: () => this.links.awaitsInputs(),
      requireRoleWithoutLogin: (role) => requireRoleWithoutLogin(accounts, role),
      warn: (text) => this.outbox.report.notices.set(text, 'warn'),
      log: (command) => this.outbox.addCommand(command),
    }));
    this.engine = new Engine(
      catalog,
      {
        changed: (listeners, topic, value, isGood) => this.outbox.addChange({ listeners, topic, value, isGood }),
        record: (blockId, file, header, row) => {
          if (!this.outbox.addRow({ blockId, file, header, row })) this.recordFailed(blockId);
        },
        save: (done) => this.saveForBlock(done),
        recompiled: (findings) => {
          if (this.refusal === undefined) this.outbox.report.findings = findings;
          void this.keepPace();
        },
        halted: ({ text, remedy }) => this.outbox.report.notices.set(`${text}. ${remedy}`, 'error'),
      },
      this.links,
      retained,
    );
    this.keeper = new TimeKeeper(this.engine, () => this.scan());
    this.holds = new Holds(this.engine, nowMs);
    this.trends = new Trends(this.engine);
    this.probes = new Scope(this.engine);
    this.setTape(undefined);
  }

  scan(): void {
    this.holds.endOverdue();
    this.engine.scan();
  }

  async deploy(program: Program, anyway = false): Promise<Findings> {
    const { engine } = this;
    const prepared = !anyway && (engine.isLinked || program.isLinked) ? engine.prepare(program) : undefined;
    this.refusal = prepared?.refusal;
    this.statuses.forget();
    return prepared?.refusal === undefined ? this.commit(program) : prepared;
  }

  watchdogUs(): number | undefined {
    const { isLinked, program } = this.engine;
    return isLinked || program.reachesOut ? program.watchdogUs : undefined;
  }

  reset(user?: string): void {
    this.engine.reset(user);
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

  writeAll(writes: readonly SignalWrite[], origin: Origin): void {
    this.engine.writeAll(writes, origin);
  }

  hold(request: HoldRequest, origin: Origin): boolean {
    if (request.phase === 'start' && this.keeper.paused) throw new InputError('The cell is paused. Resume it first.');
    return this.holds.ask(request, origin);
  }

  force(signal: string, value: unknown): void {
    this.engine.force(signal, value);
    void this.save();
  }

  release(signal?: string): void {
    for (const name of signal === undefined ? this.health().forced : [signal]) this.engine.release(name);
    void this.save();
  }

  recordFailed(blockId: string): void {
    this.engine.find(blockId)?.block.recordFailed?.();
  }

  ask(model: string, request: Readonly<Record<string, unknown>>): unknown {
    return this.engine.ask(model, request);
  }

  command(model: string, request: Readonly<Record<string, unknown>>): unknown {
    return this.engine.command(model, request);
  }

  signals(names?: readonly string[]): SignalReading[] {
    const { signals } = this.engine;
    return (names?.flatMap((name) => signals.find(name) ?? []) ?? signals.all()).map((signal) => signal.read());
  }

  directory(): SignalInfo[] {
    return listSignals(this.engine);
  }

  blocks(ids: readonly string[]): [string, BlockReading][] {
    return readBlocks(this.engine, ids);
  }

  pins(blockId: string): PinReading[] | undefined {
    return readPins(this.engine, blockId);
  }

  health(): Health {
    return healthOf(this.engine, this.links.statuses(), this.refusal);
  }

  trend(id: string, run: string, after: number): TrendReading | undefined {
    return this.trends.read(id, run, after);
  }

  scope(wanted: Parameters<Scope['read']>[0]): ScopeReading {
    return this.probes.read(wanted);
  }

  time(command?: TimeCommand): TimeReading {
    if (command) this.keeper.control(command);
    return this.keeper.read();
  }

  startOver(keepsUsersWork = true): void {
    this.keeper.requireAdjustable();
    this.tape?.end('the cell started over');
    this.outbox.report.findings = this.engine.startOver(keepsUsersWork);
    this.trends.configure(true);
  }

  reserve(reservation: Reservation | undefined): void {
    this.engine.reservation = reservation;
  }

  overrule(values: ReadonlyMap<string, Value>): void {
    for (const [signal, value] of values) this.engine.outside.overrule(signal, value);
  }

  async handOver(): Promise<void> {
    this.tape?.end('a booked slot began or ended');
    this.release();
    this.clearFaults();
    if (this.time().adjustable) for (const command of USUAL_PACE) this.time(command);
    // An online change to the same program, since that is what switches a guard on again.
    await this.commit(this.engine.program);
  }

  startRecording(): void {
    if (this.engine.running.some(({ block }) => block.isRemote !== undefined))
      throw new InputError(
        'A cell with a link to a device cannot be replayed exactly. Record it with its plant instead.',
      );
    this.startOver(false);
    this.setTape(new Tape(this.engine));
  }

  recording(): TapeReading | undefined {
    return this.tape?.read();
  }

  stopRecording(): RecordedRun {
    if (!this.tape) throw new InputError('Nothing is recorded. Press Record first.');
    return this.tape.end('it was stopped');
  }

  discardRecording(): void {
    this.setTape(undefined);
  }

  async save(): Promise<string | undefined> {
    try {
      await this.store?.save(this.engine.retained());
      if (this.saveFails) this.engine.causes.report('disk', undefined);
      this.saveFails = false;
      return undefined;
    } catch (error) {
      const text = `Retained data cannot be saved (${reasonOf(error)})`;
      const remedy = "Free some space on the disk, or fix the folder's permissions. What was saved before is not lost.";
      const notice = `${text}. ${remedy}`;
      if (!this.saveFails) this.outbox.report.notices.set(notice, 'warn');
      this.engine.causes.report('disk', { text, remedy, severity: 'warning' });
      this.saveFails = true;
      return notice;
    }
  }

  /** Resolves to a text that names the outputs which did not get their stop states. It is empty if all did. */
  async stopOutputs(): Promise<string> {
    // Saved at once, since a link may be slow to close.
    const [failure] = await Promise.all([this.links.closeClients(), this.save()]);
    return failure;
  }

  async stop(): Promise<void> {
    await this.links.close();
    // For the stop states that a simulator has taken.
    await this.save();
  }

  /** A few times a second. */
  doChores(): void {
    try {
      this.statuses.poll(this.engine, this.outbox.report.statuses);
    } catch (error) {
      this.engine.fail(error);
    }
    this.keeper.report(this.outbox.report.notices);
    this.probes.dropIdle();
  }

  private async commit(program: Program): Promise<Findings> {
    const { engine, firstHalt } = this;
    const isFirst = engine.program.blocks.length === 0;
    if (this.tape && JSON.stringify(program) !== JSON.stringify(engine.program))
      this.tape.end('a deploy changed the cell');
    const findings = engine.deploy(program);
    this.firstHalt = undefined;
    // Its links have just been made, and the halt closes them, which writes the stop states.
    if (firstHalt) engine.halt(firstHalt);
    if (isFirst) this.warnOfForces();
    this.trends.configure(false);
    this.outbox.report.findings = undefined;
    await this.keepPace();
    return findings;
  }

  /** Once its links have begun, they know whether they lead to something real. */
  private async keepPace(): Promise<void> {
    await this.links.switched;
    this.keeper.configure(this.isSimulated());
  }

  private warnOfForces(): void {
    const { forced } = this.health();
    if (forced.length === 0) return;
    const notice = `These signals are still forced: ${forced.join(', ')}. Release them in the editor's Signals sidebar.`;
    this.outbox.report.notices.set(notice, 'warn');
  }

  private saveForBlock(done: (failure?: string) => void): void {
    // A recording must not depend on the disk's speed, since its replay has no disk.
    if (!this.store || this.tape) done();
    // After the scan, so that what is saved is of one moment.
    else queueMicrotask(() => void this.save().then(done));
  }

  /** Not that of a running drill, which hides it and refuses any change. */
  private clearFaults(): void {
    const layout = this.ask(twinModel.name, { action: 'layout' }) as SceneLayout | undefined;
    const frame = this.ask(twinModel.name, { action: 'frame' }) as SceneFrame | undefined;
    const faulty = layout?.parts.filter((_, index) => frame?.parts[index]?.fault !== NO_FAULT) ?? [];
    for (const { name } of faulty) this.ask(twinModel.name, { action: 'fault', part: name, fault: NO_FAULT });
  }

  private setTape(tape: Tape | undefined): void {
    this.tape = tape;
    this.engine.observers = [this.trends, this.probes, ...(tape ? [tape] : [])];
  }

  /** Nothing real depends on its pace. */
  private isSimulated(): boolean {
    const { running, program } = this.engine;
    if (program.side === 'machine' || running.some(({ block }) => block.isRemote?.())) return false;
    return (
      running.some(({ definition }) => definition.simulated) ||
      !(program.reachesOut || this.links.statuses().length > 0)
    );
  }
}

function refuseThread(): never {
  throw new Error('a link asked for a thread in virtual time');
}
