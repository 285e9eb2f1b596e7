import { InputError, quote, unknownName } from './errors';
import type { NumberRange, SignalDeclaration, StopState } from './program';
import { copySlot, lastGoodValue, markBad, markPending, markSubstituted, setGood } from './quality';
import { highestRole, type Role } from './roles';
import { createSlot, formatValue, restValue, UNKNOWN, type StoredSlot, type Value, type ValueType } from './values';

/** The summary of the error for a value that a signal does not allow. */
export const OUT_OF_RANGE = 'out of range';

export interface SignalReading {
  name: string;
  address: string;
  value: Value;
  quality: 'good' | 'bad';
  forced: boolean;
  /** It would be bad, and holds the substitute of the cell's dialog. */
  substituted?: true;
}

/** For lists of signals. */
export function readingText({ value, quality, substituted }: SignalReading): string {
  return quality === 'bad' ? `${UNKNOWN} (bad)` : (formatValue(value) || '""') + (substituted ? ' (substitute)' : '');
}

/** What holds for a signal from one deploy to the next. */
export interface SignalInfo {
  name: string;
  type: ValueType;
  address: string;
  /** The least role that may write it. */
  role: Role;
  retain: boolean;
  initial: Value;
  writer?: NodeReference;
  readers: NodeReference[];
}

export interface NodeReference {
  id: string;
  label: string;
}

/** If it is undefined, the last value stays. */
export function stopValueOf(type: ValueType, onStop: StopState): Value | undefined {
  return onStop === 'hold' ? undefined : onStop === 'on' ? true : restValue(type);
}

export function checkStopState(type: ValueType, onStop: StopState): void {
  if (onStop === 'on' && type !== 'bool') throw new InputError('only true or false can stop "on"; choose off or hold.');
}

/** A named value of a cell. Blocks read what it held when the scan began; its writer's value arrives when it ends. */
export class Signal {
  readonly slot: StoredSlot;
  declaration: SignalDeclaration | undefined;
  /** What its set-points on pages allow. */
  range: NumberRange | undefined;
  writer: NodeReference | undefined;
  /** The output that is copied here in each scan, while the writer runs. */
  source: StoredSlot | undefined;
  /** That output is set between scans. */
  isFromLink = false;
  /** A block used to write it, and nobody has since. */
  hasLostWriter = false;
  /** A page, a client or a scenario has decided its value or its quality. */
  isSetFromOutside = false;
  /** What it is forced to, at the latest from the next scan on. */
  forcedValue: Value | undefined;
  unforceable = false;
  /** While it is forced and no block writes it: what it would be otherwise, and will be when it is released. */
  beneath: StoredSlot | undefined;

  constructor(
    readonly name: string,
    readonly type: ValueType,
    initial?: Value,
  ) {
    this.slot = createSlot(type, initial);
    markPending(this.slot);
  }

  /** The least role that may write it from outside. Over a writer, that changes a force. */
  get role(): Role {
    const declared = this.declaration?.role ?? 'operator';
    return this.writer ? highestRole(declared, 'service') : declared;
  }

  get forced(): boolean {
    return this.forcedValue !== undefined;
  }

  /** Where its own value is. Undefined while a force covers its writer. */
  get unforced(): StoredSlot | undefined {
    return this.forced ? this.beneath : this.slot;
  }

  /** `own` is what it would hold without the force. The caller gives the slot the forced value. */
  force(own: Value, forcedValue: Value): void {
    this.forcedValue = forcedValue;
    this.keepBeneath(own);
  }

  /** After it was forced, or has got or lost a writer. */
  keepBeneath(value: Value): void {
    if (!this.forced || this.writer) this.beneath = undefined;
    else this.beneath ??= Object.assign(copySlot(this.slot, createSlot(this.type)), { value });
  }

  /** Nobody vouches for its value. */
  lapse(): void {
    const { unforced: slot, declaration } = this;
    if (!slot) return;
    if (declaration?.substitute !== undefined) markSubstituted(slot, declaration.substitute);
    else markBad(slot, stopValueOf(this.type, declaration?.onStop ?? 'off') ?? lastGoodValue(slot));
  }

  /** Takes its source's value and quality. It stays as it is until that source has run. */
  latch(): void {
    const { source } = this;
    if (this.forced || !source) return;
    if (source.good) setGood(this.slot, source.value);
    else if (source.flaw === 'bad') this.lapse();
  }

