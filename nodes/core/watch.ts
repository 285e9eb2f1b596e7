import { createSlot, type Slot } from './values';

/** Follows one slot from scan to scan. */
export class Watch {
  private readonly last: Slot;
  private reported = false;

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

  /** True the first time, and then whenever the value differs from that at the call before. */
  changed(): boolean {
    if (this.reported && Object.is(this.slot.value, this.last.value)) return false;
    this.reported = true;
    this.last.value = this.slot.value;
    return true;
  }
}
