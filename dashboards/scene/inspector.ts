import type { SceneItem, ScenePart } from '../../nodes/core/scene';
import { readingText, type SignalReading } from '../../nodes/core/signals';
import { NO_FAULT } from '../../nodes/core/twin';
import type { SceneRequest } from '../../nodes/hmi/scene';
import { button, el, span, symbolButton } from '../common/dom';

/** The card that shows the selected part or item. */
export class Inspector {
  readonly element = el('section', { className: 'takt-inspector', hidden: true, ariaLabel: 'Selection' });
  hasControls = true;
  private readonly signals = el('tbody');
  private faultButtons = new Map<string, HTMLElement>();
  /** Its buttons are rebuilt only when this changes, or a click could fall between two frames. */
  private subject: ScenePart | string | undefined;

  constructor(
    private readonly command: (request: SceneRequest) => void,
    private readonly close: () => void,
  ) {}

  showPart(part: ScenePart, fault: string, signals: readonly SignalReading[]): void {
    if (this.subject !== part) {
      const faults = this.hasControls && part.faults.length > 0 ? [NO_FAULT, ...part.faults] : [];
      const set = (name: string): void => this.command({ action: 'fault', part: part.name, fault: name });
      this.faultButtons = new Map(faults.map((name) => [name, button(name, () => set(name))]));
      const choices = el(
        'div',
        { className: 'takt-faults' },
        span('takt-faint', 'Fault'),
        ...this.faultButtons.values(),
      );
      this.open(part, part.name, part.kind, el('table', {}, this.signals), faults.length > 0 && choices);
    }
    for (const [name, choice] of this.faultButtons) choice.ariaPressed = String(name === fault);
    this.signals.replaceChildren(...signals.map(signalRow));
  }

  showItem({ id, description, removable }: SceneItem): void {
    const subject = [id, description, removable].join();
    const takeAway = button('Take it away', () => this.command({ action: 'takeAway', item: id }));
    if (this.subject !== subject) this.open(subject, description, '', removable && this.hasControls && takeAway);
  }

  hide(): void {
    this.subject = undefined;
    this.element.hidden = true;
  }

  private open(subject: ScenePart | string, title: string, kind: string, ...body: (HTMLElement | false)[]): void {
    const close = symbolButton('×', 'Close', this.close);
    const heading = el('header', {}, el('strong', {}, title), span('takt-faint', kind), close);
    this.subject = subject;
    this.element.hidden = false;
    this.element.replaceChildren(heading, ...body.filter((child) => child !== false));
  }
}

function signalRow(reading: SignalReading): HTMLElement {
  const { name, address, value, quality, forced } = reading;
  const className = value === true && quality === 'good' ? 'takt-on' : '';
  const shown = el('td', { className }, readingText(reading) + (forced ? ' (forced)' : ''));
  return el('tr', {}, el('td', { className: 'takt-faint' }, address), el('td', {}, name), shown);
}
