import type { CellServices } from '../../core/block';
import { InputError } from '../../core/errors';
import { pin, type Pin } from '../../core/pins';
import type { Column, EditableTable, Row } from '../../core/tables';
import type { Machine } from '../anticollision/machine';
import { MAX_STEPS, requireSafeSteps, STEP_NUMBERING, type Sequence, type SequenceFacts } from './steps';

export const EMPTY: Sequence = { name: '', steps: [] };

export function libraryPin(help: string): Pin<Library | undefined> {
  return pin.record<Library>('sequences', help);
}

/** By number. Null is one that was never changed. It is replaced, never edited, so an older list stays whole. */
type Sequences = readonly (Sequence | null)[];

export interface LibraryState {
  sequences: Sequences;
  /** While saves are under way: how many, and what was on the disk before them. */
  saves: number;
  onDisk: Sequences;
}

/** A machine's taught sequences. A change shows in `stored` only once it would outlast a power cut. */
export class Library {
  constructor(
    readonly machine: Machine,
    readonly columns: readonly Column[],
    readonly count: number,
    private readonly shipped: Sequence,
    private readonly state: LibraryState,
    private readonly cell: Pick<CellServices, 'save'>,
  ) {}

  has(number: number): boolean {
    return Number.isInteger(number) && number >= 0 && number < this.count;
  }

  stored(number: number): Sequence {
    return this.pick(this.state.saves > 0 ? this.state.onDisk : this.state.sequences, number);
  }

  latest(number: number): Sequence {
    return this.pick(this.state.sequences, number);
  }

  /** Throws if a step is unsafe for today's table, or was taught for other motors. */
  requirePlayable(steps: readonly Row[]): void {
    const { names, table, safePoses } = this.machine;
    steps.forEach((step, index) => {
      const lacking = names.find((name) => typeof step[name] !== 'boolean');
      if (lacking !== undefined) throw new InputError(`Step ${index} has no end for ${lacking}. Teach it again.`);
    });
    requireSafeSteps(steps, { guarded: table.motors, safePoses });
  }

  /** Takes it whole, or throws and keeps the old one. */
  replace(number: number, sequence: Sequence, saved?: () => void): void {
    if (!this.has(number))
      throw new InputError(`There is no sequence ${number}. Choose one from 0 to ${this.count - 1}.`);
    if (sequence.steps.length > MAX_STEPS)
      throw new InputError(`A sequence takes ${MAX_STEPS} steps. Delete one, or teach another sequence.`);
    this.requirePlayable(sequence.steps);
    const { sequences } = this.state;
    const length = Math.max(sequences.length, number + 1);
    this.commit(
      Array.from({ length }, (_, index) => (index === number ? sequence : (sequences[index] ?? null))),
      saved,
    );
  }

  deleteAll(saved: () => void): void {
    this.commit([EMPTY], saved);
  }

  /** One sequence at a time, as a page's table. */
  tableOf(number: () => number, more: Pick<EditableTable, 'current' | 'lock'>): EditableTable {
    const { table, safePoses } = this.machine;
    return {
      ...more,
      columns: this.columns,
      maxRows: MAX_STEPS,
      numbering: STEP_NUMBERING,
      rows: () => this.latest(number()).steps,
      facts: (): SequenceFacts => ({
        number: number(),
        name: this.latest(number()).name,
        guarded: table.motors,
        safePoses,
      }),
      replace: (steps, name) => this.replace(number(), { name: name ?? this.latest(number()).name, steps }),
    };
  }

  private pick(sequences: Sequences, number: number): Sequence {
    return sequences[number] ?? (number === 0 ? this.shipped : EMPTY);
  }

  private commit(sequences: Sequences, saved?: () => void): void {
    const { state } = this;
    if (state.saves++ === 0) state.onDisk = state.sequences;
    state.sequences = sequences;
    this.machine.say('');
    this.cell.save((failure) => {
      state.saves--;
      state.onDisk = sequences;
      if (failure === undefined) saved?.();
      else this.machine.say(`The change is in use, but would not outlast a restart. ${failure}`);
    });
  }
}
