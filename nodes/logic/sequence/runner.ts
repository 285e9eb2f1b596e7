import { toSeconds } from '../../core/clock';
import { createSlot, type Slot } from '../../core/values';
import type { Chart, ChartStep } from './chart';
import { compileCondition, namesIn, STEP_TIME, type Test } from './condition';

export interface RunnerState {
  /** The names of the active steps. */
  active: string[];
  /** Time that has passed while the sequence ran, and what it was when each active step began. */
  runUs: number;
  enteredUs: number[];
}

interface Step extends ChartStep {
  /** Active, and not yet left in this scan. */
  active: boolean;
  entering: boolean;
  enteredUs: number;
}

interface Transition {
  from: Step[];
  to: Step[];
  isDue: Test;
  /** The pins that its condition reads. */
  pins: readonly string[];
  isTimeout: boolean;
}

/** Moves a chart's active steps on. A step lasts at least one scan, as in IEC 61131-3. */
export class Runner {
  /** An active step has passed its timeout, or was left for that reason in this scan. */
  timedOut = false;
  activeSteps: readonly Step[] = [];
  private readonly steps: Step[];
  /** In order of priority: the table's rows, then the timeouts. */
  private readonly transitions: Transition[];
  /** Those whose first step is active: no others need a look. */
  private candidates: readonly Transition[] = [];
  private readonly stepTimeS = createSlot('number') as Slot<number>;

  constructor(
    chart: Chart,
    private readonly state: RunnerState,
    slotOf: (name: string) => Readonly<Slot>,
  ) {
    this.steps = chart.steps.map((step) => {
      const index = state.active.indexOf(step.name);
      return { ...step, active: index >= 0, entering: false, enteredUs: state.enteredUs[index] ?? 0 };
    });
    const named = (names: readonly string[]): Step[] => this.steps.filter((step) => names.includes(step.name));
    const rows = chart.transitions.map(({ from, when, to }) => ({
      from: named(from),
      to: named(to),
      isDue: compileCondition(when, (name) => (name === STEP_TIME ? this.stepTimeS : slotOf(name))),
      pins: namesIn(when).map(([name]) => name),
      isTimeout: false,
    }));
    const timeouts = this.steps.flatMap((step) =>
      step.onTimeout === undefined
        ? []
        : [{ from: [step], to: named([step.onTimeout]), isDue: () => this.isLate(step), pins: [], isTimeout: true }],
    );
    this.transitions = [...rows, ...timeouts];
    // A branch whose step was deleted could never join again, so the whole chart begins anew.
    if (state.active.length > 0 && named(state.active).length === state.active.length) this.settle();
    else this.reset();
  }

  reset(): void {
    this.steps.forEach((step, index) => {
      step.active = false;
      step.entering = index === 0;
    });
    this.timedOut = false;
    this.settle();
  }

  /** Whether a bad value at this pin keeps it from knowing if it must leave an active step. */
  waitsFor(pin: string): boolean {
    return this.candidates.some((transition) => transition.pins.includes(pin) && this.isUndecided(transition));
  }

  /** One scan. True if the active steps changed. While a transition is undecided, only a good input moves it on. */
  advance(elapsedUs: number, hasBadInput: boolean): boolean {
    const isInDoubt = hasBadInput && this.candidates.some((transition) => this.isUndecided(transition));
    if (!isInDoubt) this.state.runUs += elapsedUs;
    this.timedOut = false;
    let moved = false;
    for (const transition of this.candidates) {
      if (isInDoubt && transition.pins.length === 0) continue;
      if (!this.isEnabled(transition) || transition.isDue() !== true) continue;
      for (const step of transition.from) step.active = false;
      for (const step of transition.to) step.entering = true;
      this.timedOut ||= transition.isTimeout;
      moved = true;
    }
    if (moved) this.settle();
    for (const step of this.activeSteps) this.timedOut ||= this.isLate(step);
    return moved;
  }

  /** Also sets `time` to that of the youngest of its steps. */
  private isEnabled({ from }: Transition): boolean {
    let enteredUs = 0;
    for (const step of from) {
      if (!step.active) return false;
      enteredUs = Math.max(enteredUs, step.enteredUs);
    }
    this.stepTimeS.value = toSeconds(this.state.runUs - enteredUs);
    return true;
  }

  private isUndecided(transition: Transition): boolean {
    return this.isEnabled(transition) && transition.isDue() === undefined;
  }

  private isLate(step: Step): boolean {
    return step.timeoutUs > 0 && this.state.runUs - step.enteredUs >= step.timeoutUs;
  }

  private settle(): void {
    for (const step of this.steps) {
      if (!step.entering) continue;
      step.active = true;
      step.entering = false;
      step.enteredUs = this.state.runUs;
    }
    this.activeSteps = this.steps.filter((step) => step.active);
    this.candidates = this.transitions.filter(({ from }) => from[0]?.active);
    this.state.active = this.activeSteps.map((step) => step.name);
    this.state.enteredUs = this.activeSteps.map((step) => step.enteredUs);
  }
}
