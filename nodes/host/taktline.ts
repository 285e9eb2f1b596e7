// The entry that Node-RED loads. It only claims the node types and the routes, so that an unused pack costs nothing.
import { createRequire } from 'node:module';
import type { NodeDef } from 'node-red';
import type { HostSettings } from './host';
import type { openPack, Pack } from './pack';
import { warnIfDashboardIsMissing } from './pages/dashboard-check';
import type { PageRoutes } from './pages/routes';
import type { Handler, Node, Red } from './red';

// Node-RED creates nodes synchronously, so `import()` would come too late.
const load = createRequire(__filename);

export = function registerTaktline(RED: Red): void {
  warnIfDashboardIsMissing(RED);
  let pack: Pack | undefined;
  const open = (): Pack => (pack ??= (load('./pack') as { openPack: typeof openPack }).openPack(RED));

  // The build lists them, from the catalog.
  for (const { type, credentials } of load('./node-types.json') as { type: string; credentials?: object }[]) {
    const create = function (this: Node, saved: NodeDef): void {
      RED.nodes.createNode(this, saved);
      open().nodes.get(type)?.(this, saved);
    };
    RED.nodes.registerType(type, create, credentials && { credentials });
  }

  const serve =
    (route: keyof PageRoutes): Handler =>
    (...request) =>
      open().routes[route](...request);
  const guard =
    (route: keyof PageRoutes): Handler =>
    (request, response, next) =>
      pack ? pack.routes[route](request, response, next) : next();

  // These must come before the routes of Dashboard 2, which it adds when flows start.
  RED.httpNode.get('/taktline/assets/:file', serve('asset'));
  RED.httpNode.all('/taktline/:page', serve('accountPage'));
  RED.httpNode.get('/taktline/pictures/:id', serve('picture'));
  RED.httpNode.get(/\/_debug\/(?:data|state)store\/([^/]+)\/?$/i, guard('lastMessage'));
  RED.httpNode.use(guard('dashboardPage'));
  // Opening adds the editor's routes, behind this one.
  RED.httpAdmin.use('/taktline', (_request, _response, next) => {
    open();
    next();
  });

  const { taktline } = RED.settings as { taktline?: HostSettings };
  if (taktline?.onHost ?? taktline?.guardsAll) open();
};
