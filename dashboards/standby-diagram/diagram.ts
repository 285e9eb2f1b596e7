import { STATES, type StateId } from '../../nodes/energy/states';
import { mark, svg } from '../common/dom';

const [WIDTH, HEIGHT] = [104, 52];
const COLUMNS = [2, 134, 246, 378, 510] as const;
const ROWS = [2, 70, 158, 226] as const;

/** Ready is as tall as the diagram, so that every way to it and from it is straight. */
const BOXES: Record<StateId, [x: number, y: number, width?: number, height?: number]> = {
  0: [COLUMNS[1], ROWS[0], 84, ROWS[3] + HEIGHT - ROWS[0]],
  1: [COLUMNS[0], ROWS[0]],
  2: [COLUMNS[2], ROWS[1]],
  3: [COLUMNS[3], ROWS[1]],
  4: [COLUMNS[4], ROWS[1]],
  5: [COLUMNS[3], ROWS[0]],
  6: [COLUMNS[2], ROWS[2]],
  7: [COLUMNS[3], ROWS[2]],
  8: [COLUMNS[4], ROWS[2]],
  9: [COLUMNS[3], ROWS[3]],
  10: [COLUMNS[0], 114],
  11: [COLUMNS[0], ROWS[3]],
};

const WAYS = {
  operating: ['M134 20H108', 'M106 38H132'],
  saving: ['M218 96H244', 'M350 96H376', 'M482 96H508', 'M562 70V28H484', 'M378 28H220'],
  sleep: ['M218 184H244', 'M350 184H376', 'M482 184H508', 'M562 210V252H484', 'M378 252H220'],
  deeper: ['M562 122V138H298V156'],
  error: ['M134 131H108', 'M106 149H132'],
  off: ['M134 252H108', 'M54 278V296H430V280'],
};

/** The id and the name, in two lines. */
function linesOf(id: number, name: string): string[] {
  const [, first = name, second] = /^(.{8,12}) (.{5,})$/.exec(name) ?? [];
  return second === undefined ? [String(id), name] : [String(id), first, second];
}

export class Diagram {
  readonly element: SVGSVGElement;
  private readonly boxes = new Map<number, SVGElement>();

  constructor() {
    const head = svg(
      'marker',
      { id: 'takt-arrow', viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 6, markerHeight: 6, orient: 'auto' },
      svg('path', { d: 'M0 0L8 4L0 8Z' }),
    );
    for (const [key, [x, y, width = WIDTH, height = HEIGHT]] of Object.entries(BOXES)) {
      const id = Number(key) as StateId;
      const lines = linesOf(id, STATES[id].name).map((line, index, { length }) =>
        svg('text', { x: x + width / 2, y: y + height / 2 + 15 * (index - (length - 1) / 2) + 4.5 }, line),
      );
      this.boxes.set(
        id,
        svg('g', { 'data-phase': STATES[id].phase }, svg('rect', { x, y, width, height, rx: 6 }), ...lines),
      );
    }
    const ways = Object.values(WAYS).flatMap((each) => each.map((d) => svg('path', { d, class: 'takt-way' })));
    this.element = svg(
      'svg',
      { viewBox: '0 0 616 300', role: 'img', class: 'takt-states' },
      head,
      ...ways,
      ...this.boxes.values(),
    );
  }

  show(current: StateId): void {
    for (const [id, box] of this.boxes) mark(box, 'current', id === current);
    this.element.ariaLabel = `State diagram: ${STATES[current].name}`;
  }
}
