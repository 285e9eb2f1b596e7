import type { ControlView } from '../../nodes/hmi/common';
import { el, mark, showText, span } from './dom';

/** A large button that says why it is disabled. It stays in the tab order, so that a keyboard user learns that too. */
export class Key {
  readonly element: HTMLButtonElement;
  private readonly note = span('takt-reason');
  private reason = '';

  constructor(label: string, look: string) {
    this.element = el(
      'button',
      { type: 'button', className: 'takt-key', ariaLabel: label },
      el('strong', {}, label),
      this.note,
    );
    mark(this.element, 'look', look);
  }

  get isEnabled(): boolean {
    return this.reason === '' && !document.body.classList.contains('takt-stale');
  }

  /** `refusal` is for the user's role, and comes first. */
  show({ reading, reason }: ControlView, refusal: string, hint = ''): void {
    this.reason = refusal || reason;
    const note = this.reason || (reading.forced ? 'Forced, so it has no effect' : hint);
    if (note === this.note.textContent && this.element.ariaDisabled !== null) return;
    showText(this.note, note);
    this.element.ariaDisabled = String(this.reason !== '');
    this.element.ariaDescription = note;
  }
}
