import { defineBlock } from '../../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP, type Job } from '../../core/command';
import { within } from '../../core/errors';
import { pin, type Pin, type Pins } from '../../core/pins';
import { setting } from '../../core/settings';
import type { Slot } from '../../core/values';
import { slotAt } from '../../links/common/mapping';
import { joinRobot, robotDevice, withLinkShown } from '../device';
import { ERROR_IDS_HELP } from '../errors';
import { parseJoints, parsePose } from '../six';
import { callerFinder } from './callers';
import { answerTo, dataIn, latch } from './user-data';

function dataPins(list: string, help: string): Pins {
  return Object.fromEntries(dataIn(list).map(({ name, type }) => [name, pin.value(type, help)]));
}

export const robotCall = defineBlock({
  type: 'takt-ur-call',
  title: 'robot call',
  icon: 'share',
  summary: "Calls one function through its robot's function block. Chain several to make a program.",
  details: [
    LIFE_CYCLE_HELP,
    'It needs no wire from the function block. While that is paused it waits; while that is disabled, stopped or busy it fails.',
    ERROR_IDS_HELP,
  ],
  settings: {
    functionId: setting.number({
      label: 'Function',
      help: 'Its number.',
      initial: 2,
      min: 1,
      max: 2 ** 31 - 1,
      integer: true,
    }),
    target: setting.choice({
      label: 'Target',
      help: 'Adds a pin whose six numbers go into reals 0 to 5.',
      options: { none: 'none', pose: 'a pose', joints: 'joint angles' },
      initial: 'none',
    }),
    sends: setting.text({ label: 'User data', help: 'Each is a pin, such as `int0, real6`.' }),
    answers: setting.text({ label: 'Answers', help: 'Each is an output, such as `bool0`.' }),
    isHeld: setting.flag({ label: 'Hold', help: 'End the function when `execute` goes off.', initial: false }),
  },
  device: robotDevice,
  label: ({ functionId }) => `call ${functionId}`,
  check({ sends, answers }): void {
    within('User data', () => dataIn(sends));
    within('Answers', () => dataIn(answers));
  },
  inputs: ({ target, sends }): { execute: Pin<boolean>; target?: Pin<string> } => ({
    execute: executePin,
    ...(target !== 'none' && { target: pin.text('Six numbers: metres and radians.') }),
    ...dataPins(sends, 'User data.'),
  }),
  outputs: ({ answers }) => ({ ...commandOutputs, ...dataPins(answers, "The function's answer.") }),
  create(context) {
    const { settings, inputs, outputs } = context;
    const findCaller = callerFinder(context);
    const sources = dataIn(settings.sends).map((datum) => ({
      datum,
      slot: slotAt(inputs as Record<string, Slot>, datum.name),
    }));
    function* call(): Job {
      const six = inputs.target && (settings.target === 'pose' ? parsePose : parseJoints)(inputs.target.value);
      const request = { functionId: settings.functionId, data: latch(sources, six) };
      const echoes = yield* findCaller().run(request, settings.isHeld ? () => inputs.execute.value : undefined);
      for (const datum of dataIn(settings.answers)) slotAt<Slot>(outputs, datum.name).value = answerTo(datum, echoes);
    }
    return withLinkShown(commandBlock(context, call), joinRobot(context));
  },
});
