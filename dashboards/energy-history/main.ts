import { SPANS_S } from '../../nodes/energy/history';
import { STATE } from '../../nodes/energy/states';
import { DEVICES_PER_PAGE, type HistoryView } from '../../nodes/energy/views';
import chartStyles from '../common/chart.css';
import { addStyles, bar, el, onChange, selectOf, span, svg } from '../common/dom';
import { widget } from '../common/widget';
import { drawPower, drawTimelines, lookOf } from './charts';
import styles from './energy-history.css';

const INTERVAL_MS = 1000;

function legendItem(label: string, look: Readonly<Record<string, string | number>>): HTMLElement {
  return span('', svg('svg', { viewBox: '0 0 22 12' }, svg('rect', { width: 22, height: 12, rx: 2, ...look })), label);
}

export const mount = widget<object, HistoryView>(INTERVAL_MS, () => {
  addStyles('takt-chart-styles', chartStyles);
  addStyles('takt-energy-history-styles', styles);
  const spans = SPANS_S.map(
    (spanS) => [String(spanS), spanS < 3600 ? `${spanS / 60} min` : `${spanS / 3600} h`] as const,
  );
  const spanChooser = Object.assign(selectOf(spans, String(SPANS_S[0])), { ariaLabel: 'Span' });
  const pageChooser = el('select', { ariaLabel: 'Devices of the timeline' });
  const power = svg('svg', { role: 'img', 'aria-label': 'Stacked power' });
  const timelines = svg('svg', { role: 'img', 'aria-label': 'State timeline' });
  const layerLegend = el('div', { className: 'takt-legend' });
  const looks = [...new Set(Object.values(STATE).map(lookOf))].map((look) => legendItem(look, { 'data-look': look }));
  const element = el(
    'div',
    { className: 'takt-energy-history' },
    bar(layerLegend, pageChooser, spanChooser),
    power,
    timelines,
    el('div', { className: 'takt-legend' }, ...looks),
  );
  const nameLayers = onChange((layers: readonly string[]) =>
    layerLegend.replaceChildren(...layers.map((label, layer) => legendItem(label, { 'data-layer': layer }))),
  );
  const offerPages = onChange((count: number) => {
    const pages = Array.from({ length: Math.ceil(count / DEVICES_PER_PAGE) }, (_, page) =>
      el('option', {}, `Devices ${page * DEVICES_PER_PAGE + 1} to ${Math.min(count, (page + 1) * DEVICES_PER_PAGE)}`),
    );
    pageChooser.replaceChildren(...pages);
    pageChooser.hidden = pages.length < 2;
  });
  return {
    element,
    query: () => ({ spanS: Number(spanChooser.value), page: pageChooser.selectedIndex }),
    show(view): void {
      const widthPx = Math.max(200, element.clientWidth);
      nameLayers(view.layers);
      offerPages(view.deviceCount);
      drawPower(power, view, widthPx);
      drawTimelines(timelines, view, widthPx);
    },
  };
});
