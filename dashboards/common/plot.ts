import { formatValue } from '../../nodes/core/values';
import styles from './chart.css';
import { addStyles, el, span, svg } from './dom';
import { edgesWithin, gridLine, textBelow, ticksFor } from './axes';

const MARGIN_PX = { left: 58, right: 10, top: 8, bottom: 20 };

/** Null leaves a gap. */
type Values = readonly (number | null)[];

export interface Drawing {
  xs: readonly number[];
  xUnit: string;
  line: Values;
  /** Shaded between its two edges. */
  band?: readonly [Values, Values];
  dots?: readonly (readonly [x: number, y: number])[];
  /** Upright lines. */
  marks?: readonly number[];
  /** Its scale takes in 0. */
  showsZero?: boolean;
}

/** A small chart of one curve, with a caption above it. */
export class Plot {
  readonly element: HTMLElement;
  private readonly caption = span('takt-caption');
  private readonly chart = svg('svg', { role: 'img' });
  private readonly area = el('div', { className: 'takt-plot' }, this.chart);
  private readonly resizes = new ResizeObserver(() => this.draw());
  private drawing: Drawing | undefined;

  constructor() {
    addStyles('takt-chart-styles', styles);
    this.element = el('div', { className: 'takt-curve' }, this.caption, this.area);
    this.resizes.observe(this.area);
  }

  show(caption: string, drawing: Drawing): this {
    this.caption.textContent = this.chart.ariaLabel = caption;
    this.drawing = drawing;
    this.draw();
    return this;
  }

  dispose(): void {
    this.resizes.disconnect();
  }

  private draw(): void {
    const edges = edgesWithin(this.area, MARGIN_PX);
    if (!this.drawing || !edges) return;
    const { left, right, top, bottom } = edges;
    const { xs, xUnit, line, band, dots = [], marks = [], showsZero } = this.drawing;
    const values = [...line, ...(band ?? []).flat(), ...(showsZero ? [0] : [])].filter((value) => value !== null);
    if (values.length === 0) return this.chart.replaceChildren(svg('text', { x: left, y: bottom / 2 }, 'No values'));

    const ticks = ticksFor(Math.min(...values), Math.max(...values), Math.max(2, Math.floor(bottom / 30)));
    const [first = 0, last = 1, low = 0, high = 1] = [xs[0], xs.at(-1), ticks[0], ticks.at(-1)];
    const x = (value: number): string => (left + ((value - first) / (last - first || 1)) * (right - left)).toFixed(1);
    const y = (value: number): string => (bottom - ((value - low) / (high - low || 1)) * (bottom - top)).toFixed(1);
    const pointsOf = (series: Values): string[] =>
      series.flatMap((value, index) => (value === null ? [] : `${x(xs[index] ?? 0)} ${y(value)}`));
    const path = line.map((value, index) =>
      value === null ? '' : `${(line[index - 1] ?? null) === null ? 'M' : 'L'}${x(xs[index] ?? 0)} ${y(value)}`,
    );
    const isShown = (value: number): boolean => value >= first && value <= last;

    this.chart.replaceChildren(
      ...ticks.flatMap((tick) => gridLine(edges, y(tick), tick, tick === 0 && showsZero ? 'takt-cursor' : undefined)),
      ...ticksFor(first, last, Math.max(2, Math.floor((right - left) / 70)))
        .filter(isShown)
        .map((tick) => textBelow(edges, x(tick), `${formatValue(tick)} ${xUnit}`)),
      band
        ? svg('polygon', {
            points: [...pointsOf(band[0]), ...pointsOf(band[1]).reverse()].join(' '),
            class: 'takt-band',
          })
        : '',
      ...marks
        .filter(isShown)
        .map((at) => svg('path', { d: `M${x(at)} ${top}V${bottom}`, class: 'takt-cursor takt-mark' })),
      svg('path', { d: path.join(''), class: 'takt-pen' }),
      ...dots.map(([across, up]) => svg('circle', { cx: x(across), cy: y(up), r: 3, class: 'takt-dot' })),
    );
  }
}
