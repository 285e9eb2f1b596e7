// The first phase of a deploy to a linked cell. It compiles the new program beside the running one, on a copy of the
// cell's memory and with no link opened, so every check runs and nothing that is running changes.
import type { Catalog } from './block';
import { ScanClock } from './clock';
import { compile, type Compiled } from './compiler';
import { quote } from './errors';
import type { Links } from './link';
import { Memory } from './memory';
import type { Findings, Program } from './program';
import type { RetainedData } from './retained-data';
import { SignalTable } from './signals';

const nothing = (): undefined => undefined;

const NO_LINKS: Links = {
  update: nothing,
  afterScan: nothing,
  awaitsInputs: () => false,
  refresh: nothing,
  troubleOf: nothing,
  view: () => ({ status: () => ({ text: '', tone: 'off' }), isRemote: () => false }),
};

export interface RunningProgram {
  program: Program;
  findings: Findings;
  signals: SignalTable;
  retained: RetainedData;
}

/** What a program would find. It has a `refusal` if it adds an error, or takes the writer from a signal that is read. */
export function prepare(next: Program, running: RunningProgram, catalog: Catalog): Findings {
  const clock = new ScanClock();
  const signals = new SignalTable(next.signals);
  clock.setPeriod(next.periodUs);
  const compiled = compile(next, {
    catalog,
    memory: new Memory(structuredClone(running.retained)),
    signals,
    clock,
    links: NO_LINKS,
    crashed: new Map(),
    isHalted: false,
    write: nothing,
    upcoming: () => false,
    save: nothing,
    record: nothing,
  });
  const refusal = newError(next, compiled.findings, running) ?? lostWriter(next, compiled, signals, running);
  return { ...compiled.findings, refusal };
}

function newError({ blocks }: Program, { errors }: Findings, running: RunningProgram): string | undefined {
  const failed = blocks.find(({ id, isOffSide }) => errors.has(id) && !running.findings.errors.has(id) && !isOffSide);
  return failed && `The block ${quote(failed.label)} has an error. ${errors.get(failed.id)?.message ?? ''}`;
}

function lostWriter(
  next: Program,
  compiled: Compiled,
  signals: SignalTable,
  running: RunningProgram,
): string | undefined {
  // What only the machine's I/O writes, the user sets by hand on the twin.
  if (next.side === 'twin' && running.program.side !== 'twin') return undefined;
  const orphans = new Map(
    signals.all().flatMap(({ name, slot, source, writer }) => {
      const before = running.signals.find(name);
      const isLost = before?.source ? !source : !writer;
      return isLost && before?.writer ? [[slot, { name, writer: before.writer.label }] as const] : [];
    }),
  );
  for (const { spec, definition, inputs, sourceSlots } of compiled.running) {
    for (const [pin, slot] of definition.serves ? [] : sourceSlots) {
      const orphan = orphans.get(slot);
      if (!orphan || inputs[pin]?.onlyOffers) continue;
      return `${quote(orphan.writer)} would no longer write the signal ${quote(orphan.name)}, which ${quote(spec.label)} reads. Give the signal a writer, or change the block that reads it.`;
    }
  }
  return undefined;
}
