import { el } from '../../../dashboards/common/dom';
import { messageOf } from '../../core/errors';
import type { Schema, Settings } from '../../core/settings';
import { BYTE_ORDER_MARK, decodeText } from '../../core/text';
import { MAX_SHEET_BYTES, readSheet, writeSheet } from '../flow/sheet';
import { smallButton } from './controls';

export interface SheetTable {
  label: string;
  columns: Schema;
  maxRows: number;
  rows: readonly Settings[];
  replace(rows: readonly Settings[]): void;
}

/** A table as text to copy or paste over, and as a file to save or open. Bad input leaves the table as it is. */
export function sheetPanel(table: SheetTable): HTMLElement {
  const { label, columns, maxRows, rows } = table;
  const text = el('textarea', {
    value: writeSheet(columns, rows, '\t'),
    rows: 6,
    wrap: 'off',
    spellcheck: false,
    ariaLabel: `${label} as text`,
  });
  const outcome = el(
    'div',
    { className: 'takt-hint', role: 'status' },
    'Copy these cells into a spreadsheet, or paste its cells over them.',
  );

  function take(source: string, isGuess = false): void {
    try {
      const sheet = readSheet(source, columns, maxRows);
      table.replace(sheet.rows);
      showRows();
      const notes = [
        `The table now has ${rows.length} row${rows.length === 1 ? '' : 's'}.`,
        sheet.ignored.length > 0 && `Columns that it does not have were left out: ${sheet.ignored.join(', ')}.`,
        sheet.missing.length > 0 && `Columns that were missing have their defaults: ${sheet.missing.join(', ')}.`,
        isGuess && 'The file is not UTF-8, and was read as Windows-1252.',
      ];
      Object.assign(outcome, { className: 'takt-hint', textContent: notes.filter(Boolean).join(' ') });
    } catch (error) {
      Object.assign(outcome, { className: 'takt-refusal', textContent: `${messageOf(error)} The table is unchanged.` });
    }
  }

  let shownText = text.value;
  const showRows = (): string => (text.value = shownText = writeSheet(columns, rows, '\t'));
  // The table may have been edited since, and Done must not pass over what was pasted.
  text.onfocus = (): unknown =>
    text.value === shownText && text.value !== writeSheet(columns, rows, '\t') && showRows();
  text.onchange = (): void => take(text.value);
  text.onpaste = (): unknown => setTimeout(() => take(text.value));

  async function open(): Promise<void> {
    // This much of a larger file is enough to have it refused, in any encoding.
    const bytes = await chooser.files?.[0]?.slice(0, 4 * MAX_SHEET_BYTES + 4).arrayBuffer();
    chooser.value = '';
    if (!bytes) return;
    const decoded = decodeText(new Uint8Array(bytes));
    take(decoded.text, decoded.isGuess);
  }

  function save(): void {
    const href = URL.createObjectURL(
      new Blob([BYTE_ORDER_MARK, writeSheet(columns, rows, ','), '\r\n'], { type: 'text/csv' }),
    );
    el('a', { href, download: `${label.toLowerCase()}.csv` }).click();
    URL.revokeObjectURL(href);
  }

  const chooser = el('input', { type: 'file', accept: '.csv,.tsv,.txt', hidden: true, onchange: () => void open() });
  const buttons = el(
    'div',
    { className: 'takt-buttons' },
    smallButton('folder-open-o', 'Replace the table with a CSV file', () => chooser.click(), 'open CSV'),
    smallButton('download', 'Save the table as a CSV file', save, 'save CSV'),
  );
  return el('div', { className: 'takt-panel' }, text, buttons, outcome, chooser);
}