  /** As after a restart of Node-RED: only a value that is retained, or held by its stop state, stays. */
  restart(): void {
    const { unforced: slot, declaration } = this;
    if (!slot || (slot.flaw && !this.writer)) return;
    const stays = declaration?.retain === true || (this.writer !== undefined && declaration?.onStop === 'hold');
    setGood(slot, stays ? lastGoodValue(slot) : (declaration?.initial ?? restValue(this.type)));
    if (this.writer) markPending(slot);
  }

  /** For a write from outside. */
  requireInRange(value: Value): void {
    if (!this.range || typeof value !== 'number') return;
    const { min, max, integer } = this.range;
    if (value >= min && value <= max && (!integer || Number.isInteger(value))) return;
    throw new InputError(
      `Signal ${quote(this.name)} cannot be ${value}. Give a ${integer ? 'whole ' : ''}number from ${min} to ${max}.`,
      OUT_OF_RANGE,
    );
  }

  refuseIfWritten(): void {
    if (!this.writer) return;
    const [name, writer] = [quote(this.name), quote(this.writer.label)];
    throw new InputError(`Signal ${name} is written by ${writer}. Set what feeds that block, or force the signal.`);
  }

  refuseIfUnforceable(): void {
    if (!this.unforceable) return;
    const [name, writer] = [quote(this.name), quote(this.writer?.label)];
    throw new InputError(`Signal ${name} cannot be forced: only ${writer} decides it. Remove the cause that it shows.`);
  }

  read(): SignalReading {
    const { name, forced, slot } = this;
    return {
      name,
      address: this.declaration?.address ?? '',
      value: slot.value as Value,
      quality: slot.good ? 'good' : 'bad',
      forced,
      ...(slot.flaw === 'substitute' && { substituted: true }),
    };
  }
}

export function normalAddress(address: string): string {
  return address.replace(/^%/, '').toUpperCase();
}

/** In a list of signals, by name or address. */
export function findSignal(directory: readonly SignalInfo[], wanted: string): SignalInfo | undefined {
  const address = normalAddress(wanted);
  return (
    directory.find(({ name }) => name === wanted) ??
    directory.find((signal) => address !== '' && normalAddress(signal.address) === address)
  );
}

export function getSignal(directory: readonly SignalInfo[], wanted: string): SignalInfo {
  const signal = findSignal(directory, wanted);
  if (!signal)
    throw unknownName(
      'signal',
      wanted,
      directory.map(({ name }) => name),
    );
  return signal;
}

/** A cell's signals, by name and by address. Each deploy builds a new table, which takes over the old one's values. */
export class SignalTable {
  private readonly byName = new Map<string, Signal>();
  private readonly byAddress = new Map<string, Signal>();

  constructor(
    declarations: readonly SignalDeclaration[] = [],
    private previous?: SignalTable,
  ) {
    for (const declaration of declarations) {
      const signal = this.add(declaration.name, declaration.type, declaration);
      if (declaration.address !== '') this.byAddress.set(normalAddress(declaration.address), signal);
    }
  }

  find(nameOrAddress: string): Signal | undefined {
    return this.byName.get(nameOrAddress) ?? this.byAddress.get(normalAddress(nameOrAddress));
  }

  get(nameOrAddress: string): Signal {
    const signal = this.find(nameOrAddress);
    if (!signal) throw unknownName('signal', nameOrAddress, this.byName.keys());
    return signal;
  }

  /** A signal that is not declared comes into being with the type of the first pin that names it. */
  findOrAdd(nameOrAddress: string, type: ValueType): Signal {
    return this.find(nameOrAddress) ?? this.add(nameOrAddress, type);
  }

  all(): Signal[] {
    return [...this.byName.values()];
  }

  /** Ends a deploy: lets go of the table before. */
  settle(): void {
    this.previous = undefined;
  }

  private add(name: string, type: ValueType, declaration?: SignalDeclaration): Signal {
    const older = this.previous?.byName.get(name);
    const signal = older?.type === type ? older : new Signal(name, type, declaration?.initial);
    const hasNewInitial = declaration && signal.declaration && signal.declaration.initial !== declaration.initial;
    if (hasNewInitial && !signal.writer && signal.unforced) {
      setGood(signal.unforced, declaration.initial);
      signal.hasLostWriter = false;
    }
    signal.range = undefined;
    signal.declaration = declaration;
    this.byName.set(name, signal);
    return signal;
  }
}
