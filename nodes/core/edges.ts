import type { BlockContext } from './block';

type PinAccess = Pick<BlockContext, 'quality' | 'writeBack'> & { inputs: Readonly<Record<string, { value: unknown }>> };

/**
 * Call it once per scan: true if the pin has risen. A button that is held while the cell starts, or while its link
 * comes back, makes no edge.
 */
export function risingEdge<Context extends PinAccess>(
  context: Context,
  pin: keyof Context['inputs'] & string,
): () => boolean {
  const [slot, good] = [context.inputs[pin], context.quality(pin)];
  const isHeld = (): boolean => slot?.value === true || !good.value;
  let wasHeld = isHeld();
  return () => {
    const hasRisen = !wasHeld && good.value && slot?.value === true;
    wasHeld = isHeld();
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
