import type { Block, Catalog, Model } from './block';
import { ScanClock } from './clock';
import { compile, type Compiled, type Running } from './compiler';
import { InputError, problemOf, quote, within, type Problem } from './errors';
import { Inbox, type Origin, type OutsideWrite } from './inbox';
import type { Links, SignalAccess, SignalWrite } from './link';
import { Memory, type RetainedData } from './memory';
import type { Findings, Program } from './program';
import { own } from './records';
import { SignalTable, type Signal } from './signals';
import { parseValue, PULSE, type Slot, type Value } from './values';

/** What the engine tells its host, from within a scan. */
export interface EngineListener {
  /** An output changed that ordinary nodes listen to. */
  changed(listeners: readonly string[], topic: string, value: Value): void;
  record(blockId: string, file: string, header: readonly string[], row: readonly Value[]): void;
  /** A block threw, and the program was compiled again without it. */
  recompiled(findings: Findings): void;
}

/** One cell: its program, signals and time. Whoever hosts it decides when `scan` is called. */
export class Engine implements SignalAccess {
  readonly clock = new ScanClock();
  signals = new SignalTable();
  running: readonly Running[] = [];
  private memory: Memory;
  private inbox = new Inbox();
  private program: Program = { periodUs: 0, seed: 0, signals: [], blocks: [] };
  private crashed = new Map<string, Problem>();
  private compiled: Pick<Compiled, 'models' | 'taps'> = { models: new Map(), taps: [] };
  /** The signals that links read, and those that other blocks write. */
  private latched: readonly Signal[] = [];
  private written: readonly Signal[] = [];
  private byId = new Map<string, Running>();
  /** The functions alone: in a large cell, each object that a scan need not touch saves a cache miss. */
  private steps: readonly Block['step'][] = [];
  private models: readonly Model[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly listener: EngineListener,
    private readonly links: Links,
    retained?: RetainedData,
  ) {
    this.memory = new Memory(retained);
  }

  /** An online change: blocks keep their state and signals their values. */
  deploy(program: Program): Findings {
    this.program = program;
    this.clock.periodUs = program.periodUs;
    this.crashed = new Map();
    const ids = new Set(program.blocks.map((spec) => spec.id));
    this.memory.release((id) => !ids.has(id));
    return this.compile();
  }

  /** The control restarts with its retained data; the plant carries on. */
  restartControl(): Findings {
    this.memory.release((_, definition) => !definition.simulated);
    return this.deploy(this.program);
  }

  /** Everything starts afresh, with nothing retained. */
  startOver(): Findings {
    this.memory = new Memory();
    this.signals = new SignalTable();
    this.inbox = new Inbox();
    return this.deploy(this.program);
  }

  /** Latches the inputs, steps every block once in wire order, then writes the outputs. */
  scan(): void {
    this.inbox.latch();
    for (const signal of this.latched) signal.latch();
    this.stepBlocks();
    for (const model of this.models) model.step?.();
    for (const signal of this.written) {
      if (signal.source && !signal.forced) signal.slot.value = signal.source.value;
    }
    this.clock.tick();
    for (const { watch, listeners, topic, good } of this.compiled.taps) {
      if (good?.value !== false && watch.changed()) this.listener.changed(listeners, topic, watch.slot.value as Value);
    }
    this.links.afterScan();
  }

  /** Queues a value, or PULSE, for a signal that no block writes or that is forced. */
  write(signal: string, value: unknown, origin: Origin): void {
    this.writeAll([{ signal, value }], origin);
  }

  writeAll(writes: readonly SignalWrite[], origin: Origin): void {
    this.inbox.add(
      writes.flatMap(({ signal: name, value }) => {
        const signal = this.signals.get(name);
        if (!signal.forced) signal.refuseIfWritten();
        return writesTo(signal, value, origin);
      }),
    );
  }

  lapse(name: string): void {
    const signal = this.signals.find(name);
    if (!signal || signal.writer || signal.forced) return;
    this.inbox.discard(signal.slot);
    signal.lapse();
  }

  /** Overrides a signal's writer until `release`. */
  force(name: string, raw: unknown, origin: Origin): void {
    const signal = this.signals.get(name);
    this.inbox.add(writesTo(signal, raw, origin));
    signal.forced = true;
  }

