import { el } from '../../../dashboards/common/dom';
import { RED } from './red';

/**
 * Node-RED says "already exists" for any example that has a page, since they share one dashboard. So that alone does
 * not tell a user that the example itself is there twice.
 */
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
