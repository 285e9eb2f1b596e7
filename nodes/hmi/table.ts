import { unknownName } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting } from '../core/settings';
import { tablesModel, type TableRequest } from '../core/tables';
import { parseText } from '../core/values';
import { labelSetting } from './common';
import { modelAccess } from './model-access';
import type { WidgetDefinition } from './widget';

const settings = {
  label: labelSetting,
  table: setting.name({ label: 'Table', help: 'As its data table node names it.', initial: 'recipes' }),
  role: commandRoleSetting('service', { help: 'The least role that may change it.' }),
};

const tables = modelAccess<TableRequest>(tablesModel.name, (request) => unknownName('table', request.table, []));

export const table: WidgetDefinition<typeof settings> = {
  type: 'takt-table',
  title: 'table',
  icon: 'table',
  summary: "Shows the rows of a cell's data table on a dashboard page, and lets users edit them.",
  details: [
    'It needs no wires. Edits stay on the page until Save, which takes all rows or none. If someone else has saved meanwhile, it is refused.',
    'Import and Export use CSV, as spreadsheets save it.',
  ],
  settings,
  label: ({ label, table: name }) => label || name,
  module: 'table',
  height: 0,
  view: ({ cell, isNew, settings: { table: name } }, { held }) =>
    tables.ask(cell(), { action: 'view', table: name, revision: typeof held === 'string' && !isNew ? held : '' }),
  actions: {
    save: {
      role: ({ role }) => role,
      describe: ({ rows }, { table: name }) => `save table ${name} with ${Array.isArray(rows) ? rows.length : 0} rows`,
      async run({ cell, settings: { table: name } }, { held, rows, name: newName }) {
        const request: TableRequest = { action: 'save', table: name, revision: parseText(held), rows, name: newName };
        const view = await tables.command(cell(), request);
        await cell().save();
        return view;
      },
    },
  },
};
