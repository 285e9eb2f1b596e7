import type { EventEmitter } from 'node:events';
import type { RequestHandler } from 'express';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { InputError } from '../core/errors';
import type { Expand } from '../core/settings';

export type { Node };
export type Red = NodeAPI;
export type Handler = RequestHandler<Partial<Record<string, string>>>;
/** Gives a node that Node-RED has just created its behaviour. */
export type SetUp = (node: Node, saved: NodeDef) => void;

/** Node-RED's own typings hide that a node which does not run is null. */
export function nodeById(RED: Red, id: string): Node | null {
  return RED.nodes.getNode(id);
}

export function eventsOf(RED: Red): EventEmitter {
  return RED.events;
}

/** Looks variables up as Node-RED does: in the subflow instance, then the group, the tab and the process. */
export function expanderFor(RED: Red, node: Node): Expand {
  return (text) =>
    text.replace(/\$\{([^{}]+)\}/g, (placeholder) => {
      const value: unknown = RED.util.evaluateNodeProperty(placeholder, 'env', node, {});
      if ((typeof value === 'string' && value !== '') || typeof value === 'number') return String(value);
      throw new InputError(
        `the variable ${placeholder} is not set; give it a value in the subflow instance or the tab.`,
      );
    });
}

/** The name of the Node-RED project that is open, if projects are switched on. */
export function activeProject(RED: Red): string | undefined {
  const settings = RED.settings as unknown as {
    editorTheme?: { projects?: { enabled?: boolean } };
    get(key: 'projects'): { activeProject?: string } | undefined;
  };
  return settings.editorTheme?.projects?.enabled ? settings.get('projects')?.activeProject : undefined;
}
