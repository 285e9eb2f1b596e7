import { isRecord } from '../nodes/core/records';

/** Rows in columns. Those from `firstNumber` on are set to the right. */
export function inColumns(rows: readonly (readonly string[])[], firstNumber: number): string {
  // A name from a file must not steer the terminal.
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0))) ?? [];
  const pad = (cell: string, column: number): string =>
    cell[column >= firstNumber ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function warn(file: string, warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${file}: ${warning}`);
}

/** A reader such as `head` has seen all that it wants, which is no failure of the command. */
export function isClosedPipe(error: unknown): boolean {
  return isRecord(error) && error.code === 'EPIPE';
}
