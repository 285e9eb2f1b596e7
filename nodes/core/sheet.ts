// A dialog's table as a spreadsheet has it: copied cells, or a CSV file.
import Papa from 'papaparse';
import { DELIMITERS, MAX_TITLE_ROWS, plainName, requirePlainText, splitCells, unitOf } from './cells';
import { decimalMarkOf } from './decimal-mark';
import { InputError, quote, within } from './errors';
import { applies, type Field, type Schema, type Settings } from './settings';
import { FORMULA } from './text';

export const MAX_SHEET_BYTES = 2_000_000;
const TOTALS = /^(totals?|sum|summe):?$/i;
const FLAG_WORDS = new Map(Object.entries({ yes: true, x: true, '1.0': true, no: false, '0.0': false }));

export interface Sheet {
  rows: Settings[];
  /** The headings that name no column of the table. */
  ignored: string[];
  /** The table's columns that the sheet lacks, and that took their defaults. */
  missing: string[];
}

interface SheetOptions {
  /** For errors: from the index among the rows that were read, and the number of the row in the sheet. */
  nameRow?: (index: number, row: number) => string;
  /** Refuse a row that has fewer cells than there are headings, as the end of a cut file has. */
  needsWholeRows?: boolean;
  /** Refuse an empty tick or choice in a column whose other rows spell out what an empty cell would mean. */
  needsEvenColumns?: boolean;
}

export function writeSheet(columns: Schema, rows: readonly Settings[], delimiter: string): string {
  const headings = Object.values(columns).map(({ label }) => label);
  const cells = rows.map((row) => Object.keys(columns).map((key) => row[key]));
  return Papa.unparse([headings, ...cells], { delimiter, escapeFormulae: FORMULA, newline: '\r\n' });
}

function keyFor(columns: Schema, heading: string): string | undefined {
  return Object.entries(columns).find(([key, { label }]) =>
    [plainName(key), plainName(label)].includes(plainName(heading)),
  )?.[0];
}

interface Grid {
  delimiter: string;
  lines: string[][];
  /** The index of the row of headings, or -1. */
  headingAt: number;
  /** How well this delimiter explains the text. */
  score: number;
  brokenAt: number | undefined;
}

function gridOf(text: string, delimiter: string, columns: Schema): Grid {
  const { rows: lines, brokenAt } = splitCells(text, delimiter);
  const known = lines.slice(0, MAX_TITLE_ROWS + 1).map((line) => line.filter((cell) => keyFor(columns, cell)).length);
  const headingAt = known.findIndex((count) => count >= Math.min(2, Object.keys(columns).length));
  const width = lines.find((line) => line.some(Boolean))?.length ?? 0;
  return { delimiter, lines, headingAt, score: headingAt < 0 ? width : 1000 * (known[headingAt] ?? 0), brokenAt };
}

/** An empty cell takes the column's usual value, unless that would make up a name, an address or a point. */
function readCell(field: Field, cell: string, isFirst: boolean): unknown {
  const text = cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;
  if (text.includes('${')) return text;
  if (text === '' && !isFirst && field.kind !== 'text' && field.kind !== 'name') return field.initial;
  const option = Object.entries(field.options ?? {}).find(([, label]) => plainName(label) === plainName(text))?.[0];
  const flag = field.kind === 'flag' ? FLAG_WORDS.get(text.toLowerCase()) : undefined;
  return field.parse(option ?? flag ?? (field.kind === 'number' ? text.replace('−', '-') : text), String);
}

/** A bad cell does not; it is refused in its own row. */
function spellsUsual(field: Field, cell = ''): boolean {
  try {
    return cell !== '' && readCell(field, cell, false) === field.initial;
  } catch {
    return false;
  }
}

/** `Wait (s)` must not be read as milliseconds. */
function requireUnit(heading: string, field: Field | undefined): void {
  const unit = unitOf(heading);
  if (unit === undefined || !field?.unit || unit === field.unit.normalize('NFKC').toLowerCase()) return;
  throw new InputError(`The column ${quote(heading)} must be in ${field.unit}. Convert its values, and its heading.`);
}

