import { FORMULA } from './text';

/** Lines of CSV in which no text can be taken for a formula. The library loads on first use. */
export async function csvLines(rows: readonly (readonly unknown[])[]): Promise<string> {
  const { unparse } = (await import('papaparse')).default;
  return `${unparse(rows as unknown[][], { escapeFormulae: FORMULA, newline: '\r\n' })}\r\n`;
}
