import { defineBlock, type BlockStatus } from '../core/block';
import { roundTo } from '../core/maths';
import { pin, type Pin, type Pins } from '../core/pins';
import { prefixSetting } from '../core/settings';
import type { Slot } from '../core/values';
import { slotAt } from '../links/common/mapping';
import type { Robot } from './client/robot';
import type { Sample } from './client/sample';
import { joinRobot, robotDevice, type Joined } from './device';
import { largestOf, type Six } from './kinematics/frames';
import { JOINT_NAMES } from './kinematics/models';
import { nameOf, ROBOT_MODE, RUNTIME, SAFETY } from './protocol/modes';
import { formatSix } from './six';

export const POSE_NAMES = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;
const MOVING_RAD_PER_S = 1e-3;

export const robotPrefixSetting = prefixSetting('robot');

export const STATE_HELP =
  'Signals, after the prefix: for each of `base`, `shoulder`, `elbow`, `wrist1`, `wrist2` and `wrist3`, its `.position` (rad), `.speed` (rad/s), `.current` (A), `.temperature` (°C) and `.mode`; `tcp.x` to `tcp.rz` (m, rad), the same after `tcp.speed.` and `tcp.force.` (N, Nm), and `tcp.forceMagnitude`; `robotMode`, `safetyMode` and `runtimeState` in words, and `slider` in %. Without a link they are bad, as are `safetyStatus` and `tcpOffset` on a controller that lacks them.';

/** The names of six signals, their values, and to how many decimals those are worth telling. */
const SIXES: readonly (readonly [names: readonly string[], of: (sample: Sample) => Six, decimals: number])[] = [
  [JOINT_NAMES.map((joint) => `${joint}.position`), ({ joints }) => joints, 6],
  [JOINT_NAMES.map((joint) => `${joint}.speed`), ({ speeds }) => speeds, 4],
  [JOINT_NAMES.map((joint) => `${joint}.current`), ({ currents }) => currents, 2],
  [JOINT_NAMES.map((joint) => `${joint}.temperature`), ({ temperatures }) => temperatures, 1],
  [JOINT_NAMES.map((joint) => `${joint}.mode`), ({ jointModes }) => jointModes, 0],
  [POSE_NAMES.map((axis) => `tcp.${axis}`), ({ pose }) => pose, 6],
  [POSE_NAMES.map((axis) => `tcp.speed.${axis}`), ({ tcpSpeed }) => tcpSpeed, 4],
  [POSE_NAMES.map((axis) => `tcp.force.${axis}`), ({ force }) => force, 1],
];

export function statePins(prefix: string): Pins {
  const read = (name: string, make: typeof pin.number | typeof pin.text, goodWhen = 'connected'): [string, Pin] => [
    name,
    make('Of the robot.', { signal: `${prefix}.${name}`, fixed: true, goodWhen }),
  ];
  return Object.fromEntries([
    ...[...SIXES.flatMap(([names]) => names), 'tcp.forceMagnitude', 'slider'].map((name) => read(name, pin.number)),
    ...['robotMode', 'safetyMode', 'runtimeState'].map((name) => read(name, pin.text)),
    ...['safetyStatus', 'tcpOffset'].flatMap((name): [string, Pin][] => [
      read(name, pin.text, `has ${name}`),
      [`has ${name}`, pin.bool('The controller tells it.', { fixed: true })],
    ]),
  ]);
}

export function isMoving(sample: Sample | undefined): boolean {
  return sample !== undefined && largestOf(sample.speeds) > MOVING_RAD_PER_S;
}

/** Formats a position only when it has changed. */
function textSlot(slot: Slot): (values: Six | undefined) => void {
  let shown: Six | undefined;
  return (values) => {
    if (values?.some((value, index) => value !== shown?.[index])) slot.value = formatSix((shown = values));
  };
}

