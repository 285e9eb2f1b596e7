import { el, selectOf, span, svg } from '../../../../dashboards/common/dom';
import { toSeconds } from '../../../core/clock';
import { MAX_SCOPE_CHANGES, type ScopeReading } from '../../../core/readings';
import { formatValue, UNKNOWN } from '../../../core/values';
import { MAX_TRACES, type CellQuery } from '../../online/protocol';

const SPANS_S = [0.2, 1, 5, 10, 30, 120];
const LANE = { heightPx: 36, topPx: 17, bottomPx: 33 };
const AXIS_PX = 14;
const MIN_TEXT_PX = 40;
/** Room for a change in the very last scan to show. */
const AFTER_MOMENT_SHARE = 0.1;

type Changes = ScopeReading['traces'][number]['changes'];

/** The timing diagram: every change of the chosen signals, at the scan in which it happened. */
export class Diagram {
  readonly element: HTMLElement;
  private readonly chart = svg('svg', { role: 'img', 'aria-label': 'Timing diagram' });
  private readonly spanS = selectOf(
    SPANS_S.map((seconds) => [String(seconds), `${seconds} s`]),
    '10',
  );
  private readonly hold = el('input', { type: 'checkbox' });
  private readonly traces = new Map<string, { run: string; changes: Changes }>();
  private endUs = 0;
  private moment: { atUs: number; signal: string } | undefined;
  private pointerPx: number | undefined;

  constructor() {
    this.spanS.ariaLabel = 'Span';
    this.spanS.onchange = (): void => this.draw();
    this.chart.onpointermove = this.chart.onpointerleave = ({ type, clientX }): void => {
      this.pointerPx = type === 'pointermove' ? clientX - this.chart.getBoundingClientRect().left : undefined;
      this.draw();
    };
    const bar = el(
      'div',
      { className: 'takt-line' },
      span('takt-grows takt-heading', 'Timing'),
      el('label', {}, this.hold, 'hold'),
      this.spanS,
    );
    this.element = el('section', { className: 'takt-diagram', hidden: true }, bar, el('div', {}, this.chart));
  }

  has(signal: string): boolean {
    return this.traces.has(signal);
  }

  /** False if it is full. */
  toggle(signal: string): boolean {
    if (!this.traces.delete(signal)) {
      if (this.traces.size >= MAX_TRACES) return false;
      this.traces.set(signal, { run: '', changes: [] });
    }
    this.draw();
    return true;
  }

  keepOnly(isKept: (signal: string) => boolean): void {
    for (const signal of this.traces.keys()) if (!isKept(signal)) this.traces.delete(signal);
    this.draw();
  }

  query(): CellQuery['traces'] {
    return [...this.traces].map(([signal, { run, changes }]) => ({ signal, run, afterUs: changes.at(-1)?.[0] ?? -1 }));
  }

  show({ nowUs, traces }: ScopeReading): void {
    if (this.hold.checked) return;
    for (const { signal, run, changes } of traces) {
      const held = this.traces.get(signal);
      if (held)
        this.traces.set(signal, {
          run,
          changes: (run === held.run ? held.changes : []).concat(changes).slice(-MAX_SCOPE_CHANGES),
        });
    }
    this.endUs = nowUs;
    this.draw();
  }

