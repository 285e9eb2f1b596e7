import type { Action, Observer } from '../../core/actions';
import { toSeconds } from '../../core/clock';
import type { Engine } from '../../core/engine';
import type { TapeReading } from '../../core/readings';
import { Trace } from '../../core/trace';
import type { Value } from '../../core/values';

// A scenario file takes more than both.
const MAX_ACTIONS = 10_000;
const MAX_CHARACTERS = 1_000_000;
const MAX_SECONDS = 24 * 3600;

/** A run from a fresh cell, complete enough to repeat it. */
export interface RecordedRun {
  periodUs: number;
  seed: number;
  scans: number;
  /** Each with the number of scans that had run before it. */
  actions: [scan: number, action: Action][];
  finalValues: Record<string, Value>;
  traceHash: string;
}

/** Records what a cell is told, from the moment it has started over. */
export class Tape implements Observer {
  private readonly actions: RecordedRun['actions'] = [];
  private readonly trace: Trace;
  private characters = 0;
  private result: { run: RecordedRun; reason: string } | undefined;

  constructor(private readonly engine: Engine) {
    this.trace = new Trace(engine.signals);
  }

  afterScan(): void {
    const { nowUs } = this.engine.clock;
    if (this.result) return;
    this.trace.sample(nowUs);
    if (toSeconds(nowUs) >= MAX_SECONDS) this.end('it is a day long');
  }

  acted(action: Action): void {
    if (this.result) return;
    if (action.kind === 'lapse') return void this.end('a client of a server went silent');
    this.actions.push([this.engine.clock.scan, action]);
    this.characters += JSON.stringify(action).length;
    if (this.actions.length >= MAX_ACTIONS || this.characters >= MAX_CHARACTERS) this.end('it is full');
  }

  read(): TapeReading {
    const { run, reason } = this.result ?? {};
    const seconds = toSeconds(run ? run.scans * run.periodUs : this.engine.clock.nowUs);
    return { seconds, actions: (run?.actions ?? this.actions).length, ended: reason };
  }

  /** It ends with the last scan: what came after that had no effect yet. Only the first reason counts. */
  end(reason: string): RecordedRun {
    const { clock, program } = this.engine;
    this.result ??= {
      reason,
      run: {
        periodUs: clock.periodUs,
        seed: program.seed,
        scans: clock.scan,
        actions: this.actions.filter(([scan]) => scan < clock.scan),
        finalValues: this.trace.latest(),
        traceHash: this.trace.digest(),
      },
    };
    return this.result.run;
  }
}
