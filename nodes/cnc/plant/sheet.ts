import { roundTo } from '../../core/maths';
import { MARK_SIZE, MAX_MARKS, type SceneMarks } from '../../core/scene';

/** A tool that strays less than this makes a hole, not a cut. */
const SAME_HOLE_MM = 0.1;
const STROKE_MM = 0.8;
const MAX_HOLES = 100_000;

export interface DrilledHole {
  x: number;
  y: number;
  depth: number;
  diameter: number;
}

let sheets = 0;

/** The simulated material, and what tools have done to it. */
export class Sheet implements SceneMarks {
  run = ++sheets;
  values: number[] = [];
  holes: DrilledHole[] = [];
  cutMm = 0;
  /** The hole that a tool is in, or was in last. */
  lastHole: DrilledHole | undefined;
  /** Where the tool came in, or where its cut was last drawn to. */
  private contact: { x: number; y: number; isCutting: boolean } | undefined;

  /** Its marks lie at this height of the scene. */
  constructor(public sceneZ: number) {}

  replace(): void {
    Object.assign(this, new Sheet(this.sceneZ), { lastHole: undefined, contact: undefined });
  }

  /** Whether a tool here takes material away that it has not taken yet. */
  wouldCut(x: number, y: number, depth: number): boolean {
    const { contact, lastHole } = this;
    if (contact?.isCutting) return Math.hypot(x - contact.x, y - contact.y) >= STROKE_MM;
    return !lastHole || !isAt(lastHole, x, y) || depth > lastHole.depth + SAME_HOLE_MM;
  }

  /** A tool is this deep in it. A beam has no depth, and makes no hole. */
  work(x: number, y: number, depth: number | undefined, diameter: number): void {
    const contact = (this.contact ??= { x, y, isCutting: depth === undefined });
    if (!contact.isCutting && isAt(contact, x, y)) return this.deepen(x, y, depth ?? 0, diameter);
    if (
      !contact.isCutting &&
      this.lastHole &&
      this.holes.at(-1) === this.lastHole &&
      isAt(this.lastHole, contact.x, contact.y)
    ) {
      // It was the plunge of a cut.
      this.holes.pop();
      this.lastHole = this.holes.at(-1);
    }
    contact.isCutting = true;
    if (Math.hypot(x - contact.x, y - contact.y) >= STROKE_MM) this.cutTo(x, y, diameter);
  }

  /** No tool is in it any more. */
  leave(x: number, y: number, diameter: number): void {
    const { contact, lastHole } = this;
    if (contact?.isCutting) this.cutTo(x, y, diameter);
    else if (contact && lastHole) this.mark(lastHole.x, lastHole.y, lastHole.x, lastHole.y, lastHole.diameter, true);
    this.contact = undefined;
  }

  private deepen(x: number, y: number, depth: number, diameter: number): void {
    let hole = this.lastHole;
    if (!hole || !isAt(hole, x, y)) {
      hole = this.lastHole = { x, y, depth, diameter };
      if (this.holes.length < MAX_HOLES) this.holes.push(hole);
    }
    hole.depth = Math.max(hole.depth, depth);
    hole.diameter = Math.max(hole.diameter, diameter);
  }

  private cutTo(x: number, y: number, widthMm: number): void {
    const { contact } = this;
    if (!contact) return;
    this.cutMm += Math.hypot(x - contact.x, y - contact.y);
    this.mark(contact.x, contact.y, x, y, widthMm, false);
    [contact.x, contact.y] = [x, y];
  }

  private mark(fromX: number, fromY: number, x: number, y: number, widthMm: number, isHole: boolean): void {
    if (this.values.length >= MAX_MARKS * MARK_SIZE) return;
    this.values.push(...[fromX, fromY, x, y, this.sceneZ, widthMm].map((mm) => roundTo(mm, 2)), Number(isHole));
  }
}

function isAt(place: { x: number; y: number }, x: number, y: number): boolean {
  return Math.hypot(x - place.x, y - place.y) < SAME_HOLE_MM;
}
