import { MAX_SHEET_BYTES, type Sheet } from '../../nodes/core/sheet';
import { decodeText } from '../../nodes/core/text';
import { el } from './dom';

/** A hidden input. Click it to let the user choose a CSV file. */
export function sheetChooser(take: (text: string, isGuess: boolean) => void): HTMLInputElement {
  async function open(): Promise<void> {
    // This much of a larger file is enough to have it refused, in any encoding.
    const bytes = await chooser.files?.[0]?.slice(0, 4 * MAX_SHEET_BYTES + 4).arrayBuffer();
    chooser.value = '';
    if (!bytes) return;
    const { text, isGuess } = decodeText(new Uint8Array(bytes));
    take(text, isGuess);
  }

  const chooser = el('input', {
    type: 'file',
    accept: '.csv,.tsv,.txt,.json',
    hidden: true,
    onchange: () => void open(),
  });
  return chooser;
}

export function describeSheet({ rows, ignored, missing }: Sheet, isGuess: boolean): string {
  const notes = [
    `The table now has ${rows.length} row${rows.length === 1 ? '' : 's'}.`,
    ignored.length > 0 && `Columns that it does not have were left out: ${ignored.join(', ')}.`,
    missing.length > 0 && `Columns that were missing have their defaults: ${missing.join(', ')}.`,
    isGuess && 'The file is not UTF-8, and was read as Windows-1252.',
  ];
  return notes.filter(Boolean).join(' ');
}
