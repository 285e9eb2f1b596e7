import { messageOf } from '../../nodes/core/errors';
import { readSheet } from '../../nodes/core/sheet';
import { parseRows, schemaOf, type Column, type TableView } from '../../nodes/core/tables';
import { initialSettings } from '../../nodes/core/settings';
import type { table } from '../../nodes/hmi/table';
import { addStyles, button, el, mark, showText, span } from '../common/dom';
import { downloadCsv } from '../common/download';
import { describeSheet, sheetChooser } from '../common/sheets';
import { RELAXED_MS, widget, type Chosen, type Link, type Parts } from '../common/widget';
import styles from './table.css';

type Content = NonNullable<TableView['content']>;
/** As typed, and so perhaps not valid. */
type DraftRow = Record<string, unknown>;

function headingOf({ name, unit }: Column): string {
  return unit === '' ? name : `${name} (${unit})`;
}

class Table implements Parts<TableView> {
  readonly element: HTMLElement;
  private readonly head = el('tr');
  private readonly body = el('tbody');
  private readonly note = el('div', { className: 'takt-reason', role: 'status' });
  private readonly save = Object.assign(
    button('Save', () => void this.send()),
    { className: 'takt-button takt-main' },
  );
  private readonly discard = button('Discard', () => this.reset(''));
  private readonly add = button('Add row', () => this.addRow());
  private readonly chooser = sheetChooser((text, isGuess) => this.take(text, isGuess));
  private readonly open = button('Import', () => this.chooser.click(), 'Replace the rows with a CSV file');
  private saved: Content & { revision: string } = { revision: '', columns: [], maxRows: 0, rows: [] };
  private rows: DraftRow[] = [];
  /** The revision on which the unsaved edits were made. */
  private editedFrom: string | undefined;
  private refusal = '';

  constructor(
    private readonly label: string,
    private readonly link: Link,
  ) {
    const download = button('Export', () => void this.download(), 'Download the rows as CSV');
    const grid = el('table', { ariaLabel: label }, el('thead', {}, this.head), this.body);
    this.element = el(
      'div',
      { className: 'takt-table' },
      el('div', { className: 'takt-bar' }, span('takt-caption', label), this.open, download, this.chooser),
      el('div', { className: 'takt-rows' }, grid),
      el('div', { className: 'takt-bar' }, this.add, this.note, this.discard, this.save),
    );
  }

  query(): object {
    return { held: this.saved.revision };
  }

  show({ revision, content, current }: TableView): void {
    const refusal = this.link.refusalOf('save');
    const isNew = (content !== undefined && revision !== this.saved.revision) || refusal !== this.refusal;
    this.refusal = refusal;
    if (content) this.saved = { ...content, revision };
    if (isNew && this.editedFrom === undefined) this.reset('');
    else if (isNew)
      this.say('Someone else has changed this table. Export keeps your edits; Discard shows theirs.', true);
    [...this.body.rows].forEach((row, index) =>
      mark(row, 'current', this.editedFrom === undefined && index + 1 === current),
    );
  }

  private reset(note: string): void {
    this.editedFrom = undefined;
    this.rows = this.saved.rows.map((row) => ({ ...row }));
    this.draw();
    this.say(this.refusal === '' ? note : `${this.refusal} to edit`);
  }

  private say(text: string, isError = false): void {
    showText(this.note, text);
    this.note.hidden = false;
    mark(this.note, 'error', isError);
    this.save.disabled = this.discard.disabled = this.editedFrom === undefined;
    this.add.disabled = this.rows.length >= this.saved.maxRows;
    for (const control of [this.save, this.discard, this.add, this.open]) control.hidden = this.refusal !== '';
  }

  private edited(note = 'Not saved yet'): void {
    this.editedFrom ??= this.saved.revision;
    this.say(note);
  }

  private change(rows: DraftRow[], note?: string): void {
    this.rows = rows;
    this.draw();
    this.edited(note);
  }

