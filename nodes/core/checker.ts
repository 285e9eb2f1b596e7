import type { BlockDefinition } from './block';
import { quote, type Problem } from './errors';
import type { Pin, Pins } from './pins';
import type { BlockSpec, Findings, Program } from './program';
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
  private readonly claims = new Map<Signal, Writer[]>();
  private readonly byId: Map<string, Planned>;

  constructor(
    private readonly blocks: readonly Planned[],
    private readonly signals: SignalTable,
    operated: Program['operated'],
  ) {
    this.byId = new Map(blocks.map((block) => [block.spec.id, block]));
    for (const { spec } of blocks) if (spec.problem) this.refuse(spec.id, spec.problem);
    for (const block of blocks) this.claimSignals(block);
    for (const [signal, claims] of this.claims) this.chooseWriter(signal, claims);
    for (const block of blocks) this.checkInputs(block);
    this.warnOfUnwrittenSignals(operated.map(({ name, type }) => signals.findOrAdd(name, type)));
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
    const causes = new Map([...this.findings.errors.keys()].map((id) => [id, this.byId.get(id)?.spec.label]));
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

  /** The block that wrote a signal before keeps it, so pasting a copy of it stops nothing. */
  private chooseWriter(signal: Signal, claims: readonly Writer[]): void {
    const incumbents = claims.filter(({ block }) => block.spec.id === signal.writer?.id);
    const winner = claims.length === 1 ? claims[0] : incumbents.length === 1 ? incumbents[0] : undefined;
    if (winner) this.writers.set(signal, winner);
    for (const claim of claims) {
      if (claim === winner) continue;
      const rival = (winner ?? claims.find((other) => other !== claim))?.block.spec.label;
      const message = `Signal ${quote(signal.name)} is also written by ${quote(rival)}. Rename one, or join both in a gate.`;
      this.refuse(claim.block.spec.id, { summary: 'two writers', message });
    }
  }

  private checkInputs(block: Planned): void {
    for (const [name, source] of Object.entries(block.spec.inputs)) {
      const pin = own(block.inputs, name);
      if (source.from === 'signal' && !pin?.readsQuality) this.signalFor(block, name, pin, source.signal);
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
  private warnOfUnwrittenSignals(onPages: readonly Signal[]): void {
    const reads = this.blocks.flatMap(({ spec, inputs }) =>
      Object.entries(spec.inputs).flatMap(([name, source]) => {
        const signal = source.from === 'signal' && this.signals.find(source.signal);
        return signal ? [{ id: spec.id, signal, operates: own(inputs, name)?.operates }] : [];
      }),
    );
    const operated = new Set([...onPages, ...reads.filter((read) => read.operates).map((read) => read.signal)]);
    for (const { id, signal } of reads) {
      if (signal.declaration || this.claims.has(signal) || operated.has(signal)) continue;
      const message = `Nothing writes signal ${quote(signal.name)}. Check its spelling and this node's cell, or list it in the cell's dialog.`;
      this.findings.warnings.set(id, { summary: 'signal has no writer', message });
    }
  }
}
