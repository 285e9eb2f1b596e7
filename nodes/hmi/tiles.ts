import { splitPageName } from './page-links';
import { readout, viewReadout, type ReadoutSettings, type ReadoutView } from './readout';
import { state, viewState, type StateSettings, type StateView } from './state';
import { summaryOf, type CellSummary } from './summary';
import type { CellOverview, WidgetDefinition } from './widget';

export interface Tile extends CellSummary {
  title: string;
  /** Of its first page, if it has one. */
  url: string | undefined;
  states: StateView[];
  figures: (ReadoutView & { label: string })[];
}

/** A widget in error shows that on its own page. */
async function working<T>(views: Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(views)).flatMap((view) => (view.status === 'fulfilled' ? [view.value] : []));
}

async function tileOf({ cell, widgets }: CellOverview): Promise<Tile> {
  const chosen = (type: string): unknown[] =>
    widgets.flatMap((widget) => (widget.type === type && widget.settings.onHome ? widget.settings : []));
  const [summary, states, figures] = await Promise.all([
    summaryOf(cell),
    working((chosen(state.type) as StateSettings[]).map((settings) => viewState(cell, settings))),
    working(
      (chosen(readout.type) as ReadoutSettings[]).map(async (settings) => ({
        label: settings.label || settings.signal,
        ...(await viewReadout(cell, settings)),
      })),
    ),
  ]);
  return {
    ...summary,
    title: splitPageName(widgets[0]?.pageName ?? cell.name).machine,
    url: widgets[0]?.pageUrl,
    states,
    figures,
  };
}

export const tiles: WidgetDefinition = {
  type: 'takt-tiles',
  title: 'cell tiles',
  icon: 'th-large',
  summary: 'Shows a live tile for each running cell on a dashboard page.',
  details: [
    "A tile has the cell's worst alarm, its links and forces, and each state display and readout that has `Home page` ticked. It leads to the cell's first page.",
  ],
  settings: {},
  module: 'tiles',
  height: 0,
  standsAlone: true,
  view: ({ allCells }) => Promise.all(allCells().map(tileOf)),
};
