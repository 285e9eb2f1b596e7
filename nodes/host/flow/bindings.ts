import { InputError, quote, unknownName } from '../../core/errors';
import type { Pin, Pins } from '../../core/pins';
import { isRecord, own } from '../../core/records';
import { isValueType } from '../../core/values';
import type { Binding, WireBinding } from './saved';

/** A wire from a block, as it arrives at another. */
export interface BlockWire {
  binding: WireBinding;
  sourceId: string;
  sourceLabel: string;
  type: string;
  shared: boolean;
}

export interface Arrivals {
  wires: readonly BlockWire[];
  /** How many wires come from ordinary nodes. */
  messageWires: number;
}

export interface BoundPins {
  bindings: Map<string, Binding>;
  wires: Map<string, BlockWire>;
  /** Why the block cannot run like this. */
  error: InputError | undefined;
}

/** The editor is more generous with a wire that was just drawn, because it saves its choice for the user to see. */
export interface JustDrawn {
  blockWire: boolean;
  messageWire: boolean;
}

export function isRequired(pin: Pin): boolean {
  return pin.initial === undefined && pin.signal === undefined && !pin.spare;
}

/** Matches a block's saved bindings with the wires that arrive, and gives a wire that has no pin the obvious one. */
export function bindPins(pins: Pins, saved: unknown, arrivals: Arrivals, justDrawn?: JustDrawn): BoundPins {
  const binder = new Binder(pins, arrivals);
  binder.takeSaved(isRecord(saved) ? saved : {});
  binder.placeLooseWires(justDrawn?.blockWire ?? false);
  binder.placeMessages(justDrawn?.messageWire ?? false);
  binder.checkNoneUnbound();
  return { bindings: binder.bindings, wires: binder.wires, error: binder.error };
}

export function wiresMatching(wires: readonly BlockWire[], { key, output, via }: WireBinding): BlockWire[] {
  const alike = wires.filter(({ binding }) => binding.key === key && binding.output === output);
  return alike.length > 1 ? alike.filter(({ binding }) => binding.via === via) : alike;
}

function describe({ sourceLabel, binding }: BlockWire): string {
  return `${quote(sourceLabel)} (${binding.output})`;
}

class Binder {
  readonly bindings = new Map<string, Binding>();
  readonly wires = new Map<string, BlockWire>();
  error: InputError | undefined;
  /** Pins whose saved wire does not arrive. */
  private readonly vacant = new Map<string, Binding>();

  constructor(
    private readonly pins: Pins,
    private readonly arrivals: Arrivals,
  ) {}

  takeSaved(saved: Record<string, unknown>): void {
    for (const [name, value] of Object.entries(saved)) {
      const pin = own(this.pins, name);
      const binding = value as Binding;
      if (!pin || pin.fixed) {
        this.error ??= unknownName(
          'pin',
          name,
          this.freePins(() => true),
        );
      } else if (!isRecord(value) || !['wire', 'signal', 'constant', 'message'].includes(binding.from)) {
        this.fail('bad binding', `Pin ${quote(name)} has no valid source. Choose one in the dialog.`);
      } else if (binding.from === 'wire') {
        const [wire, ...twins] = wiresMatching(this.arrivals.wires, binding);
        if (wire && twins.length === 0) this.bindWire(name, wire, binding.invert);
        else this.vacant.set(name, binding);
      } else {
        const isVacant = binding.from === 'message' && this.arrivals.messageWires === 0;
        (isVacant ? this.vacant : this.bindings).set(name, binding);
      }
    }
  }

