import { InputError, quote, unknownName, within } from './errors';
import { isRecord, mapValues, own } from './records';
import { parseBool, parseName, parseNumber, parseText } from './values';

/** Fills `${NAME}` in a name or text with a variable of the subflow instance, tab or process. */
export type Expand = (text: string) => string;

/** One setting: what the dialog and the reference show, and how a saved value is checked. */
export interface Field<T = unknown> {
  kind: 'number' | 'text' | 'name' | 'choice' | 'flag' | 'table' | 'code';
  label: string;
  help: string;
  initial: T;
  parse(raw: unknown, expand: Expand): T;
  unit?: string;
  /** The allowed values, in words. */
  range?: string;
  options?: Readonly<Record<string, string>>;
  columns?: Schema;
  maxRows?: number;
  /** Shown only while other settings of the node have one of these values. */
  when?: Readonly<Record<string, readonly string[]>>;
  /** A column that is shown only in the rows where other columns have one of these values. */
  inRowsWith?: Field['when'];
  /** A column's share of its table's width. */
  weight?: number;
  /** What an empty text means. */
  placeholder?: string;
  /** The dialog offers the flow's signal names. */
  suggestsSignals?: boolean;
  /** The dialog offers only the options that the block's device has. */
  deviceHas?(option: string, device: Settings): boolean;
  /** A table whose rows can be picked from a server, which this route of the editor browses. */
  browseRoute?: string;
  /** A text that is kept in Node-RED's credentials, and not in the flow. */
  isSecret?: boolean;
  /** It holds a fingerprint, and so is no part of one. */
  holdsFingerprint?: boolean;
  /** A column that a sheet must have and fill in, since its usual value would be a dangerous guess. */
  isNeeded?: boolean;
  /** For a column of numbers: an empty cell plainly means "none" in a row that begins so. Otherwise it is refused. */
  mayBeEmpty?: (row: Settings) => boolean;
}

/** A branch or leaf of what a `browseRoute` offers. Picking one with a row adds that to the table. */
export interface PickerEntry {
  label: string;
  id: string;
  note?: string;
  row?: Settings;
}

export type PickerReply = { entries: PickerEntry[] } | { error: string };

export type Schema = Readonly<Record<string, Field>>;
export type SettingsOf<S extends Schema> = { readonly [K in keyof S]: S[K]['initial'] };
export type Settings = Readonly<Record<string, unknown>>;

export function applies({ when = {} }: Pick<Field, 'when'>, values: Settings): boolean {
  return Object.entries(when).every(([key, options]) => options.includes(String(values[key])));
}

export const needed = <T>(field: Field<T>): Field<T> => ({ ...field, isNeeded: true });

export const optional = <T>(field: Field<T>): Field<T> => ({ ...field, mayBeEmpty: () => true });

type Common = Pick<Field, 'label' | 'help' | 'when' | 'inRowsWith' | 'weight'>;
interface NumberOptions extends Common {
  initial: number;
  min: number;
  max: number;
  unit?: string;
  integer?: boolean;
}

function number(options: NumberOptions): Field<number> {
  const { min, max, integer } = options;
  const shown = (limit: number): string => (Math.abs(limit) >= 1e9 && !integer ? limit.toExponential() : String(limit));
  const range = `${integer ? 'a whole number ' : ''}from ${shown(min)} to ${shown(max)}`;
  const parse = (raw: unknown): number => {
    const value = parseNumber(raw);
    if (integer && typeof raw === 'string' && /^\s*[1-9]\d{0,2}\.\d{3}\s*$/.test(raw))
      throw new InputError(`${quote(raw)} can be read two ways; give a whole number with no thousands mark.`);
    if (value >= min && value <= max && (!integer || Number.isInteger(value))) return value;
    throw new InputError(`${value} is not allowed; give ${integer ? '' : 'a value '}${range}.`);
  };
  return { ...options, kind: 'number', range, parse };
}

function text(options: Common & { initial?: string; required?: boolean }): Field<string> {
  const parse = (raw: unknown, expand: Expand): string => {
    const value = expand(parseText(raw)).trim();
    if (options.required && value === '') throw new InputError('it is empty; enter a text.');
    return value;
  };
  return { initial: '', ...options, kind: 'text', parse };
}

