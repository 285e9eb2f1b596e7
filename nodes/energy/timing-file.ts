// Reads a timing file: rows of a name and a time in seconds.
import { DELIMITERS, numberReader, plainName, splitByNames, unitOf, type Cells } from '../core/cells';
import { InputError, quote, within } from '../core/errors';
import { checkTime, TIME_NAMES, type TimeName, type Timing } from './timing';

const MAX_LENGTH = 200_000;
const MAX_WARNINGS = 20;
/** In English, German and Czech, as the files of this field are. */
const VALUE_HEADING = /^(values?|seconds|wert|sekunden|hodnota|sekundy)$/;
const SECONDS = /^(s|sec|secs|seconds?|sekunden?|sekundy?)$/i;
const OTHER_UNIT = /^(ms|min|h|milliseconds?|minutes?|hours?)$/i;

export interface TimingFile {
  timing: Timing;
  warnings: string[];
}

interface Entry {
  line: number;
  name: string;
  value: string;
  /** The cell after the value. */
  next: string;
}

const BY_PLAIN_NAME = new Map(TIME_NAMES.map((name) => [plainName(name), name]));
const timeNamed = (cell: string): TimeName | undefined => BY_PLAIN_NAME.get(plainName(cell));
const isName = (cell: string): boolean => !cell.startsWith('#') && timeNamed(cell) !== undefined;
const looksNumeric = (cell: string): boolean => /^[+-]?[.,]?\d/.test(cell);

function requireSeconds(unit: string | undefined, line: number): void {
  if (OTHER_UNIT.test(unit ?? ''))
    throw new InputError(`Line ${line}: the unit is ${quote(unit)}. Give the times in seconds.`);
}

/** Spaces separate only if nothing else does. */
function cellsOf(text: string): Cells {
  const cells = splitByNames(text, isName, [...DELIMITERS, '=', ':']);
  return cells.rows.flat().some(isName)
    ? cells
    : splitByNames(text.replace(/^ +/gm, '').replace(/ +/g, ' '), isName, [' ']);
}

/** What stands above the first time is a title or a row of headings, unless it has a number. */
function entriesOf({ rows, lineNumbers }: Cells): Entry[] {
  const lines = rows
    .map((cells, index) => ({ cells, line: lineNumbers[index] ?? 0 }))
    .filter(({ cells }) => cells.some(Boolean) && !cells[0]?.startsWith('#'));
  const firstAt = lines.findIndex(({ cells }) => cells.some(isName));
  const [first, second, third] = lines.slice(firstAt);
  if (firstAt < 0 || !first)
    throw new InputError('It names none of the six times. Give rows such as "timeToPsaving, 5.3".');
  if (first.cells.filter(isName).length > 1 && second && !third)
    return first.cells.map((name, at) => ({ line: second.line, name, value: second.cells[at] ?? '', next: '' }));

  const nameAt = first.cells.findIndex(isName);
  const headings = lines[firstAt - 1] ?? { cells: [], line: 0 };
  const headedAt = headings.cells.findIndex((cell) => VALUE_HEADING.test(plainName(cell)));
  const valueAt = headedAt < 0 || headedAt === nameAt ? nameAt + 1 : headedAt;
  requireSeconds(unitOf(headings.cells[valueAt] ?? ''), headings.line);
  return lines
    .filter(({ cells }, index) => index >= firstAt || looksNumeric(cells[valueAt] ?? ''))
    .map(({ cells, line }) => {
      const shift = cells.some(isName) ? cells.findIndex(isName) - nameAt : 0;
      const [name = '', value = '', next = ''] = [nameAt, valueAt, valueAt + 1].map((at) => cells[at + shift]);
      return { line, name, value, next };
    });
}

/** A row that has a time's name in it but did not split would otherwise count as 0. */
function requireUnrelated({ line, name }: Entry): void {
  const [, word = '', rest] = /^(\p{L}+)[\s,;:=|]+(.*\d.*)$/u.exec(name) ?? [];
  if (rest !== undefined && timeNamed(word))
    throw new InputError(`Line ${line}: it has another separator than the other lines. Use the same in all.`);
}

function withoutUnit(value: string): string {
  const [, number = value, unit = ''] = /^(.*\d)\s*(\p{L}+)$/u.exec(value) ?? [];
  return (SECONDS.test(unit) ? number : value).replace(/^['"](.*?)"?$/, '$1');
}

/** Throws for the first bad time, naming its line. */
export function readTimingFile(text: string): TimingFile {
  if (text.length > MAX_LENGTH) throw new InputError('It is larger than 200 kB. Take only the six times.');
  const cells = cellsOf(text);
  const entries = entriesOf(cells);
  const readNumber = numberReader(
    entries.map(({ value }) => withoutUnit(value)),
    cells.delimiter,
  );
  const found = new Map<TimeName, { seconds: number; line: number }>();
  const warnings: string[] = [];
  for (const entry of entries) {
    const { line, value, next } = entry;
    const name = timeNamed(entry.name);
    if (!name) {
      requireUnrelated(entry);
      if (entry.name || value) warnings.push(`Line ${line}: ${quote(entry.name)} is no known name, and was skipped.`);
      continue;
    }
    for (const unit of [unitOf(entry.name), next]) requireSeconds(unit, line);
    const seconds = within(`Line ${line}: ${name}`, () => checkTime(readNumber(withoutUnit(value))));
    const earlier = found.get(name);
    if (earlier && earlier.seconds !== seconds)
      throw new InputError(`Line ${line}: ${name} has another time on line ${earlier.line}. Delete one of the two.`);
    if (cells.delimiter === ',' && /^\d+,\d+$/.test(`${value},${next}`))
      warnings.push(
        `Line ${line}: ${name} was read as ${value}. If ${value},${next} is one number, write ${value}.${next}.`,
      );
    found.set(name, { seconds, line });
  }
  if (warnings.length > MAX_WARNINGS)
    warnings.splice(MAX_WARNINGS, Infinity, `There are ${warnings.length - MAX_WARNINGS} more such lines.`);
  for (const name of TIME_NAMES) if (!found.has(name)) warnings.push(`${name} is missing, and counts as 0.`);
  const timing = Object.fromEntries(TIME_NAMES.map((name) => [name, found.get(name)?.seconds ?? 0])) as Timing;
  return { timing, warnings };
}
