import { defineBlock, type BlockStatus } from '../../core/block';
import { Level, risingEdge } from '../../core/edges';
import { fixed, operated, pin, signalled, wiredValue } from '../../core/pins';
import { tablesModel } from '../../core/tables';
import { prefixSetting } from '../../core/settings';
import { libraryPin } from './library';
import { freshPlayback, Playback } from './playback';

const PHASES = { move: 'moving', await: 'awaiting the sensor', wait: 'waiting' };

export const player = defineBlock({
  type: 'takt-player',
  title: 'sequence player',
  icon: 'play',
  summary: 'Plays a taught sequence, one motor at a time along the shortest safe way.',
  details: [
    'A step moves the guarded motors, then switches the others, then awaits the sensor if it has to, then waits. After the last step a cycle is counted, and step 0 follows.',
    'When `run` goes off, the stroke that has begun ends and nothing more starts. The step and the count stay, also through a restart, and the next run plays that step from its beginning. Another sequence starts at step 0 with a count of 0.',
    'Single step, reset and go to step work only while `idle` is true. A sequence chosen during a run is set back; one chosen in another mode is taken in Idle.',
    'A sequence table widget named like the prefix shows the sequence, and the step that it is at.',
  ],
  settings: { prefix: prefixSetting('play') },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    sequences: libraryPin('From the teach-in node.'),
    run: pin.bool('A rising edge starts it, and it plays while this is true.'),
    idle: pin.bool('The machine is in Idle.', { initial: true }),
    sensor: pin.bool('What steps can await.', { initial: false }),
    ...operated(prefix, {
      sequence: pin.number('The sequence to play.'),
      target: pin.number('It stops after this many cycles. 0 is endless.'),
      singleStep: pin.bool('A rising edge plays one step.'),
      reset: pin.bool('A rising edge sets step and count to 0, and goes home.'),
      goToStep: pin.bool('While it is on, the machine goes to `goalStep`, which becomes the step.'),
      goalStep: pin.number('For `goToStep`.'),
    }),
  }),
  outputs: ({ prefix }) => ({
    ...signalled(prefix, {
      done: pin.bool('The run has reached its target, or cannot go on.'),
      cycles: pin.number('Cycles so far.'),
      step: pin.number('The step that it is at.'),
    }),
    ...fixed(prefix, {
      lastStep: pin.number("The sequence's last step."),
      name: pin.text("The sequence's name."),
      phase: pin.text('What it is doing.'),
    }),
  }),
  state: () => ({ ...freshPlayback(), isVisiting: false, goalStep: 0 }),
  retained: () => ['sequence', 'step', 'cycles'],
  create(context) {
    const { settings, inputs, outputs, state, clock, cell } = context;
    const library = wiredValue(inputs.sequences, 'teach-in node');
    const { machine } = library;
    const playback = new Playback(library, state);
    const [asksRun, asksStep] = [risingEdge(context, 'run'), risingEdge(context, 'singleStep')];
    const [asksReset, goToStep] = [risingEdge(context, 'reset'), new Level(context, 'goToStep')];
    cell.shared(tablesModel).add(
      settings.prefix,
      library.tableOf(() => state.sequence, { current: () => state.step + 1, lock: () => 'Edit it in Teach-in' }),
    );

    function takeSequence(mayChange: boolean): void {
      const wanted = inputs.sequence.value;
      if (wanted === state.sequence || !inputs.sequence.good) return;
      if (library.has(wanted) && mayChange) {
        playback.select(wanted);
      } else if (!library.has(wanted) || inputs.run.value) {
        const remedy = library.has(wanted) ? 'Pause first' : `Choose one from 0 to ${library.count - 1}`;
        machine.say(`The sequence stays. ${remedy}.`);
        context.writeBack('sequence', state.sequence);
      }
    }

    function visit(isOn: boolean, hasOtherSequence: boolean): void {
      const isNew = !state.isVisiting || hasOtherSequence || inputs.goalStep.value !== state.goalStep;
      if (isOn && isNew) playback.begin('visit', 0, inputs.goalStep.value);
      else if (!isOn && state.task === 'visit') state.task = 'none';
      state.isVisiting = isOn;
      state.goalStep = inputs.goalStep.value;
      goToStep.show(isOn);
    }

    function reset(): void {
      playback.select(state.sequence);
      machine.halt();
      machine.goHome();
    }

    return {
      step(): void {
        const isIdle = inputs.idle.value && !inputs.run.value;
        const starts = asksRun();
        const steps = asksStep();
        const resets = asksReset();
        const before = state.sequence;
        takeSequence(isIdle || starts);
        if (state.task === 'run' ? !inputs.run.value : !isIdle) state.task = 'none';
        // A bad target reads 0, which would mean endless.
        if (!inputs.target.good || !inputs.sequence.good) state.task = 'none';
        if ((steps || resets) && !isIdle) machine.say('Nothing was done. That works only in Idle.');
        visit(
          isIdle && !resets && goToStep.isOn && (state.isVisiting || goToStep.asks(true)),
          state.sequence !== before,
        );
        if (starts) playback.begin('run', inputs.target.value);
        else if (resets && isIdle) reset();
        else if (steps && isIdle && state.task === 'none') playback.begin('single', 0);
        playback.advance(clock.elapsedUs, inputs.sensor.good ? inputs.sensor.value : undefined, inputs.target.value);

        outputs.done.value = inputs.run.value && state.task === 'none';
        outputs.cycles.value = state.cycles;
        outputs.step.value = state.step;
        outputs.lastStep.value = Math.max(0, playback.steps.length - 1);
        outputs.name.value = library.stored(state.sequence).name;
        outputs.phase.value = state.task === 'none' ? 'stopped' : PHASES[state.phase];
      },
      status: (): BlockStatus => ({
        text: `step ${state.step}, ${outputs.phase.value}`,
        tone: state.task === 'none' ? 'off' : 'on',
      }),
    };
  },
});