  private draw(): void {
    const { columns } = this.saved;
    this.head.replaceChildren(
      el('th', {}, 'Row'),
      ...columns.map((column) => el('th', {}, headingOf(column))),
      el('td'),
    );
    this.body.replaceChildren(
      ...this.rows.map((row, index) => {
        const cells = columns.map((column) => el('td', {}, this.inputFor(row, column, index)));
        return el(
          'tr',
          {},
          el('th', { scope: 'row' }, String(index + 1)),
          ...cells,
          el('td', {}, ...this.toolsFor(row, index)),
        );
      }),
    );
  }

  private toolsFor(row: DraftRow, index: number): HTMLElement[] {
    if (this.refusal !== '') return [];
    const others = (): DraftRow[] => this.rows.filter((each) => each !== row);
    const tool = (symbol: string, name: string, rows: () => DraftRow[], focus: number): HTMLButtonElement => {
      const act = (): void => {
        this.change(rows());
        (this.body.rows[focus]?.querySelector<HTMLElement>('button:enabled') ?? this.add).focus();
      };
      return Object.assign(button(symbol, act, name), { ariaLabel: name });
    };
    const up = tool('↑', `Move row ${index + 1} up`, () => others().toSpliced(index - 1, 0, row), index - 1);
    up.disabled = index === 0;
    return [up, tool('×', `Delete row ${index + 1}`, others, -1)];
  }

  private inputFor(row: DraftRow, column: Column, index: number): HTMLInputElement {
    const { name, type } = column;
    const typed = row[name] as string | number | boolean | undefined;
    const input =
      type === 'bool'
        ? el('input', { type: 'checkbox', checked: typed === true, disabled: this.refusal !== '' })
        : el('input', { type: 'text', value: String(typed ?? ''), readOnly: this.refusal !== '' });
    const check = (): void => {
      try {
        parseRows({ columns: [column], maxRows: 1 }, [{ [name]: row[name] }]);
        input.ariaInvalid = 'false';
      } catch {
        input.ariaInvalid = 'true';
      }
    };
    input.ariaLabel = `${name}, row ${index + 1}`;
    mark(input, 'type', type);
    input.oninput = (): void => {
      row[name] = type === 'bool' ? input.checked : input.value;
      check();
      this.edited();
    };
    check();
    return input;
  }

  private addRow(): void {
    this.change([...this.rows, { ...initialSettings(schemaOf(this.saved.columns)) }]);
    this.body.lastElementChild?.querySelector('input')?.focus();
  }

  private take(text: string, isGuess: boolean): void {
    try {
      const sheet = readSheet(text, schemaOf(this.saved.columns), this.saved.maxRows);
      this.change(
        sheet.rows.map((row) => ({ ...row })),
        `${describeSheet(sheet, isGuess)} Not saved yet.`,
      );
    } catch (error) {
      this.say(`${messageOf(error)} The table is unchanged.`, true);
    }
  }

  private download(): Promise<void> {
    const { columns } = this.saved;
    return downloadCsv(this.label, [
      columns.map(headingOf),
      ...this.rows.map((row) => columns.map(({ name }) => row[name])),
    ]);
  }

  private async send(): Promise<void> {
    const { columns } = this.saved;
    try {
      // A saved row may have columns that the table no longer has.
      const rows = parseRows(
        this.saved,
        this.rows.map((row) => Object.fromEntries(columns.map(({ name }) => [name, row[name]]))),
      );
      const { revision } = await this.link.ask<TableView>({ action: 'save', held: this.editedFrom, rows });
      this.saved = { ...this.saved, rows, revision };
      this.reset('Saved');
    } catch (error) {
      this.say(messageOf(error), true);
    }
  }
}

export const mount = widget<Chosen<typeof table>, TableView>(RELAXED_MS, (settings, link) => {
  addStyles('takt-table-styles', styles);
  return new Table(settings.label || settings.table, link);
});
