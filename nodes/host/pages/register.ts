import fs from 'node:fs';
import path from 'node:path';
import type { NodeDef } from 'node-red';
import { InputError, messageOf, problemOf } from '../../core/errors';
import { widgets } from '../../hmi';
import { pageAccess } from '../../hmi/page-access';
import type { WidgetDefinition } from '../../hmi/widget';
import { readSettings } from '../flow/reading';
import type { SavedSettings } from '../flow/saved';
import type { Host } from '../host';
import { expanderFor, nodeById, type Node, type Red } from '../red';
import { template, type Group } from './dashboard';
import { DASHBOARD_IS_MISSING, DASHBOARD_PACKAGE } from './dashboard-package';
import { Guard, UNGUARDED } from './guard';
import { Pictures } from './pictures';
import { serveRoutes } from './routes';
import { showError, WidgetNode, type SavedWidget } from './widget-node';

/** Node-RED loads nodes from the user folder and from beside itself. npm puts a peer beside this pack. */
function hasDashboard(userDir: string): boolean {
  const besideUs = require.resolve.paths(DASHBOARD_PACKAGE) ?? [];
  return [path.join(userDir, 'node_modules'), ...(require.main?.paths ?? []), ...besideUs].some((modules) =>
    fs.existsSync(path.join(modules, DASHBOARD_PACKAGE)),
  );
}

export function registerPages(RED: Red, host: Host): void {
  if (!hasDashboard(host.userDir)) RED.log.warn(`Taktline: ${DASHBOARD_IS_MISSING}`);
  const guard = new Guard(RED, host);
  serveRoutes(RED, host, guard);

  function register(type: string, setUp: (node: Node, saved: SavedWidget) => void): void {
    RED.nodes.registerType(type, function (this: Node, saved: NodeDef) {
      RED.nodes.createNode(this, saved);
      try {
        host.join();
        guard.install();
        if (guard.hasFailed) throw UNGUARDED;
        setUp(this, saved);
      } catch (error) {
        showError(this, problemOf(error));
      }
    });
  }

  function addWidget(definition: WidgetDefinition, node: Node, saved: SavedWidget): void {
    const settings = readSettings(definition, saved, expanderFor(RED, node));
    const group = nodeById(RED, saved.group ?? '') as Group | null;
    if (!group?.register)
      throw new InputError('Its dashboard group is missing. Choose one in its dialog.', 'group is missing');
    const folder = definition.pictureFolder?.(settings);
    const pictures =
      folder === undefined ? undefined : new Pictures(folder === '' ? undefined : path.resolve(host.userDir, folder));
    const format = template(host.site.moduleUrl(definition.module));
    // Dashboard 2 would keep each message and send it to every page, so it must not hear of pictures.
    const standIn = Object.create(node, {
      on: { value: (event: string, listener: () => void) => event === 'close' && node.on(event, listener) },
    }) as Node;
    group.register(standIn, { ...saved, settings: undefined, format, templateScope: 'local', passthru: false }, {});
    host.addWidget(new WidgetNode(node, definition, saved, settings, pictures));
    node.on('input', ({ payload }, _send, done) => {
      try {
        pictures?.receive(payload);
        done();
      } catch (error) {
        done(new Error(messageOf(error)));
      }
    });
  }

  for (const definition of widgets) register(definition.type, (node, saved) => addWidget(definition, node, saved));

  // The guard reads its settings from the saved flow, where variables have no values.
  register(pageAccess.type, (node, saved: SavedSettings) => {
    const rule = host.site.rules().page(host.site.rules().pageOf(node.id));
    readSettings(pageAccess, saved);
    node.status({
      fill: 'green',
      shape: 'dot',
      text: rule && pageAccess.label?.({ view: rule.view, operate: rule.operate }),
    });
  });
}
