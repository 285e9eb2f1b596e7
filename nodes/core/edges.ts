import type { BlockContext } from './block';
import type { Slot } from './values';
import { Volatile } from './volatile';

type PinAccess = Pick<BlockContext, 'writeBack'> & { inputs: Readonly<Record<string, Readonly<Slot>>> };

interface Seen {
  source: string;
  /** The scan that comes next for it. */
  nextScan: number;
  wasHeld: boolean;
}

const seenByPin = new Volatile<Map<string, Seen>>();

/**
 * Call it once per scan: true if the pin has risen. A button that is held while the cell starts, or while its link
 * comes back, makes no edge. One that rises just as a deploy comes does, if the pin keeps its source. A pin
 * that stops something rises when it turns bad.
 */
export function risingEdge<Context extends PinAccess & Pick<BlockContext, 'state' | 'sources' | 'clock'>>(
  context: Context,
  pin: keyof Context['inputs'] & string,
): () => boolean {
  const { clock } = context;
  const slot = context.inputs[pin];
  if (!slot) return () => false;
  const all = seenByPin.of(context.state, () => new Map());
  const [before, source] = [all.get(pin), JSON.stringify([context.sources[pin]])];
  const goesOn = before?.source === source && before.nextScan === clock.scan;
  const seen = goesOn ? before : { source, nextScan: NaN, wasHeld: slot.value === slot.good };
  all.set(pin, seen);
  return () => {
    const hasRisen = !seen.wasHeld && slot.value === true;
    seen.wasHeld = slot.value === true || !slot.good;
    seen.nextScan = clock.scan + 1;
    return hasRisen;
  };
}

/** An input that an operator switches to ask for something, and that the block switches back to show what holds. */
export class Level<Context extends PinAccess = PinAccess> {
  private known: boolean;

  constructor(
    private readonly context: Context,
    private readonly pin: keyof Context['inputs'] & string,
  ) {
    this.known = this.isOn;
  }

  get isOn(): boolean {
    return this.context.inputs[this.pin]?.value === true;
  }

  /** Someone has switched it to this since `show`. */
  asks(value: boolean): boolean {
    return this.isOn === value && this.known !== value;
  }

  /** Call it at the end of each step. */
  show(value: boolean): void {
    if (this.isOn !== value) this.context.writeBack(this.pin, value);
    this.known = this.isOn;
  }
}
