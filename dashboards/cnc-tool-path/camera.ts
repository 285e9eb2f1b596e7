import { clamp } from '../../nodes/core/maths';

export type Vector = readonly [x: number, y: number, z: number];

const MARGIN_PX = 24;
const MOST_ZOOM = 200;
export const VIEWS = { slanted: { turn: -0.35, tilt: 0.95 }, top: { turn: 0, tilt: 0 } };

/** A parallel projection that keeps a box in view. */
export class Camera {
  pxPerMm = 1;
  angles = VIEWS.slanted;
  private zoom = 1;
  /** On the screen, in mm. */
  private pan = { right: 0, up: 0 };
  private middle = { right: 0, up: 0 };
  private size = { width: 0, height: 0 };

  reset(angles = this.angles): void {
    [this.angles, this.zoom, this.pan] = [angles, 1, { right: 0, up: 0 }];
  }

  zoomBy(factor: number): void {
    this.zoom = clamp(this.zoom * factor, 0.2, MOST_ZOOM);
  }

  /** A drag turns the whole, and shifts what is zoomed in on. */
  drag(rightPx: number, downPx: number): void {
    const { angles, pan, pxPerMm } = this;
    if (this.zoom > 1.01) this.pan = { right: pan.right + rightPx / pxPerMm, up: pan.up - downPx / pxPerMm };
    else this.angles = { turn: angles.turn + rightPx / 150, tilt: clamp(angles.tilt - downPx / 150, 0, Math.PI / 2) };
  }

  frame(min: Vector, max: Vector, width: number, height: number): void {
    const corners = [min, max].flatMap(([x]) =>
      [min, max].flatMap(([, y]) => [min, max].map(([, , z]) => this.flat(x, y, z))),
    );
    const [across, along] = [corners.map(([right]) => right), corners.map(([, up]) => up)];
    const spanOf = (all: number[]): number => Math.max(1, Math.max(...all) - Math.min(...all));
    const middleOf = (all: number[]): number => (Math.max(...all) + Math.min(...all)) / 2;
    this.pxPerMm =
      this.zoom * Math.min((width - 2 * MARGIN_PX) / spanOf(across), (height - 2 * MARGIN_PX) / spanOf(along));
    this.middle = { right: middleOf(across) - this.pan.right, up: middleOf(along) - this.pan.up };
    this.size = { width, height };
  }

  project(x: number, y: number, z: number): [number, number] {
    const { size, middle, pxPerMm } = this;
    const [right, up] = this.flat(x, y, z);
    return [size.width / 2 + (right - middle.right) * pxPerMm, size.height / 2 - (up - middle.up) * pxPerMm];
  }

  private flat(x: number, y: number, z: number): [right: number, up: number] {
    const { turn, tilt } = this.angles;
    const away = x * Math.sin(turn) + y * Math.cos(turn);
    return [x * Math.cos(turn) - y * Math.sin(turn), away * Math.cos(tilt) + z * Math.sin(tilt)];
  }
}