  placeLooseWires(justDrawn: boolean): void {
    const taken = new Set(this.wires.values());
    const loose = this.arrivals.wires.filter((wire) => !taken.has(wire));
    for (const type of new Set(loose.map((wire) => wire.type))) {
      const alike = loose.filter((wire) => wire.type === type);
      const wanted = this.wantedPins((pin) => pin.type === type);
      const optional = this.freePins((pin) => pin.type === type && (justDrawn || pin.spare === true));
      const candidates = [...new Set([...wanted, ...optional])];
      // A subflow's input brings every block the wires that are meant for the others too.
      const wires = wanted.length === 0 ? alike.filter((wire) => !wire.shared) : alike;
      const chosen = candidates.slice(0, wires.length);
      const isObvious = wires.length === 1 || chosen.every((name) => this.isInterchangeable(name));
      if (chosen.length > 0 && !isObvious) {
        const list = wires.map(describe).join(' and ');
        this.fail('ambiguous wires', `It is not clear which pins take the wires from ${list}. Choose in the dialog.`);
        continue;
      }
      wires.forEach((wire, index) => {
        const name =
          wires.length === 1 && candidates.includes(wire.binding.output) ? wire.binding.output : chosen[index];
        if (name === undefined) this.refuse(wire);
        else this.bindWire(name, wire, this.vacant.get(name)?.invert);
      });
    }
  }

  placeMessages(justDrawn: boolean): void {
    const taken = [...this.bindings.values()].filter(({ from }) => from === 'message').length;
    const spare = this.freePins((pin) => justDrawn && pin.interchangeable === true).slice(0, 1);
    // A pin that has lost its wire from a block is not handed to an ordinary node behind the user's back.
    const wanted = this.wantedPins((pin) => isValueType(pin.type)).filter(
      (name) => justDrawn || !this.vacant.has(name),
    );
    for (const name of (wanted.length > 0 ? wanted : spare).slice(0, Math.max(0, this.arrivals.messageWires - taken))) {
      this.bindings.set(name, { from: 'message', ...(this.vacant.get(name)?.invert && { invert: true }) });
    }
  }

  checkNoneUnbound(): void {
    const [name] = this.wantedPins(() => true);
    if (name === undefined) return;
    const cause = this.vacant.has(name) ? 'has lost its wire' : 'is not bound';
    this.fail(
      `unbound pin: ${name}`,
      `Pin ${quote(name)} ${cause}. Draw a wire to the node, or choose a source in its dialog.`,
    );
  }

  /** The unbound pins that must not stay so: those that lost their wire first. */
  private wantedPins(accepts: (pin: Pin) => boolean): string[] {
    const free = this.freePins(accepts);
    const isAnyTaken = [...this.bindings.keys(), ...this.vacant.keys()].some(
      (name) => this.pins[name]?.interchangeable,
    );
    const required = this.freePins((pin) => accepts(pin) && isRequired(pin));
    const oneOfMany = isAnyTaken ? [] : free.filter((name) => this.pins[name]?.interchangeable).slice(0, 1);
    return [...new Set([...free.filter((name) => this.vacant.has(name)), ...required, ...oneOfMany])];
  }

  private freePins(accepts: (pin: Pin) => boolean): string[] {
    return Object.entries(this.pins).flatMap(([name, pin]) =>
      !pin.fixed && !this.bindings.has(name) && accepts(pin) ? [name] : [],
    );
  }

  private isInterchangeable(name: string): boolean {
    return this.pins[name]?.interchangeable === true && !this.vacant.get(name)?.invert;
  }

  private bindWire(name: string, wire: BlockWire, invert: boolean | undefined): void {
    this.wires.set(name, wire);
    this.bindings.set(name, { ...wire.binding, ...(invert && { invert }) });
  }

  private refuse(wire: BlockWire): void {
    const [name] = this.wantedPins(() => true);
    if (name === undefined) {
      this.fail(
        'wire without a pin',
        `The wire from ${describe(wire)} feeds no pin. Give it one in the dialog, or delete it.`,
      );
    } else {
      const needs = `pin ${quote(name)} takes ${this.pins[name]?.type ?? ''}`;
      this.fail(
        'type mismatch',
        `The wire from ${describe(wire)} carries ${wire.type}, but ${needs}. Use another output, or convert it with compare or select.`,
      );
    }
  }

  private fail(summary: string, message: string): void {
    this.error ??= new InputError(message, summary);
  }
}
