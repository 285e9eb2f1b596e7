import { defineBlock } from '../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP } from '../core/command';
import { pin, type Pin } from '../core/pins';
import { mapValues } from '../core/records';
import { setting } from '../core/settings';
import { dashboard } from './client/dashboard';
import { DASHBOARD_COMMANDS, type DashboardCommandName } from './client/dashboard-commands';
import { joinRobot, robotDevice, withLinkShown } from './device';
import { ERROR_IDS_HELP } from './errors';

export const robotDashboard = defineBlock({
  type: 'takt-ur-dashboard',
  title: 'robot command',
  icon: 'power-off',
  summary: 'Gives a robot a Dashboard command, such as power on, load or play, and waits until it has taken effect.',
  details: [
    LIFE_CYCLE_HELP,
    'Most commands need Remote Control. `brake release` powers the robot on too. A protective stop can be unlocked only after 5 s; look for its cause first.',
    'PolyScope X has no Dashboard server. It is recognised by its version, and asked through its Robot API, which has no popups, log, version or serial number here.',
    ERROR_IDS_HELP,
  ],
  settings: {
    command: setting.choice<DashboardCommandName>({
      label: 'Command',
      help: 'As the Dashboard server names it.',
      options: mapValues(DASHBOARD_COMMANDS, ({ line }) => line),
      initial: 'brakeRelease',
    }),
  },
  device: robotDevice,
  label: ({ command }) => DASHBOARD_COMMANDS[command].line,
  inputs: ({ command }): { execute: Pin<boolean>; argument?: Pin<string> } => ({
    execute: executePin,
    ...('takesArgument' in DASHBOARD_COMMANDS[command] && { argument: pin.text('The file, or the text.') }),
  }),
  outputs: () => ({ ...commandOutputs, reply: pin.text("The robot's answer.") }),
  create(context) {
    const { settings, inputs, outputs } = context;
    const joined = joinRobot(context);
    const block = commandBlock(context, function* () {
      outputs.reply.value = '';
      outputs.reply.value = yield* dashboard(joined.robot(), settings.command, inputs.argument?.value);
    });
    return withLinkShown(block, joined);
  },
});
