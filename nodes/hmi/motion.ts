// The widgets that show a cell's guard and cams.
import { InputError, quote, unknownName } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting } from '../core/settings';
import { tablesModel, type TableRequest, type TableView } from '../core/tables';
import { parseText } from '../core/values';
import type { CamPoint } from '../motion/cam/curve';
import { camsModel, tableOfCam, type CamRequest } from '../motion/cam/library';
import { guardsModel, type GuardRequest } from '../motion/guard/registry';
import { modelAccess } from './model-access';
import type { WidgetDefinition } from './widget';

const guardSettings = { guard: setting.name({ label: 'Guard', help: 'Its prefix.', initial: 'guard' }) };

const guards = modelAccess<GuardRequest>(guardsModel.name, ({ guard }) => unknownName('guard', guard, []));

export const guardPanel: WidgetDefinition<typeof guardSettings> = {
  type: 'takt-guard-panel',
  title: 'guard panel',
  icon: 'shield',
  summary: "Shows a guard's state and the margin of each rule on a dashboard page.",
  details: [
    'It needs no wires. Over simulated drives it has a switch, for the service role, that makes them ignore the guard and so shows the crash that it prevents. A deploy or a restart switches the guard on again.',
  ],
  settings: guardSettings,
  module: 'guard-panel',
  height: 0,
  view: ({ cell, settings: { guard } }) => guards.ask(cell(), { action: 'view', guard }),
  actions: {
    bypass: {
      role: () => 'service',
      describe: ({ on }, { guard }) => `switch ${guard} ${on === false ? 'on' : 'off'}`,
      run: ({ cell, settings: { guard } }, { on }) =>
        guards.command(cell(), { action: 'bypass', guard, on: on !== false }),
    },
  },
};

export const tripTrace: WidgetDefinition<typeof guardSettings> = {
  type: 'takt-trip-trace',
  title: 'trip trace',
  icon: 'line-chart',
  summary: "Draws the moments around a guard's last trip on a dashboard page.",
  details: ["It needs no wires. It shows the rule's margin, and the position and reach of each axis in that rule."],
  settings: guardSettings,
  module: 'trip-trace',
  height: 0,
  view: ({ cell, isNew, settings: { guard } }, { held }) =>
    guards.ask(cell(), { action: 'trace', guard, held: isNew ? '' : held }),
};

const editorSettings = {
  cam: setting.text({ label: 'Cam', help: 'The one that it shows first.' }),
  role: commandRoleSetting('service', { help: 'The least role that may change a cam.' }),
};

export interface CamView {
  names: string[];
  cam: string;
  table: TableView;
  /** With the table's content. */
  original: readonly CamPoint[] | undefined;
}

export const camEditor: WidgetDefinition<typeof editorSettings> = {
  type: 'takt-cam-editor',
  title: 'cam editor',
  icon: 'area-chart',
  summary: "Draws a cell's cams on a dashboard page, and lets users edit their points.",
  details: [
    'It needs no wires. The curves follow each keystroke. Edits stay on the page until Save, and count from the next cam-in. Original brings back the points of the flow.',
  ],
  settings: editorSettings,
  module: 'cam-editor',
  height: 0,
  async view({ cell, isNew, settings }, query): Promise<CamView> {
    const ask = (request: CamRequest): Promise<unknown> => cell().ask(camsModel.name, request);
    const names = ((await ask({ action: 'names' })) ?? []) as string[];
    const cam = [query.cam, settings.cam, names[0]].find((name): name is string => names.includes(name as string));
    if (cam === undefined) throw new InputError('Its cell has no cam. Add one, or choose another cell.');
    const revision = cam === query.cam && !isNew && typeof query.held === 'string' ? query.held : '';
    const request: TableRequest = { action: 'view', table: tableOfCam(cam), revision };
    const table = (await cell().ask(tablesModel.name, request)) as TableView;
    return { names, cam, table, original: table.content && ((await ask({ action: 'original', cam })) as CamPoint[]) };
  },
  actions: {
    save: {
      role: ({ role }) => role,
      describe: ({ cam, rows }) => `save cam ${quote(cam)} with ${Array.isArray(rows) ? rows.length : 0} points`,
      async run({ cell }, { cam, held, rows }) {
        const request: TableRequest = {
          action: 'save',
          table: tableOfCam(parseText(cam)),
          revision: parseText(held),
          rows,
        };
        const view = await cell().command(tablesModel.name, request);
        if (view === undefined) throw unknownName('cam', parseText(cam), []);
        await cell().save();
        return view;
      },
    },
  },
};
