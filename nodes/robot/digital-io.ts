import { defineBlock, type BlockStatus } from '../core/block';
import type { CommandError } from '../core/command';
import { pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import { Volatile } from '../core/volatile';
import { digitalRecipe } from './client/inputs';
import type { RtdeConnection } from './client/rtde-connection';
import { joinRobot, robotDevice, withLinkShown } from './device';

const GROUPS = [
  ['D', 8],
  ['C', 8],
  ['T', 2],
] as const;
const pointsOf = (direction: 'I' | 'O'): string[] =>
  GROUPS.flatMap(([group, count]) => Array.from({ length: count }, (_, n) => `${group}${direction} ${n}`));
/** Each in the order of its bits. */
export const [INPUT_POINTS, OUTPUT_POINTS] = [pointsOf('I'), pointsOf('O')];

export function pointSetting(points: readonly string[], initial: string): ReturnType<typeof setting.choice<string>> {
  const options = Object.fromEntries(points.map((point) => [point, point]));
  return {
    ...setting.choice({ label: 'Point', help: "D is standard, C configurable, and T the tool's.", options, initial }),
    range: 'DI and DO 0 to 7, CI and CO 0 to 7, TI and TO 0 and 1',
  };
}

const written = new Volatile<{ connection?: RtdeConnection; bit?: number; value?: boolean }>();

export const robotIo = defineBlock({
  type: 'takt-ur-io',
  title: 'robot I/O',
  icon: 'toggle-on',
  summary: "Reads or sets one of a robot's digital inputs and outputs.",
  details: [
    "An output is written when `set` changes, and when the link is back. In between, the robot's program may switch it too; `value` shows what it really is.",
    'An EtherNet/IP or PROFINET adapter on the robot owns the outputs. They can then only be read.',
  ],
  settings: {
    point: pointSetting([...INPUT_POINTS, ...OUTPUT_POINTS], 'DO 0'),
    onStop: setting.choice({
      label: 'On stop',
      help: 'When the cell stops, `set` is bad, or this node goes.',
      options: { off: 'off', hold: 'hold' },
      initial: 'off',
      when: { point: OUTPUT_POINTS },
    }),
  },
  device: robotDevice,
  label: ({ point }) => `robot ${point}`,
  inputs: ({ point }): { set?: Pin<boolean> } =>
    OUTPUT_POINTS.includes(point)
      ? { set: pin.bool('What the output should be. Unbound, it is only read.', { spare: true }) }
      : {},
  outputs: () => ({
    value: pin.bool('What the point is.', { goodWhen: 'ok' }),
    ok: pin.bool('The link is up, and an output can be set.'),
  }),
  create(context) {
    const { settings, inputs, outputs, state } = context;
    const isOutput = OUTPUT_POINTS.includes(settings.point);
    const bit = (isOutput ? OUTPUT_POINTS : INPUT_POINTS).indexOf(settings.point);
    const joined = joinRobot(context, inputs.set && settings.onStop === 'off' ? 1 << bit : 0);
    const stopValue = settings.onStop === 'off' ? false : undefined;
    const last = written.of(state, () => ({}));
    const access = (): boolean | CommandError => !inputs.set || joined.robot().inputs.access(digitalRecipe(bit));

    return withLinkShown(
      {
        step(): void {
          const robot = joined.robot();
          const { sample, connection } = robot;
          const value = inputs.set?.good === false ? stopValue : inputs.set?.value;
          const isNew = value !== last.value || bit !== last.bit || connection !== last.connection;
          outputs.ok.value = sample !== undefined && (!isNew || access() === true);
          outputs.value.value =
            sample !== undefined && (((isOutput ? sample.digitalOut : sample.digitalIn) >> bit) & 1) === 1;
          if (!isNew || !outputs.ok.value) return;
          if (value !== undefined) robot.inputs.setDigital(bit, value);
          Object.assign(last, { connection, bit, value });
        },
        status(): BlockStatus {
          const refusal = access();
          if (typeof refusal !== 'boolean') return { text: refusal.summary, tone: 'fault', detail: refusal.message };
          return { text: String(outputs.value.value), tone: outputs.value.value ? 'on' : 'off' };
        },
      },
      joined,
    );
  },
});
