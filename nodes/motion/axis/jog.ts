import { defineBlock } from '../../core/block';
import { LifeCycle, until, type Job } from '../../core/command';
import { risingEdge } from '../../core/edges';
import { pin, wiredValue } from '../../core/pins';
import { axisPin, comeToRest, movingOutputs } from './command';
import { ERROR_IDS_HELP } from '../errors';
import { endOfTravel, moveTo } from './moves';

export const jog = defineBlock({
  type: 'takt-axis-jog',
  title: 'jog',
  icon: 'hand-o-right',
  summary: 'Moves an axis by hand, for as long as a button is held.',
  details: [
    'A press counts while `enable` is on, and only a new one moves the axis again. It stops when the button is let go, when both are held, and at the end of the travel of a homed axis.',
    `\`done\`, \`error\` and \`aborted\` are on for one scan. ${ERROR_IDS_HELP}`,
  ],
  settings: {},
  runsOnBadInputs: true,
  inputs: () => ({
    axis: axisPin,
    forward: pin.bool('Towards its highest position.'),
    backward: pin.bool('Towards its lowest.'),
    velocity: pin.number("It counts at the press, up to the axis's own.", { initial: 10, unit: '/s' }),
    enable: pin.bool('Switch it off while something else needs the axis.', { initial: true }),
  }),
  outputs: () => movingOutputs,
  state: () => ({ direction: 0 }),
  create(context) {
    const { inputs, state } = context;
    const axis = wiredValue(inputs.axis, 'axis');
    const cycle = new LifeCycle(state, context.outputs);
    const [pressesForward, pressesBackward] = [risingEdge(context, 'forward'), risingEdge(context, 'backward')];

    function* run(direction: number): Job {
      const velocity = axis.limit('velocity', Math.min(inputs.velocity.value, axis.settings.velocity));
      const move = moveTo(axis, endOfTravel(axis, direction), { ...axis.settings, velocity });
      yield* until(move, () => state.direction !== direction);
      yield* comeToRest(axis);
    }

    return {
      step(): void {
        const isPressed = Number(pressesForward()) + Number(pressesBackward()) > 0;
        state.direction = inputs.enable.value ? Number(inputs.forward.value) - Number(inputs.backward.value) : 0;
        cycle.clear();
        if (isPressed && state.direction !== 0 && inputs.velocity.value > 0) cycle.start(run(state.direction));
        cycle.work();
      },
      status: () => cycle.status(),
    };
  },
});
