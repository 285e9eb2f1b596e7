import type { TraceView } from '../../nodes/motion/guard/registry';
import { bar, el, showText, span } from '../common/dom';
import { csvButton } from '../common/download';
import { Plot } from '../common/plot';
import { RELAXED_MS, widget } from '../common/widget';

type Trip = NonNullable<TraceView['trip']>;

function plotsOf({ timesMs, rule, margin, axes }: Trip): Plot[] {
  const common = { xs: timesMs, xUnit: 'ms', marks: [0] };
  return [
    ...(margin.length > 0 ? [new Plot().show(`Margin of ${rule}`, { ...common, line: margin, showsZero: true })] : []),
    ...axes.map(({ drive, position, low, high }) =>
      new Plot().show(`${drive}, in its reach`, { ...common, line: position, band: [low, high] }),
    ),
  ];
}

function rowsOf({ timesMs, margin, axes }: Trip): unknown[][] {
  const headings = axes.flatMap(({ drive }) => ['position', 'low', 'high'].map((column) => `${drive} ${column}`));
  const columns = [timesMs, margin, ...axes.flatMap(({ position, low, high }) => [position, low, high])];
  return [['ms', 'margin', ...headings], ...timesMs.map((_, row) => columns.map((column) => column[row] ?? ''))];
}

export const mount = widget<object, TraceView>(RELAXED_MS, () => {
  const [title, curves] = [span('takt-caption'), el('div', { className: 'takt-curves' })];
  let [held, plots, rows]: [string, Plot[], unknown[][]] = ['', [], []];
  const save = csvButton('CSV', 'Download this trace', 'trip', () => rows);
  const dispose = (): void => plots.forEach((plot) => plot.dispose());
  return {
    element: el('div', {}, bar(title, save), curves),
    query: () => ({ held }),
    show({ revision, trip }): void {
      if (!trip || revision === held) return;
      dispose();
      [held, plots, rows] = [revision, plotsOf(trip), rowsOf(trip)];
      showText(
        title,
        trip.count === 0 ? 'The guard has not tripped yet.' : `Trip ${trip.count}: ${trip.rule}, at 0 ms`,
      );
      save.hidden = plots.length === 0;
      curves.replaceChildren(...plots.map((plot) => plot.element));
    },
    dispose,
  };
});
