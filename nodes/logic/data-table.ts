import { defineBlock, type BlockStatus } from '../core/block';
import { InputError, quote, within } from '../core/errors';
import { requireRows } from '../core/lists';
import { pin, type Pin } from '../core/pins';
import { own } from '../core/records';
import { noSavedRows, SAVED_ROWS_KEYS, savedOr } from '../core/saved-rows';
import { setting, type SettingsOf } from '../core/settings';
import { MAX_CELL_LENGTH, parseRows, tableSetting, tablesModel, type Column, type Row } from '../core/tables';
import { restValue, VALUE_TYPES, type Value } from '../core/values';

const MAX_ROWS = 200;
const limit = { min: -1e15, max: 1e15, inRowsWith: { type: ['number'] }, weight: 2.4 };

const settings = {
  table: tableSetting('recipes'),
  columns: setting.table({
    label: 'Columns',
    help: 'Each is an output.',
    maxRows: 12,
    columns: {
      name: setting.name({ label: 'Name', help: 'Its heading, and the name of its output.', weight: 4 }),
      type: setting.choice({
        label: 'Type',
        help: 'Of its values.',
        options: VALUE_TYPES,
        initial: 'number',
        weight: 3,
      }),
      unit: setting.text({ label: 'Unit', help: 'Shown in its heading.', weight: 2 }),
      min: setting.number({ label: 'Lowest', help: 'For a number.', initial: 0, ...limit }),
      max: setting.number({ label: 'Highest', help: 'For a number.', initial: 100, ...limit }),
    },
    initial: [{ name: 'value', type: 'number', unit: '', min: 0, max: 100 }],
  }),
  rows: setting.table({
    label: 'First rows',
    help: 'The table starts with these rows. A later change here applies to each row that no page has changed.',
    maxRows: MAX_ROWS,
    columns: { values: setting.text({ label: 'Values', help: 'One for each column, with `;` between them.' }) },
    initial: [],
  }),
};

function firstRows({ columns, rows }: SettingsOf<typeof settings>): Row[] {
  const records = rows.map(({ values }, index) => {
    const cells = values.split(';');
    if (cells.length !== columns.length)
      throw new InputError(`Row ${index + 1}: give ${columns.length} values with ";" between them.`);
    return Object.fromEntries(columns.map(({ name }, column) => [name, cells[column]]));
  });
  return parseRows({ columns, maxRows: MAX_ROWS }, records);
}

/** A saved value may stem from another type or range than today's. */
function suits(row: Row, { name, type, min, max }: Column): boolean {
  const value = own(row, name);
  return typeof value === typeof restValue(type) && (typeof value !== 'number' || (value >= min && value <= max));
}

export const dataTable = defineBlock({
  type: 'takt-data-table',
  title: 'data table',
  icon: 'table',
  summary: 'Holds rows that users edit on a page, such as recipes or positions, and puts out the chosen one.',
  details: [
    `Put a table widget with the same name on a page. What is saved there is retained. It takes ${MAX_ROWS} rows, and texts of ${MAX_CELL_LENGTH} characters.`,
    'Saved rows keep their values when you add, rename, move or remove a column. A new column takes its values from First rows. To rename a column, leave its type, its unit and its values in First rows as they are.',
    'If there is no such row, `valid` is false and the columns put out 0, false or an empty text. If one value of the row is missing or outside its range, `valid` is false and only that column does so.',
  ],
  settings,
  label: ({ table }) => table,
  check(chosen): void {
    const taken = new Set(['valid', 'rows']);
    requireRows('Columns', chosen.columns);
    for (const { name, min, max } of chosen.columns) {
      if (taken.has(name)) throw new InputError(`Columns: the name ${quote(name)} is taken. Choose another.`);
      if (min > max) throw new InputError(`Columns: the lowest ${quote(name)} is above its highest. Swap them.`);
      taken.add(name);
    }
    within('First rows', () => firstRows(chosen));
  },
  inputs: () => ({ row: pin.number('The row to put out, counted from 1.', { initial: 1 }) }),
  outputs: ({ columns }): Record<string, Pin<Value>> & { valid: Pin<boolean>; rows: Pin<number> } => ({
    ...Object.fromEntries(
      columns.map(({ name, type, unit }) => [name, pin.value(type, 'That column of the row.', unit ? { unit } : {})]),
    ),
    valid: pin.bool('The row exists, and suits the columns.'),
    rows: pin.number('How many rows there are.'),
  }),
  state: noSavedRows,
  retained: () => SAVED_ROWS_KEYS,
  holdsUsersWork: true,
  create({ settings: chosen, inputs, outputs, state, cell }) {
    const { table, columns } = chosen;
    const { rows, replace, note, commit } = savedOr(firstRows(chosen), columns, settings.rows.label, state);
    let shown: Row | undefined | null = null;
    cell.shared(tablesModel).add(table, {
      columns,
      maxRows: MAX_ROWS,
      rows,
      current: () => (outputs.valid.value ? inputs.row.value : 0),
      replace,
      note,
    });

    function putOut(row: Row | undefined): void {
      outputs.valid.value = row !== undefined && columns.every((column) => suits(row, column));
      for (const column of columns) {
        const output = outputs[column.name];
        if (output)
          output.value = own(row && suits(row, column) ? row : undefined, column.name) ?? restValue(column.type);
      }
    }

    return {
      step(): void {
        commit();
        const row = rows()[inputs.row.value - 1];
        outputs.rows.value = rows().length;
        if (row !== shown) putOut(row);
        shown = row;
      },
      status(): BlockStatus {
        const number = inputs.row.value;
        const unsuited = columns.find((column) => shown && !suits(shown, column));
        if (unsuited) {
          const detail = `Row ${number} has no allowed value for ${quote(unsuited.name)}. Enter one on the table's page.`;
          return { text: `row ${number}: no ${unsuited.name}`, tone: 'warning', detail };
        }
        if (note() !== '') return { text: 'check the saved rows', tone: 'warning', detail: note() };
        return outputs.valid.value
          ? { text: `row ${number} of ${outputs.rows.value}`, tone: 'on' }
          : { text: `no valid row ${number}`, tone: 'warning' };
      },
    };
  },
});
