import { createSlot, type Slot } from './values';

/** Follows one slot from scan to scan. */
export class Watch {
  private readonly last: Slot;
  private reported = false;
  private wasGood = true;

  constructor(
    readonly slot: Slot,
    type: string,
  ) {
    this.last = createSlot(type);
  }

  /** The value at the last call of `changed`. */
  get seen(): unknown {
    return this.last.value;
  }

  /** True the first time, and then whenever the value or its quality differs from that at the call before. */
  changed(): boolean {
    const { value, good } = this.slot;
    if (this.reported && Object.is(value, this.last.value) && good === this.wasGood) return false;
    this.reported = true;
    this.last.value = value;
    this.wasGood = good;
    return true;
  }
}
