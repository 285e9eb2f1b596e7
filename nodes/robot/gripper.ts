import { defineBlock } from '../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP } from '../core/command';
import { InputError } from '../core/errors';
import { roundTo } from '../core/maths';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { stroke } from './client/gripper';
import { joinRobot, robotDevice, withLinkShown } from './device';
import { ERROR_IDS_HELP } from './errors';
import { GRIPPER } from './protocol/robotiq';

const percent = { unit: '%', min: 0, max: 100 };

export const robotGripper = defineBlock({
  type: 'takt-ur-gripper',
  title: 'Robotiq gripper',
  icon: 'hand-rock-o',
  summary: 'Opens or closes a Robotiq 2F-85 on a robot, and tells what it has gripped.',
  details: [
    LIFE_CYCLE_HELP,
    "It talks to the socket of Robotiq's URCap, so it works beside any program. A gripper that is not active is activated first, and its fingers then run a full stroke.",
    ERROR_IDS_HELP,
  ],
  settings: {
    speed: setting.number({ label: 'Speed', help: '0 is its slowest.', initial: 100, ...percent }),
    force: setting.number({ label: 'Force', help: '0 is its gentlest.', initial: 50, ...percent }),
  },
  device: robotDevice,
  inputs: () => ({
    execute: executePin,
    width: pin.number(`From 0, closed, to ${GRIPPER.strokeMm}.`, { unit: 'mm', initial: 0 }),
  }),
  outputs: () => ({
    ...commandOutputs,
    holding: pin.bool('An object stopped the fingers in the last command.'),
    width: pin.number('Where they stopped.', { unit: 'mm' }),
  }),
  create(context) {
    const { settings, inputs, outputs } = context;
    const joined = joinRobot(context);
    const block = commandBlock(context, function* () {
      const widthMm = inputs.width.value;
      outputs.holding.value = false;
      if (widthMm < 0 || widthMm > GRIPPER.strokeMm)
        throw new InputError(`A width of ${widthMm} is not possible. Give 0 to ${GRIPPER.strokeMm} mm.`);
      const end = yield* stroke(joined.robot(), { widthMm, speed: settings.speed / 100, force: settings.force / 100 });
      outputs.holding.value = end.isHolding;
      outputs.width.value = roundTo(end.widthMm, 1);
    });
    return withLinkShown(block, joined);
  },
});
