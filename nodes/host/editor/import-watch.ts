import { el } from '../../../dashboards/common/dom';
import { isRecord } from '../../core/records';
import { RED } from './red';

const SHARED_TYPES = ['ui-base', 'ui-theme'];

/**
 * All examples bring the same dashboard base and theme, so from the second one on Node-RED would report a conflict. If
 * those are all that the editor has already, it keeps its own. Node-RED has no hook before an import.
 */
export function shareDashboardOnImport(): void {
  const importNodes = RED.nodes.import.bind(RED.nodes);
  RED.nodes.import = (nodes, options): unknown => {
    const all = Array.isArray(nodes) ? nodes.filter(isRecord) : [];
    const known = all.filter(({ id }) => RED.nodes.node(String(id)) ?? RED.nodes.workspace(String(id)));
    const isOurs = all.some(({ type }) => String(type).startsWith('takt-'));
    const sharesOnly = isOurs && known.every(({ type }) => SHARED_TYPES.includes(String(type)));
    return importNodes(sharesOnly ? all.filter((node) => !known.includes(node)) : nodes, options);
  };
}

/** "Import copy" gets past Node-RED's report of a conflict, and does not say what two copies of an example do. */
export function warnOfSecondImports(): void {
  const added = new Set<string>();
  let isLoaded = false;

  function check(): void {
    const tabs = RED.nodes.getWorkspaceOrder().flatMap((id) => RED.nodes.workspace(id) ?? []);
    const isOurs = (z: string): boolean => RED.nodes.filterNodes({ z }).some(({ type }) => type.startsWith('takt-'));
    const twin = tabs.find(
      ({ id, label }) => added.has(id) && isOurs(id) && tabs.some((other) => other.id !== id && other.label === label),
    );
    added.clear();
    if (!twin) return;
    const text = `The tab "${twin.label}" is here twice now. Both use the same cell and page, so their signals have two writers. Undo the import, or give the copy a cell and a page of its own.`;
    RED.notify(el('p', {}, text), { type: 'warning', timeout: 20_000 });
  }

  RED.events.on('workspace:clear', () => (isLoaded = false));
  RED.events.on('flows:loaded', () => (isLoaded = true));
  RED.events.on('flows:add', ({ id }) => {
    if (isLoaded && added.add(id).size === 1) setTimeout(check);
  });
}
