import { el, mark, showText, span } from '../../../../dashboards/common/dom';
import { readingText, type NodeReference, type SignalInfo, type SignalReading } from '../../../core/signals';
import { VALUE_TYPES } from '../../../core/values';
import { MAX_SIGNALS_SHOWN, MAX_TRACES, type CellView } from '../../online/protocol';
import { smallButton } from '../controls';
import type { Diagram } from './diagram';
import { textButton, type SidebarActions } from './parts';

interface Row {
  element: HTMLElement;
  value: HTMLElement;
  release: HTMLElement;
}

/** A cell's signals with their values. A row opens to show its writer and readers, and to force it. */
export class SignalList {
  readonly search = el('input', {
    type: 'search',
    placeholder: 'Search signals and addresses',
    ariaLabel: 'Search signals',
  });
  readonly element = el('div', { className: 'takt-signals' });
  private directory: readonly SignalInfo[] = [];
  private rows = new Map<string, Row>();
  private readonly opened = new Set<string>();
  private forced: readonly string[] = [];
  private mayCommand = false;

  constructor(
    private readonly actions: SidebarActions,
    private readonly diagram: Diagram,
  ) {
    this.search.oninput = (): void => this.draw();
  }

  shownNames(): string[] {
    return [...this.rows.keys()];
  }

  find(text: string): void {
    this.search.value = text;
    this.draw();
  }

  show({ directory, signals, forced }: CellView, mayCommand: boolean): void {
    const isRefiltered = this.search.value.includes('is:forced') && forced.join() !== this.forced.join();
    const isNew = directory !== undefined || mayCommand !== this.mayCommand;
    Object.assign(this, { forced, mayCommand });
    if (directory)
      this.directory = directory.toSorted((first, second) =>
        first.name.localeCompare(second.name, 'en', { numeric: true }),
      );
    if (isNew || isRefiltered) this.draw();
    for (const reading of signals) this.showValue(reading);
  }

  private showValue(reading: SignalReading): void {
    const { name, value, quality, forced } = reading;
    const row = this.rows.get(name);
    if (!row) return;
    showText(row.value, readingText(reading));
    mark(row.value, 'true', value === true && quality === 'good');
    mark(row.element, 'forced', forced);
    row.release.hidden = !forced;
  }

  private draw(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    const found = this.directory.filter(({ name, address }) => {
      const text = `${name} ${address}`.toLowerCase();
      return words.every((word) => (word === 'is:forced' ? this.forced.includes(name) : text.includes(word)));
    });
    const more = found.length - MAX_SIGNALS_SHOWN;
    const note = more > 0 ? `${more} more. Search to narrow the list.` : found.length === 0 ? 'No signal matches.' : '';
    this.rows = new Map(found.slice(0, MAX_SIGNALS_SHOWN).map((signal) => [signal.name, this.rowFor(signal)]));
    this.element.replaceChildren(
      ...[...this.rows.values()].map(({ element }) => element),
      el('p', { className: 'takt-hint' }, note),
    );
  }

  private rowFor(signal: SignalInfo): Row {
    const { name, address, type, retain, writer, readers } = signal;
    const value = span('takt-reading', this.rows.get(name)?.value.textContent ?? '');
    const release = Object.assign(
      textButton('Release', () => this.actions.command({ action: 'release', signal: name })),
      { hidden: true },
    );
    const trace = smallButton('line-chart', `Timing diagram of ${name}`, () => {
      if (!this.diagram.toggle(name))
        this.actions.refuse(`The diagram takes ${MAX_TRACES} signals. Take one out first.`);
      trace.ariaPressed = String(this.diagram.has(name));
    });
    trace.ariaPressed = String(this.diagram.has(name));
    const facts = el(
      'dl',
      {},
      ...fact('Type', `${VALUE_TYPES[type]}${retain ? ', retained' : ''}`),
      ...fact('Writer', writer ? this.linkTo(writer) : `none; the ${signal.role} role may set it`),
      ...fact('Readers', ...(readers.length > 0 ? readers.map((reader) => this.linkTo(reader)) : ['none'])),
    );
    const summary = el('summary', {}, span('takt-grows', name, ' ', span('takt-hint', address)), value);
    const details = el('details', { open: this.opened.has(name) }, summary, facts, this.forcing(signal, release));
    details.ontoggle = (): unknown => (details.open ? this.opened.add(name) : this.opened.delete(name));
    return {
      element: el('div', { className: 'takt-signal', role: 'group', ariaLabel: name }, details, trace),
      value,
      release,
    };
  }

  private forcing({ name, type }: SignalInfo, release: HTMLElement): HTMLElement {
    if (!this.mayCommand) return el('p', { className: 'takt-hint' }, 'Forcing needs the service role.');
    const force = (value: unknown): void => this.actions.command({ action: 'force', signal: name, value });
    const input = el('input', { type: 'text', ariaLabel: 'Value to force' });
    input.onkeydown = ({ key }): void => {
      if (key === 'Enter') force(input.value);
    };
    const controls =
      type === 'bool'
        ? [true, false].map((value) => textButton(`Force ${String(value)}`, () => force(value)))
        : [input, textButton('Force', () => force(input.value))];
    return el('div', { className: 'takt-line' }, ...controls, release);
  }

  private linkTo({ id, label }: NodeReference): HTMLElement {
    return el('button', { type: 'button', className: 'takt-link', onclick: () => this.actions.reveal(id) }, label);
  }
}

function fact(term: string, ...content: (HTMLElement | string)[]): HTMLElement[] {
  return [el('dt', {}, term), el('dd', {}, ...content)];
}
