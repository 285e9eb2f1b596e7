import type { Model, ModelDefinition } from './block';
import { InputError, quote, unknownName, within } from './errors';
import { clamp } from './maths';
import { parseSettings, setting, type Field, type Schema } from './settings';
import { parseText, type Value, type ValueType } from './values';

export const MAX_CELL_LENGTH = 80;

export interface Column {
  name: string;
  /** Its heading, if not its name. */
  label?: string;
  type: ValueType;
  unit: string;
  /** For numbers. */
  min: number;
  max: number;
  integer?: boolean;
  /** For a number: a sheet must fill it in. */
  isNeeded?: boolean;
  /** For a text: its only values, with their labels. The first is the usual one. */
  options?: Readonly<Record<string, string>>;
}

export type Row = Readonly<Record<string, Value>>;

/** Rows that a block keeps, and that a page may edit. */
export interface EditableTable {
  columns: readonly Column[];
  maxRows: number;
  /** What its rows are called, if not Row 1, Row 2 and so on. */
  numbering?: { word: string; first: number };
  /** What else its page shows. A change makes it another revision. */
  facts?: () => object;
  /** Why it cannot be changed now; empty if it can. */
  lock?: () => string;
  /** What its user should check; empty if nothing. */
  note?: () => string;
  rows: () => readonly Row[];
  /** The row in use, counted from 1; 0 for none. */
  current: () => number;
  /** Each cell has been checked against its column. It may still refuse with an InputError. */
  replace(rows: readonly Row[], name: string | undefined): void;
}

type TableShape = Pick<EditableTable, 'columns' | 'maxRows' | 'numbering'>;

export const ROW_NUMBERING = { word: 'Row', first: 1 };

export type TableRequest =
  | { action: 'view'; table: string; revision: unknown }
  | { action: 'save'; table: string; revision: unknown; rows: unknown; name?: unknown };

export interface TableView {
  revision: string;
  current: number;
  lock: string;
  note: string;
  /** Only if the revision that was asked with is not this one. */
  content?: TableShape & { rows: readonly Row[]; facts?: object };
}

export function tableSetting(initial: string): Field<string> {
  return setting.name({ label: 'Table', help: 'The name by which a page finds it.', initial });
}

export function parseShortText(raw: unknown): string {
  if (parseText(raw).length <= MAX_CELL_LENGTH) return parseText(raw).trim();
  throw new InputError(`too long; give at most ${MAX_CELL_LENGTH} characters.`);
}

export function headingOf({ name, label = name, unit }: Column): string {
  return unit === '' ? label : `${label} (${unit})`;
}

function fieldOf({ name, label = name, type, unit, min, max, integer, isNeeded, options }: Column): Field {
  const common = { label, help: '' };
  if (type === 'bool') return setting.flag({ ...common, initial: false });
  if (type === 'number')
    return {
      ...setting.number({ ...common, unit, min, max, integer, initial: clamp(0, min, max) }),
      isNeeded,
    };
  if (options) return setting.choice({ ...common, options, initial: Object.keys(options)[0] ?? '' });
  return { ...setting.text(common), parse: parseShortText };
}

export function schemaOf(columns: readonly Column[]): Schema {
  return Object.fromEntries(columns.map((column) => [column.name, fieldOf(column)]));
}

/** Throws for the first bad cell, naming its row. */
export function parseRows({ columns, maxRows, numbering = ROW_NUMBERING }: TableShape, raw: unknown): Row[] {
  if (!Array.isArray(raw)) throw new InputError(`Got ${quote(raw)}; give a list of rows.`);
  if (raw.length > maxRows) throw new InputError(`${raw.length} rows are too many. Keep to ${maxRows}.`);
  const schema = schemaOf(columns);
  return raw.map((row, index) =>
    within(`${numbering.word} ${index + numbering.first}`, () => parseSettings(schema, row) as Row),
  );
}

/** FNV-1a. From the content alone, so it holds through restarts and in a replay. */
function fingerprint(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** A cell's editable tables, by name. */
export class Tables implements Model {
  private readonly tables = new Map<string, EditableTable>();
  private readonly revisions = new WeakMap<readonly Row[], string>();

  add(name: string, table: EditableTable): void {
    if (this.tables.has(name))
      throw new InputError(`Another table is named ${quote(name)} too. Rename one.`, 'name in use');
    this.tables.set(name, table);
  }

  ask(untyped: Readonly<Record<string, unknown>>): TableView {
    const request = untyped as TableRequest;
    const table = this.tables.get(request.table);
    if (!table) throw unknownName('table', request.table, this.tables.keys());
    if (request.action === 'save') {
      const lock = table.lock?.() ?? '';
      if (lock !== '') throw new InputError(`${lock}.`);
      if (request.revision !== undefined && request.revision !== this.revisionOf(table))
        throw new InputError('Someone else has changed this table. Discard your changes, and make them again.');
      const name = request.name === undefined ? undefined : within('Name', () => parseShortText(request.name));
      table.replace(parseRows(table, request.rows), name);
    }
    const { columns, maxRows, numbering } = table;
    const revision = this.revisionOf(table);
    const content =
      request.action === 'view' && request.revision === revision
        ? undefined
        : { columns, maxRows, numbering, rows: table.rows(), facts: table.facts?.() };
    return { revision, current: table.current(), lock: table.lock?.() ?? '', note: table.note?.() ?? '', content };
  }

  private revisionOf(table: EditableTable): string {
    const rows = table.rows();
    const revision = this.revisions.get(rows) ?? fingerprint(JSON.stringify([table.columns, rows]));
    this.revisions.set(rows, revision);
    return table.facts ? `${revision} ${fingerprint(JSON.stringify(table.facts()))}` : revision;
  }
}

export const tablesModel: ModelDefinition<Tables> = { name: 'tables', state: () => ({}), create: () => new Tables() };
