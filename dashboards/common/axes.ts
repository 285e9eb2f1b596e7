// The scales that all charts draw.
import { formatValue } from '../../nodes/core/values';
import { svg } from './dom';
import { agoText } from './format';

/** The edges of the area that a chart draws in, in pixels. */
export interface Edges {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** Undefined while the element is too small to draw in. */
export function edgesWithin({ clientWidth, clientHeight }: HTMLElement, marginPx: Edges): Edges | undefined {
  const edges = { ...marginPx, right: clientWidth - marginPx.right, bottom: clientHeight - marginPx.bottom };
  return edges.right > edges.left && edges.bottom > edges.top ? edges : undefined;
}

/** Round values that span these, about this many steps apart. */
export function ticksFor(low: number, high: number, steps: number): number[] {
  const margin = high > low ? 0 : Math.abs(low) / 10 || 1;
  const [from, to] = [low === 0 ? 0 : low - margin, high + margin];
  const rough = (to - from) / steps;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.floor(from / step + 1e-9), Math.ceil(to / step - 1e-9)];
  return Array.from({ length: Math.min(last - first, 2 * steps) + 1 }, (_, index) => (first + index) * step);
}

/** A line across the chart, with its value at the left. */
export function gridLine(
  { left, right }: Edges,
  y: number | string,
  label: number | string,
  look = 'takt-grid',
): SVGElement[] {
  return [
    svg('path', { d: `M${left} ${y}H${right}`, class: look }),
    svg('text', { x: left - 6, y, dy: 4, 'text-anchor': 'end' }, formatValue(label)),
  ];
}

export function textBelow({ bottom }: Edges, x: number | string, text: string, anchor = 'middle'): SVGElement {
  return svg('text', { x, y: bottom + 16, 'text-anchor': anchor }, text);
}

/** For a chart that ends now. */
export function timeAxis(edges: Edges, spanS: number): SVGElement[] {
  const { left, right } = edges;
  return ['start', 'middle', 'end'].map((anchor, index) =>
    textBelow(edges, left + ((right - left) * index) / 2, agoText(spanS * (1 - index / 2)), anchor),
  );
}
