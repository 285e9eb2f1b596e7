// Splits text that a spreadsheet or a person has saved into rows of cells.
import Papa from 'papaparse';
import { InputError, quote } from './errors';
import { withoutFences } from './text';
import { parseNumber } from './values';

export const DELIMITERS = ['\t', ';', ',', '|'];
/** Titles and notes may stand above the headings, in up to this many rows. */
export const MAX_TITLE_ROWS = 20;

export interface Cells {
  rows: string[][];
  /** The line of the text on which each row begins, counted from 1. */
  lineNumbers: number[];
  delimiter: string;
  /** The index of the first row with a quotation mark out of place. */
  brokenAt: number | undefined;
}

export function requirePlainText(text: string): void {
  if (text.startsWith('PK\u0003') || text.includes('\0'))
    throw new InputError('This is a workbook, not text. Save it as CSV, or copy its cells and paste them here.');
}

/** With `preview`, only that many rows. */
export function splitCells(text: string, delimiter: string, preview = 0): Cells {
  const lines = withoutFences(text.replace(/\r\n?/g, '\n'));
  const { data, errors } = Papa.parse<string[]>(lines, { delimiter, newline: '\n', preview });
  let next = 1;
  const lineNumbers = data.map((row) => {
    const first = next;
    next += row.some((cell) => cell.includes('\n')) ? row.join().split('\n').length : 1;
    return first;
  });
  const rows = data.map((row) => row.map((cell) => cell.trim().normalize()));
  return { rows, lineNumbers, delimiter, brokenAt: errors[0]?.row };
}

/** Splits at the delimiter under which most cells near the top are known names. */
export function splitByNames(text: string, isName: (cell: string) => boolean, delimiters = DELIMITERS): Cells {
  requirePlainText(text);
  const scores = delimiters.map((each) => splitCells(text, each, 100).rows.flat().filter(isName).length);
  const cells = splitCells(text, delimiters[scores.indexOf(Math.max(...scores))] ?? ',');
  if (cells.brokenAt === undefined) return cells;
  throw new InputError(
    `Line ${cells.lineNumbers[cells.brokenAt] ?? 1}: a quotation mark is out of place. Mend or remove it.`,
  );
}

/** A name without its case, spaces, marks and unit in brackets. */
export function plainName(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\([^()]*\)|\[[^[\]]*\]|[^\p{L}\p{N}]/gu, '');
}

/** That of a heading such as `Wait (s)` or `Wait [s]`, in lower case. */
export function unitOf(heading: string): string | undefined {
  return /[([]([^()[\]]+)[)\]]/.exec(heading.normalize('NFKC'))?.[1]?.trim().toLowerCase();
}

/** Reads the numbers of one file. `1,250` and `1.250` go by the decimal mark that its other numbers show. */
export function numberReader(samples: readonly string[], delimiter: string): (cell: string) => number {
  const isDoubtful = (cell: string): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
  const shows = (pattern: RegExp): boolean => samples.some((cell) => pattern.test(cell) && !isDoubtful(cell));
  const [hasPoints, hasCommas] = [shows(/^[+-]?\d*\.\d+$/), shows(/^[+-]?\d*,\d+$/)];
  const marksByComma = !hasPoints && (hasCommas || delimiter === ';');
  return (cell) => {
    const text = cell.normalize('NFKC').replace('−', '-');
    if (!marksByComma || !isDoubtful(text)) return parseNumber(text);
    if (text.includes(',')) return parseNumber(text.replace(',', '.'));
    throw new InputError(`${quote(cell)} can be read two ways; use a decimal comma and no thousands mark.`);
  };
}
