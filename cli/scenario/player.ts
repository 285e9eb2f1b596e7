import { toSeconds } from '../../nodes/core/clock';
import type { Engine } from '../../nodes/core/engine';
import { InputError, quote, unknownName, within } from '../../nodes/core/errors';
import { Trace, type TraceListener } from '../../nodes/core/trace';
import { twinModel, type TwinRequest } from '../../nodes/core/twin';
import { parseValue, PULSE, type Value } from '../../nodes/core/values';
import { parseExpectations, type Expectation } from './expectation';
import type { Action, Scenario, Step } from './format';
import type { StandIns } from './stand-ins';
import { unspelled } from './yaml-file';

const ORIGIN = { via: 'scenario' };

export interface Failure {
  /** In simulated seconds. */
  time: number;
  /** Counted from 1. */
  step: number;
  signal: string;
  expected: Value;
  seen: Value | null;
  message: string;
  /** What the scenario advises for it. */
  hint?: string;
}

export interface Result {
  name: string;
  passed: boolean;
  failures: Failure[];
  simulatedSeconds: number;
  wallSeconds: number;
  traceHash: string;
  signals: Record<string, Value>;
}

/** A cell in virtual time. */
export interface Playable {
  engine: Engine;
  standIns?: StandIns;
  /** Runs one scan. Returns a promise only if ordinary nodes need their turn. */
  scan(): Promise<unknown> | undefined;
}

/** Plays one scenario on a fresh cell. It ends at the first failure, since what follows builds on what failed. */
export async function playScenario(scenario: Scenario, cell: Playable, onChange?: TraceListener): Promise<Result> {
  return within(`${scenario.file} (${scenario.name})`, () => new Player(scenario, cell, onChange)).play();
}

export class Player {
  private readonly engine: Engine;
  private readonly always: Expectation[];
  private readonly never: Expectation[][];
  private readonly actions: (() => Promise<void>)[];
  private readonly trace: Trace;
  private readonly failures: Failure[] = [];
  private stepNumber = 0;

  /** Checks every name and value, so bad input is refused before any time passes. */
  constructor(
    private readonly scenario: Scenario,
    private readonly cell: Playable,
    onChange?: TraceListener,
  ) {
    this.engine = cell.engine;
    this.trace = new Trace(this.engine.signals, onChange);
    this.always = within('always', () => this.expectationsOf(scenario.always));
    this.never = within('never', () => (scenario.never ?? []).map((all) => this.expectationsOf(all)));
    const forced = new Set<string>();
    this.actions = scenario.steps.map((step, index) => within(`step ${index + 1}`, () => this.plan(step, forced)));
  }

  async play(): Promise<Result> {
    const startMs = performance.now();
    for (const action of this.actions) {
      this.stepNumber++;
      await action();
      if (this.failures.length > 0) break;
    }
    return {
      name: this.scenario.name,
      passed: this.failures.length === 0,
      failures: this.failures,
      simulatedSeconds: toSeconds(this.engine.clock.nowUs),
      wallSeconds: Math.round((performance.now() - startMs) * 1000) / 1e6,
      traceHash: this.trace.digest(),
      signals: Object.fromEntries(this.engine.signals.all().map(({ name, slot }) => [name, slot.value as Value])),
    };
  }

  private expectationsOf(wanted: Readonly<Record<string, Value>>): Expectation[] {
    return parseExpectations(wanted, this.engine.signals, this.cell.standIns);
  }

  private plan(step: Step, forced: Set<string>): () => Promise<void> {
    const { engine } = this;
    if (step.wait !== undefined) return this.runs(Math.ceil(step.wait / engine.clock.periodUs));
    if (step.expect) return this.planExpect(this.expectationsOf(step.expect), step);
    if (step.restart) return this.runs(1, () => engine.restartControl());
    const actions = (step.together ?? [step]).map((action) => this.planAction(action, forced));
    return this.runs(step.pulse ? 2 : 1, () =>
      within(`step ${this.stepNumber}`, () => actions.forEach((act) => act())),
    );
  }

