// Reads a recording of a robot's joint angles and power, as the CSV recorder or another logger writes it.
import { MAX_TITLE_ROWS, numberReader, plainName, splitByNames, unitOf } from '../../core/cells';
import { InputError, quote, within } from '../../core/errors';
import { RAD_PER_DEG } from '../../core/maths';
import { own } from '../../core/records';
import { JOINTS } from './motion-model';

export const MAX_RECORDING_MB = 20;
export const MAX_RECORDING_BYTES = MAX_RECORDING_MB * 2 ** 20;

export interface Reading {
  timeS: number;
  anglesRad: number[];
  powerW: number;
}

interface Column {
  name: string;
  /** Of the heading without its case, marks and unit. The first that any heading matches counts. */
  patterns: RegExp[];
  /** What each unit is multiplied by. */
  units: Readonly<Record<string, number>>;
}

const ANGLE_UNITS = { rad: 1, deg: RAD_PER_DEG, '°': RAD_PER_DEG };
const COLUMNS: Column[] = [
  { name: 'seconds', patterns: [/^seconds$/, /^(t|time|times|timestamp)$/], units: { '': 1, s: 1, ms: 1e-3 } },
  { name: 'power', patterns: [/powerw?$/], units: { '': 1, w: 1, kw: 1000 } },
  ...JOINTS.map((name, joint) => ({
    name,
    patterns: [new RegExp(`${name}(position|angle)?$`), new RegExp(`^(q|j|a|joint|axis)${joint + 1}$`)],
    units: ANGLE_UNITS,
  })),
];

const isHeading = (cell: string): boolean =>
  COLUMNS.some(({ patterns }) => patterns.some((pattern) => pattern.test(plainName(cell))));

function locate(
  { name, patterns, units }: Column,
  headings: readonly string[],
  fileName: string,
): { at: number; factor: number } {
  const [heading, other] =
    patterns
      .map((pattern) => headings.filter((each) => pattern.test(plainName(each))))
      .find(({ length }) => length > 0) ?? [];
  if (heading === undefined)
    throw new InputError(`It has no column ${quote(name)}. Record ${COLUMNS.map((each) => each.name).join(', ')}.`);
  if (other !== undefined)
    throw new InputError(`${quote(heading)} and ${quote(other)} could both be ${name}. Delete or rename one.`);
  const named = units === ANGLE_UNITS ? /(?:^|[^a-z])(rad|deg)(?:-\d+)?\.\w+$/i.exec(fileName)?.[1]?.toLowerCase() : '';
  const factor = own(units, unitOf(heading) ?? named ?? '');
  if (factor !== undefined) return { at: headings.indexOf(heading), factor };
  const known = Object.keys(units).filter(Boolean);
  throw new InputError(
    `The unit of ${quote(heading)} is not known. End the heading with ${known.map((unit) => `(${unit})`).join(' or ')}.`,
  );
}

/** The unit of the angles is in their headings, or else at the end of the file's name. */
export function readRecording(text: string, fileName: string): Reading[] {
  if (text.length > MAX_RECORDING_BYTES)
    throw new InputError(`It is larger than ${MAX_RECORDING_MB} MB. Take a part of it.`);
  const { rows, lineNumbers, delimiter } = splitByNames(text, isHeading);
  const counts = rows.slice(0, MAX_TITLE_ROWS + 1).map((row) => row.filter(isHeading).length);
  const headingAt = counts.indexOf(Math.max(...counts));
  const headings = rows[headingAt] ?? [];
  const columns = COLUMNS.map((column) => locate(column, headings, fileName));
  const readNumber = numberReader(rows.slice(headingAt + 1, headingAt + 200).flat(), delimiter);
  return rows.flatMap((row, index) => {
    if (index <= headingAt || !row.some(Boolean) || row.join() === headings.join()) return [];
    const place = `Line ${lineNumbers[index] ?? 0}`;
    if (row.slice(headings.length).some(Boolean))
      throw new InputError(`${place}: it has more cells than there are headings. Look for a stray separator.`);
    const [timeS = 0, powerW = 0, ...anglesRad] = columns.map(
      ({ at, factor }) => factor * within(`${place}: ${quote(headings[at])}`, () => readNumber(row[at] ?? '')),
    );
    return { timeS, powerW, anglesRad };
  });
}
