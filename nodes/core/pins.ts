import { InputError } from './errors';
import { mapValues } from './records';
import type { Slot, Value, ValueType } from './values';

/** An input or output of a block. An input with neither `initial`, `signal` nor `spare` must be bound. */
export interface Pin<T = unknown> {
  /** `bool`, `number`, `text`, or the name of a kind of record. */
  type: string;
  help: string;
  unit?: string;
  /** Input: what it reads while nothing is bound to it. */
  initial?: T;
  /** The signal that an input reads or an output writes, unless the dialog says otherwise. */
  signal?: string;
  /** It belongs to its `signal`: the dialog does not offer it, and an output gets no port. */
  fixed?: boolean;
  /** Input: it may stay unbound, and the block then does not see it. */
  spare?: boolean;
  /** Input: it does not matter which of the interchangeable pins a wire takes. One of them must be bound. */
  interchangeable?: boolean;
  /** Input: reads whether its signal's quality is good, not its value. */
  readsQuality?: boolean;
  /** Input: its signal is an operator's, so it is no mistake that no block writes it. */
  operates?: boolean;
  /** Input: its block only offers the signal to others, so a deploy may take the signal's writer away. */
  onlyOffers?: boolean;
  /**
   * Input: without this, a block does not step while the input is bad. With `goOn` it does, and reads false or 0. With
   * `stop` it does, and reads true. Its outputs are bad in each case.
   */
  ifBad?: 'goOn' | 'stop';
  /** Input: with this good value it decides the result alone, whatever the other inputs' quality. */
  decisive?: boolean;
  /** Input: the key of the state that holds its last value. A change while it was bad is then no edge. */
  lastIn?: string;
  /** Output: a link sets its value and quality between scans. Its signal takes both when a scan begins. */
  fromLink?: boolean;
  /** Output of a block that runs on bad inputs: it is good while this input is good, or this other output is true. */
  goodWhen?: string;
  /** Output: it tells of the block itself, so a bad input does not make it bad. */
  isAlwaysGood?: boolean;
  /** Output of a link: it is true while the twin stands in for the link. */
  isOnForTwin?: boolean;
  /** Output: its signal cannot be forced. */
  unforceable?: boolean;
  /** Output: the topic of its messages, if not the pin's name. */
  topic?: string;
}

export type Pins = Readonly<Record<string, Pin>>;
type SlotFor<P> = P extends Pin<infer T> ? Slot<T> : undefined;
export type InputsOf<P extends Pins> = { readonly [K in keyof P]: Readonly<SlotFor<P[K]>> };
export type OutputsOf<P extends Pins> = { readonly [K in keyof P]: SlotFor<P[K]> };

type Options<T> = Omit<Pin<T>, 'type' | 'help'>;

export const pin = {
  bool: (help: string, options?: Options<boolean>): Pin<boolean> => ({ type: 'bool', help, ...options }),
  number: (help: string, options?: Options<number>): Pin<number> => ({ type: 'number', help, ...options }),
  text: (help: string, options?: Options<string>): Pin<string> => ({ type: 'text', help, ...options }),
  /** For blocks whose type of value is a setting. */
  value: (type: ValueType, help: string, options?: Options<Value>): Pin<Value> => ({ type, help, ...options }),
  record: <T>(type: string, help: string, options?: Options<T>): Pin<T | undefined> => ({ type, help, ...options }),
};

/** Pins named `prefix1` to `prefixN`. */
export function numberedPins<T>(prefix: string, count: number, make: (n: number) => Pin<T>): Record<string, Pin<T>> {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}${index + 1}`, make(index + 1)]));
}

/** Binds each pin to the signal `PREFIX.NAME`, where NAME is its own `signal` or else its key. */
export function signalled<P extends Pins>(prefix: string, pins: P, options?: Options<never>): P {
  return mapValues(pins, (each, key) => ({ ...each, ...options, signal: `${prefix}.${each.signal ?? key}` })) as P;
}

/** Signalled inputs that an operator sets. */
export function operated<P extends Pins>(prefix: string, pins: P): P {
  return signalled(prefix, pins, { operates: true });
}

/** Signalled pins that take no wire. */
export function fixed<P extends Pins>(prefix: string, pins: P): P {
  return signalled(prefix, pins, { fixed: true });
}

/** The outputs that are ports of the node, from top to bottom. */
export function portNames(outputs: Pins): string[] {
  return Object.keys(outputs).filter((name) => !outputs[name]?.fixed);
}

/** What a wire brings when its block is created. In a loop of wires, its sender may not be there yet. */
export function wiredValue<T>({ value }: Readonly<Slot<T | undefined>>, sender: string): T {
  if (value !== undefined) return value;
  throw new InputError(`A loop of wires puts it before its ${sender}. Feed back through a signal instead.`, 'loop');
}
