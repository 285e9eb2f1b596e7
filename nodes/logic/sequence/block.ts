import { defineBlock, type BlockStatus } from '../../core/block';
import { pin, type Pin } from '../../core/pins';
import { isBad } from '../../core/quality';
import { optional, setting } from '../../core/settings';
import type { Slot, Value } from '../../core/values';
import { retainSetting, signalIfDotted } from '../common';
import { parseChart } from './chart';
import { Runner, type RunnerState } from './runner';

type PinsWith<Own extends string> = Record<Own, Pin<Value>> & Record<string, Pin<Value>>;

export const sequence = defineBlock({
  type: 'takt-sequence',
  title: 'sequence',
  icon: 'list-ol',
  summary: 'A step sequence, like a sequential function chart, written as two tables.',
  details: [
    'It begins in the first step. An output is on while any step that lists it is active. A transition leaves its From steps for its To steps when its condition holds; each step lasts at least one scan.',
    'A condition uses `and`, `or`, `not`, brackets and the comparisons `<`, `<=`, `>`, `>=`, `=` and `<>`. `time` is the time in the step, as in `time >= 1.5s`. An empty condition is always true. A name with a dot is the signal of that name; any other name becomes a pin of this node.',
    'To branch, give a step several transitions: the upper one wins. To run steps side by side, list several under To, and join them by listing several under From.',
    'A step that outlasts its timeout sets `timedOut`, and moves to its On timeout step if it has one. A deploy keeps the active steps, unless one of them was renamed or deleted.',
    'A bad value fires no transition. While the sequence cannot tell whether to leave a step, its time stands still and its outputs are bad. A bad `reset` returns it to the first step. A bad `run` halts it: if `run` is true as soon as it is good again, the sequence also returns to the first step, and does not carry on by itself.',
  ],
  settings: {
    steps: setting.table({
      label: 'Steps',
      help: 'The first is the initial step.',
      maxRows: 200,
      columns: {
        name: setting.name({ label: 'Step', help: 'Its name.', weight: 3 }),
        outputs: setting.text({ label: 'Outputs on', help: 'Names, separated by commas.', weight: 7 }),
        timeoutS: optional(
          setting.number({
            label: 'Timeout',
            help: '0 for none.',
            unit: 's',
            initial: 0,
            min: 0,
            max: 86_400,
            weight: 2,
          }),
        ),
        onTimeout: setting.text({ label: 'On timeout', help: 'The step to go to, if any.', weight: 3 }),
      },
      initial: [
        { name: 'Wait', outputs: '', timeoutS: 0, onTimeout: '' },
        { name: 'Work', outputs: 'busy', timeoutS: 0, onTimeout: '' },
      ],
    }),
    transitions: setting.table({
      label: 'Transitions',
      help: 'Of two that leave the same step, the upper one wins.',
      maxRows: 400,
      columns: {
        from: setting.text({ label: 'From', help: 'One step, or several to join.', weight: 3 }),
        when: setting.text({ label: 'When', help: 'The condition.', weight: 9 }),
        to: setting.text({ label: 'To', help: 'One step, or several to run side by side.', weight: 3 }),
      },
      initial: [
        { from: 'Wait', when: 'start', to: 'Work' },
        { from: 'Work', when: 'time >= 2s', to: 'Wait' },
      ],
    }),
    retain: retainSetting,
  },
  inputs: (settings): PinsWith<'run' | 'reset'> => ({
    ...Object.fromEntries(
      [...parseChart(settings).inputs].map(([name, type]) => [
        name,
        pin.value(type, 'A pin for each name in a condition.', { ...signalIfDotted(name), ifBad: 'goOn' }),
      ]),
    ),
    run: pin.bool('While false, the steps and their times stand still and the outputs hold.', {
      initial: true,
      ifBad: 'goOn',
    }),
    reset: pin.bool('Returns to the first step.', { initial: false, ifBad: 'stop', decisive: true }),
  }),
  outputs: (settings): PinsWith<'step' | 'timedOut'> => ({
    ...Object.fromEntries(
      parseChart(settings).outputs.map((name) => [
        name,
        pin.bool('On in the steps that list it.', signalIfDotted(name)),
      ]),
    ),
    step: pin.text('The names of the active steps.', { isAlwaysGood: true }),
    timedOut: pin.bool('A step has outlasted its timeout.'),
  }),
  state: (): RunnerState & { wasRunBad: boolean } => ({ active: [], runUs: 0, enteredUs: [], wasRunBad: false }),
  retained: ({ retain }) => (retain ? ['active'] : []),
  create({ settings, inputs, outputs: { step, timedOut, ...actions }, state, clock }) {
    const { run, reset } = inputs;
    const runner = new Runner(parseChart(settings), state, (name) => inputs[name] as Slot);
    const slots = Object.values(inputs);
    let wasReset = false;

    function publish(): void {
      for (const [name, action] of Object.entries(actions)) {
        action.value = runner.activeSteps.some((active) => active.outputs.includes(name));
      }
      step.value = state.active.join(', ');
    }

    publish();
    return {
      step(): void {
        // A halt that only a bad value caused would end by itself, and the machine must not then start by itself.
        const resumesAlone = state.wasRunBad && run.value === true;
        const resets = (reset.value === true && !wasReset) || resumesAlone;
        state.wasRunBad = !run.good;
        wasReset = reset.value === true;
        if (resets) runner.reset();
        if (resets || (!wasReset && run.value && runner.advance(clock.elapsedUs, slots.some(isBad)))) publish();
        timedOut.value = runner.timedOut;
      },
      needs: (name) => name === 'run' || name === 'reset' || runner.waitsFor(name),
      status(): BlockStatus {
        const text = String(step.value);
        if (runner.timedOut) return { text: `${text}: timeout`, tone: 'warning' };
        return run.value ? { text, tone: 'on' } : { text: `${text} (held)`, tone: 'off' };
      },
    };
  },
});
