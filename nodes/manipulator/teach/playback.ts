import { US_PER_MS } from '../../core/clock';
import { InputError } from '../../core/errors';
import type { Row } from '../../core/tables';
import { ARRIVED, UNDER_WAY, type Goal } from '../anticollision/machine';
import type { Library } from './library';
import { AWAITS } from './steps';

export function freshPlayback(): PlaybackState {
  return { sequence: 0, step: 0, cycles: 0, task: 'none', phase: 'move', waitedUs: 0, halts: 0 };
}

export interface PlaybackState {
  sequence: number;
  step: number;
  cycles: number;
  /** It plays on, plays one step, or only goes to a step's place. */
  task: 'none' | 'run' | 'single' | 'visit';
  phase: 'move' | 'await' | 'wait';
  waitedUs: number;
  /** The machine's count when the task began. */
  halts: number;
}

/** Plays the steps of a sequence. Whatever breaks it off leaves the step, which is then played from its beginning. */
export class Playback {
  private goal: { of: Row | undefined; ends: Goal } = { of: undefined, ends: [] };

  constructor(
    private readonly library: Library,
    private readonly state: PlaybackState,
  ) {}

  get steps(): readonly Row[] {
    return this.library.stored(this.state.sequence).steps;
  }

  select(sequence: number): void {
    Object.assign(this.state, { sequence, step: 0, cycles: 0, task: 'none' });
  }

  /** Says why, if it cannot. `cycleTarget` 0 is endless. */
  begin(task: PlaybackState['task'], cycleTarget: number, step = this.state.step): void {
    const { state, steps } = this;
    const { machine } = this.library;
    try {
      if (steps.length === 0)
        throw new InputError(`Sequence ${state.sequence} has no steps. Teach it, or choose another.`);
      if (!steps[step]) throw new InputError(`There is no step ${step}. Choose one from 0 to ${steps.length - 1}.`);
      if (this.hasReached(cycleTarget))
        throw new InputError('The cycle target is reached. Reset playback, or raise it.');
      this.library.requirePlayable(steps);
      Object.assign(state, { task, step, phase: 'move', halts: machine.halts });
      machine.say('');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      state.task = 'none';
      machine.say(`Nothing was started. ${error.message}`);
    }
  }

  /** Once per scan. The sensor is undefined while its signal is bad. */
  advance(elapsedUs: number, sensor: boolean | undefined, cycleTarget: number): void {
    const { state, steps } = this;
    const step = steps[state.step];
    if (!step) state.step = 0;
    if (!step || state.halts !== this.library.machine.halts) state.task = 'none';
    if (!step || state.task === 'none') return;

    if (state.phase === 'wait') state.waitedUs += elapsedUs;
    if (state.phase === 'move') this.move(step);
    if (state.phase === 'await' && (step.awaits === AWAITS.none || sensor === (step.awaits === AWAITS.on))) {
      state.phase = 'wait';
      state.waitedUs = 0;
    }
    if (state.phase !== 'wait' || state.waitedUs < Number(step.waitMs) * US_PER_MS) return;

    state.phase = 'move';
    state.step = (state.step + 1) % steps.length;
    if (state.step === 0) state.cycles++;
    if (state.task === 'single' || (state.step === 0 && this.hasReached(cycleTarget))) state.task = 'none';
  }

  private move(step: Row): void {
    const { state } = this;
    const { machine } = this.library;
    if (this.goal.of !== step) this.goal = { of: step, ends: machine.names.map((name) => step[name] === true) };
    const outcome = machine.approach(this.goal.ends);
    if (outcome === UNDER_WAY) return;
    if (outcome !== ARRIVED) machine.say(`Step ${state.step} was broken off. ${outcome}.`);
    if (outcome !== ARRIVED || state.task === 'visit') state.task = 'none';
    else state.phase = 'await';
  }

  private hasReached(cycleTarget: number): boolean {
    return cycleTarget > 0 && this.state.cycles >= cycleTarget;
  }
}