/** Returns what copies a sample to the outputs of `statePins`, and to `connected`. */
export function stateWriter(outputs: Readonly<Record<string, Slot>>): (sample: Sample | undefined) => void {
  const slot = (name: string): Slot => slotAt(outputs, name);
  const sixes = SIXES.map(([names, of, decimals]) => ({ slots: names.map(slot), of, scale: 10 ** decimals }));
  const [connected, hasStatus, hasOffset] = [slot('connected'), slot('has safetyStatus'), slot('has tcpOffset')];
  const [forceMagnitude, slider, showOffset] = [
    slot('tcp.forceMagnitude'),
    slot('slider'),
    textSlot(slot('tcpOffset')),
  ];
  const [robotMode, safetyMode] = [slot('robotMode'), slot('safetyMode')];
  const [runtimeState, safetyStatus] = [slot('runtimeState'), slot('safetyStatus')];
  return (sample) => {
    connected.value = sample !== undefined;
    hasStatus.value = sample?.safetyStatus !== undefined;
    hasOffset.value = sample?.tcpOffset !== undefined;
    if (!sample) return;
    for (const { slots, of, scale } of sixes) {
      const values = of(sample);
      slots.forEach((each, index) => (each.value = Math.round((values[index] ?? 0) * scale) / scale + 0));
    }
    const [x, y, z] = sample.force;
    forceMagnitude.value = roundTo(Math.hypot(x, y, z), 1);
    slider.value = Math.round(100 * sample.slider);
    robotMode.value = nameOf(ROBOT_MODE, sample.robotMode);
    safetyMode.value = nameOf(SAFETY, sample.safetyMode);
    runtimeState.value = nameOf(RUNTIME, sample.runtime);
    safetyStatus.value = sample.safetyStatus === undefined ? '' : nameOf(SAFETY, sample.safetyStatus);
    showOffset(sample.tcpOffset);
  };
}

function absenceNotice({ absent, version }: Robot): string | undefined {
  const names = new Set(absent.map((name) => (name.includes('_register_') ? 'the upper registers' : name)));
  if (names.size === 0) return undefined;
  return `Version ${version?.slice(0, 2).join('.') ?? ''} of the robot lacks ${[...names].join(', ')}. It goes on without; update the robot to have them.`;
}

/** For a block that follows the robot's state: a lost link is logged, and so is what the controller lacks. */
export function followerStatus({ robot, link }: Joined, own: (sample: Sample) => BlockStatus): BlockStatus {
  const { sample } = robot();
  return sample ? { ...own(sample), notice: absenceNotice(robot()) } : link.status();
}

export const robotState = defineBlock({
  type: 'takt-ur-state',
  title: 'robot state',
  icon: 'eye',
  summary: "Follows a robot's joints, tool and modes. It only reads, so it works in local control too.",
  details: [STATE_HELP, 'A function block gives the same signals, so beside one this node needs another prefix.'],
  settings: { prefix: robotPrefixSetting },
  device: robotDevice,
  startsFlow: true,
  inputs: () => ({}),
  outputs: ({ prefix }) => ({
    connected: pin.bool('Its state is coming in.', { signal: `${prefix}.connected` }),
    inMotion: pin.bool('A joint moves.', { signal: `${prefix}.inMotion` }),
    joints: pin.text('The six angles, as a move node takes them.', { goodWhen: 'connected' }),
    pose: pin.text("The tool's pose, likewise.", { goodWhen: 'connected' }),
    packages: pin.number('The packages of this connection so far.', { signal: `${prefix}.packages`, fixed: true }),
    timeS: pin.number("The controller's clock.", { signal: `${prefix}.timeS`, fixed: true }),
    ...statePins(prefix),
  }),
  create(context) {
    const { outputs } = context;
    const joined = joinRobot(context);
    const [show, showJoints, showPose] = [stateWriter(outputs), textSlot(outputs.joints), textSlot(outputs.pose)];
    return {
      step(): void {
        const { sample, connection } = joined.robot();
        show(sample);
        showJoints(sample?.joints);
        showPose(sample?.pose);
        outputs.inMotion.value = isMoving(sample);
        outputs.packages.value = connection?.samples ?? 0;
        outputs.timeS.value = sample?.timeS ?? 0;
      },
      isRemote: () => joined.link.isRemote(),
      status: () =>
        followerStatus(joined, ({ robotMode, safetyMode }) =>
          safetyMode === SAFETY.NORMAL
            ? { text: nameOf(ROBOT_MODE, robotMode), tone: 'on' }
            : { text: nameOf(SAFETY, safetyMode), tone: 'warning' },
        ),
    };
  },
});
