import type { PlanView } from '../../nodes/energy/views';
import { bar, el, onChange, span } from '../common/dom';
import { csvButton } from '../common/download';
import { listing } from '../common/listing';
import { widget } from '../common/widget';

const INTERVAL_MS = 500;

export const mount = widget<object, PlanView>(INTERVAL_MS, () => {
  const chooser = el('select', { ariaLabel: 'Break' });
  const tables = el('div');
  let shownRows: PlanView['slots'] = [];
  const save = csvButton('CSV', 'Download the plan of this break', 'plan', () => shownRows);
  chooser.style.maxWidth = '100%';
  const offer = onChange((titles: readonly string[]) =>
    chooser.replaceChildren(...titles.map((title) => el('option', {}, title))),
  );
  return {
    element: el('div', {}, bar(chooser, span('takt-caption'), save), tables),
    query: () => ({ breakIndex: chooser.selectedIndex }),
    show: onChange(({ titles, slots, totals }) => {
      offer(titles);
      shownRows = slots;
      tables.replaceChildren(listing(slots, 5), listing(totals, 1));
    }),
  };
});
