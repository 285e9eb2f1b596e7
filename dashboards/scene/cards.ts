import type { Vector2 } from 'three';
import type { ScenePart } from '../../nodes/core/scene';
import type { Keys, KeyView } from '../../nodes/hmi/scene-keys';
import { button, el, mark, showText, span, svg } from '../common/dom';

const BADGE_PX = 18;
const LETTER_PX = 7;

function shortName(part: string): string {
  return part.slice(part.lastIndexOf('.') + 1);
}

class Card {
  readonly element: HTMLElement;
  readonly kind = span('takt-faint');
  readonly line = svg('line');
  readonly badge: SVGElement;
  private readonly note = span('takt-reason');
  private readonly buttons: { index: number; element: HTMLButtonElement }[];

  constructor(
    readonly part: string,
    keys: Keys,
    press: (index: number) => void,
  ) {
    this.buttons = keys.flatMap(({ part: owner, label }, index) => {
      const element = button(label, () => element.ariaDisabled === 'true' || press(index));
      return owner === part ? { index, element } : [];
    });
    const heading = el('div', {}, el('strong', {}, shortName(part)), ' ', this.kind);
    const row = el('div', { className: 'takt-card-keys' }, ...this.buttons.map(({ element }) => element));
    this.element = el('div', { className: 'takt-card', role: 'group', ariaLabel: part }, heading, row, this.note);
    // Seven lines at once would hide the machine.
    this.element.onpointerenter = this.element.onpointerleave = ({ type }): void =>
      mark(this.line, 'shown', type === 'pointerenter');
    const width = Math.max(BADGE_PX, LETTER_PX * (shortName(part).length + 1));
    const outline = { x: -width / 2, y: -BADGE_PX / 2, width, height: BADGE_PX, rx: BADGE_PX / 2 };
    this.badge = svg('g', {}, svg('rect', outline), svg('text', {}, shortName(part)));
  }

  show(views: readonly KeyView[], refusal: string): void {
    let note = '';
    for (const { index, element } of this.buttons) {
      const { isLit = false, reason = '' } = views[index] ?? {};
      element.ariaPressed = String(isLit);
      element.ariaDisabled = String((refusal || reason) !== '');
      element.ariaDescription = refusal || reason;
      note ||= refusal || reason;
    }
    showText(this.note, note);
    this.note.hidden = false;
  }
}

/** The buttons of the parts. They stay put beside the picture, so that none moves from under a finger. */
export class Cards {
  readonly sides: readonly [HTMLElement, HTMLElement];
  readonly leaders = svg('svg', { class: 'takt-leaders', 'aria-hidden': 'true' });
  private readonly cards: Card[];

  constructor(keys: Keys, press: (index: number) => void) {
    this.cards = [...new Set(keys.map(({ part }) => part))].map((part) => new Card(part, keys, press));
    const elements = this.cards.map(({ element }) => element);
    const side = (cards: HTMLElement[]): HTMLElement =>
      el('div', { className: 'takt-cards', hidden: cards.length === 0 }, ...cards);
    this.sides = [side(elements.splice(0, Math.ceil(elements.length / 2))), side(elements)];
    this.leaders.append(...this.cards.map(({ line }) => line), ...this.cards.map(({ badge }) => badge));
  }

  setParts(parts: readonly ScenePart[]): void {
    for (const { part, kind } of this.cards) kind.textContent = parts.find(({ name }) => name === part)?.kind ?? '';
  }

  show(views: readonly KeyView[], refusal: string): void {
    for (const card of this.cards) card.show(views, refusal);
  }

  /** `locate` says where a part is in the picture. */
  lead(locate: (part: string) => Vector2 | undefined): void {
    const picture = this.leaders.getBoundingClientRect();
    for (const { part, element, line, badge } of this.cards) {
      const [at, card] = [locate(part), element.getBoundingClientRect()];
      const isBeside = card.top < picture.bottom;
      badge.style.display = at ? '' : 'none';
      line.style.display = at && isBeside ? '' : 'none';
      if (!at) continue;
      badge.setAttribute('transform', `translate(${at.x} ${at.y})`);
      const ends = {
        x1: card.left < picture.left ? 0 : picture.width,
        y1: card.top + card.height / 2 - picture.top,
        x2: at.x,
        y2: at.y,
      };
      for (const [name, value] of Object.entries(ends)) line.setAttribute(name, value.toFixed(1));
    }
  }
}
