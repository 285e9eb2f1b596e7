import { el, onChange, showText, span } from '../../../../dashboards/common/dom';
import { download } from '../../../../dashboards/common/download';
import { messageOf } from '../../../core/errors';
import type { PinReading } from '../../../core/readings';
import { formatValue, UNKNOWN } from '../../../core/values';
import { COMMAND_ROUTE, type CellQuery, type OnlineCommand, type OnlineView } from '../../online/protocol';
import { askServer } from '../red';
import { Diagram } from './diagram';
import { textButton, type SidebarActions } from './parts';
import { RunPanel } from './run-panel';
import { SignalList } from './signal-list';

const LIVE_KEY = 'taktline-live-values';

function pinRow({ name, isInput, value, isBad, signal }: PinReading): HTMLElement {
  const label = span('takt-grows', span('takt-hint', isInput ? 'in ' : 'out '), name, ' ', span('takt-hint', signal));
  const reading = span('takt-reading', isBad ? `${UNKNOWN} (bad)` : value === null ? '' : formatValue(value));
  reading.toggleAttribute('data-true', value === true && !isBad);
  return el('div', { className: 'takt-line' }, label, reading);
}

/** The sidebar of the online view, for one cell at a time. */
export class Sidebar implements SidebarActions {
  readonly element: HTMLElement;
  /** Whether the canvas shows live values. */
  readonly live = el('input', { type: 'checkbox', checked: localStorage.getItem(LIVE_KEY) !== 'off' });
  private readonly cells = el('select', { ariaLabel: 'Cell', className: 'takt-grows' });
  private readonly notice = el('p', { className: 'takt-hint', role: 'status' });
  private readonly refusal = el('p', { className: 'takt-refusal', role: 'alert', hidden: true });
  private readonly forcedCount = el('button', {
    type: 'button',
    className: 'takt-link takt-grows',
    title: 'List them',
  });
  private readonly releaseAll = textButton('Release all', () => this.command({ action: 'release' }));
  private readonly forces = el('div', { className: 'takt-line takt-forces' }, this.forcedCount, this.releaseAll);
  private readonly pins = el('section', { className: 'takt-pin-values', ariaLabel: 'Pins of the selected node' });
  private readonly run = new RunPanel(this);
  private readonly diagram = new Diagram();
  private readonly signals = new SignalList(this, this.diagram);
  private readonly body: HTMLElement;
  private shown = { name: '', revision: '' };

  private readonly showCells = onChange((names: string[]) => {
    const chosen = this.cells.value;
    this.cells.replaceChildren(...names.map((value) => el('option', { value, selected: value === chosen }, value)));
  });

  private readonly showPins = onChange((pins: PinReading[] | undefined) => {
    this.pins.hidden = !pins;
    this.pins.replaceChildren(span('takt-heading', 'Selected node'), ...(pins ?? []).map(pinRow));
  });

  constructor(readonly reveal: (runtimeId: string) => void) {
    const { signals } = this;
    this.live.onchange = (): void => localStorage.setItem(LIVE_KEY, this.live.checked ? 'on' : 'off');
    this.forcedCount.onclick = (): void => signals.find('is:forced');
    const top = el(
      'section',
      { className: 'takt-line' },
      this.cells,
      el('label', { title: 'Light up true wires, and show values at the nodes' }, this.live, 'live canvas'),
    );
    const parts = [
      this.run.element,
      this.forces,
      el('section', {}, signals.search),
      signals.element,
      this.pins,
      this.diagram.element,
    ];
    this.body = el('div', { hidden: true }, ...parts);
    this.element = el('div', { className: 'takt-online' }, top, this.notice, this.refusal, this.body);
  }

  isOpen(): boolean {
    return this.element.offsetWidth > 0;
  }

  /** Follows the user's selection on the canvas. */
  choose(cellName: string): void {
    if ([...this.cells.options].some(({ value }) => value === cellName)) this.cells.value = cellName;
  }

  query(pinsOf: string): CellQuery {
    return {
      name: this.cells.value,
      revision: this.shown.revision,
      signals: this.signals.shownNames(),
      traces: this.diagram.query(),
      pinsOf,
    };
  }

  /** With no view, `note` says why. Old values are never left standing. */
  show(view: OnlineView | undefined, note: string): void {
    const { cell, mayCommand = false } = view ?? {};
    this.body.hidden = !cell;
    showText(this.notice, view?.cells.length === 0 ? 'No cell runs. Add Taktline blocks, and deploy.' : note);
    if (view) this.showCells(view.cells);
    if (!cell) return;
    const { name, revision, directory, forced } = cell;
    if (directory)
      this.diagram.keepOnly((signal) => name === this.shown.name && directory.some((each) => each.name === signal));
    this.shown = { name, revision };
    this.run.show(cell, mayCommand);
    this.signals.show(cell, mayCommand);
    this.diagram.show(cell.scope);
    this.showPins(cell.pins);
    this.forces.hidden = forced.length === 0;
    this.releaseAll.disabled = !mayCommand;
    showText(this.forcedCount, `${forced.length} ${forced.length === 1 ? 'signal is' : 'signals are'} forced`);
  }

  command(command: OnlineCommand): void {
    const cell = this.shown.name;
    this.refuse('');
    askServer<unknown>(COMMAND_ROUTE, { ...command, cell }).then(
      (result) =>
        command.action === 'saveRecording' && download(`${cell}-run.yaml`, String(result), 'application/yaml'),
      (error: unknown) => this.refuse(messageOf(error)),
    );
  }

  refuse(reason: string): void {
    showText(this.refusal, reason);
  }
}
