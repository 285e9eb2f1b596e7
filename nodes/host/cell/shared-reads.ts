import { normalAddress, type SignalReading } from '../../core/signals';
import type { CellApi } from './api';
import type { Method, Result, Runner } from './runner';

/** How long one answer serves all who ask the same. */
const SHARE_MS = 15;
const MAX_NAMES = 2000;

type Readings = ReadonlyMap<string, SignalReading>;

/** Thirty pages cost a cell's thread no more than a few do: within a moment, they all get the same answer. */
export class SharedReads {
  private answers = new Map<string, Promise<unknown>>();
  private snapshot: { readings: Promise<Readings>; isSent: boolean } | undefined;
  /** The signals that pages have asked for. One call fetches them all. */
  private readonly names = new Set<string>();
  private sinceMs = 0;

  constructor(private readonly runner: Runner) {}

  call<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M> {
    this.expire();
    const key = JSON.stringify([method, parameters]);
    const answer = this.answers.get(key) ?? this.runner.call(method, ...parameters);
    this.answers.set(key, answer);
    return answer as Result<M>;
  }

  /** By the name or address that was asked with. */
  signals(names: readonly string[]): Promise<Readings> {
    this.expire();
    if (this.snapshot?.isSent && names.some((name) => !this.names.has(name))) this.snapshot = undefined;
    if (!this.snapshot && this.names.size > MAX_NAMES) this.names.clear();
    for (const name of names) this.names.add(name);
    this.snapshot ??= this.takeSnapshot();
    return this.snapshot.readings;
  }

  /** After a command, whose sender must not be shown the time before it. */
  forget(): void {
    this.answers = new Map();
    this.snapshot = undefined;
    this.sinceMs = performance.now();
  }

  private expire(): void {
    if (performance.now() - this.sinceMs > SHARE_MS) this.forget();
  }

  private takeSnapshot(): NonNullable<SharedReads['snapshot']> {
    const fetch = async (): Promise<Readings> => {
      snapshot.isSent = true;
      const names = [...this.names];
      const readings = await this.runner.call('signals', names);
      const byName = new Map(readings.map((reading) => [reading.name, reading]));
      for (const name of names.filter((each) => !byName.has(each))) {
        const reading = readings.find(({ address }) => normalAddress(address) === normalAddress(name));
        if (reading) byName.set(name, reading);
      }
      return byName;
    };
    // A moment later, when the other widgets of the same page have named their signals too.
    const snapshot = { isSent: false, readings: Promise.resolve().then(fetch) };
    return snapshot;
  }
}