  release(name: string): void {
    const signal = this.signals.get(name);
    if (!signal.forced) return;
    signal.forced = false;
    this.inbox.discard(signal.slot);
    if (signal.writer && !signal.source) signal.stop();
  }

  /** A message from an ordinary node. Its topic may be left out when only one pin takes messages. */
  message(blockId: string, topic: string, payload: unknown): Promise<void> | undefined {
    const running = this.byId.get(blockId);
    if (!running) throw new InputError('This block does not run. Mend the error that its status shows, and deploy.');
    const { block, definition, spec, inputs, heldSlots } = running;
    const isCommand = own(definition.commands, topic) !== undefined;
    if (isCommand) block.command?.(topic, payload);
    else block.receive?.(payload);
    if (isCommand || block.receive) return undefined;

    const messagePins = Object.keys(spec.inputs).filter((name) => spec.inputs[name]?.from === 'message');
    const name = own(inputs, topic) || messagePins.length !== 1 ? topic : (messagePins[0] ?? '');
    const [pin, slot] = [own(inputs, name), heldSlots.get(name)];
    if (pin && slot) {
      const writes = within(`Pin ${quote(name)}`, () => writesOf(slot, pin.type, payload, { via: 'flow' }));
      if (block.admit) return block.admit(name, () => this.inbox.add(writes));
      this.inbox.add(writes);
      return undefined;
    }
    if (pin) throw new InputError(`Pin ${quote(name)} takes no messages. Bind it to "message" in the dialog.`);
    const topics = [...heldSlots.keys(), ...Object.keys(definition.commands ?? {})].join(', ');
    const remedy = topics === '' ? 'Bind a pin to "message" in the dialog' : `Set msg.topic to one of: ${topics}`;
    throw new InputError(`Topic ${quote(topic)} names no pin or command. ${remedy}.`);
  }

  recordFailed(blockId: string): void {
    this.byId.get(blockId)?.block.recordFailed?.();
  }

  /** Puts a request to a shared model, such as the twin or the alarm list. Undefined if no block uses that model. */
  ask(model: string, request: Readonly<Record<string, unknown>>): unknown {
    return this.compiled.models.get(model)?.ask?.(request);
  }

  retained(): RetainedData {
    return this.memory.retained(this.signals);
  }

  private stepBlocks(): void {
    const { steps } = this;
    let index = 0;
    try {
      for (; index < steps.length; index++) steps[index]?.();
    } catch (error) {
      this.crashed.set(this.running[index]?.spec.id ?? '', problemOf(error));
      this.listener.recompiled(this.compile());
    }
  }

  private compile(): Findings {
    this.signals = new SignalTable(this.program.signals, this.signals);
    const compiled = compile(this.program, {
      catalog: this.catalog,
      memory: this.memory,
      signals: this.signals,
      clock: this.clock,
      links: this.links,
      crashed: this.crashed,
      write: (name, value) => this.write(name, value, { via: 'flow' }),
      record: (blockId, file, header, row) => this.listener.record(blockId, file, header, row),
    });
    this.signals.settle();
    this.memory.trim();
    for (const signal of compiled.written) if (!signal.forced) this.inbox.discard(signal.slot);
    this.compiled = compiled;
    this.latched = compiled.written.filter((signal) => signal.sourceGood);
    this.written = compiled.written.filter((signal) => !signal.sourceGood);
    this.running = compiled.running;
    this.byId = new Map(compiled.running.map((running) => [running.spec.id, running]));
    this.steps = compiled.running.map((running) => running.block.step);
    this.models = [...compiled.models.values()];
    this.links.update(compiled.links);
    return compiled.findings;
  }
}

function writesTo({ name, slot, type, good }: Signal, raw: unknown, origin: Origin): OutsideWrite[] {
  return within(`Signal ${quote(name)}`, () => writesOf(slot, type, raw, origin)).map((write) => ({ ...write, good }));
}

function writesOf(target: Slot, type: string, raw: unknown, origin: Origin): OutsideWrite[] {
  const values = type === 'bool' && raw === PULSE ? [true, false] : [parseValue(type, raw)];
  return values.map((value) => ({ target, value, origin }));
}
