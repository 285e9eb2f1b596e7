import type { Action, Observer, Origin } from './actions';
import type { AlarmPoint, AlarmText } from './alarm-board';
import type { Catalog, CellServices } from './block';
import { CauseAlarms } from './cause-alarms';
import { ScanClock, US_PER_MS } from './clock';
import { compile, type Compiled, type Running } from './compiler';
import { InputError, problemOf, type Problem } from './errors';
import { CrashCounter, RESTART_DELAY_MS, type Halt } from './halt';
import type { Links, SignalAccess, SignalWrite } from './link';
import { Memory } from './memory';
import { routeMessage } from './messages';
import { OutsideWrites } from './outside-writes';
import { prepare } from './prepare';
import { EMPTY_PROGRAM, type Findings, type Program, type Side } from './program';
import { requireTurn, type Reservation } from './reservation';
import { startedOver, switchSide, type RetainedData } from './retained-data';
import { Scanner } from './scanner';
import { FIRST_SCAN, THE_CELL } from './signal-sources';
import { SignalTable } from './signals';
import type { Slot, Value } from './values';

/** What the engine tells its host, from within a scan. */
export interface EngineListener {
  /** An output changed that ordinary nodes listen to. */
  changed(listeners: readonly string[], topic: string, value: Value, isGood: boolean): void;
  record(blockId: string, file: string, header: readonly string[], row: readonly Value[]): void;
  save: CellServices['save'];
  /** The program was compiled again: without a block that threw, for a halt, or after one. */
  recompiled(findings: Findings): void;
  halted(alarm: AlarmText): void;
}

