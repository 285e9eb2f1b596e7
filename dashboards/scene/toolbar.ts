import type { ScenePart } from '../../nodes/core/scene';
import { clockText, SPEEDS, type TimeReading } from '../../nodes/core/time-control';
import type { SceneRequest } from '../../nodes/hmi/scene';
import { button, el, selectOf, showText, span } from '../common/dom';

export interface ToolbarActions {
  command(request: SceneRequest): void;
  select(name: string): void;
  showLabels(showsAll: boolean): void;
  resetView(): void;
}

/** Time control on the left, the view's own switches on the right. */
export class Toolbar {
  readonly element: HTMLElement;
  private readonly clock = span('takt-clock');
  private readonly speed = selectOf(
    SPEEDS.map((speed) => [String(speed), `×${speed}`]),
    '1',
  );
  private readonly parts = el('select', { ariaLabel: 'Find a part' });
  private readonly pause: HTMLButtonElement;
  private readonly labels: HTMLElement;
  private readonly controls: (HTMLButtonElement | HTMLSelectElement)[];
  private shown = { paused: false, speed: 1 };

  constructor(private readonly actions: ToolbarActions) {
    this.pause = button('Pause', () => actions.command({ action: this.shown.paused ? 'resume' : 'pause' }));
    this.labels = button('Labels', () => this.setLabels(this.labels.ariaPressed !== 'true'));
    this.speed.ariaLabel = 'Speed';
    this.speed.onchange = (): void => actions.command({ action: 'speed', speed: Number(this.speed.value) });
    this.parts.onchange = (): void => {
      actions.select(this.parts.value);
      this.parts.value = '';
    };
    const startOver = button('Start over', () => {
      const question =
        'Reset the plant, and clear its faults, counts, alarms and retained values? Tables and sequences stay.';
      if (window.confirm(question)) actions.command({ action: 'startOver' });
    });
    const step = button('Step', () => actions.command({ action: 'step' }), 'Run one scan');
    this.controls = [this.pause, step, this.speed, startOver];
    const view = [this.parts, this.labels, button('Reset view', () => actions.resetView()), startOver];
    this.element = el(
      'div',
      { className: 'takt-toolbar' },
      el('div', {}, this.pause, step, this.speed, this.clock),
      el('div', {}, ...view),
    );
  }

  setUp(parts: readonly ScenePart[], hasControls: boolean): void {
    const names = parts.map(({ name }) => name).sort();
    this.parts.replaceChildren(
      el('option', { value: '' }, 'Find a part'),
      ...names.map((value) => el('option', { value }, value)),
    );
    for (const control of this.controls) control.hidden = !hasControls;
  }

  setLabels(showsAll: boolean): void {
    this.labels.ariaPressed = String(showsAll);
    this.actions.showLabels(showsAll);
  }

  showTime(time: TimeReading): void {
    const { paused, speed, periodMs, overruns, lostScans, adjustable } = time;
    for (const control of this.controls) control.disabled = !adjustable;
    if (speed !== this.shown.speed) this.speed.value = String(speed);
    if (paused !== this.shown.paused) this.pause.textContent = paused ? 'Resume' : 'Pause';
    this.shown = { paused, speed };
    this.pause.ariaPressed = String(paused);
    showText(this.clock, clockText(time));
    this.clock.title = `Simulated time. Scan period ${periodMs} ms; ${overruns} scans late, ${lostScans} lost.`;
  }
}
