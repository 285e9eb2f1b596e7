import type { WidgetDefinition } from './widget';

export interface PageLink {
  name: string;
  url: string;
}

/** A page named `Manipulator: Manual` is the page Manual of the machine Manipulator. */
export function splitPageName(name: string): { machine: string; page: string } {
  const [machine = '', ...rest] = name.split(':');
  return { machine: machine.trim(), page: rest.join(':').trim() || name };
}

export const pageLinks: WidgetDefinition = {
  type: 'takt-page-links',
  title: 'page links',
  icon: 'ellipsis-h',
  summary: 'A row of links to the dashboard pages of a cell.',
  details: [
    'It lists the pages that have a widget of its cell, and that the user may see. A page named `Manipulator: Manual` shows as Manual, and gives the home page the title Manipulator.',
  ],
  settings: {},
  module: 'page-links',
  height: 0,
  view({ cell, allCells }): Promise<PageLink[]> {
    const widgets = allCells().find((each) => each.cell.name === cell().name)?.widgets ?? [];
    const names = new Map(widgets.map(({ pageUrl, pageName }) => [pageUrl, splitPageName(pageName).page]));
    return Promise.resolve([...names].map(([url, name]) => ({ name, url })));
  },
};
