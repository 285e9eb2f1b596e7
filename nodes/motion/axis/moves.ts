import { defineBlock } from '../../core/block';
import { commandBlock, type Job } from '../../core/command';
import { pin, wiredValue, type InputsOf } from '../../core/pins';
import { setting } from '../../core/settings';
import type { Slot } from '../../core/values';
import type { Axis } from './axis';
import { commandInputs, dynamicsPins, follow, MOVING_HELP, movingOutputs } from './command';
import { motionError } from '../errors';
import { Profile, type Limits } from './profile';

/** An axis that is not homed knows no end, so a move by velocity aims this many of its lengths away. */
const FAR_LENGTHS = 1000;

function limitsOf(axis: Axis, { acceleration, jerk }: InputsOf<typeof dynamicsPins>, velocity: number): Limits {
  return {
    velocity: axis.limit('velocity', velocity),
    acceleration: axis.limit('acceleration', acceleration.value),
    jerk: axis.limit('jerk', jerk.value),
  };
}

export function* moveTo(axis: Axis, target: number, limits: Limits): Job {
  axis.requireWorking();
  axis.requirePosition(target);
  const claim = yield* axis.take('discreteMotion');
  const profile = axis.plan(limits, (allowed) => Profile.toPosition(axis.setPoint, target, allowed));
  yield* follow(axis, claim, profile);
  axis.release(claim);
}

export const move = defineBlock({
  type: 'takt-axis-move',
  title: 'move',
  icon: 'long-arrow-right',
  summary: 'Moves an axis to a position or by a distance: MC_MoveAbsolute and MC_MoveRelative of PLCopen.',
  details: [
    'The profile is jerk-limited. Its pins count at the edge. A value beyond the limits of the axis is refused, and nothing moves. An absolute move needs a homed axis.',
    MOVING_HELP,
  ],
  settings: {
    mode: setting.choice({
      label: 'Mode',
      help: 'What `position` means.',
      options: { absolute: 'absolute: where it is to go', relative: 'relative: how far from its set-point' },
      initial: 'absolute',
    }),
  },
  label: ({ mode }) => `move ${mode}`,
  runsOnBadInputs: true,
  inputs: () => ({
    ...commandInputs,
    position: pin.number('The target, or the distance.'),
    velocity: pin.number("0 means the axis's own.", { initial: 0, unit: '/s' }),
    ...dynamicsPins,
  }),
  outputs: () => movingOutputs,
  create(context) {
    const { inputs, settings } = context;
    const axis = wiredValue(inputs.axis, 'axis');
    return commandBlock(context, function* () {
      if (settings.mode === 'absolute') axis.requireHomed();
      const origin = settings.mode === 'absolute' ? 0 : axis.setPoint.position;
      yield* moveTo(axis, origin + inputs.position.value, limitsOf(axis, inputs, inputs.velocity.value));
    });
  },
});

/** As far as it can go that way. */
export function endOfTravel({ setPoint, settings, feedback }: Axis, direction: number): number {
  if (!feedback.isHomed) return setPoint.position + Math.sign(direction) * FAR_LENGTHS * (settings.max - settings.min);
  return direction > 0 ? Math.max(settings.max, setPoint.position) : Math.min(settings.min, setPoint.position);
}

function* run(axis: Axis, velocity: number, limits: Limits, inVelocity: Slot<boolean>): Job {
  const claim = yield* axis.take('continuousMotion');
  const end = endOfTravel(axis, velocity);
  const profile =
    velocity === 0
      ? axis.planStop(limits)
      : axis.plan(limits, (allowed) => Profile.toPosition(axis.setPoint, end, allowed));
  yield* follow(axis, claim, profile, (next) => (inVelocity.value = next.velocity === velocity));
  axis.release(claim);
  if (velocity !== 0)
    throw motionError('beyond a limit', `${axis.name} has stopped at the end of its travel. Move it the other way.`);
}

export const moveVelocity = defineBlock({
  type: 'takt-axis-velocity',
  title: 'move velocity',
  icon: 'forward',
  summary: 'Runs an axis at a velocity until another command takes it: MC_MoveVelocity of PLCopen.',
  details: [
    'It stays busy while the axis runs. A homed axis comes to rest at its lowest or highest position, which is an error. A velocity of 0 brings it to rest, and is then done.',
    MOVING_HELP,
  ],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => ({
    ...commandInputs,
    velocity: pin.number('Its sign is the direction.', { unit: '/s' }),
    ...dynamicsPins,
  }),
  outputs: () => ({ inVelocity: pin.bool('The set-point runs at that velocity.'), ...movingOutputs }),
  create(context) {
    const { inputs, outputs } = context;
    const axis = wiredValue(inputs.axis, 'axis');
    const command = commandBlock(context, function* () {
      const velocity = inputs.velocity.value;
      yield* run(axis, velocity, limitsOf(axis, inputs, Math.abs(velocity)), outputs.inVelocity);
    });
    return {
      ...command,
      step(): void {
        outputs.inVelocity.value = false;
        command.step();
      },
    };
  },
});

function* halt(axis: Axis, { acceleration, jerk }: InputsOf<typeof dynamicsPins>): Job {
  const { settings, feedback } = axis;
  // To refuse a bad value would leave the axis running.
  const within = (asked: number, most: number): number => (asked > 0 && asked < most ? asked : most);
  const limits = {
    velocity: settings.velocity,
    acceleration: within(acceleration.value, settings.acceleration),
    jerk: within(jerk.value, settings.jerk),
  };
  if (!axis.isWorking) {
    while (!axis.isStill) yield;
    return;
  }
  const wasHoming = axis.state === 'homing';
  const claim = yield* axis.take('stopping');
  if (!wasHoming) yield* follow(axis, claim, axis.planStop(limits));
  // The axis takes over from a homing drive by itself.
  while (wasHoming && (feedback.isHoming || !axis.isStill || axis.setPoint.velocity !== 0)) {
    yield;
    axis.attend(claim);
  }
  axis.release(claim);
}

export const stop = defineBlock({
  type: 'takt-axis-stop',
  title: 'stop',
  icon: 'stop',
  summary: 'Brings an axis to rest, and keeps it there: MC_Stop of PLCopen.',
  details: [
    "While `execute` stays on, the axis refuses every other move. For an axis without power or in error, it is done once the drive stands. An acceleration or jerk beyond the limits of the axis counts as the axis's own.",
    MOVING_HELP,
  ],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => ({ ...commandInputs, execute: { ...commandInputs.execute, ifBad: 'stop' as const }, ...dynamicsPins }),
  outputs: () => movingOutputs,
  create(context) {
    const { inputs, outputs } = context;
    const axis = wiredValue(inputs.axis, 'axis');
    const command = commandBlock(context, () => halt(axis, inputs), { isStop: true });
    return {
      ...command,
      step(): void {
        command.step();
        const hasBegun = outputs.busy.value || outputs.done.value || outputs.aborted.value || outputs.error.value;
        axis.asked.stop ||= (hasBegun || !inputs.execute.good) && inputs.execute.value;
      },
    };
  },
});
