import { Box2, Vector2, Vector3 } from 'three';
import type { SceneFrame, ScenePart } from '../../nodes/core/scene';
import { NO_FAULT } from '../../nodes/core/twin';
import { el } from '../common/dom';
import type { Selection } from './plant';
import type { Stage } from './stage';

const HEIGHT_PX = 19;
/** How far above or below its part a label may go, nearest first. */
const OFFSETS_PX = Array.from({ length: 48 }, (_, n) => (n % 2 === 0 ? -1 : 1) * (16 + 10 * Math.floor(n / 2)));

interface Label {
  part: ScenePart;
  element: HTMLElement;
  widthPx: number;
  /** Faulty or selected: it is placed first, and shown even with labels off. */
  matters: boolean;
}

/** The parts' names, each on a leader line that takes it clear of the machine and of the other labels. */
export class Labels {
  readonly element = el('div', { className: 'takt-labels' });
  showsAll = true;
  private labels: Label[] = [];
  /** What the present arrangement was worked out for. */
  private placedFor = '';

  constructor(private readonly select: (name: string) => void) {}

  setParts(parts: readonly ScenePart[]): void {
    this.labels = parts.map((part) => {
      const element = el('button', { type: 'button', onclick: () => this.select(part.name) }, part.name);
      return { part, element, widthPx: 0, matters: false };
    });
    this.element.replaceChildren(...this.labels.map(({ element }) => element));
    this.placedFor = '';
  }

  update(frame: SceneFrame, selection: Selection): void {
    this.labels.forEach((label, index) => {
      const { active = false, fault = NO_FAULT } = frame.parts[index] ?? {};
      const isSelected = label.part.name === selection;
      label.matters = isSelected || fault !== NO_FAULT;
      label.element.dataset.state =
        fault !== NO_FAULT ? 'faulty' : isSelected ? 'selected' : active ? 'active' : 'idle';
    });
  }

  place(stage: Stage): void {
    const anchors = this.labels.map(({ part, matters }) =>
      matters || this.showsAll ? stage.project(new Vector3(...part.labelAt)) : undefined,
    );
    if (this.placedFor === JSON.stringify(anchors)) return;
    this.placedFor = JSON.stringify(anchors);
    for (const label of this.labels) label.widthPx ||= label.element.offsetWidth;

    const picture = new Box2(new Vector2(), new Vector2(this.element.clientWidth, this.element.clientHeight));
    const machine = stage.silhouette();
    const taken: Box2[] = [];
    const order = [...this.labels.entries()].sort(
      ([, first], [, second]) => Number(second.matters) - Number(first.matters),
    );
    for (const [index, { element, widthPx }] of order) {
      const anchor = anchors[index];
      const spots = anchor && picture.containsPoint(anchor) ? spotsFor(anchor, widthPx, picture) : [];
      const free = spots.filter((spot) => !taken.some((other) => other.intersectsBox(spot)));
      // Zoomed in, the machine fills the picture, and a label has to lie on it.
      const spot = free.find((candidate) => !machine.some((piece) => piece.intersectsBox(candidate))) ?? free[0];
      element.style.visibility = spot ? 'visible' : 'hidden';
      if (!spot || !anchor) continue;
      taken.push(spot);
      const toAnchorPx = anchor.y - spot.min.y;
      Object.assign(element.style, { left: `${Math.round(spot.min.x)}px`, top: `${Math.round(spot.min.y)}px` });
      element.style.setProperty('--leader-left', `${anchor.x - spot.min.x}px`);
      element.style.setProperty('--leader-top', toAnchorPx > 0 ? '100%' : `${toAnchorPx}px`);
      element.style.setProperty('--leader-height', `${toAnchorPx > 0 ? toAnchorPx - HEIGHT_PX : -toAnchorPx}px`);
    }
  }
}

function spotsFor(anchor: Vector2, widthPx: number, picture: Box2): Box2[] {
  const x = Math.min(picture.max.x - widthPx / 2, Math.max(widthPx / 2, anchor.x));
  const size = new Vector2(widthPx, HEIGHT_PX);
  const spots = OFFSETS_PX.map((offsetPx) =>
    new Box2().setFromCenterAndSize(new Vector2(x, anchor.y + offsetPx), size),
  );
  return spots.filter((spot) => spot.min.y >= 0 && spot.max.y <= picture.max.y);
}
