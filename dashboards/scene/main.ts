import { messageOf } from '../../nodes/core/errors';
import type { ScenePart } from '../../nodes/core/scene';
import { NO_FAULT } from '../../nodes/core/twin';
import type { SceneRequest, SceneView } from '../../nodes/hmi/scene';
import { addStyles, el, showText } from '../common/dom';
import { Link, type Mounted, type Socket } from '../common/link';
import { Inspector } from './inspector';
import { Labels } from './labels';
import { Plant, type Selection } from './plant';
import styles from './scene.css';
import { Stage } from './stage';
import { Toolbar } from './toolbar';

const FRAME_INTERVAL_MS = 50;
/** A glide outlasts the usual gap between frames a little, so motion does not stall when one is late. */
const GLIDE_STRETCH = 1.25;
const MAX_GLIDE_MS = 300;
/** A pointer that moved further was orbiting, not clicking. */
const CLICK_SLOP_PX = 5;
const NOTICE_MS = 5000;

/** The 3D view of any cell's plant. It knows shapes and joints, and no particular machine. */
class SceneWidget implements Mounted {
  private readonly stage = new Stage();
  private readonly labels = new Labels((name) => this.select(name));
  private readonly inspector = new Inspector(
    (request) => this.command(request),
    () => this.select(undefined),
  );
  private readonly toolbar = new Toolbar({
    command: (request) => this.command(request),
    select: (name) => this.select(name),
    resetView: () => this.stage.resetView(),
    showLabels: (showsAll) => {
      this.labels.showsAll = showsAll;
      this.stage.stale = true;
    },
  });
  private readonly notice = el('div', { className: 'takt-notice', role: 'alert', hidden: true });
  private readonly incident = el('div', { className: 'takt-incident', role: 'status', hidden: true });
  private readonly resizes: ResizeObserver;
  private plant: Plant | undefined;
  private parts: readonly ScenePart[] = [];
  private selection: Selection;
  private revision = '';
  private layoutJson = '';
  private frameJson = '';
  private glide = { startMs: 0, durationMs: FRAME_INTERVAL_MS, done: true };
  private refusal = { text: '', untilMs: 0 };
  private animation = 0;

  constructor(
    root: HTMLElement,
    private readonly link: Link<SceneRequest>,
  ) {
    const { canvas } = this.stage;
    const picture = el(
      'div',
      { className: 'takt-picture' },
      canvas,
      this.labels.element,
      this.incident,
      this.inspector.element,
      this.notice,
    );
    root.append(el('div', { className: 'takt-widget takt-scene' }, picture, this.toolbar.element));
    this.resizes = new ResizeObserver(() => this.stage.resize(picture.clientWidth, picture.clientHeight));
    this.resizes.observe(picture);
    canvas.onpointerdown = (down): void => {
      canvas.onclick = ({ offsetX, offsetY, clientX, clientY }): void => {
        if (Math.hypot(clientX - down.clientX, clientY - down.clientY) < CLICK_SLOP_PX)
          this.select(this.stage.pick(offsetX, offsetY));
      };
    };
    void link.poll(
      FRAME_INTERVAL_MS,
      () => this.refresh(),
      (text) => this.showNotice(text),
    );
    this.draw();
  }

  dispose(): void {
    cancelAnimationFrame(this.animation);
    this.resizes.disconnect();
    this.link.dispose();
    this.stage.dispose();
  }

  private async refresh(): Promise<void> {
    const { selection, revision } = this;
    const signals = this.parts.find(({ name }) => name === selection)?.signals ?? [];
    const view = await this.link.ask<SceneView>({ action: 'view', revision, signals });
    if (view.setup) this.setUp(view.setup);
    this.revision = view.revision;
    this.toolbar.showTime(view.time);
    if (selection === this.selection) this.inspect(view);
    showText(this.incident, view.frame.incidents[0] ?? '');

    const frameJson = JSON.stringify([view.frame, this.selection]);
    if (frameJson === this.frameJson) return;
    this.frameJson = frameJson;
    this.plant?.aimAt(view.frame, this.selection);
    this.labels.update(view.frame, this.selection);
    const nowMs = performance.now();
    const gapMs = Math.min(MAX_GLIDE_MS, (nowMs - this.glide.startMs) * GLIDE_STRETCH);
    this.glide = { startMs: nowMs, durationMs: (this.glide.durationMs + gapMs) / 2, done: false };
  }

  private setUp(setup: NonNullable<SceneView['setup']>): void {
    // Most deploys change the control and leave the plant as it is.
    if (this.layoutJson === JSON.stringify(setup)) return;
    this.layoutJson = JSON.stringify(setup);
    this.frameJson = '';
    this.parts = setup.layout.parts;
    this.plant = new Plant(setup.layout);
    this.stage.show(this.plant);
    this.labels.setParts(this.parts);
    this.inspector.hasControls = setup.settings.controls;
    this.toolbar.setUp(this.parts, setup.settings.controls);
    this.toolbar.setLabels(setup.settings.labels);
  }

  private inspect({ frame, signals }: SceneView): void {
    const index = this.parts.findIndex(({ name }) => name === this.selection);
    const [part, item] = [this.parts[index], frame.items.find(({ id }) => id === this.selection)];
    if (part) this.inspector.showPart(part, frame.parts[index]?.fault ?? NO_FAULT, signals);
    else if (item) this.inspector.showItem(item);
    else this.inspector.hide();
  }

  private select(selection: Selection): void {
    this.selection = selection;
  }

  private command(request: SceneRequest): void {
    this.link.ask(request).catch((error: unknown) => {
      this.refusal = { text: messageOf(error), untilMs: performance.now() + NOTICE_MS };
    });
  }

  private showNotice(error: string): void {
    const isEmpty = this.plant !== undefined && this.parts.length === 0;
    const refusal = performance.now() < this.refusal.untilMs ? this.refusal.text : '';
    showText(
      this.notice,
      error || refusal || (isEmpty ? 'This cell has no plant. Add plant nodes to it, and deploy.' : ''),
    );
  }

  private draw(): void {
    this.animation = requestAnimationFrame(() => this.draw());
    if (!this.glide.done) {
      const share = Math.min(1, (performance.now() - this.glide.startMs) / this.glide.durationMs);
      this.plant?.glide(share);
      this.glide.done = share === 1;
    } else if (!this.stage.stale) {
      return;
    }
    this.stage.render();
    this.labels.place(this.stage);
  }
}

export function mount(root: HTMLElement, socket: Socket, widgetId: string): Mounted {
  addStyles('takt-scene-styles', styles);
  const link = new Link<SceneRequest>(socket, widgetId);
  try {
    return new SceneWidget(root, link);
  } catch (error) {
    const text = `The 3D view cannot start (${messageOf(error)}). Switch WebGL on in this browser.`;
    root.replaceChildren(el('div', { className: 'takt-widget takt-notice' }, text));
    return link;
  }
}
