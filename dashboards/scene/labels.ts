import type { SceneFrame, ScenePart } from '../../nodes/core/scene';
import { NO_FAULT } from '../../nodes/core/twin';
import { el } from '../common/dom';
import type { Selection } from './plant';
import type { Stage } from './stage';

const HEIGHT_PX = 19;

interface Label {
  part: ScenePart;
  element: HTMLElement;
  widthPx: number;
  /** Faulty or selected: it is placed first, and shown even with labels off. */
  matters: boolean;
}

/** The parts' names over the picture. One that would cover another is left out until the user zooms in. */
export class Labels {
  readonly element = el('div', { className: 'takt-labels' });
  showsAll = true;
  private labels: Label[] = [];

  constructor(private readonly select: (name: string) => void) {}

  setParts(parts: readonly ScenePart[]): void {
    this.labels = parts.map((part) => {
      const element = el('button', { type: 'button', onclick: () => this.select(part.name) }, part.name);
      return { part, element, widthPx: 0, matters: false };
    });
    this.element.replaceChildren(...this.labels.map(({ element }) => element));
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
    const taken: { x: number; y: number; widthPx: number }[] = [];
    for (const label of this.labels) label.widthPx ||= label.element.offsetWidth;
    for (const { part, element, widthPx, matters } of this.labels.toSorted(
      (a, b) => Number(b.matters) - Number(a.matters),
    )) {
      const at = matters || this.showsAll ? stage.project(part.labelAt) : undefined;
      const isFree = (y: number): boolean =>
        taken.every(
          (other) =>
            Math.abs(other.y - y) >= HEIGHT_PX || Math.abs(other.x - (at?.x ?? 0)) > (other.widthPx + widthPx) / 2,
        );
      const y = at && [at.y, at.y - HEIGHT_PX].find(isFree);
      element.style.visibility = y === undefined ? 'hidden' : 'visible';
      if (!at || y === undefined) continue;
      taken.push({ x: at.x, y, widthPx });
      element.style.transform = `translate(${Math.round(at.x - widthPx / 2)}px, ${Math.round(y - HEIGHT_PX / 2)}px)`;
    }
  }
}