  /** A run that has ended, with the moment and the signal that ended it marked. */
  showMoment(traces: readonly { signal: string; changes: Changes }[], atUs: number, signal: string): void {
    for (const trace of traces) this.traces.set(trace.signal, { run: '', changes: trace.changes });
    this.moment = { atUs, signal };
    this.endUs = atUs;
    this.spanS.prepend(el('option', { value: String(toSeconds(atUs) / (1 - AFTER_MOMENT_SHARE)) }, 'all'));
    this.spanS.selectedIndex = 0;
    this.element.hidden = false;
    // It has no width until it is shown.
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  private draw(): void {
    this.element.hidden = this.traces.size === 0;
    if (this.element.hidden || this.element.clientWidth === 0) return;
    const [width, height] = [this.element.clientWidth - 16, this.traces.size * LANE.heightPx];
    const spanUs = Number(this.spanS.value) * 1e6;
    const { moment } = this;
    const startUs = this.endUs - spanUs * (moment ? 1 - AFTER_MOMENT_SHARE : 1);
    const pointedUs = Math.min(this.endUs, startUs + ((this.pointerPx ?? width) / width) * spanUs);
    const x = (atUs: number): number => Math.max(0, Math.round(((atUs - startUs) / spanUs) * width));
    const lanes = [...this.traces].map(([signal, { changes }], index) => {
      const inView = changes.slice(
        Math.max(
          0,
          changes.findLastIndex(([atUs]) => atUs <= startUs),
        ),
      );
      const pointed = changes.findLast(([atUs]) => atUs <= pointedUs + 1)?.[1];
      return svg(
        'g',
        { transform: `translate(0 ${index * LANE.heightPx})`, class: signal === moment?.signal ? 'takt-culprit' : '' },
        svg('text', { y: 12 }, signal),
        svg(
          'text',
          { x: width, y: 12, 'text-anchor': 'end', class: 'takt-pointed' },
          pointed === undefined ? '' : formatValue(pointed ?? UNKNOWN),
        ),
        ...laneOf(inView, x, width),
      );
    });
    const time = (atUs: number, at: number, anchor: string): SVGElement =>
      svg(
        'text',
        { x: at, y: height + AXIS_PX - 2, 'text-anchor': anchor },
        atUs < 0 ? '' : `${toSeconds(atUs).toFixed(2)} s`,
      );
    const cursor =
      this.pointerPx === undefined ? [] : [svg('path', { d: `M${this.pointerPx} 0V${height}`, class: 'takt-cursor' })];
    if (moment) cursor.push(svg('path', { d: `M${x(moment.atUs)} 0V${height}`, class: 'takt-moment' }));
    this.chart.setAttribute('height', String(height + AXIS_PX));
    this.chart.replaceChildren(...lanes, ...cursor, time(startUs, 0, 'start'), time(pointedUs, width, 'end'));
  }
}

/** Booleans and numbers are steps. A text is written between the marks of its changes. A bad value is a gap. */
function laneOf(changes: Changes, x: (atUs: number) => number, width: number): SVGElement[] {
  const [first] = changes;
  const { topPx, bottomPx } = LANE;
  const known = changes.flatMap(([, value]) => value ?? []);
  if (!first) return [];
  if (typeof known[0] === 'string') {
    const labels = changes.flatMap(([atUs, text], index) => {
      const roomPx = Math.min(width, x(changes[index + 1]?.[0] ?? Infinity)) - x(atUs);
      return roomPx < MIN_TEXT_PX
        ? []
        : svg('text', { x: x(atUs) + 3, y: bottomPx - 4 }, String(text ?? UNKNOWN).slice(0, roomPx / 7));
    });
    const marks = changes.map(([atUs]) => `M${x(atUs)} ${topPx}V${bottomPx}`).join('');
    return [svg('path', { d: `M${x(first[0])} ${bottomPx}H${width}${marks}` }), ...labels];
  }
  const values = typeof known[0] === 'boolean' ? [0, 1] : known.map(Number);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const y = (value: unknown): number =>
    Math.round(bottomPx - ((Number(value) - low) / (high - low || 1)) * (bottomPx - topPx)) || bottomPx;
  const steps = changes.map(([atUs, value], index) => {
    const next = changes[index + 1];
    const start = (changes[index - 1]?.[1] ?? null) === null ? `M${x(atUs)} ` : 'V';
    return value === null ? '' : `${start}${y(value)}H${next ? x(next[0]) : width}`;
  });
  return [svg('path', { d: steps.join('') })];
}
