// The two charts, which share their time axis.
import { formatValue } from '../../nodes/core/values';
import { STATE, STATES, type StateId } from '../../nodes/energy/states';
import type { HistoryView } from '../../nodes/energy/views';
import { svg } from '../common/dom';
import { gridLine, ticksFor, timeAxis } from '../common/axes';

const LEFT_PX = 96;
const POWER_PX = { top: 8, bottom: 168 };
const LANE_PX = 24;
const MAX_NAME_LETTERS = 13;

/** What the legend calls the look of a state. */
export function lookOf(id: StateId): string {
  const { phase, name } = STATES[id];
  if (phase === 'entering' || phase === 'waking') return 'Moving';
  return id === STATE.savingStay ? 'Saving' : id === STATE.sleepStay ? 'Sleep' : name;
}

function scaleOf({ nowS, spanS }: HistoryView, widthPx: number): (timeS: number) => number {
  return (timeS) => LEFT_PX + Math.max(0, 1 - (nowS - timeS) / spanS) * (widthPx - LEFT_PX);
}

export function drawPower(chart: SVGSVGElement, view: HistoryView, widthPx: number): void {
  const { timesS, meansW, spanS } = view;
  const { top, bottom } = POWER_PX;
  const x = scaleOf(view, widthPx);
  let sumsW = timesS.slice(1).map(() => 0);
  const stacks = meansW.map((layer) => (sumsW = sumsW.map((below, index) => below + Math.max(0, layer[index] ?? 0))));
  const ticks = ticksFor(0, Math.max(1, ...sumsW), 4);
  const highW = ticks.at(-1) ?? 1;
  const y = (powerW: number): number => bottom - (powerW / highW) * (bottom - top);
  const edges = { ...POWER_PX, left: LEFT_PX, right: widthPx };
  const grid = ticks.flatMap((tick) =>
    gridLine(edges, y(tick), highW >= 2000 ? `${formatValue(tick / 1000)} kW` : `${formatValue(tick)} W`),
  );
  const areas = stacks.map((stack, layer) => {
    const steps = stack.map((powerW, index) => `V${y(powerW).toFixed(1)}H${x(timesS[index + 1] ?? 0).toFixed(1)}`);
    return svg('path', { d: `M${x(timesS[0] ?? 0)} ${bottom}${steps.join('')}V${bottom}Z`, 'data-layer': layer });
  });
  chart.setAttribute('height', String(bottom + 22));
  chart.replaceChildren(...grid, ...areas.reverse(), ...timeAxis(edges, spanS));
}

export function drawTimelines(chart: SVGSVGElement, view: HistoryView, widthPx: number): void {
  const x = scaleOf(view, widthPx);
  const lanes = view.timelines.map(({ name, changes }, lane) => {
    const y = lane * LANE_PX;
    const bars = changes.flatMap(([fromS, id], index) => {
      const toS = changes[index + 1]?.[0] ?? view.nowS;
      const title = svg('title', {}, `${id} ${STATES[id].name}, ${(toS - fromS).toFixed(1)} s`);
      const box = { x: x(fromS), y, width: x(toS) - x(fromS), height: LANE_PX - 4 };
      return box.width > 0 ? svg('rect', { ...box, 'data-look': lookOf(id) }, title) : [];
    });
    const label = name.length > MAX_NAME_LETTERS ? `…${name.slice(1 - MAX_NAME_LETTERS)}` : name;
    return svg(
      'g',
      { 'aria-label': name },
      svg('text', { x: LEFT_PX - 6, y: y + 14, 'text-anchor': 'end' }, label),
      ...bars,
    );
  });
  chart.setAttribute('height', String(lanes.length * LANE_PX));
  chart.replaceChildren(...lanes);
}
