// The config node, and how the blocks that belong to it reach their robot.
import { loopbackEndpoint } from '../core/addresses';
import type { Block, BlockContext, BlockStatus, DeviceDescription } from '../core/block';
import { US_PER_MS, type Clock } from '../core/clock';
import { InputError } from '../core/errors';
import type { LinkKind, LinkView } from '../core/link';
import { setting, type SettingsOf } from '../core/settings';
import { hostSetting, LOOPBACK, portSetting, timeoutSetting } from '../links/common/settings';
import { USED } from './client/registers';
import type { Robot } from './client/robot';
import { modelSetting } from './kinematics/models';

const MIN_SCANS_PER_WATCHDOG = 4;

export const portOffsetSetting = setting.number({
  label: 'Port offset',
  help: 'Added to every port. 0 for a real robot; each further simulated one needs its own, such as 100.',
  initial: 0,
  min: 0,
  max: 30_000,
  integer: true,
});

function baseSetting(
  label: string,
  initial: number,
  min: number,
  registers: number,
  used: number,
): ReturnType<typeof setting.number> {
  return setting.number({
    label,
    help: `It uses ${used} registers from here.`,
    initial,
    min,
    max: registers - used,
    integer: true,
  });
}

const settings = {
  model: modelSetting,
  host: hostSetting({ label: 'Host', help: "The robot's address. On loopback it finds a simulated robot." }),
  portOffset: portOffsetSetting,
  apiPort: { ...portSetting(80, "Of PolyScope X's Robot API. The simulator has 30080."), label: 'REST port' },
  frequencyHz: setting.number({
    label: 'Rate',
    help: 'Of its state.',
    unit: 'Hz',
    initial: 500,
    min: 10,
    max: 500,
    integer: true,
  }),
  timeoutMs: { ...timeoutSetting, help: 'Without its state for this long, the link counts as lost.' },
  watchdogMs: setting.number({
    label: 'Watchdog',
    help: 'The robot stops if it hears nothing for this long.',
    unit: 'ms',
    initial: 500,
    min: 50,
    max: 10_000,
  }),
  commandTimeoutS: setting.number({
    label: 'Commands',
    help: 'How long a dashboard or gripper command may take.',
    unit: 's',
    initial: 30,
    min: 0.1,
    max: 600,
  }),
  firstBit: baseSetting('First bit', 64, 64, 128, USED.bits),
  firstInt: baseSetting('First int', 24, 0, 48, USED.ints),
  firstReal: baseSetting('First real', 24, 0, 48, USED.reals),
};

export type RobotSettings = SettingsOf<typeof settings>;

export const robotDevice: DeviceDescription<typeof settings> = {
  type: 'takt-ur',
  title: 'Robot',
  icon: 'plug',
  summary: 'The connection to a Universal Robots arm, which the robot nodes of one cell share.',
  details: [
    'It reads the state over RTDE, sends scripts to the primary interface, and gives commands to the Dashboard server, or to the Robot API of PolyScope X. It reconnects by itself, and never repeats a command.',
    'On the pendant, enable those services under Settings, Security, and choose Remote Control. It claims an input of the robot only once a node needs it.',
    'It has been tried against the simulator only, never on a robot. It is no safety function.',
  ],
  settings,
  label: ({ model, host, portOffset }) => `${model} at ${host}${portOffset > 0 ? ` +${portOffset}` : ''}`,
  reaches: ({ host, portOffset }) => loopbackEndpoint('robot', host, portOffset),
  simulator: {
    type: 'takt-ur-sim',
    addressOf: ({ portOffset }) => ({ host: LOOPBACK, portOffset: portOffset as number }),
  },
};

export type RobotAddress = Pick<
  RobotSettings,
  'host' | 'portOffset' | 'apiPort' | 'frequencyHz' | 'firstBit' | 'firstInt' | 'firstReal'
>;

export interface RobotPart {
  settings: RobotSettings;
  clock: Clock;
  /** The digital outputs that go off when the block goes. */
  offOnStop: number;
  /** The link fills this in, before the next scan. */
  robot?: Robot;
}

export const robotLink: LinkKind<RobotAddress, RobotPart> = { name: 'robot' };

export interface Joined {
  robot: () => Robot;
  settings: RobotSettings;
  link: LinkView;
}

export function joinRobot(
  { device, cell, clock }: Pick<BlockContext, 'device' | 'cell' | 'clock'>,
  offOnStop = 0,
): Joined {
  if (!device) throw new Error('a robot block has no device');
  const chosen = device.settings as RobotSettings;
  const { host, portOffset, apiPort, frequencyHz, firstBit, firstInt, firstReal, watchdogMs } = chosen;
  const leastMs = (MIN_SCANS_PER_WATCHDOG * clock.periodUs) / US_PER_MS;
  if (watchdogMs < leastMs)
    throw new InputError(
      `The robot's watchdog would trip between scans. Give it ${leastMs} ms, or shorten the scan period.`,
      'watchdog too short',
    );
  const part: RobotPart = { settings: chosen, clock, offOnStop };
  const link = cell.link(
    robotLink,
    device.id,
    { host, portOffset, apiPort, frequencyHz, firstBit, firstInt, firstReal },
    part,
  );
  const robot = (): Robot => {
    if (!part.robot) throw new Error('the robot has no link');
    return part.robot;
  };
  return { robot, settings: chosen, link };
}

/** While the link is down it shows that, but leaves the log to the blocks that follow the robot's state. */
export function withLinkShown<Own extends Block>(block: Own, { link, robot }: Joined): Own {
  return {
    ...block,
    isRemote: () => link.isRemote(),
    status(): BlockStatus {
      const [{ text, tone }, own] = [link.status(), block.status?.()];
      return own && (robot().sample || own.tone === 'fault') ? own : { text, tone };
    },
  };
}