/** One cell: its program, signals and time. Whoever hosts it decides when `scan` is called. */
export class Engine implements SignalAccess {
  readonly clock = new ScanClock();
  readonly causes: CauseAlarms;
  readonly outside = new OutsideWrites({
    signals: () => this.signals,
    note: (action) => this.note(action),
    qualityLost: () => this.scanner?.trackQuality(),
    forcesChanged: () => this.scanner?.forcesChanged(),
  });
  program = EMPTY_PROGRAM;
  signals = new SignalTable();
  observers: readonly Observer[] = [];
  reservation: Reservation | undefined;
  private actions = 0;
  private memory: Memory;
  private compiled: Compiled | undefined;
  private scanner: Scanner | undefined;
  private byId = new Map<string, Running>();
  private servers: readonly Running[] = [];
  private crashedBlocks = new Map<string, Problem>();
  private readonly crashes = new CrashCounter();
  /** It is in its stop states until this alarm is acknowledged, or this time has come. */
  private stop: { point?: AlarmPoint; alarm: AlarmText; untilUs: number } | undefined;
  private awaitsInputs = true;
  private isFirstScan = true;
  private firstScanSlot: Slot | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly listener: EngineListener,
    private readonly links: Links,
    retained?: RetainedData,
  ) {
    this.memory = new Memory(retained);
    this.causes = new CauseAlarms(links);
  }

  get running(): readonly Running[] {
    return this.compiled?.running ?? [];
  }

  /** Something real depends on it: it has a link to a device, or an outside client is connected. */
  get isLinked(): boolean {
    return this.program.isLinked || this.servers.some(({ block }) => block.hasClients?.());
  }

  /** Why it is in its stop states, if it is. */
  get haltAlarm(): AlarmText | undefined {
    return this.stop?.alarm;
  }

  /** Checks a program against the one that runs, and changes nothing. */
  prepare(next: Program): Findings | undefined {
    const { program, signals, compiled } = this;
    return (
      compiled &&
      prepare(next, { program, signals, findings: compiled.findings, retained: this.retained() }, this.catalog)
    );
  }

  /** An online change: blocks keep their state and signals their values. A change of side or a halt ends that. */
  deploy(program: Program): Findings {
    const { side = this.memory.side } = program;
    if (side && this.memory.side && side !== this.memory.side) return this.changeSide(program, side);
    // What the logic made of values that were set by hand must not reach the first real outputs.
    const getsOutputs = program.side === 'machine' && this.program.side !== 'machine';
    if (this.stop ?? getsOutputs) this.forgetControl();
    this.memory.side = side;
    this.program = program;
    this.clock.setPeriod(program.periodUs);
    this.crashedBlocks = new Map();
    const ids = new Set(program.blocks.map((spec) => spec.id));
    this.memory.release((id) => !ids.has(id));
    this.memory.followPlaces(program.blocks);
    return this.compile();
  }

  /** The control restarts with its retained data; the plant carries on. */
  restartControl(): Findings {
    this.forgetControl();
    return this.deploy(this.program);
  }

  /** Everything starts afresh, with nothing retained, unless users have entered it and it is to be kept. */
  startOver(keepsUsersWork: boolean): Findings {
    this.clock.scan = this.clock.nowUs = 0;
    this.startFrom(startedOver(this.retained(), (type) => keepsUsersWork && this.holdsUsersWork(type)));
    return this.deploy(this.program);
  }

  /** One period of the cell. Whatever throws in it halts the cell. */
  scan(): void {
    try {
      this.runLogic();
      this.tell();
    } catch (error) {
      this.fail(error);
    }
  }

  /** The process stood still, so the logic waits until the links have read again. */
  awaitFreshInputs(): void {
    this.awaitsInputs = true;
    this.scanner?.noteStall();
    this.links.refresh();
    for (const { block } of this.running) block.refresh?.();
  }

  /** Something has thrown that is no single block's fault. */
  fail(error: unknown): void {
    if (!this.stop) this.halt(this.crashes.haltFor(problemOf(error).message, this.clock.nowUs / US_PER_MS));
  }

  /** All outputs take their stop states: the links close, as they do when Node-RED stops. */
  halt({ alarm, restartsItself }: Halt): void {
    this.stop = { alarm, untilUs: restartsItself ? this.clock.nowUs + RESTART_DELAY_MS * US_PER_MS : Infinity };
    this.listener.recompiled(this.compile());
    this.stop.point = this.compiled?.alarms.raiseOwn('halt', alarm);
    this.listener.halted(alarm);
  }

  /** Ends a halt, as acknowledging its alarm does. */
  reset(user?: string): void {
    if (this.stop?.point) this.compiled?.alarms.acknowledge(this.stop.point, user);
  }

  write(signal: string, value: unknown, origin: Origin): void {
    this.outside.writeAll([{ signal, value }], origin);
  }

  writeAll(writes: readonly SignalWrite[], origin: Origin): void {
    this.outside.writeAll(writes, origin);
  }

  lapse(name: string): void {
    this.outside.lapse(name);
  }

  force(name: string, value: unknown): void {
    this.outside.force(name, value);
  }

  release(name: string): void {
    this.outside.release(name);
  }

  requireTurn(origin: Origin, signal?: string): void {
    requireTurn(this.reservation, origin, signal);
  }

  /** A message from an ordinary node. */
  message(block: string, topic: string, payload: unknown): Promise<void> | undefined {
    const running = this.byId.get(block);
    if (!running) throw new InputError('This block does not run. Its status shows why.');
    const { actions } = this;
    const done = routeMessage(running, topic, payload, this.outside.inbox);
    // A block that answered by writing a signal has told the whole story with that.
    if (this.actions === actions) this.note({ kind: 'message', block, topic, payload });
    return done;
  }

  find(blockId: string): Running | undefined {
    return this.byId.get(blockId);
  }

  /** The bad input that makes a block's outputs bad just now. */
  missingPinOf(running: Running): string | undefined {
    return this.scanner?.quality?.missingPinOf(running);
  }

  ask(model: string, request: Readonly<Record<string, unknown>>): unknown {
    return this.compiled?.models.get(model)?.ask?.(request);
  }

  command(model: string, request: Readonly<Record<string, unknown>>): unknown {
    const answer = this.ask(model, request);
    if (answer !== undefined) this.note({ kind: 'command', model, request });
    return answer;
  }

  retained(): RetainedData {
    const { cellId } = this.program;
    return { ...this.memory.retained(this.signals, this.compiled?.readsDevices ?? false), ...(cellId && { cellId }) };
  }

  private runLogic(): void {
    const { scanner, stop, clock } = this;
    if (stop && (!stop.point?.open || clock.nowUs >= stop.untilUs)) this.listener.recompiled(this.restartControl());
    if (stop || !scanner) {
      this.outside.inbox.latch();
      return clock.tick();
    }
    this.awaitsInputs &&= this.links.awaitsInputs() || this.running.some(({ block }) => block.awaitsInputs?.());
    if (this.awaitsInputs) {
      scanner.scanLinks();
      return this.isFirstScan ? clock.tick() : clock.tickIdle();
    }
    const { isSettling } = scanner;
    // A press must not come while the block that it is for still waits for its inputs.
    if (!isSettling) this.outside.inbox.latch();
    if (this.firstScanSlot) this.firstScanSlot.value = this.isFirstScan;
    scanner.scan();
    this.isFirstScan &&= isSettling;
    clock.tick();
    if (scanner.crashes.size === 0) return;
    for (const [id, problem] of scanner.crashes) this.crashedBlocks.set(id, problem);
    this.listener.recompiled(this.compile());
  }

  /** After each scan: all who follow the cell hear of it, and the links write their outputs. */
  private tell(): void {
    for (const { watch, slot, listeners, topic, isReading } of this.compiled?.taps ?? []) {
      if ((slot.good || (slot.flaw === 'bad' && !isReading)) && watch.changed())
        this.listener.changed(listeners, topic, slot.value as Value, slot.good);
    }
    this.causes.afterScan(this.clock.nowUs);
    for (const observer of this.observers) observer.afterScan();
    this.links.afterScan();
  }

  private note(action: Action): void {
    this.actions++;
    for (const observer of this.observers) observer.acted?.(action);
  }

  private holdsUsersWork(type: string): boolean {
    return this.catalog.get(type)?.holdsUsersWork ?? false;
  }

  /** What is on in the twin must not be on in the machine, so the control starts anew. Set-points stay. */
  private changeSide(program: Program, side: Side): Findings {
    const retained = this.retained();
    const entered = this.signals
      .all()
      .filter(({ isSetFromOutside, type, slot }) => isSetFromOutside && type !== 'bool' && slot.good);
    const written = new Set(program.blocks.flatMap(({ writes }) => Object.values(writes)));
    const shared = {
      hasBlock: (type: string) => this.holdsUsersWork(type),
      hasSignal: (name: string) => !written.has(name),
    };
    this.startFrom(switchSide(retained, side, shared));
    const findings = this.deploy(program);
    for (const { name, unforced } of entered) this.outside.overrule(name, unforced?.value as Value);
    return findings;
  }

  private startFrom(retained: RetainedData): void {
    this.forgetControl();
    this.memory = new Memory(retained);
    this.signals = new SignalTable();
  }

  private forgetControl(): void {
    this.memory.release((_, definition) => !definition.simulated);
    const plant = this.running.filter(({ definition }) => definition.simulated);
    const plantIds = new Set(plant.map(({ spec }) => spec.id));
    const plantInputs = new Set(plant.flatMap(({ sourceSlots }) => [...sourceSlots.values()]));
    for (const signal of this.signals.all()) {
      // The plant carries on, with what was set in it by hand.
      if (signal.writer ? plantIds.has(signal.writer.id) : plantInputs.has(signal.slot)) continue;
      signal.restart();
      if (!signal.forced && !signal.declaration?.retain) this.outside.inbox.discard(signal.slot);
    }
    this.stop = undefined;
    this.isFirstScan = true;
    this.awaitFreshInputs();
  }

  private compile(): Findings {
    this.scanner?.quality?.detach();
    const signals = (this.signals = new SignalTable(this.program.signals, this.signals));
    const compiled = compile(this.program, {
      catalog: this.catalog,
      memory: this.memory,
      signals,
      clock: this.clock,
      links: this.links,
      crashed: this.crashedBlocks,
      isHalted: this.stop !== undefined,
      write: (name, value) => this.write(name, value, { via: 'flow' }),
      upcoming: (name) => this.outside.upcoming(name),
      save: this.listener.save,
      record: (blockId, file, header, row) => this.listener.record(blockId, file, header, row),
    });
    signals.settle();
    this.memory.trim((type) => this.holdsUsersWork(type));
    for (const signal of signals.all()) if (signal.writer && !signal.forced) this.outside.inbox.discard(signal.slot);
    const firstScan = signals.find(FIRST_SCAN);
    this.firstScanSlot = firstScan?.writer === THE_CELL ? firstScan.slot : undefined;
    this.compiled = compiled;
    this.scanner = new Scanner(compiled, this.clock);
    this.byId = new Map(compiled.running.map((running) => [running.spec.id, running]));
    this.servers = compiled.running.filter(({ definition }) => definition.serves !== undefined);
    this.causes.configure(this.program, compiled, signals);
    this.links.update(compiled.links);
    return compiled.findings;
  }
}
