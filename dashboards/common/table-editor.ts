import { messageOf } from '../../nodes/core/errors';
import { initialSettings } from '../../nodes/core/settings';
import { readSheet } from '../../nodes/core/sheet';
import { headingOf, parseRows, ROW_NUMBERING, schemaOf, type TableView } from '../../nodes/core/tables';
import { addStyles, bar, button, el, mainButton, mark, showText, symbolButton } from './dom';
import { csvButton } from './download';
import { describeSheet, sheetChooser } from './sheets';
import { cellFor, type DraftRow } from './table-cell';
import styles from './table.css';
import type { Link, Parts } from './widget';

type Content = NonNullable<TableView['content']>;

/** Edits the rows of a cell's table. They stay on the page until Save. A subclass adds its heading and its files. */
export abstract class TableEditor implements Parts<TableView> {
  readonly element: HTMLElement;
  protected readonly bar = bar();
  protected readonly open = button('Import', () => this.chooser.click(), 'Replace the rows with those of a file');
  protected saved: Content & { revision: string } = { revision: '', columns: [], maxRows: 0, rows: [] };
  protected rows: DraftRow[] = [];
  /** Why it cannot be edited now. */
  protected refusal = '';
  private readonly head = el('tr');
  private readonly body = el('tbody');
  private readonly scroller: HTMLElement;
  private readonly note = el('div', { className: 'takt-reason', role: 'status' });
  private readonly save = mainButton('Save', () => void this.send());
  private readonly discard = button('Discard', () => this.reset(''));
  private readonly add = button('Add row', () => this.addRow());
  private readonly chooser = sheetChooser((text, isGuess) => this.take(text, isGuess));
  /** The revision on which the unsaved edits were made. */
  private editedFrom: string | undefined;
  /** What the table asks its user to check. Saving confirms that it was checked. */
  private doubt = '';

  constructor(
    protected readonly label: string,
    private readonly link: Link,
  ) {
    addStyles('takt-table-styles', styles);
    const grid = el('table', { ariaLabel: label }, el('thead', {}, this.head), this.body);
    this.scroller = el('div', { className: 'takt-table-rows' }, grid);
    const foot = bar(this.add, this.note, this.discard, this.save, this.chooser);
    this.element = el('div', { className: 'takt-table' }, this.bar, this.scroller, foot);
  }

  query(): object {
    return { held: this.saved.revision };
  }

  show({ revision, content, current, lock, note }: TableView): void {
    const roleRefusal = this.link.refusalOf('save');
    const refusal = lock || (roleRefusal && `${roleRefusal} to edit`);
    const isNew = (content !== undefined && revision !== this.saved.revision) || refusal !== this.refusal;
    const hasOtherDoubt = note !== this.doubt;
    this.refusal = refusal;
    this.doubt = note;
    if (content) this.saved = { ...content, revision };
    if ((isNew || hasOtherDoubt) && this.editedFrom === undefined) this.reset('');
    else if (isNew && this.editedFrom === revision) this.change(this.rows, refusal || undefined);
    else if (isNew)
      this.say('Someone else has changed this table. Export keeps your edits; Discard shows theirs.', true);
    this.markCurrent(this.editedFrom === undefined ? current - 1 : -1);
  }

  /** Throws for a bad file. Returns its rows, and what to say about them. */
  protected read(text: string, isGuess: boolean): { rows: readonly DraftRow[]; note: string } {
    const sheet = readSheet(text, schemaOf(this.saved.columns), this.saved.maxRows, { needsEvenColumns: true });
    return { rows: sheet.rows, note: describeSheet(sheet, isGuess) };
  }

  protected exportButton(fileName: string): HTMLButtonElement {
    return csvButton('Export', 'Download the rows as CSV', fileName, () => {
      const { columns } = this.saved;
      return [columns.map(headingOf), ...this.rows.map((row) => columns.map(({ name }) => row[name]))];
    });
  }

  /** The rows have changed, saved or not. */
  protected changed?(isSaved: boolean): void;

  /** What its new rows begin with. */
  protected preset?(): DraftRow;

  protected isHidden?(row: DraftRow): boolean;

  /** The heading and the cells of columns that are worked out, not typed. */
  protected derived?(row?: DraftRow): { element: HTMLElement; update(): void };

  /** What Save sends beside the rows. */
  protected extras?(): object;

  protected reset(note: string): void {
    this.editedFrom = undefined;
    this.rows = this.saved.rows.map((row) => ({ ...row }));
    this.draw();
    this.say(this.doubt || this.refusal || note, this.doubt !== '');
  }