  private planAction(step: Action, forced: Set<string>): () => void {
    const { engine } = this;
    if (step.fault) return this.planFaults(step.fault);
    if (step.message) {
      const { node, topic, payload } = step.message;
      if (!engine.find(node))
        throw unknownName(
          'block',
          node,
          engine.running.map(({ spec }) => spec.id),
        );
      // What a link makes of it later is no part of the scan.
      return () => void engine.message(node, topic, payload)?.catch(() => undefined);
    }
    if (step.command) {
      const { model, ...request } = step.command;
      return () => {
        if (engine.command(model, request) === undefined)
          throw new InputError(`No block of this cell uses ${quote(model)}. Record the run again.`);
      };
    }
    if (step.release) {
      const names = step.release.map((name) => engine.signals.get(name).name);
      for (const name of names) forced.delete(name);
      return () => names.forEach((name) => engine.release(name));
    }
    const given = step.pulse?.map((name) => [name, true] as const) ?? Object.entries(step.force ?? step.set ?? {});
    const writes = given.map(([nameOrAddress, raw]) => {
      const signal = engine.signals.get(nameOrAddress);
      if (step.force) signal.refuseIfUnforceable();
      if (step.force) forced.add(signal.name);
      if (!forced.has(signal.name)) signal.refuseIfWritten();
      if (step.pulse && signal.type !== 'bool')
        throw new InputError(`Signal ${quote(signal.name)} cannot pulse. Use "set".`);
      const value = within(`Signal ${quote(signal.name)}`, () =>
        parseValue(signal.type, signal.type === 'text' ? raw : unspelled(raw)),
      );
      return [signal.name, step.pulse ? PULSE : value] as const;
    });
    return () =>
      writes.forEach(([name, value]) => (step.force ? engine.force(name, value) : engine.write(name, value, ORIGIN)));
  }

  private planFaults(faults: Readonly<Record<string, Value>>): () => void {
    const ask = (action: 'fault' | 'checkFault'): void => {
      for (const [part, fault] of Object.entries(faults)) {
        const answer = this.engine.ask(twinModel.name, { action, part, fault } satisfies TwinRequest);
        if (answer === undefined) throw unknownName('part', part, []);
      }
    };
    ask('checkFault');
    return () => ask('fault');
  }

  private planExpect(expectations: readonly Expectation[], step: Step): () => Promise<void> {
    const { within: withinUs = 0, for: forUs = 0, hint } = step;
    const isMet = (): boolean => expectations.every(holds);
    return async () => {
      // Before the first scan no block has written anything yet.
      if (this.engine.clock.scan === 0) await this.run(1);
      await this.run(Math.floor(withinUs / this.engine.clock.periodUs), isMet);
      if (this.failures.length === 0)
        this.verify(expectations, withinUs > 0 ? ` within ${toSeconds(withinUs)} s` : '', hint);
      await this.run(Math.ceil(forUs / this.engine.clock.periodUs), () => !isMet());
      if (this.failures.length === 0) this.verify(expectations, ` for ${toSeconds(forUs)} s`, hint);
    };
  }

  private runs(scans: number, first?: () => unknown): () => Promise<void> {
    return () => {
      first?.();
      return this.run(scans);
    };
  }

  private async run(scans: number, until?: () => boolean): Promise<void> {
    for (let scan = 0; scan < scans && this.failures.length === 0 && !until?.(); scan++) {
      const turn = this.cell.scan();
      this.trace.sample(this.engine.clock.nowUs);
      if (turn) await turn;
      if (!this.always.every(holds)) this.verify(this.always, ' always');
      for (const all of this.never) if (all.every(holds)) this.forbid(all);
    }
  }

  private verify(expectations: readonly Expectation[], when: string, hint?: string): void {
    for (const each of expectations.filter((expectation) => !holds(expectation))) {
      this.fail(
        each,
        `expected ${each.name} to ${phraseOf(each.expected)}${when}, but saw ${shown(each.seen())}`,
        hint,
      );
    }
  }

  private forbid(all: readonly Expectation[]): void {
    const together = all.map((each) => `${each.name} is ${shown(each.seen())}`).join(' and ');
    for (const first of all.slice(0, 1))
      this.fail({ ...first, expected: `not ${String(first.expected)}` }, `${together}, which must never be`);
  }

  private fail(expectation: Expectation, what: string, hint = this.scenario.hint): void {
    const { name: signal, expected } = expectation;
    const time = toSeconds(this.engine.clock.nowUs);
    const step = this.stepNumber;
    const message = `at ${time} s, step ${step}: ${what}`;
    this.failures.push({ time, step, signal, expected, seen: expectation.seen(), message, ...(hint && { hint }) });
  }
}

function phraseOf(expected: Value): string {
  return expected === ''
    ? 'be empty'
    : `be ${String(expected)}`.replace(/^be contains\b/i, 'contain').replace(/^be (!=|<>)\s*/, 'differ from ');
}

/** A failure's `seen` has all digits. */
function shown(value: Value | null): string {
  if (value === null) return 'nothing';
  return JSON.stringify(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value);
}

function holds(expectation: Expectation): boolean {
  return expectation.holds();
}
