// What wires and signals hold when the first scan after a deploy begins. Blocks are created on those values, so that
// a block which looks for an edge knows what came before it.
import type { Placed } from './compiler';
import { runsOnBadInputs, slotAt } from './linker';
import type { Memory } from './memory';
import type { Pin } from './pins';
import type { Program } from './program';
import { markBad, markPending, restore, setGood } from './quality';
import { own } from './records';
import { connectSignals, type Linked } from './signal-sources';
import type { Signal } from './signals';
import { isValueType, restValue, type StoredSlot } from './values';

export interface StartValues {
  /** The signals whose writer runs. */
  written: Signal[];
  /** A value is bad, or can turn bad in a scan. Other cells begin to track quality when one does. */
  tracksQuality: boolean;
}

/** The function that it returns may be called again, with more blocks that do not run. */
export function valueStarter(linked: Omit<Linked, 'idle'>, memory: Memory): (idle: ReadonlySet<string>) => StartValues {
  const { program, placed, signals, readsDevices } = linked;
  const blocks = [...placed.values()];
  const newOutputs = blocks.flatMap(({ outputSlots }) => Object.values(outputSlots).filter(isPending));
  const newSignals = signals.all().filter(({ slot }) => isPending(slot));
  return (idle) => {
    for (const slot of newOutputs) markPending(slot);
    for (const { slot, forced } of newSignals) if (!forced) markPending(slot);
    for (const block of blocks) if (idle.has(block.spec.id)) stopOutputs(block, program);
    const written = connectSignals({ ...linked, idle });
    memory.restoreForces(signals);
    const running = blocks.filter(({ spec }) => !idle.has(spec.id));
    const tracksQuality = readsDevices || running.some((block) => mayMeetBadValue(block, linked));
    startOutputs(running, written, tracksQuality);
    return { written, tracksQuality };
  };
}

function isPending({ flaw }: StoredSlot): boolean {
  return flaw === 'pending';
}

function stopOutputs({ spec, outputs, outputSlots }: Placed, { side }: Program): void {
  for (const [name, slot] of Object.entries(outputSlots)) {
    const { type = '', isOnForTwin = false } = outputs[name] ?? {};
    const isStoodIn = isOnForTwin && spec.isOffSide === true && side === 'twin';
    setGood(slot, isStoodIn || restValue(type));
    if (isValueType(type) && !isStoodIn) markBad(slot, slot.value);
  }
}

function mayMeetBadValue({ spec, inputs, outputs }: Placed, { placed, signals }: Omit<Linked, 'idle'>): boolean {
  const judgesItself = Object.values(outputs).some(({ goodWhen }) => goodWhen !== undefined && !own(inputs, goodWhen));
  const readsBadValue = ([name, { readsQuality }]: [string, Pin]): boolean =>
    !readsQuality && slotAt(own(spec.inputs, name), placed, signals)?.flaw === 'bad';
  return judgesItself || Object.entries(inputs).some(readsBadValue);
}

/**
 * Where values can be bad, logic must not work on a value that its writer has not computed yet, so a new one stays
 * pending. In a cell that only simulates, it starts from its initial value.
 */
function startOutputs(running: readonly Placed[], written: readonly Signal[], tracksQuality: boolean): void {
  for (const { definition, outputs, outputSlots } of running) {
    if (tracksQuality && !runsOnBadInputs(definition)) continue;
    for (const [name, slot] of Object.entries(outputSlots)) if (!outputs[name]?.fromLink) restore(slot);
  }
  if (!tracksQuality) for (const { slot } of written) restore(slot);
}
