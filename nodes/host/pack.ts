// All that Node-RED needs only once a flow or a request asks for Taktline.
import type { NodeDef } from 'node-red';
import type { BlockDefinition } from '../core/block';
import { messageOf } from '../core/errors';
import type { Settings } from '../core/settings';
import { BlockNode } from './block-node';
import { serveBrowsing } from './browse-route';
import { catalog, devices } from './catalog';
import { serveChecks } from './check-route';
import { cellNode } from './flow/cell-settings';
import { readDevice } from './flow/reading';
import { splitSecrets, withSecrets } from './flow/secrets';
import { Host } from './host';
import { serveOnlineView } from './online/route';
import { Guard } from './pages/guard';
import { pageNodes } from './pages/nodes';
import { pageRoutes, type PageRoutes } from './pages/routes';
import { expanderFor, type Node, type Red, type SetUp } from './red';

export interface Pack {
  /** By node type. */
  nodes: ReadonlyMap<string, SetUp>;
  routes: PageRoutes;
}

export function openPack(RED: Red): Pack {
  const host = new Host(RED);
  const guard = new Guard(RED, host);

  function addBlock(definition: BlockDefinition, node: Node, saved: NodeDef): void {
    if (splitSecrets(definition, saved) && !host.site.guardsAll)
      node.warn(
        'Its password is still in the flow file. Open the editor and press Deploy, which moves it to the credentials.',
      );
    const complete = withSecrets(definition, saved, node.credentials as Settings | undefined);
    const block = new BlockNode(node, definition, complete, expanderFor(RED, node));
    host.addBlock(block);
    node.on('input', (message, _send, done) => {
      host.deliver(block, message).then(
        () => done(),
        (error: unknown) => done(new Error(messageOf(error))),
      );
    });
  }

  const nodes = pageNodes(RED, host, guard);
  nodes.set(cellNode.type, (node, saved) => host.addCell(node, saved));
  for (const device of devices)
    nodes.set(device.type, (node, saved) => host.addDevice(node, readDevice(device, saved, expanderFor(RED, node))));
  for (const [type, definition] of catalog) nodes.set(type, (node, saved) => addBlock(definition, node, saved));

  serveOnlineView(RED, host);
  serveBrowsing(RED, host);
  serveChecks(RED, host);
  return { nodes, routes: pageRoutes(host, guard) };
}
