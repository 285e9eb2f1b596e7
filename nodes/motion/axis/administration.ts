// The commands that get an axis ready to move.
import { defineBlock, type BlockStatus } from '../../core/block';
import { commandBlock, commandOutputs, LIFE_CYCLE_HELP, type Job } from '../../core/command';
import { pin, wiredValue } from '../../core/pins';
import type { Axis } from './axis';
import { answer, axisPin, commandInputs } from './command';
import { ERROR_IDS_HELP } from '../errors';

export const power = defineBlock({
  type: 'takt-axis-power',
  title: 'power',
  icon: 'power-off',
  summary: "Switches an axis's drive on: MC_Power of PLCopen.",
  details: ['Without power a moving drive brakes, and its command ends with an error.'],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => ({ axis: axisPin, enable: pin.bool('The drive is on while this is.') }),
  outputs: () => ({ status: pin.bool('The drive is on, and the axis takes commands.') }),
  create({ inputs, outputs: { status } }) {
    const axis = wiredValue(inputs.axis, 'axis');
    return {
      step(): void {
        axis.asked.power ||= inputs.enable.value;
        status.value = axis.isWorking;
      },
      status(): BlockStatus {
        if (status.value) return { text: 'on', tone: 'on' };
        if (!inputs.enable.value) return { text: 'off', tone: 'off' };
        return { text: axis.error === '' ? 'waits for its drive' : 'waits for a reset', tone: 'warning' };
      },
    };
  },
});

export function* clearError(axis: Axis): Job {
  if (axis.error === '') return;
  const isClear = (): boolean => {
    axis.asked.reset = axis.feedback.fault !== '';
    return !axis.asked.reset && axis.feedback.isGood;
  };
  yield* answer(axis, isClear, 'Remove the cause of its fault first.');
  axis.error = '';
  // So that `done` can start a move.
  yield* answer(axis, () => !axis.isPowered || axis.state !== 'disabled', 'Check that it switches on.');
  if (axis.isPowered) axis.requireWorking();
}

export const reset = defineBlock({
  type: 'takt-axis-reset',
  title: 'reset',
  icon: 'undo',
  summary: 'Takes an axis and its drive out of their error stop: MC_Reset of PLCopen.',
  details: [
    'The axis then stands where it is, and with power it is ready for the next command. One that has no error is left alone.',
    LIFE_CYCLE_HELP,
    ERROR_IDS_HELP,
  ],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => commandInputs,
  outputs: () => commandOutputs,
  create(context) {
    const axis = wiredValue(context.inputs.axis, 'axis');
    return commandBlock(context, () => clearError(axis));
  },
});

export function* findReference(axis: Axis): Job {
  const claim = yield* axis.take('homing');
  const isHoming = (): boolean => {
    axis.attend(claim);
    axis.asked.home = true;
    return axis.feedback.isHoming;
  };
  yield* answer(axis, isHoming, 'Check that it can home.');
  while (isHoming()) yield;
  axis.requireHomed();
  axis.release(claim);
}

export const home = defineBlock({
  type: 'takt-axis-home',
  title: 'home',
  icon: 'home',
  summary: "Lets an axis's drive find its reference: MC_Home of PLCopen.",
  details: [
    "The method, the speed and the offset are the drive's. It starts only at standstill.",
    LIFE_CYCLE_HELP,
    ERROR_IDS_HELP,
  ],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => commandInputs,
  outputs: () => ({ ...commandOutputs, aborted: pin.bool('A stop has ended it.') }),
  create(context) {
    const axis = wiredValue(context.inputs.axis, 'axis');
    return commandBlock(context, () => findReference(axis));
  },
});