const MAX_CODE_LENGTH = 100_000;

/** A text of many lines. It is taken as it is, with no variables filled in. */
function code(options: Common & { initial: string }): Field<string> {
  const parse = (raw: unknown): string => {
    if (typeof raw === 'string' && raw.length <= MAX_CODE_LENGTH) return raw;
    throw new InputError(`got ${quote(raw)}; give a text of up to ${MAX_CODE_LENGTH} characters.`);
  };
  return { ...options, kind: 'code', parse };
}

function name(options: Common & { initial?: string; suggestsSignals?: boolean }): Field<string> {
  return { initial: '', ...options, kind: 'name', parse: (raw, expand) => parseName(expand(parseText(raw))) };
}

function choice<const K extends string>(
  options: Common & { options: Readonly<Record<K, string>>; initial: NoInfer<K> },
): Field<K> {
  const allowed = Object.keys(options.options) as K[];
  const parse = (raw: unknown): K => {
    const match = allowed.find((option) => option.toLowerCase() === parseText(raw).trim().toLowerCase());
    if (match === undefined) throw new InputError(`${quote(raw)} is no option; choose ${allowed.join(', ')}.`);
    return match;
  };
  return { ...options, kind: 'choice', range: allowed.join(', '), parse };
}

function flag(options: Common & { initial: boolean }): Field<boolean> {
  return { ...options, kind: 'flag', parse: parseBool };
}

function table<C extends Schema>(
  options: Common & Pick<Field, 'browseRoute'> & { columns: C; maxRows: number; initial: NoInfer<SettingsOf<C>>[] },
): Field<readonly SettingsOf<C>[]> {
  const { columns, maxRows } = options;
  const parse = (raw: unknown, expand: Expand): SettingsOf<C>[] => {
    if (!Array.isArray(raw)) throw new InputError(`got ${quote(raw)}; give a list of rows.`);
    if (raw.length > maxRows) throw new InputError(`${raw.length} rows are too many; keep to ${maxRows}.`);
    return raw.map((row, index) => within(`row ${index + 1}`, () => parseSettings(columns, row, expand)));
  };
  return { ...options, kind: 'table', range: `up to ${maxRows} rows`, parse };
}

export const setting = { number, text, code, name, choice, flag, table };

export function prefixSetting(initial: string): Field<string> {
  return name({ label: 'Prefix', help: 'The names of its signals begin with it.', initial });
}

export function initialSettings<S extends Schema>(schema: S): SettingsOf<S> {
  return mapValues(schema, (field) => structuredClone(field.initial)) as SettingsOf<S>;
}

/** Checks saved settings. A missing one takes its initial value; an unknown or bad one is an error. */
export function parseSettings<S extends Schema>(
  schema: S,
  raw: unknown,
  expand: Expand = (unchanged) => unchanged,
): SettingsOf<S> {
  if (!isRecord(raw)) throw new InputError(`Got ${quote(raw)} for the settings; save the dialog again.`, 'bad setting');
  for (const key of Object.keys(raw)) {
    if (!own(schema, key)) throw unknownName('setting', key, Object.keys(schema));
  }
  return mapValues(schema, (field, key) =>
    within(field.label, () => field.parse(raw[key] ?? field.initial, expand), 'bad setting'),
  ) as SettingsOf<S>;
}

/** `migrations[n]` turns the settings of version n + 1 into those of version n + 2. */
export type Migrations = readonly ((older: Settings) => Settings)[];

export function currentVersion(migrations: Migrations = []): number {
  return migrations.length + 1;
}

export function migrateSettings(
  saved: { version?: unknown; settings?: unknown },
  migrations: Migrations = [],
): unknown {
  const { version = 1, settings = {} } = saved;
  if (
    typeof version !== 'number' ||
    !Number.isInteger(version) ||
    version < 1 ||
    version > currentVersion(migrations)
  ) {
    throw new InputError(`Its settings have version ${quote(version)}; update Taktline to use them.`, 'newer version');
  }
  if (!isRecord(settings)) return settings;
  return migrations.slice(version - 1).reduce<Settings>((older, migrate) => migrate(older), settings);
}
