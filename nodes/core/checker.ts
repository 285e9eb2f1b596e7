import type { BlockDefinition } from './block';
import { quote, type Problem } from './errors';
import type { Pin, Pins } from './pins';
import type { BlockSpec, Findings, NumberRange, Program } from './program';
import { append, own } from './records';
import type { Signal, SignalTable } from './signals';
import { isValueType } from './values';

/** A block of the program with its pins worked out. One with bad settings has none. */
export interface Planned {
  spec: BlockSpec;
  definition: BlockDefinition;
  inputs: Pins;
  outputs: Pins;
}

export interface Writer {
  block: Planned;
  output: string;
}

/** Finds what can only be seen in a whole program: who writes each signal, and whether types agree. */
export class Checker {
  readonly findings: Findings = { errors: new Map(), warnings: new Map() };
  readonly writers = new Map<Signal, Writer>();
  /** The signals that a page, a server or an operate node can set. */
  readonly operated = new Set<Signal>();
  /** Those that the other side writes. */
  readonly offSideWrites = new Set<Signal>();
  private readonly claims = new Map<Signal, Writer[]>();
  private readonly byId: Map<string, Planned>;

  constructor(
    private readonly blocks: readonly Planned[],
    private readonly signals: SignalTable,
    operated: Program['operated'],
  ) {
    this.byId = new Map(blocks.map((block) => [block.spec.id, block]));
    for (const { spec } of blocks) if (spec.problem) this.refuse(spec.id, spec.problem);
    for (const block of blocks) if (!block.spec.isOffSide) this.claimSignals(block);
    for (const [signal, claims] of this.claims) this.chooseWriter(signal, claims);
    for (const block of blocks) this.checkInputs(block);
    for (const block of blocks) if (block.spec.isOffSide) this.noteOffSideWrites(block);
    for (const { name, type, range } of operated) this.noteWidget(signals.findOrAdd(name, type), range);
    this.warnOfUnwrittenSignals();
  }

  refuse(id: string, problem: Problem): void {
    if (!this.findings.errors.has(id)) this.findings.errors.set(id, problem);
  }

  /** The refused blocks and all that is wired behind them: logic must not run on values that nobody computed. */
  idleBlocks(): Set<string> {
    const targets = new Map<string, BlockSpec[]>();
    for (const { spec } of this.blocks) {
      for (const input of Object.values(spec.inputs)) if (input.from === 'wire') append(targets, input.block, spec);
    }
    const failed = [...this.findings.errors.keys()].flatMap((id) => this.byId.get(id)?.spec ?? []);
    const causes = new Map(failed.flatMap(({ id, label, isOffSide }) => (isOffSide ? [] : [[id, label] as const])));
    for (const [id, cause] of causes) {
      for (const target of targets.get(id) ?? []) {
        if (causes.has(target.id)) continue;
        causes.set(target.id, cause);
        const message = `It does not run, because ${quote(cause)} before it has an error. Mend that block.`;
        this.findings.warnings.set(target.id, { summary: 'waits for a block', message });
      }
    }
    return new Set(causes.keys());
  }

  private claimSignals(block: Planned): void {
    for (const [output, name] of Object.entries(block.spec.writes)) {
      const signal = this.signalFor(block, output, own(block.outputs, output), name);
      if (signal) append(this.claims, signal, { block, output });
    }
  }

  /** Of two writers neither runs, since nobody can tell which one is meant. */
  private chooseWriter(signal: Signal, claims: readonly Writer[]): void {
    const [first, second] = claims;
    if (first) this.writers.set(signal, first);
    if (!first || !second) return;
    for (const claim of claims) {
      const rival = (claim === first ? second : first).block.spec.label;
      const message = `Signal ${quote(signal.name)} is also written by ${quote(rival)}. Rename one, or join both in a gate.`;
      this.refuse(claim.block.spec.id, { summary: 'two writers', message });
    }
  }

  /** These signals exist on both sides, so that pages and servers find them. */
  private noteOffSideWrites({ spec, outputs }: Planned): void {
    for (const [output, name] of Object.entries(spec.writes)) {
      const type = own(outputs, output)?.type ?? '';
      if (isValueType(type)) this.offSideWrites.add(this.signals.findOrAdd(name, type));
    }
  }

  /** With several set-points, the signal takes what any of them allows. */
  private noteWidget(signal: Signal, range: NumberRange | undefined): void {
    const other = signal.range ?? range;
    this.operated.add(signal);
    if (!range || !other) return;
    signal.range = {
      min: Math.min(range.min, other.min),
      max: Math.max(range.max, other.max),
      integer: range.integer && other.integer,
    };
  }

  private checkInputs(block: Planned): void {
    for (const [name, source] of Object.entries(block.spec.inputs)) {
      const pin = own(block.inputs, name);
      const signal = source.from === 'signal' && !pin?.readsQuality && this.signalFor(block, name, pin, source.signal);
      if (signal && pin?.operates) this.operated.add(signal);
      const output = source.from === 'wire' && own(this.byId.get(source.block)?.outputs, source.output);
      if (output && pin && output.type !== pin.type) this.mismatch(block, name, pin, `its wire carries ${output.type}`);
    }
  }

  private signalFor(block: Planned, pinName: string, pin: Pin | undefined, name: string): Signal | undefined {
    if (!pin) return undefined;
    const signal = isValueType(pin.type) ? this.signals.findOrAdd(name, pin.type) : undefined;
    if (signal?.type === pin.type) return signal;
    this.mismatch(block, pinName, pin, signal ? `signal ${quote(name)} is ${signal.type}` : 'no signal can hold that');
    return undefined;
  }

  private mismatch(block: Planned, name: string, pin: Pin, other: string): void {
    const message = `Pin ${quote(name)} is ${pin.type}, but ${other}. Change one of them; compare and select convert.`;
    this.refuse(block.spec.id, { summary: 'type mismatch', message });
  }

  /** Most often a typing error, which would otherwise just read false for ever. */
  private warnOfUnwrittenSignals(): void {
    for (const { spec } of this.blocks) {
      for (const source of spec.isOffSide ? [] : Object.values(spec.inputs)) {
        const signal = source.from === 'signal' && this.signals.find(source.signal);
        if (!signal || signal.declaration || this.claims.has(signal)) continue;
        if (this.operated.has(signal) || this.offSideWrites.has(signal)) continue;
        const message = `Nothing writes signal ${quote(signal.name)}. Check its spelling and this node's cell, or list it in the cell's dialog.`;
        this.findings.warnings.set(spec.id, { summary: 'signal has no writer', message });
      }
    }
  }
}
