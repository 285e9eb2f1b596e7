// After each deploy: where each signal gets its value from, and whether one that has no source can be trusted.
import type { Checker } from './checker';
import type { Placed } from './compiler';
import type { Program } from './program';
import { restore } from './quality';
import type { Signal, SignalTable } from './signals';
import { restValue } from './values';

/** True until every block has run once. The cell writes it, if a pin reads it. */
export const FIRST_SCAN = 'cell.firstScan';
export const THE_CELL = { id: '', label: 'the cell' };

export interface Linked {
  program: Program;
  placed: ReadonlyMap<string, Placed>;
  idle: ReadonlySet<string>;
  checker: Checker;
  signals: SignalTable;
  readsDevices: boolean;
}

/** Returns the signals whose writer runs. */
export function connectSignals(linked: Linked): Signal[] {
  const { placed, idle, checker, signals } = linked;
  const lacksWriter = missingWriterTest(linked);
  for (const signal of signals.all()) {
    const { block, output = '' } = checker.writers.get(signal) ?? {};
    const pin = block?.outputs[output];
    const isOwn = !block && signal.name === FIRST_SCAN && signal.type === 'bool';
    signal.hasLostWriter = !block && !isOwn && (signal.hasLostWriter || signal.writer !== undefined);
    signal.isSetFromOutside &&= !block;
    signal.writer = isOwn ? THE_CELL : block && { id: block.spec.id, label: block.spec.label };
    signal.source = block && !idle.has(block.spec.id) ? placed.get(block.spec.id)?.outputSlots[output] : undefined;
    signal.isFromLink = pin?.fromLink ?? false;
    signal.unforceable = isOwn || (pin?.unforceable ?? false);
    // It may have been forced before it had this writer.
    if (signal.unforceable) signal.forcedValue = undefined;
    signal.keepBeneath(restValue(signal.type));

    if (signal.source || (signal.isSetFromOutside && !signal.unforced?.flaw)) continue;
    if (block || signal.hasLostWriter || signal.isSetFromOutside || (!isOwn && lacksWriter(signal))) signal.lapse();
    else if (signal.unforced) restore(signal.unforced);
  }
  return signals.all().filter(({ source }) => source);
}

/**
 * A signal that no block writes is an operator's, and starts from its initial value. But where outputs reach devices,
 * it may be an interlock whose block was deleted, so it is bad unless the flow shows that it is an operator's.
 */
function missingWriterTest({ program, checker, signals, readsDevices }: Linked): (signal: Signal) => boolean {
  if (!readsDevices) return () => false;
  const names = new Set(program.missingWrites.map((name) => signals.find(name)?.name ?? name));
  const isNamed = ({ name }: Signal): boolean =>
    name.split('.').some((_, index, parts) => names.has(parts.slice(0, index + 1).join('.')));
  return (signal) => {
    if (checker.offSideWrites.has(signal)) return program.side === 'machine';
    return !checker.operated.has(signal) && (!signal.declaration || isNamed(signal));
  };
}
