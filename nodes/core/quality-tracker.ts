import type { Clock } from './clock';
import type { Running } from './compiler';
import { loopsOf } from './order';
import { markBad, restore } from './quality';
import { judgedOutputs, QualityStep, type Input } from './quality-step';
import { append, own } from './records';
import type { Signal } from './signals';
import type { StoredSlot } from './values';

/** Makes a program's blocks follow the quality of their inputs, by changing their entries in the scan's `steps`. */
export class QualityTracker {
  private readonly byBlock = new Map<Running, QualityStep>();
  private readonly readers = new Map<StoredSlot, QualityStep[]>();

  constructor(blocks: readonly Running[], written: readonly Signal[], steps: (() => void)[], clock: Clock) {
    for (const [index, running] of blocks.entries()) {
      if (running.runsOnBadInputs) {
        steps[index] = running.definition.simulated ? plantStep(running) : selfJudgedStep(running);
        continue;
      }
      const step = new QualityStep(running, clock, (next) => (steps[index] = next));
      this.byBlock.set(running, step);
      for (const { source } of step.inputs) append(this.readers, source, step);
      step.takeOver();
    }
    for (const [slot, readers] of this.readers) slot.onFlaw = (): void => readers.forEach((step) => step.takeOver());
    this.findLoops(written);
  }

  missingPinOf(running: Running): string | undefined {
    return this.byBlock.get(running)?.missingPin;
  }

  /** The slots outlast this program. */
  detach(): void {
    for (const slot of this.readers.keys()) slot.onFlaw = undefined;
  }

  private findLoops(written: readonly Signal[]): void {
    const writers = new Map<StoredSlot | undefined, QualityStep | undefined>();
    for (const [{ outputSlots }, step] of this.byBlock)
      for (const slot of Object.values(outputSlots)) writers.set(slot, step);
    for (const { slot, source } of written) writers.set(slot, writers.get(source));
    const senderOf = ({ source }: Input): QualityStep | undefined => writers.get(source);
    const steps = [...this.byBlock.values()];
    const senders = new Map(steps.map((step) => [step, step.inputs.flatMap((input) => senderOf(input) ?? [])]));
    for (const members of loopsOf(steps, senders)) {
      const loop = { size: members.length, progressScan: undefined };
      for (const step of members) step.loop = loop;
      for (const input of members.flatMap(({ inputs }) => inputs)) {
        if (senderOf(input)?.loop === loop) input.sender = senderOf(input);
      }
    }
  }
}

/** For a block that runs on bad inputs. Only its outputs with `goodWhen` can be bad. */
function selfJudgedStep(running: Running): () => void {
  const { block, outputSlots, inputSlots } = running;
  const judged = judgedOutputs(running).flatMap(({ slot, rest, pin: { goodWhen } }) => {
    if (goodWhen === undefined) return [];
    const output = own(outputSlots, goodWhen);
    const input = own(inputSlots, goodWhen);
    return { slot, rest, isGood: (): boolean => (input ? input.good : output?.value === true) };
  });
  if (judged.length === 0) return block.step;
  return () => {
    for (const { slot } of judged) restore(slot);
    block.step();
    for (const { slot, rest, isGood } of judged) if (!isGood()) markBad(slot, rest);
  };
}

/** A part of the plant stands still until the logic that is wired to it has run. */
function plantStep({ block, spec, sourceSlots }: Running): () => void {
  const wires = [...sourceSlots].flatMap(([name, slot]) => (spec.inputs[name]?.from === 'wire' ? slot : []));
  return () => {
    for (const { flaw } of wires) if (flaw === 'pending') return;
    block.step();
  };
}
