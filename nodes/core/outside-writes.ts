import type { Action, Origin } from './actions';
import { quote, within } from './errors';
import { Inbox, writeOf, type OutsideWrite } from './inbox';
import type { SignalWrite } from './link';
import { copySlot, setGood } from './quality';
import { requireRole } from './roles';
import type { Signal, SignalTable } from './signals';
import type { Value } from './values';

interface Cell {
  signals(): SignalTable;
  note(action: Action): void;
  /** A signal has turned bad between two scans. */
  qualityLost(): void;
  forcesChanged(): void;
}

/** All the ways to set a signal from outside the scan. A signal's rules hold here, whoever writes. */
export class OutsideWrites {
  readonly inbox = new Inbox();

  constructor(private readonly cell: Cell) {}

  /** Queues values, or PULSE, for signals that no block writes or that are forced: all of them or none. */
  writeAll(writes: readonly SignalWrite[], { user, via }: Origin): void {
    const checked = writes.map(({ signal: name, value }) => {
      const signal = this.cell.signals().get(name);
      if (!signal.forced) signal.refuseIfWritten();
      if (user) requireRole(user, signal.role);
      const write = writeTo(signal, value);
      // A scenario may try what no operator can.
      if (via !== 'scenario') signal.requireInRange(write.values[0] as Value);
      return { signal, write };
    });
    this.inbox.add(checked.map(({ write }) => write));
    for (const { signal, write } of checked) noteWritten(signal, write);
    for (const write of writes) this.cell.note({ kind: 'write', ...write });
  }

  /** What an operator's signal will hold once all that waits for it is through. */
  upcoming(name: string): Value {
    const { beneath, slot } = this.cell.signals().get(name);
    return this.inbox.outcomeFor(beneath ?? slot);
  }

  /** Gives an operator's signal a value in place of all that waits for it. */
  overrule(name: string, value: Value): void {
    const signal = this.cell.signals().find(name);
    if (!signal || signal.writer || typeof value !== typeof signal.slot.value) return;
    this.inbox.discard(signal.beneath ?? signal.slot);
    this.put(signal, value);
  }

  /** Makes an operator's boolean false, if it still is one. */
  letGo(name: string): void {
    const signal = this.cell.signals().find(name);
    if (signal?.type === 'bool' && !signal.writer) this.put(signal, false);
  }

  /** Whoever wrote it has gone silent. */
  lapse(name: string): void {
    const signal = this.cell.signals().find(name);
    if (!signal || signal.writer) return;
    this.inbox.discard(signal.beneath ?? signal.slot);
    signal.isSetFromOutside = true;
    signal.lapse();
    this.cell.qualityLost();
    this.cell.note({ kind: 'lapse', signal: name });
  }

  /** Overrides a signal's writer, or those who operate it, until `release`. */
  force(name: string, value: unknown): void {
    const signal = this.cell.signals().get(name);
    signal.refuseIfUnforceable();
    const before = this.inbox.outcomeFor(signal.slot);
    const write = writeTo(signal, value, signal.slot);
    this.inbox.add([write]);
    signal.force(before, write.values.at(-1) as Value);
    this.cell.forcesChanged();
    this.cell.note({ kind: 'force', signal: name, value });
  }

  release(name: string): void {
    const signal = this.cell.signals().get(name);
    const { forced, beneath, slot } = signal;
    if (!forced) return;
    signal.forcedValue = signal.beneath = undefined;
    this.inbox.discard(slot);
    if (beneath) {
      const upcoming = this.inbox.outcomeFor(beneath);
      copySlot(beneath, slot);
      if (this.inbox.discard(beneath)) setGood(slot, upcoming);
    } else if (!signal.source) {
      signal.lapse();
    }
    if (slot.flaw) this.cell.qualityLost();
    this.cell.forcesChanged();
    this.cell.note({ kind: 'release', signal: name });
  }

  private put(signal: Signal, value: Value): void {
    const write = writeTo(signal, value);
    this.inbox.add([write]);
    noteWritten(signal, write);
    this.cell.note({ kind: 'write', signal: signal.name, value });
  }
}

function writeTo(signal: Signal, raw: unknown, slot = signal.beneath ?? signal.slot): OutsideWrite {
  return within(`Signal ${quote(signal.name)}`, () => writeOf(slot, signal.type, raw));
}

/** Over a writer, a write changes the force. */
function noteWritten(signal: Signal, { values }: OutsideWrite): void {
  if (signal.writer) signal.forcedValue = values.at(-1);
  signal.isSetFromOutside = !signal.writer;
  signal.hasLostWriter = false;
}
