import { messageOf } from '../../nodes/core/errors';
import type { SceneLayout, ScenePart } from '../../nodes/core/scene';
import { NO_FAULT } from '../../nodes/core/twin';
import type { scene, SceneRequest, SceneView } from '../../nodes/hmi/scene';
import { addStyles, el, showText } from '../common/dom';
import { FASTEST_MS } from '../common/poller';
import { widget, type Chosen, type Link, type Parts } from '../common/widget';
import { Cards } from './cards';
import { Inspector } from './inspector';
import { Labels } from './labels';
import { Plant, type Selection } from './plant';
import styles from './scene.css';
import { Stage } from './stage';
import { Toolbar } from './toolbar';

/** A glide outlasts the usual gap between frames a little, so motion does not stall when one is late. */
const GLIDE_STRETCH = 1.25;
const MAX_GLIDE_MS = 300;
/** A pointer that moved further was orbiting, not clicking. */
const CLICK_SLOP_PX = 5;

/** The 3D view of any cell's plant. It knows shapes and joints, and no particular machine. */
class SceneWidget implements Parts<SceneView> {
  readonly element: HTMLElement;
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
  private readonly absence = el('p', { className: 'takt-absence takt-faint', hidden: true });
  private readonly incident = el('div', { className: 'takt-incident', role: 'status', hidden: true });
  private readonly cards: Cards;
  private readonly resizes: ResizeObserver;
  private plant: Plant | undefined;
  private parts: readonly ScenePart[] = [];
  private selection: Selection;
  /** Whose signals the last query asked for. */
  private askedFor: Selection;
  private layoutJson = '';
  private frameJson = '';
  private glide = { startMs: 0, durationMs: FASTEST_MS, done: true };
  private animation = 0;

  constructor(
    private readonly settings: Chosen<typeof scene>,
    private readonly link: Link,
  ) {
    const { canvas } = this.stage;
    this.cards = new Cards(settings.keys, (key) => void link.command({ action: 'press', key }));
    const picture = el(
      'div',
      { className: 'takt-picture' },
      canvas,
      this.labels.element,
      this.incident,
      this.inspector.element,
      this.absence,
    );
    canvas.after(this.cards.leaders);
    const stand = el('div', { className: 'takt-stand' }, this.cards.sides[0], picture, this.cards.sides[1]);
    this.element = el('div', { className: 'takt-scene' }, stand, this.toolbar.element);
    this.toolbar.setLabels(settings.labels);
    this.resizes = new ResizeObserver(() => this.stage.resize(picture.clientWidth, picture.clientHeight));
    this.resizes.observe(picture);
    canvas.onpointerdown = (down): void => {
      canvas.onclick = ({ offsetX, offsetY, clientX, clientY }): void => {
        if (Math.hypot(clientX - down.clientX, clientY - down.clientY) < CLICK_SLOP_PX)
          this.select(this.stage.pick(offsetX, offsetY));
      };
    };
    this.draw();
  }

  dispose(): void {
    cancelAnimationFrame(this.animation);
    this.resizes.disconnect();
    this.stage.dispose();
  }

  query(): object {
    this.askedFor = this.selection;
    const signals = this.parts.find(({ name }) => name === this.selection)?.signals ?? [];
    return { signals, marksRun: this.plant?.marks.run, marksLength: this.plant?.marks.length };
  }

  show(view: SceneView): void {
    if (view.layout) this.setUp(view.layout, view.absence ?? '');
    this.toolbar.showTime(view.time);
    this.cards.show(view.keys, this.link.refusalOf('press'));
    if (this.askedFor === this.selection) this.inspect(view);
    showText(this.incident, view.frame.incidents[0] ?? '');

    if (view.marks) this.plant?.marks.add(view.marks);
    this.stage.stale ||= view.marks !== undefined;

    const frameJson = JSON.stringify([view.frame, this.selection]);
    if (frameJson === this.frameJson) return;
    this.frameJson = frameJson;
    this.plant?.aimAt(view.frame, this.selection);
    this.labels.update(view.frame, this.selection);
    const nowMs = performance.now();
    const gapMs = Math.min(MAX_GLIDE_MS, (nowMs - this.glide.startMs) * GLIDE_STRETCH);
    this.glide = { startMs: nowMs, durationMs: (this.glide.durationMs + gapMs) / 2, done: false };
  }

  private setUp(layout: SceneLayout, absence: string): void {
    showText(this.absence, absence);
    const hasControls = this.settings.controls && this.link.refusalOf('fault') === '';
    this.inspector.hasControls = hasControls;
    this.toolbar.setUp(layout.parts, hasControls);
    // Most deploys change the control and leave the plant as it is.
    if (this.layoutJson === JSON.stringify(layout)) return;
    this.layoutJson = JSON.stringify(layout);
    this.frameJson = '';
    this.parts = layout.parts;
    this.plant = new Plant(layout);
    this.stage.show(this.plant);
    this.labels.setParts(this.parts);
    this.cards.setParts(this.parts);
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
    void this.link.command(request);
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
    this.cards.lead((name) => {
      const anchor = this.plant?.anchorOf(name);
      return anchor && this.stage.project(anchor);
    });
  }
}

export const mount = widget<Chosen<typeof scene>, SceneView>(FASTEST_MS, (settings, link) => {
  addStyles('takt-scene-styles', styles);
  try {
    return new SceneWidget(settings, link);
  } catch (error) {
    const text = `The 3D view cannot start (${messageOf(error)}). Switch WebGL on in this browser.`;
    return { element: el('div', { className: 'takt-notice' }, text), show: () => undefined };
  }
});
