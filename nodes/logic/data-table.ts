import { defineBlock, type BlockStatus } from '../core/block';
import { InputError, quote, within } from '../core/errors';
import { requireRows } from '../core/lists';
import { pin, type Pin } from '../core/pins';
import { own } from '../core/records';
import { setting, type SettingsOf } from '../core/settings';
import {
  MAX_CELL_LENGTH,
  noSavedRows,
  parseRows,
  savedOr,
  tableSetting,
  tablesModel,
  type Column,
  type Row,
} from '../core/tables';
import { restValue, VALUE_TYPES, type Value } from '../core/values';

const MAX_ROWS = 200;
const limit = { min: -1e15, max: 1e15, when: { type: ['number'] }, weight: 2.4 };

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
    help: 'It holds these until a page saves others.',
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

/** A saved row may stem from other columns than today's. */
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
    'If there is no such row, or it no longer suits the columns, `valid` is false and the columns put out 0, false or an empty text.',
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
  retained: () => ['isSaved', 'rows'],
  holdsUsersWork: true,
  create({ settings: chosen, inputs, outputs, state, cell }) {
    const { table, columns } = chosen;
    const { rows, replace } = savedOr(firstRows(chosen), state);
    let shown: Row | undefined | null = null;
    cell.shared(tablesModel).add(table, {
      columns,
      maxRows: MAX_ROWS,
      rows,
      current: () => (outputs.valid.value ? inputs.row.value : 0),
      replace,
    });

    function putOut(row: Row | undefined): void {
      outputs.valid.value = row !== undefined && columns.every((column) => suits(row, column));
      for (const { name, type } of columns) {
        const output = outputs[name];
        if (output) output.value = own(outputs.valid.value ? row : undefined, name) ?? restValue(type);
      }
    }

    return {
      step(): void {
        const row = rows()[inputs.row.value - 1];
        outputs.rows.value = rows().length;
        if (row !== shown) putOut(row);
        shown = row;
      },
      status: (): BlockStatus =>
        outputs.valid.value
          ? { text: `row ${inputs.row.value} of ${outputs.rows.value}`, tone: 'on' }
          : { text: `no valid row ${inputs.row.value}`, tone: 'warning' },
    };
  },
});