  protected edited(note = 'Not saved yet'): void {
    this.editedFrom ??= this.saved.revision;
    this.say(note);
  }

  protected draw(): void {
    const { columns, numbering: { word, first } = ROW_NUMBERING } = this.saved;
    this.add.textContent = `Add ${word.toLowerCase()}`;
    const headings = columns.map((column) => el('th', { className: `takt-${column.type}` }, headingOf(column)));
    this.head.replaceChildren(el('th', {}, word), this.derived?.().element ?? '', ...headings, el('td'));
    this.body.replaceChildren(
      ...this.rows.map((row, index) => {
        const [name, derived] = [`${word.toLowerCase()} ${index + first}`, this.derived?.(row)];
        const edited = (): void => {
          derived?.update();
          this.edited();
        };
        const cells = columns.map((column) => cellFor(row, column, name, this.refusal !== '', edited));
        const tools = el('td', {}, ...(this.refusal === '' ? this.toolsFor(row, index, name) : []));
        return el(
          'tr',
          { hidden: this.isHidden?.(row) ?? false },
          el('th', { scope: 'row' }, String(index + first)),
          derived?.element,
          ...cells,
          tools,
        );
      }),
    );
  }

  private markCurrent(current: number): void {
    [...this.body.rows].forEach((row, index) => {
      const isNew = index === current && !row.hasAttribute('data-current');
      mark(row, 'current', index === current);
      const { scrollTop, clientHeight } = this.scroller;
      const isInView =
        row.offsetTop >= scrollTop + row.offsetHeight && row.offsetTop + row.offsetHeight <= scrollTop + clientHeight;
      if (isNew && !isInView) this.scroller.scrollTop = row.offsetTop - clientHeight / 2;
    });
  }

  private say(text: string, isError = false): void {
    showText(this.note, text);
    this.note.hidden = false;
    mark(this.note, 'error', isError);
    this.discard.disabled = this.editedFrom === undefined;
    this.save.disabled = this.discard.disabled && this.doubt === '';
    this.add.disabled = this.rows.length >= this.saved.maxRows;
    for (const control of [this.save, this.add, this.open]) control.hidden = this.refusal !== '';
    this.discard.hidden = this.refusal !== '' && this.discard.disabled;
    this.changed?.(this.editedFrom === undefined);
  }

  protected change(rows: DraftRow[], note?: string): void {
    this.rows = rows;
    this.draw();
    this.edited(note);
  }

  private toolsFor(row: DraftRow, index: number, name: string): HTMLElement[] {
    const others = (): DraftRow[] => this.rows.filter((each) => each !== row);
    const tool = (symbol: string, title: string, rows: () => DraftRow[], focus: number): HTMLButtonElement => {
      const act = (): void => {
        this.change(rows());
        (this.body.rows[focus]?.querySelector<HTMLElement>('button:enabled') ?? this.add).focus();
      };
      return symbolButton(symbol, title, act, title);
    };
    const up = tool('↑', `Move ${name} up`, () => others().toSpliced(index - 1, 0, row), index - 1);
    const copy = tool('+', `Insert a copy of ${name}`, () => this.rows.toSpliced(index + 1, 0, { ...row }), index + 1);
    up.disabled = index === 0;
    copy.disabled = this.rows.length >= this.saved.maxRows;
    return [up, copy, tool('×', `Delete ${name}`, others, -1)];
  }

  private addRow(): void {
    this.change([...this.rows, { ...initialSettings(schemaOf(this.saved.columns)), ...this.preset?.() }]);
    this.body.lastElementChild?.querySelector('input')?.focus();
  }

  private take(text: string, isGuess: boolean): void {
    try {
      const { rows, note } = this.read(text, isGuess);
      this.change(
        rows.map((row) => ({ ...row })),
        `${note} Not saved yet.`,
      );
    } catch (error) {
      this.say(`${messageOf(error)} The table is unchanged.`, true);
    }
  }

  private async send(): Promise<void> {
    const { columns } = this.saved;
    try {
      // A saved row may have columns that the table no longer has.
      const known = this.rows.map((row) => Object.fromEntries(columns.map(({ name }) => [name, row[name]])));
      const held = this.editedFrom ?? this.saved.revision;
      const request = { ...this.extras?.(), action: 'save', held, rows: parseRows(this.saved, known) };
      const { revision, content } = await this.link.ask<TableView>(request);
      this.saved = { ...this.saved, ...content, revision };
      this.doubt = '';
      this.reset('Saved');
    } catch (error) {
      this.say(messageOf(error), true);
    }
  }
}
