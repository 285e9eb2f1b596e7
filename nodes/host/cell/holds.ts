import type { Origin } from '../../core/actions';
import type { Engine } from '../../core/engine';
import { InputError, quote } from '../../core/errors';
import { HOLD_MS, type HoldRequest } from '../../core/hold';

/**
 * Signals that are true only while someone keeps saying so. The time runs in the cell's own thread, so a hold also ends
 * when the main thread is stuck. One that has ended cannot be renewed: it takes a new press.
 */
export class Holds {
  private readonly held = new Map<string, { press: string; untilMs: number }>();

  constructor(
    private readonly engine: Engine,
    private readonly monotonicMs: () => number,
  ) {}

  /** True if this press holds the signal now. */
  ask({ phase, signal: name, press }: HoldRequest, origin: Origin): boolean {
    this.endOverdue();
    const signal = this.engine.signals.get(name);
    const hold = this.held.get(signal.name);
    const untilMs = this.monotonicMs() + HOLD_MS;
    if (phase === 'start') {
      if (hold) throw new InputError(`Someone else is holding ${quote(signal.name)}. Wait until they let go.`);
      this.engine.write(signal.name, true, origin);
      this.held.set(signal.name, { press, untilMs });
    } else if (hold?.press === press) {
      hold.untilMs = phase === 'renew' ? untilMs : -Infinity;
      this.endOverdue();
    }
    return this.held.get(signal.name)?.press === press;
  }

  /** Before each scan. */
  endOverdue(): void {
    if (this.held.size === 0) return;
    for (const [name, { untilMs }] of this.held) {
      if (this.monotonicMs() < untilMs) continue;
      this.held.delete(name);
      this.engine.outside.letGo(name);
    }
  }
}
