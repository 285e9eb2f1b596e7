// The widgets that show a cell's energy devices.
import { InputError, quote } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting } from '../core/settings';
import { REFUSALS } from '../energy/device/services';
import { groupSetting } from '../energy/device/settings';
import { ENERGY_MODEL, type StandbyReply } from '../links/opcua/pnem';
import { modelAccess } from './model-access';
import type { WidgetDefinition } from './widget';

const fleet = modelAccess(
  ENERGY_MODEL,
  () => new InputError('Its cell has no energy device. Add one, or choose another cell.'),
);

const diagramSettings = {
  device: setting.text({ label: 'Device', help: 'The one that it shows first.' }),
  role: commandRoleSetting('operator', { help: 'The least role that may command a device.' }),
};

export const standbyDiagram: WidgetDefinition<typeof diagramSettings> = {
  type: 'takt-standby-diagram',
  title: 'standby diagram',
  icon: 'sitemap',
  summary: 'Shows the live state diagram of an energy device on a dashboard page, with its commands.',
  details: ["It needs no wires. The user chooses among the cell's devices. A refused command shows its return code."],
  settings: diagramSettings,
  module: 'standby-diagram',
  height: 0,
  view: ({ cell, settings }, { device }) => fleet.ask(cell(), { action: 'device', device: device ?? settings.device }),
  actions: {
    command: {
      role: ({ role }) => role,
      describe: ({ command, device, value }) => `command ${[command, device, value ?? []].flat().map(quote).join(' ')}`,
      async run({ cell }, { device, command, value }) {
        const request = { action: 'command', device, command, ...(value !== undefined && { value }) };
        const refusal = REFUSALS[((await fleet.command(cell(), request)) as StandbyReply).code];
        if (refusal !== undefined) throw new InputError(`Device ${quote(device)}: ${refusal}`);
      },
    },
  },
};

export const energyHistory: WidgetDefinition = {
  type: 'takt-energy-history',
  title: 'energy history',
  icon: 'area-chart',
  summary: "Draws the stacked power of a cell's energy devices on a dashboard page, above a timeline of their states.",
  details: [
    "It needs no wires. It goes back between two minutes and eight hours of the cell's time, and lives through a deploy but not a restart. Of more than six devices, the smaller ones share a layer.",
  ],
  settings: {},
  module: 'energy-history',
  height: 0,
  view: ({ cell }, { spanS, page }) => fleet.ask(cell(), { action: 'history', spanS, page }),
};

const planSettings = { group: groupSetting('As its pause planner names it.') };

export const pausePlan: WidgetDefinition<typeof planSettings> = {
  type: 'takt-pause-plan',
  title: 'pause plan',
  icon: 'calendar-check-o',
  summary: "Shows each device's mode and wake-up time in a break on a dashboard page, and what the plan saves.",
  details: ['It needs no wires, only a pause planner in its cell.'],
  settings: planSettings,
  module: 'pause-plan',
  height: 0,
  view: ({ cell, settings: { group } }, { breakIndex }) => fleet.ask(cell(), { action: 'plan', group, breakIndex }),
};

const uploadSettings = { role: commandRoleSetting('service', { help: 'The least role that may change times.' }) };

export const timingUpload: WidgetDefinition<typeof uploadSettings> = {
  type: 'takt-timing-upload',
  title: 'timing upload',
  icon: 'upload',
  summary: 'Lists the times of energy devices on a dashboard page, and gives a timing file to the chosen ones.',
  details: [
    'It needs no wires. The file is shown before it is assigned, and a bad one changes nothing. Assigned times are retained. A device that is in standby keeps its old times until it is ready again.',
  ],
  settings: uploadSettings,
  module: 'timing-upload',
  height: 0,
  view: ({ cell }) => fleet.ask(cell(), { action: 'timings' }),
  actions: {
    assign: {
      role: ({ role }) => role,
      describe: ({ devices, timing }) =>
        `${timing === undefined ? 'restore the times of' : 'assign a timing file to'} ${Array.isArray(devices) ? devices.length : 0} devices`,
      async run({ cell }, { devices, timing }) {
        await fleet.command(cell(), { action: 'assign', devices, ...(timing !== undefined && { timing }) });
        await cell().save();
      },
    },
  },
};