/** Columns go by their headings, or by their order if there are none. Throws for the first bad cell, naming its row. */
export function readSheet(
  text: string,
  columns: Schema,
  maxRows: number,
  { nameRow = (_index, row) => `Row ${row}`, needsWholeRows, needsEvenColumns }: SheetOptions = {},
): Sheet {
  if (text.length > MAX_SHEET_BYTES) throw new InputError('It is larger than 2 MB. Take only the table.');
  requirePlainText(text);
  const { lines, headingAt, brokenAt, delimiter } = DELIMITERS.map((delimiter) =>
    gridOf(text, delimiter, columns),
  ).reduce((best, grid) => (grid.score > best.score ? grid : best));
  if (brokenAt !== undefined)
    throw new InputError(`Row ${brokenAt + 1}: a quotation mark is out of place. Mend or remove it.`);

  const width = lines.reduce((most, line) => Math.max(most, line.findLastIndex(Boolean) + 1), 0);
  const headings = lines[headingAt] ?? Object.keys(columns).slice(0, width);
  const keys = headings.map((heading) => keyFor(columns, heading));
  const twice = headings.find((_, index) => keys[index] && keys.indexOf(keys[index]) !== index);
  if (twice !== undefined) throw new InputError(`There are two columns ${quote(twice)}. Delete or rename one.`);
  headings.forEach((heading, index) => requireUnit(heading, columns[keys[index] ?? '']));
  const filled = [...lines.entries()].filter(
    ([index, line]) => index > headingAt && line.some(Boolean) && line.join() !== headings.join(),
  );
  if (filled.length === 0) throw new InputError('It has no rows. Put them below the headings.');
  if (filled.length > maxRows) throw new InputError(`${filled.length} rows are too many. Keep to ${maxRows}.`);

  const isNumber = (key: string | undefined): boolean => columns[key ?? '']?.kind === 'number';
  const settle = decimalMarkOf(
    filled.flatMap(([, line]) => line.filter((_, index) => isNumber(keys[index]))),
    delimiter,
  );

  const isSpelledOut = (key: string, field: Field): boolean =>
    ['flag', 'choice'].includes(field.kind) && filled.some(([, line]) => spellsUsual(field, line[keys.indexOf(key)]));
  const needsCell = (key: string, field: Field, row: Settings): boolean => {
    if (!applies({ when: field.inRowsWith }, row)) return false;
    if (field.isNeeded) return true;
    if (!keys.includes(key)) return false;
    return field.kind === 'number' ? !field.mayBeEmpty?.(row) : needsEvenColumns === true && isSpelledOut(key, field);
  };

  const readRow = (line: readonly string[]): Settings => {
    const stray = line.slice(headings.length).find(Boolean);
    if (stray !== undefined)
      throw new InputError(`${quote(stray)} is under no heading; check the row for a stray separator.`);
    if (needsWholeRows && line.length <= keys.findLastIndex(Boolean))
      throw new InputError('it is cut short; give a cell for each heading, even an empty one.');
    if (TOTALS.test(line[0] ?? '') && !line.slice(1).some((cell) => /\p{L}/u.test(cell)))
      throw new InputError('it looks like a row of totals; delete it, or fill in its other columns.');
    const row: Record<string, unknown> = {};
    for (const [index, [key, field]] of Object.entries(columns).entries()) {
      const cell = line[keys.indexOf(key)] ?? '';
      row[key] = within(field.label, () => {
        if (cell === '' && needsCell(key, field, row)) throw new InputError('it is empty or missing; fill it in.');
        return readCell(field, isNumber(key) ? settle(cell) : cell, index === 0);
      });
    }
    return row;
  };
  return {
    rows: filled.map(([lineIndex, line], index) => within(nameRow(index, lineIndex + 1), () => readRow(line))),
    missing: Object.entries(columns).flatMap(([key, { label }]) => (keys.includes(key) ? [] : label)),
    ignored: headings.filter((heading, index) => heading !== '' && !keys[index]),
  };
}
