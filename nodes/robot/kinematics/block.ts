import { defineBlock, type BlockStatus } from '../../core/block';
import { InputError, within } from '../../core/errors';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { formatSix, parseJoints, parsePose } from '../six';
import { compose, frameOf, invert, poseOf } from './frames';
import { forward, inverse } from './kinematics';
import { MODELS, modelSetting } from './models';

export const robotKinematics = defineBlock({
  type: 'takt-ur-kinematics',
  title: 'robot kinematics',
  icon: 'calculator',
  summary: "Turns a robot's joint angles into the pose of its tool, or back.",
  details: [
    'Both are texts of six numbers, as the move node takes them. Of the up to eight ways to reach a pose, it gives the one nearest to `near`. A pose that is out of reach or singular is an error.',
    "It uses the maker's nominal lengths. A real arm's own calibration differs by about a millimetre.",
  ],
  settings: {
    model: modelSetting,
    direction: setting.choice({
      label: 'Direction',
      help: 'What it works out.',
      options: { forward: 'joints to pose', inverse: 'pose to joints' },
      initial: 'forward',
    }),
    tool: setting.text({ label: 'Tool', help: 'Its pose from the flange.', initial: '0, 0, 0, 0, 0, 0' }),
  },
  takesJson: true,
  label: ({ direction }) => (direction === 'forward' ? 'joints to pose' : 'pose to joints'),
  check: ({ tool }) => void within('Tool', () => parsePose(tool)),
  inputs: () => ({
    in: pin.text('Six numbers.'),
    near: pin.text('Joint angles, for a pose.', { initial: '0, -90, -90, -90, 90, 0 deg' }),
  }),
  outputs: () => ({
    out: pin.text('Six numbers; empty if there is no result.'),
    error: pin.bool('There is no result.'),
    message: pin.text('Why.'),
  }),
  create({ settings, inputs, outputs }) {
    const [model, tool] = [MODELS[settings.model], frameOf(parsePose(settings.tool))];
    const solved = { given: undefined as string | undefined, near: '', summary: '' };
    const solve = (given: string): readonly number[] =>
      settings.direction === 'forward'
        ? poseOf(compose(forward(model, parseJoints(given)), tool))
        : inverse(model, compose(frameOf(parsePose(given)), invert(tool)), parseJoints(inputs.near.value));
    return {
      step(): void {
        const [given, near] = [inputs.in.value, inputs.near.value];
        if (given === solved.given && near === solved.near) return;
        Object.assign(solved, { given, near });
        outputs.out.value = outputs.message.value = '';
        try {
          if (given !== '') outputs.out.value = formatSix(solve(given));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          [outputs.message.value, solved.summary] = [error.message, error.summary];
        }
        outputs.error.value = outputs.message.value !== '';
      },
      status: (): BlockStatus =>
        outputs.error.value
          ? { text: solved.summary, tone: 'warning' }
          : { text: outputs.out.value === '' ? 'no input' : 'solved', tone: 'off' },
    };
  },
});
