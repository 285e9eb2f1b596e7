import { defineBlock, type BlockStatus } from '../../core/block';
import type { Job } from '../../core/command';
import { risingEdge } from '../../core/edges';
import { InputError } from '../../core/errors';
import { RAD_PER_DEG } from '../../core/maths';
import { pin, type Pin } from '../../core/pins';
import { prefixSetting, setting } from '../../core/settings';
import { Volatile } from '../../core/volatile';
import { SideJob } from '../client/robot';
import type { Sample } from '../client/sample';
import { joinRobot, robotDevice, withLinkShown } from '../device';
import { compose, frameOf, invert, mapSix, poseOf, stepped, ZEROS, type Six } from '../kinematics/frames';
import { forward } from '../kinematics/kinematics';
import { JOINT_NAMES, MODELS, type ArmModel } from '../kinematics/models';
import { linePath } from '../kinematics/paths';
import { POSE_NAMES } from '../state';
import { callerFinder } from './callers';
import { JOG } from './dispatcher';

/** One press goes this far at most. */
const [FARTHEST_M, FARTHEST_RAD] = [0.6, 1.5];
const SHRINK = 0.7;
const LEAST_SHARE = 0.01;
const CLEAR_OF_LIMIT_RAD = 0.1;

const BUTTONS = [...JOINT_NAMES, ...POSE_NAMES].flatMap((axis, index) => [
  { name: `${axis}.minus`, index, sign: -1 },
  { name: `${axis}.plus`, index, sign: 1 },
]);

const jogs = new Volatile<{ job?: SideJob; heldFor?: string }>();

function jointTarget({ rangesRad }: ArmModel, { joints }: Sample, joint: number, sign: number): Six {
  return mapSix(joints, (angle, index) =>
    index !== joint
      ? angle
      : sign * Math.max(sign * angle, Math.min(sign * angle + Math.PI, rangesRad[index] - CLEAR_OF_LIMIT_RAD)),
  );
}

/** As far as a straight line can go, so that a long press ends at the edge and not in an error. */
function poseTarget(model: ArmModel, { joints, pose }: Sample, axis: number, sign: number): Six {
  const start = frameOf(pose);
  const tool = compose(invert(forward(model, joints)), start);
  const step = mapSix(ZEROS, (_, index) => (index === axis ? sign * (axis < 3 ? FARTHEST_M : FARTHEST_RAD) : 0));
  for (let share = 1; share > LEAST_SHARE; share *= SHRINK) {
    try {
      linePath(model, joints, tool, stepped(start, step, share / 0.9));
      return poseOf(stepped(start, step, share));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new InputError('The arm is at the edge of its reach, or at a singularity. Jog a joint instead.');
}

export const robotJog = defineBlock({
  type: 'takt-ur-jog',
  title: 'robot jog',
  icon: 'arrows',
  summary: 'Moves a robot by joint or by pose while a button is held, through its function block.',
  details: [
    'Its buttons are the signals `PREFIX.AXIS.plus` and `.minus`. The axes are `base`, `shoulder`, `elbow`, `wrist1` to `wrist3`, and `x`, `y`, `z`, `rx`, `ry` and `rz` in the frame of the base. Bind jog button widgets to them.',
    'One moves at a time, and only while the function block waits for a command. It knows the reach of the arm, but nothing that stands around it.',
  ],
  settings: {
    prefix: prefixSetting('jog'),
    jointDegPerS: setting.number({
      label: 'Joint speed',
      help: 'At a speed of 100 %.',
      unit: '°/s',
      initial: 15,
      min: 0.1,
      max: 60,
    }),
    toolMmPerS: setting.number({ label: 'Tool speed', help: 'Likewise.', unit: 'mm/s', initial: 80, min: 1, max: 250 }),
  },
  device: robotDevice,
  startsFlow: true,
  inputs: ({ prefix }): Record<string, Pin<boolean>> =>
    Object.fromEntries(
      BUTTONS.map(({ name }) => [
        name,
        pin.bool('A button.', { signal: `${prefix}.${name}`, fixed: true, operates: true }),
      ]),
    ),
  outputs: ({ prefix }) => ({
    busy: pin.bool('It jogs.', { signal: `${prefix}.busy` }),
    message: pin.text('Why the last press did nothing.', { signal: `${prefix}.message` }),
  }),
  create(context) {
    const { settings, inputs, outputs, state } = context;
    const [joined, findCaller] = [joinRobot(context), callerFinder(context)];
    const buttons = BUTTONS.map((button) => ({ ...button, isPressed: risingEdge(context, button.name) }));
    const kept = jogs.of(state, () => ({}));

    function* jog({ name, index, sign }: (typeof BUTTONS)[number]): Job {
      const [model, sample, caller] = [MODELS[joined.settings.model], joined.robot().requireLink(), findCaller()];
      if (caller.phase === 'paused') throw new InputError('The robot is paused. Press Start first.');
      const isJoint = index < JOINT_NAMES.length;
      const reals = isJoint
        ? [...jointTarget(model, sample, index, sign), settings.jointDegPerS * RAD_PER_DEG]
        : [...poseTarget(model, sample, index - JOINT_NAMES.length, sign), settings.toolMmPerS / 1000];
      yield* caller.run(
        { functionId: isJoint ? JOG.joints : JOG.line, data: { bools: [], ints: [], reals } },
        () => inputs[name]?.value === true,
      );
    }

    return withLinkShown(
      {
        step(): void {
          for (const button of buttons) if (button.isPressed()) kept.heldFor = button.name;
          // A press while the arm still brakes from the last waits for that, as long as it is held.
          const due =
            kept.heldFor !== undefined &&
            kept.job?.isOver !== false &&
            buttons.find(({ name }) => name === kept.heldFor);
          if (due && inputs[due.name]?.value) kept.job = new SideJob(jog(due));
          if (due) kept.heldFor = undefined;
          kept.job?.step();
          outputs.busy.value = kept.job?.isOver === false;
          outputs.message.value = kept.job?.failure?.message ?? '';
        },
        status: (): BlockStatus =>
          outputs.busy.value ? { text: 'jogging', tone: 'on' } : { text: 'ready', tone: 'off' },
      },
      joined,
    );
  },
});
