import { InputError, problemOf, quote, type Problem } from '../../core/errors';
import { mapValues } from '../../core/records';
import { highestRole, type Role } from '../../core/roles';
import type { Settings } from '../../core/settings';
import { getSignal, type SignalInfo } from '../../core/signals';
import { requireType } from '../../hmi/common';
import type { SignalUse, WidgetDefinition } from '../../hmi/widget';
import type { Cell } from '../cell/cell';
import type { SavedBlock } from '../flow/saved';
import type { Node } from '../red';
import type { Pictures } from './pictures';

export interface SavedWidget extends SavedBlock {
  group?: string;
  order?: number;
}

export function showError(node: Node, { summary, message }: Problem): void {
  node.status({ fill: 'red', shape: 'ring', text: summary });
  node.error(message);
}

/** One of our widgets as Node-RED sees it. */
export class WidgetNode {
  readonly uses: readonly SignalUse[];
  readonly label: string;
  /** Changes with each deploy. */
  revision = '';
  /** Why it cannot work. The page shows that in its place. */
  problem: Problem | undefined;
  /** The least role for each action. */
  needs: Readonly<Record<string, Role>> = {};

  constructor(
    readonly node: Node,
    readonly definition: WidgetDefinition,
    readonly saved: SavedWidget,
    readonly settings: Settings,
    readonly pictures: Pictures | undefined,
  ) {
    this.uses = definition.signals?.(settings) ?? [];
    this.label = saved.name || definition.label?.(settings) || definition.title;
  }

  /** After each deploy: do its signals exist, and suit it? */
  async check(findCell: () => Cell, revision: string, sharedPath: string | undefined): Promise<void> {
    const { node, definition, settings } = this;
    if (sharedPath !== undefined)
      node.warn(
        `Two pages have the address ${sharedPath}, and only one can show. Change the path of one, or delete it.`,
      );
    try {
      const cell = definition.standsAlone ? undefined : findCell();
      const directory = cell && this.uses.length > 0 ? await cell.directory() : [];
      const written = this.uses.flatMap((use) => checkUse(use, directory) ?? []);
      const roles = written.map(({ role }) => role);
      this.needs = mapValues(definition.actions ?? {}, (action) => highestRole(action.role(settings), ...roles));
      this.problem = undefined;
      const unread = written.find(({ readers }) => readers.length === 0);
      const warning = sharedPath === undefined ? unread && `no block reads ${unread.name}` : 'page address in use';
      if (warning) node.status({ fill: 'yellow', shape: 'ring', text: warning });
      else node.status({ fill: 'green', shape: 'dot', text: cell ? `cell ${cell.name}` : 'ready' });
    } catch (error) {
      this.problem = problemOf(error);
      showError(node, this.problem);
    }
    this.revision = revision;
  }
}

/** Returns the signal if the widget writes it. */
function checkUse(use: SignalUse, directory: readonly SignalInfo[]): SignalInfo | undefined {
  const signal = getSignal(directory, use.name);
  use.check?.(signal);
  if (use.writes === undefined) return undefined;
  requireType(signal, use.writes);
  if (!signal.writer) return signal;
  throw new InputError(
    `Signal ${quote(signal.name)} is written by ${quote(signal.writer.label)}. Operate a signal that feeds that block.`,
    'signal has a writer',
  );
}
