import { el } from '../../../dashboards/common/dom';
import { download } from '../../../dashboards/common/download';
import { describeSheet, sheetChooser } from '../../../dashboards/common/sheets';
import { messageOf } from '../../core/errors';
import type { Schema, Settings } from '../../core/settings';
import { BYTE_ORDER_MARK } from '../../core/text';
import { readSheet, writeSheet } from '../../core/sheet';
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
      Object.assign(outcome, { className: 'takt-hint', textContent: describeSheet(sheet, isGuess) });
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

  const save = (): void =>
    download(`${label.toLowerCase()}.csv`, `${BYTE_ORDER_MARK}${writeSheet(columns, rows, ',')}\r\n`, 'text/csv');
  const chooser = sheetChooser(take);
  const buttons = el(
    'div',
    { className: 'takt-buttons' },
    smallButton('folder-open-o', 'Replace the table with a CSV file', () => chooser.click(), 'open CSV'),
    smallButton('download', 'Save the table as a CSV file', save, 'save CSV'),
  );
  return el('div', { className: 'takt-panel' }, text, buttons, outcome, chooser);
}
