import type { Signal } from './signals';
import type { Slot } from './values';

/** Writes the outputs of blocks to their signals when a scan ends, in a cell where no value can be bad. */
export class OutputCopier {
  /** The slots alone, a source and its target in turn, since each object less to touch saves a cache miss. */
  private readonly numbers: readonly Slot[];
  private readonly others: readonly Slot[];

  /** It is made anew when a force changes. */
  constructor(written: readonly Signal[]) {
    const pairsOf = (wantsNumbers: boolean): Slot[] =>
      written.flatMap(({ source, slot, forced, type }) =>
        source && !forced && (type === 'number') === wantsNumbers ? [source, slot] : [],
      );
    this.numbers = pairsOf(true);
    this.others = pairsOf(false);
  }

  copy(): void {
    const { numbers, others } = this;
    // Two loops, so that V8 sees one kind of slot in each and need not box the numbers.
    for (let at = 0; at < numbers.length; at += 2) (numbers[at + 1] as Slot).value = (numbers[at] as Slot).value;
    for (let at = 0; at < others.length; at += 2) (others[at + 1] as Slot).value = (others[at] as Slot).value;
  }
}
