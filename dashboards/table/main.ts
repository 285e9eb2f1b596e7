import { readSheet } from '../../nodes/core/sheet';
import { headingOf, schemaOf, type TableView } from '../../nodes/core/tables';
import type { table } from '../../nodes/hmi/table';
import { button, span } from '../common/dom';
import { downloadCsv } from '../common/download';
import { describeSheet } from '../common/sheets';
import type { DraftRow } from '../common/table-cell';
import { TableEditor } from '../common/table-editor';
import { RELAXED_MS, widget, type Chosen, type Link } from '../common/widget';

class Table extends TableEditor {
  constructor(label: string, link: Link) {
    super(label, link);
    const download = button('Export', () => void this.download(), 'Download the rows as CSV');
    this.bar.append(span('takt-caption', label), this.open, download);
  }

  protected read(text: string, isGuess: boolean): { rows: readonly DraftRow[]; note: string } {
    const sheet = readSheet(text, schemaOf(this.saved.columns), this.saved.maxRows);
    return { rows: sheet.rows, note: describeSheet(sheet, isGuess) };
  }

  private download(): Promise<void> {
    const { columns } = this.saved;
    return downloadCsv(this.label, [
      columns.map(headingOf),
      ...this.rows.map((row) => columns.map(({ name }) => row[name])),
    ]);
  }
}

export const mount = widget<Chosen<typeof table>, TableView>(
  RELAXED_MS,
  (settings, link) => new Table(settings.label || settings.table, link),
);
