import type { TrendReading, TrendSample } from '../../nodes/core/readings';
import type { trend } from '../../nodes/hmi/trend';
import { addStyles, bar, el, showText, span, svg } from '../common/dom';
import { csvButton } from '../common/download';
import { roughly } from '../common/format';
import { RELAXED_MS, widget, type Chosen, type Parts } from '../common/widget';
import { edgesWithin, gridLine, ticksFor, timeAxis } from '../common/axes';
import styles from '../common/chart.css';

const MARGIN_PX = { left: 48, right: 8, top: 8, bottom: 20 };

function sampleText(sample: TrendSample | undefined): string {
  if (!sample) return '–';
  const [low, high] = sample.map(roughly);
  return low === high ? String(low) : `${String(low)}…${String(high)}`;
}

class Trend implements Parts<TrendReading | undefined> {
  readonly element: HTMLElement;
  private readonly chart = svg('svg', { role: 'img' });
  private readonly plot = el('div', { className: 'takt-plot' }, this.chart);
  private readonly values: HTMLElement[];
  private readonly resizes = new ResizeObserver(() => this.draw());
  private held: TrendReading = { run: '', end: 0, intervalS: 1, points: [] };
  /** Where the pointer is, whose values the legend then shows. */
  private pointerPx: number | undefined;

  constructor(private readonly settings: Chosen<typeof trend>) {
    const { label, unit, pens } = settings;
    this.values = pens.map(() => el('strong'));
    const legend = pens.map((pen, index) => {
      const swatch = svg(
        'svg',
        { viewBox: '0 0 22 8' },
        svg('path', { d: 'M0 4H22', class: `takt-pen takt-pen-${index}` }),
      );
      return span('', swatch, pen.label || pen.signal, this.values[index]);
    });
    const title = span('takt-caption', [label, unit && `(${unit})`].join(' '));
    const heading = bar(
      title,
      csvButton('CSV', 'Download these points', label || 'trend', () => this.rows()),
    );
    this.element = el(
      'div',
      { className: 'takt-trend' },
      heading,
      this.plot,
      el('div', { className: 'takt-legend' }, ...legend),
    );
    this.chart.ariaLabel = `Trend ${label}`;
    this.plot.onpointermove = this.plot.onpointerdown = ({ clientX }): void =>
      this.pointAt(clientX - this.plot.getBoundingClientRect().left);
    this.plot.onpointerleave = (): void => this.pointAt(undefined);
    this.resizes.observe(this.plot);
  }

  query(): object {
    return { run: this.held.run, after: this.held.end };
  }

  show(reading: TrendReading | undefined): void {
    const { held } = this;
    if (!reading || (reading.run === held.run && reading.end === held.end)) return;
    const follows = reading.run === held.run && reading.end - reading.points.length === held.end;
    const { factor, points, spanS } = this.settings;
    const capacity = Math.min(points, Math.ceil(spanS / reading.intervalS));
    const fresh = reading.points.map((point) =>
      point.map((sample): TrendSample => sample && [sample[0] * factor, sample[1] * factor]),
    );
    this.held = { ...reading, points: [...(follows ? held.points : []), ...fresh].slice(-capacity) };
    this.draw();
  }

  dispose(): void {
    this.resizes.disconnect();
  }

  private pointAt(px: number | undefined): void {
    this.pointerPx = px;
    this.draw();
  }

  private ticks(steps: number): number[] {
    const { scale, min, max } = this.settings;
    if (scale === 'fixed') return [min, (min + max) / 2, max];
    const values = this.held.points.flat(2).filter((value) => value !== null);
    return values.length === 0 ? [0, 1] : ticksFor(Math.min(...values), Math.max(...values), steps);
  }

  private draw(): void {
    const { points, intervalS } = this.held;
    const { spanS, pens } = this.settings;
    const edges = edgesWithin(this.plot, MARGIN_PX);
    if (!edges) return;
    const { left, right, top, bottom } = edges;
    const ticks = this.ticks(Math.max(2, Math.floor(bottom / 36)));
    const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
    const pitchPx = ((right - left) * intervalS) / spanS;
    const x = (index: number): string => (right - (points.length - 1 - index) * pitchPx).toFixed(1);
    const y = (value: number): string =>
      (bottom - Math.min(1, Math.max(0, (value - low) / (high - low || 1))) * (bottom - top)).toFixed(1);

    const grid = ticks.flatMap((tick) => gridLine(edges, y(tick), tick));
    const lines = pens.map((_, pen) =>
      svg('path', {
        d: pathOf(
          points.map((point) => point[pen] ?? null),
          x,
          y,
        ),
        class: `takt-pen takt-pen-${pen}`,
      }),
    );
    const back = Math.round((right - (this.pointerPx ?? right)) / pitchPx);
    const pointed = Math.max(0, points.length - 1 - Math.max(0, back));
    const cursor =
      this.pointerPx === undefined ? [] : [svg('path', { d: `M${x(pointed)} ${top}V${bottom}`, class: 'takt-cursor' })];
    this.chart.replaceChildren(...grid, ...timeAxis(edges, spanS), ...lines, ...cursor);
    this.values.forEach((value, pen) => showText(value, sampleText(points[pointed]?.[pen])));
  }

  private rows(): unknown[][] {
    const { pens } = this.settings;
    const { points, intervalS } = this.held;
    const headings = pens.flatMap((pen) => ['lowest', 'highest'].map((end) => `${pen.label || pen.signal} ${end}`));
    const rows = points.map((point, index) => [
      Number(((index + 1 - points.length) * intervalS).toFixed(6)),
      ...point.flatMap((sample): (number | string)[] => sample ?? ['', '']),
    ]);
    return [['seconds', ...headings], ...rows];
  }
}

/** Through both extremes of each point, the nearer one first, and with a gap where there is none. */
function pathOf(samples: readonly TrendSample[], x: (index: number) => string, y: (value: number) => string): string {
  let last: number | undefined;
  const pieces = samples.map((sample, index) => {
    const move = last === undefined ? 'M' : 'L';
    const isFalling = sample && last !== undefined && last > (sample[0] + sample[1]) / 2;
    const [first, second] = sample ? (isFalling ? sample.toReversed() : sample) : [];
    last = second;
    return first === undefined || second === undefined ? '' : `${move}${x(index)} ${y(first)}V${y(second)}`;
  });
  return pieces.join('');
}

export const mount = widget<Chosen<typeof trend>, TrendReading | undefined>(RELAXED_MS, (settings) => {
  addStyles('takt-chart-styles', styles);
  return new Trend(settings);
});
