import path from 'node:path';
import { InputError, messageOf, problemOf } from '../../core/errors';
import { widgets } from '../../hmi';
import { pageAccess } from '../../hmi/page-access';
import type { WidgetDefinition } from '../../hmi/widget';
import { readSettings } from '../flow/reading';
import type { SavedSettings } from '../flow/saved';
import type { Host } from '../host';
import { expanderFor, nodeById, type Node, type Red, type SetUp } from '../red';
import { template, type Group } from './dashboard';
import { UNGUARDED, type Guard } from './guard';
import { Pictures } from './pictures';
import { showError, WidgetNode, type SavedWidget } from './widget-node';

/** The widgets and the page access node, by type. */
export function pageNodes(RED: Red, host: Host, guard: Guard): Map<string, SetUp> {
  const nodes = new Map<string, SetUp>();

  function register(type: string, setUp: (node: Node, saved: SavedWidget) => void): void {
    nodes.set(type, (node, saved) => {
      try {
        host.join();
        guard.install();
        if (guard.hasFailed) throw UNGUARDED;
        setUp(node, saved);
      } catch (error) {
        showError(node, problemOf(error));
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
  return nodes;
}
