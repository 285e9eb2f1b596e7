import { mark, svg } from '../../../../dashboards/common/dom';
import type { BlockReading } from '../../../core/readings';
import { formatValue, UNKNOWN, type Value } from '../../../core/values';
import type { EditorNode } from '../red';
import type { WireMap } from './wire-map';

const PORT_PITCH_PX = 13;
const MAX_TEXT_LENGTH = 16;

/** The editor keeps with each shape what it stands for. */
type Shape<Datum> = SVGGElement & { __data__?: Datum };
type NodeShape = Shape<EditorNode & { w: number; h: number }>;
type WireShape = Shape<{ source?: EditorNode; sourcePort: number }>;

const drawn = new WeakMap<Element, { key: string; marks: SVGGElement }>();

function valueText(value: Value): string {
  const text = formatValue(
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value,
  );
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH - 1)}…` : text;
}

function marksFor({ outputs, badPorts, progress, forced }: BlockReading, width: number, height: number): SVGElement[] {
  const ports = outputs.flatMap((value, port): SVGElement[] => {
    const y = height / 2 + (port - (outputs.length - 1) / 2) * PORT_PITCH_PX;
    if (badPorts?.includes(port)) return [svg('text', { x: width + 8, y: y - 2 }, UNKNOWN)];
    if (value === true)
      return [svg('rect', { class: 'takt-true', x: width - 4, y: y - 4, width: 8, height: 8, rx: 2 })];
    return value === false || value === null ? [] : [svg('text', { x: width + 8, y: y - 2 }, valueText(value))];
  });
  const bar =
    progress === undefined
      ? []
      : [svg('rect', { class: 'takt-progress', x: 31, y: height - 5, width: progress * (width - 38), height: 4 })];
  const badge = forced
    ? [
        svg(
          'g',
          { class: 'takt-forced' },
          svg('rect', { x: 0, y: -15, width: 48, height: 14, rx: 3 }),
          svg('text', { x: 24, y: -4 }, 'FORCED'),
        ),
      ]
    : [];
  return [...ports, ...bar, ...badge];
}

function drawNode(shape: NodeShape, reading: BlockReading | undefined): void {
  const { w = 0, h = 0 } = shape.__data__ ?? {};
  const key = reading ? JSON.stringify([reading, w, h]) : '';
  const before = drawn.get(shape);
  if (key === (before?.key ?? '')) return;
  const marks = before?.marks ?? shape.appendChild(svg('g', { class: 'takt-live' }));
  marks.replaceChildren(...(reading ? marksFor(reading, w, h) : []));
  drawn.set(shape, { key, marks });
}

/** Lights the true wires and writes values at the nodes. With no readings, it clears them. */
export function drawCanvas(map: WireMap, readings: ReadonlyMap<string, BlockReading>): void {
  for (const shape of document.querySelectorAll<NodeShape>('#red-ui-workspace-chart .red-ui-flow-node-group')) {
    const node = shape.__data__;
    // An edited node is no longer the one that runs, and its ports may have moved.
    drawNode(shape, node && !node.changed ? readings.get(map.runtimeId(node.id)) : undefined);
  }
  for (const shape of document.querySelectorAll<WireShape>('#red-ui-workspace-chart .red-ui-flow-link')) {
    const { source, sourcePort = 0 } = shape.__data__ ?? {};
    const drivers = source && !source.changed ? map.driversOf(source, sourcePort) : [];
    mark(
      shape,
      'takt-true',
      drivers.some(([id, port]) => readings.get(id)?.outputs[port] === true),
    );
  }
}
