// Settings that hold several things: the rows of a table, or words in a text.
import { InputError, within } from './errors';

/** Reads a setting such as `E, F1, F2`. */
export function wordsOf(text: string): string[] {
  return text.split(/[\s,;]+/).filter((word) => word !== '');
}

/** An error says in which row of the table it was found. */
export function mapRows<Row, Result>(
  table: string,
  rows: readonly Row[],
  read: (row: Row, index: number) => Result,
): Result[] {
  return rows.map((row, index) => within(`${table}: row ${index + 1}`, () => read(row, index)));
}

export function requireRows(table: string, rows: readonly unknown[]): void {
  if (rows.length === 0) throw new InputError(`${table}: the table is empty. Add a row.`);
}

/** Returns a function that throws when it is given the same thing twice. */
export function onceOnly(): (what: string) => void {
  const taken = new Set<string>();
  return (what) => {
    if (taken.has(what)) throw new InputError(`${what} is listed twice; change or delete one.`);
    taken.add(what);
  };
}
