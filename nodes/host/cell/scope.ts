import { randomUUID } from 'node:crypto';
import type { Observer } from '../../core/actions';
import type { Engine } from '../../core/engine';
import { InputError } from '../../core/errors';
import { MAX_SCOPE_CHANGES, type ScopeChange, type ScopeReading } from '../../core/readings';
import type { Value } from '../../core/values';
import { Watch } from '../../core/watch';

const MAX_PROBES = 64;
/** A signal that nobody has asked about for this long is no longer followed. */
const IDLE_MS = 60_000;

interface Probe {
  run: string;
  watch: Watch;
  changes: ScopeChange[];
  askedAtMs: number;
}

/** Notes every change of the signals that timing diagrams show, at its scan. */
export class Scope implements Observer {
  private readonly probes = new Map<string, Probe>();

  constructor(private readonly engine: Engine) {}

  afterScan(): void {
    if (this.probes.size > 0) for (const probe of this.probes.values()) this.sample(probe);
  }

  /** For each signal: the run and the time up to which the caller has its changes. */
  read(wanted: readonly { signal: string; run: string; afterUs: number }[]): ScopeReading {
    const traces = wanted.flatMap(({ signal, run, afterUs }) => {
      const probe = this.probeFor(signal);
      if (!probe) return [];
      const start = run === probe.run ? probe.changes.findLastIndex(([atUs]) => atUs <= afterUs) + 1 : 0;
      return { signal, run: probe.run, changes: probe.changes.slice(start) };
    });
    return { nowUs: this.engine.clock.nowUs, traces };
  }

  dropIdle(): void {
    for (const [name, { askedAtMs }] of this.probes)
      if (performance.now() - askedAtMs > IDLE_MS) this.probes.delete(name);
  }

  private probeFor(name: string): Probe | undefined {
    const signal = this.engine.signals.find(name);
    if (!signal) return undefined;
    let probe = this.probes.get(name);
    if (!probe && this.probes.size >= MAX_PROBES)
      throw new InputError(`Timing diagrams follow ${MAX_PROBES} signals of this cell already. Try again in a minute.`);
    // Starting over makes new signals.
    if (probe?.watch.slot !== signal.slot) {
      probe = { run: randomUUID(), watch: new Watch(signal.slot, signal.type), changes: [], askedAtMs: 0 };
      this.probes.set(name, probe);
      this.sample(probe);
    }
    probe.askedAtMs = performance.now();
    return probe;
  }

  private sample({ watch, changes }: Probe): void {
    if (!watch.changed()) return;
    if (changes.length >= MAX_SCOPE_CHANGES) changes.splice(0, MAX_SCOPE_CHANGES / 10);
    changes.push([this.engine.clock.nowUs, watch.slot.good ? (watch.slot.value as Value) : null]);
  }
}
