import { remarkText, type Remark } from '../../nodes/cnc/problems';
import { MAX_PROGRAM_LENGTH, TOO_LARGE } from '../../nodes/cnc/program/limits';
import type { ProgramView } from '../../nodes/cnc/views';
import { messageOf } from '../../nodes/core/errors';
import { addStyles, bar, button, el, errorNotice, mainButton, mark, onChange, showText, span } from '../common/dom';
import { clockTime } from '../common/format';
import { sheetChooser } from '../common/sheets';
import { RELAXED_MS, widget, type Link, type Parts } from '../common/widget';
import styles from './cnc-program.css';
import { Lines } from './lines';

/** The dashboard's socket takes a megabyte at once, and a character may need six bytes there. */
const PART_LENGTH = 150_000;

const counted = (count: number, what: string): string =>
  `${count.toLocaleString('en')} ${what}${count === 1 ? '' : 's'}`;

function outcomeOf({ result, progress, lineCount }: ProgramView): string {
  if (!result) return `Checking, ${Math.floor(100 * progress)} %`;
  if (result.errors.length > 0) return `Refused: ${counted(result.errors.length, 'error')}`;
  const holes = result.holes > 0 ? `${counted(result.holes, 'hole')}, ` : '';
  return `${counted(lineCount, 'line')}, ${holes}about ${clockTime(result.seconds)}`;
}

class ProgramEditor implements Parts<ProgramView> {
  readonly element: HTMLElement;
  private readonly lines = new Lines();
  private readonly draft = el('textarea', { hidden: true, spellcheck: false, wrap: 'off', ariaLabel: 'Program' });
  private readonly name = el('strong');
  private readonly outcome = el('span', { className: 'takt-caption', role: 'status' });
  private readonly progress = el('progress', { max: 1 });
  private readonly problem = errorNotice();
  private readonly reason = span('takt-reason');
  private readonly remarks = el('div', { className: 'takt-remarks' });
  private readonly chooser = sheetChooser((text, _isGuess, name) => void this.send(name, text), MAX_PROGRAM_LENGTH, '');
  private readonly open = button(
    'Open',
    () => this.chooser.click(),
    'Open a file of G-code, or an Excellon drill file',
  );
  private readonly edit = button('Edit', () => void this.beginEditing());
  private readonly load = mainButton(
    'Load',
    () => void this.send(this.view?.name || 'typed program', this.draft.value),
  );
  private readonly cancel = button('Cancel', () => this.setEditing(false));
  private view: ProgramView | undefined;
  /** How much of an upload is through. */
  private sentShare: number | undefined;

  private readonly follow = onChange(([, line]: [revision: number, line: number]) => this.lines.reveal(line));
  private readonly listRemarks = onChange(([errors, warnings]: [Remark[], Remark[]]) => {
    const entryOf = (remark: Remark, kind: string): HTMLElement => {
      const entry = el('button', { type: 'button', onclick: () => this.reveal(remark.line) }, remarkText(remark));
      mark(entry, 'remark', kind);
      return entry;
    };
    this.remarks.replaceChildren(
      ...errors.map((each) => entryOf(each, 'error')),
      ...warnings.map((each) => entryOf(each, 'warning')),
    );
  });

  constructor(private readonly link: Link) {
    const { name, outcome, open, edit, load, cancel, reason } = this;
    const heading = bar(el('div', { className: 'takt-title' }, name, outcome), reason, open, edit, load, cancel);
    this.element = el(
      'div',
      { className: 'takt-program' },
      heading,
      this.progress,
      this.problem,
      this.lines.element,
      this.draft,
      this.remarks,
      this.chooser,
    );
    this.setEditing(false);
  }

  query(): object {
    return { firstLine: this.lines.wantedLine };
  }

  show(view: ProgramView): void {
    const { errors = [], warnings = [] } = view.result ?? {};
    this.view = view;
    showText(this.name, view.name || 'Program of the flow');
    this.lines.show(view);
    this.listRemarks([errors, warnings]);
    this.follow([view.revision, view.currentLine || (errors[0]?.line ?? 1)]);
    this.refresh();
  }

  private refresh(): void {
    const { view, sentShare } = this;
    if (!view) return;
    showText(this.outcome, sentShare === undefined ? outcomeOf(view) : `Sending, ${Math.floor(100 * sentShare)} %`);
    this.progress.value = sentShare ?? (view.result ? 0 : view.progress);
    showText(this.reason, this.link.refusalOf('load') || (view.isRunning ? 'A job is running' : ''));
    this.open.disabled = this.load.disabled = !this.reason.hidden || sentShare !== undefined;
    this.edit.disabled = this.open.disabled || !view.isShort;
    this.edit.title = view.isShort ? 'Type or change the program' : 'It is too long to be edited here';
  }

  private setEditing(isEditing: boolean): void {
    for (const each of [this.draft, this.load, this.cancel]) each.hidden = !isEditing;
    for (const each of [this.lines.element, this.open, this.edit]) each.hidden = isEditing;
    showText(this.problem, '');
  }

  private async beginEditing(): Promise<void> {
    try {
      this.draft.value = await this.link.ask<string>({ action: 'source' });
      this.setEditing(true);
      this.reveal(this.view?.result?.errors[0]?.line ?? 1);
    } catch (error) {
      showText(this.problem, messageOf(error));
    }
  }

  private reveal(line: number): void {
    const { draft } = this;
    if (draft.hidden) return this.lines.reveal(line);
    const start = draft.value.split('\n', Math.max(0, line - 1)).reduce((sum, { length }) => sum + length + 1, 0);
    draft.setSelectionRange(start, start);
    draft.focus();
  }

  private async send(name: string, text: string): Promise<void> {
    const upload = performance.now();
    try {
      if (text.length > MAX_PROGRAM_LENGTH) throw new Error(TOO_LARGE);
      let offset = 0;
      for (; offset + PART_LENGTH < text.length; offset += PART_LENGTH) {
        this.sentShare = offset / text.length;
        this.refresh();
        await this.link.ask({ action: 'part', upload, offset, text: text.slice(offset, offset + PART_LENGTH) });
      }
      await this.link.ask({ action: 'load', upload, offset, text: text.slice(offset), name });
      this.setEditing(false);
    } catch (error) {
      showText(this.problem, messageOf(error));
    }
    this.sentShare = undefined;
  }
}

export const mount = widget<object, ProgramView>(RELAXED_MS, (_settings, link) => {
  addStyles('takt-program-styles', styles);
  return new ProgramEditor(link);
});
