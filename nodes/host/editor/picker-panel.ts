import { el } from '../../../dashboards/common/dom';
import type { PickerEntry, PickerReply, Settings } from '../../core/settings';
import { smallButton } from './controls';
import { postJson } from './red';

/** A server's tree, fetched a level at a time. Picking an entry adds its row to the table. */
export function pickerPanel(route: string, request: object, add: (row: Settings) => void): HTMLElement {
  function level(parent?: string): HTMLElement {
    const list = el('ul', {}, el('li', { className: 'takt-hint' }, 'Asking the server…'));
    const show = (reply: PickerReply): void => {
      if ('error' in reply) return list.replaceChildren(el('li', { className: 'takt-refusal' }, reply.error));
      const items = reply.entries.map(item);
      list.replaceChildren(
        ...(items.length > 0 ? items : [el('li', { className: 'takt-hint' }, 'Nothing is below it.')]),
      );
    };
    postJson<PickerReply>(route, { ...request, parent }).then(show, () =>
      show({ error: 'Node-RED did not answer. Check that it runs, and that you may deploy.' }),
    );
    return list;
  }

  function item({ label, id, note, row }: PickerEntry): HTMLElement {
    const pick = row && smallButton('plus', `Add ${label}`, () => add(row));
    const type = note !== undefined && el('span', { className: 'takt-type' }, note);
    const branch = el('details', {}, el('summary', { title: id }, pick, label, type));
    branch.addEventListener('toggle', () => branch.append(level(id)), { once: true });
    return el('li', {}, branch);
  }

  return el('div', { className: 'takt-panel takt-tree' }, level());
}
