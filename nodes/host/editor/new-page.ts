// Dashboard 2 takes three dialogs, one within the other, to make a page. A widget's dialog does it with one button.
import { el } from '../../../dashboards/common/dom';
import { mapValues } from '../../core/records';
import { cellNameOf } from '../flow/saved';
import { DASHBOARD_IS_MISSING } from '../pages/dashboard-package';
import { smallButton } from './controls';
import { RED, type EditorNode } from './red';

const FULL_WIDTH = 12;

function configNodes(type: string): EditorNode[] {
  const found: EditorNode[] = [];
  RED.nodes.eachConfig((node) => {
    if (node.type === type) found.push(node);
  });
  return found;
}

/** As Node-RED's own "Add" does it. Returns the id. */
function addConfigNode(type: string, properties: object = {}): string {
  const definition = RED.nodes.getType(type);
  const initial = mapValues(definition?.defaults ?? {}, ({ value }) => structuredClone(value));
  const node = { ...initial, ...properties, id: RED.nodes.id(), type, _def: definition, users: [], changed: true };
  RED.nodes.add(node);
  RED.editor.validateNode(node);
  RED.history.push({ t: 'add', nodes: [node.id], dirty: RED.nodes.dirty() });
  RED.nodes.dirty(true);
  return node.id;
}

/** The wanted name, or that with a number if a page has its path already. */
function freeName(wanted: string): string {
  const paths = new Set(configNodes('ui-page').map(({ path }) => path));
  let name = wanted;
  for (let count = 2; paths.has(`/${name}`); count++) name = `${wanted}-${count}`;
  return name;
}

/** A page with one group, on the dashboard and in the theme that are there already. Returns the group's id. */
function addPage(name: string, path: string): string {
  const [ui, theme] = ['ui-base', 'ui-theme'].map((type) => configNodes(type)[0]?.id ?? addConfigNode(type));
  const order = Math.max(0, ...configNodes('ui-page').map((page) => Number(page.order) || 0)) + 1;
  const page = addConfigNode('ui-page', { name, path, ui, theme, order, layout: 'grid' });
  return addConfigNode('ui-group', { name, page, order: 1, width: FULL_WIDTH, showTitle: false });
}

function nameOfChosenCell(): string {
  const cell = RED.nodes.node(document.querySelector<HTMLSelectElement>('#node-input-cell')?.value ?? '');
  return cellNameOf(cell) ?? '';
}

/** Call it when a dialog has opened. It adds to the row that chooses a dashboard group, if there is one. */
export function offerNewPage(): void {
  const group = document.querySelector('#node-input-group');
  const offer = (...parts: HTMLElement[]): void =>
    group?.closest('.form-row')?.append(el('div', { className: 'takt-new-page' }, ...parts));
  if (!RED.nodes.getType('ui-group') || !(group instanceof HTMLSelectElement)) {
    offer(el('span', { className: 'takt-refusal' }, DASHBOARD_IS_MISSING));
    return;
  }
  const hint = el('span', { className: 'takt-hint', role: 'status' }, 'Or choose a group of a page that you have.');
  const create = (): void => {
    const name = freeName(nameOfChosenCell().replace(/\W+/g, '-') || 'page');
    const title = name.charAt(0).toUpperCase() + name.slice(1);
    group.add(new Option(`[${title}] ${title}`, addPage(title, `/${name}`), true, true));
    group.dispatchEvent(new Event('change'));
    hint.textContent = `After a deploy it is at ${configNodes('ui-base')[0]?.path ?? ''}/${name}.`;
  };
  offer(smallButton('plus', 'Make a page for this widget', create, 'new page'), hint);
}
