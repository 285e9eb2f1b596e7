import type { ToolPathView } from '../../nodes/hmi/cnc';
import { addStyles, bar, button, el, showText, span } from '../common/dom';
import { clockTime } from '../common/format';
import { widget, type Parts } from '../common/widget';
import { Camera, VIEWS } from './camera';
import styles from './cnc-tool-path.css';
import { Drawing } from './drawing';

const INTERVAL_MS = 100;
const ZOOM_STEP = 1.5;

/** A plain canvas, so that it needs no WebGL beside the 3D scene. */
class ToolPath implements Parts<ToolPathView> {
  readonly element: HTMLElement;
  private readonly canvas = el('canvas', { role: 'img', ariaLabel: 'The tool path' });
  private readonly pen = this.canvas.getContext('2d');
  private readonly tool = el('div', { className: 'takt-tool', hidden: true });
  private readonly scale = span('takt-reason');
  private readonly caption = span('takt-caption');
  private readonly progress = el('progress', { max: 1, ariaLabel: 'Progress of the job' });
  private readonly camera = new Camera();
  private readonly resizes = new ResizeObserver(() => this.redraw());
  private drawing: Drawing | undefined;
  private view: ToolPathView | undefined;
  private held = 0;
  private paintedSerial = 0;
  private animation = 0;

  constructor() {
    const { canvas, camera } = this;
    const changing = (change: () => void) => (): void => {
      change();
      this.redraw();
    };
    const viewButton = (label: string, title: string, change: () => void): HTMLElement =>
      button(label, changing(change), title);
    const heading = bar(
      this.caption,
      viewButton('3D', 'Show all of it, slanted', () => camera.reset(VIEWS.slanted)),
      viewButton('Top', 'Show all of it from above', () => camera.reset(VIEWS.top)),
      viewButton('−', 'Zoom out', () => camera.zoomBy(1 / ZOOM_STEP)),
      viewButton('+', 'Zoom in', () => camera.zoomBy(ZOOM_STEP)),
    );
    const picture = el('div', { className: 'takt-path-picture' }, canvas, this.tool, this.scale);
    this.element = el('div', { className: 'takt-tool-path' }, heading, this.progress, picture);
    canvas.onpointerdown = ({ pointerId }): void => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ pointerId, movementX, movementY }): void => {
      if (canvas.hasPointerCapture(pointerId)) changing(() => camera.drag(movementX, movementY))();
    };
    canvas.onwheel = (event): void => {
      event.preventDefault();
      changing(() => camera.zoomBy(ZOOM_STEP ** (-Math.sign(event.deltaY) / 2)))();
    };
    this.resizes.observe(picture);
  }

  dispose(): void {
    cancelAnimationFrame(this.animation);
    this.resizes.disconnect();
  }

  query(): object {
    return { held: this.held };
  }

  show(view: ToolPathView): void {
    const { picture, revision, share, remainingS, isRunning } = view;
    this.view = view;
    this.progress.value = share;
    const percent = `${Math.floor(100 * share)} %`;
    this.caption.textContent = isRunning
      ? `${percent}, ${clockTime(remainingS)} to go`
      : share === 1
        ? 'Done'
        : share > 0
          ? `Stopped at ${percent}`
          : 'Tool path';
    if (picture) {
      const old = this.drawing;
      [this.drawing, this.held] = [new Drawing(...picture), revision];
      // Each start checks the program again, which must not undo a zoom.
      if (String([old?.min, old?.max]) !== String([this.drawing.min, this.drawing.max])) this.camera.reset();
    }
    if (picture || view.serial < this.paintedSerial) this.redraw();
    else if (this.animation === 0) this.follow();
  }

  private redraw(): void {
    this.animation ||= requestAnimationFrame(() => {
      this.animation = 0;
      const { canvas, pen, drawing, camera } = this;
      if (!pen || !drawing) return;
      const { clientWidth, clientHeight } = canvas;
      [canvas.width, canvas.height] = [clientWidth * devicePixelRatio, clientHeight * devicePixelRatio];
      pen.scale(devicePixelRatio, devicePixelRatio);
      camera.frame(drawing.min, drawing.max, clientWidth, clientHeight);
      showText(this.scale, `Grid ${drawing.paintGrid(pen, camera)} mm`);
      drawing.paint(pen, camera, [0, Infinity], false);
      this.paintedSerial = 0;
      this.follow();
    });
  }

  private follow(): void {
    const { pen, drawing, camera, view } = this;
    if (!pen || !drawing || !view) return;
    if (view.serial > this.paintedSerial) drawing.paint(pen, camera, [this.paintedSerial, view.serial], true);
    this.paintedSerial = view.serial;
    this.tool.hidden = false;
    this.tool.style.translate = camera
      .project(...view.tool)
      .map((px) => `${px.toFixed(1)}px`)
      .join(' ');
  }
}

export const mount = widget<object, ToolPathView>(INTERVAL_MS, () => {
  addStyles('takt-tool-path-styles', styles);
  return new ToolPath();
});
