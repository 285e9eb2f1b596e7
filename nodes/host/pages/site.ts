import path from 'node:path';
import type { SavedNode } from '../flow/saved';
import { nodeById, type Red } from '../red';
import { isSupported, type Base, type StockWidget } from './dashboard';
import { Rules } from './rules';

/** The dashboard as it is deployed now: its addresses, its widgets and the rules for them. */
export class Site {
  private current: Rules | undefined;

  constructor(
    private readonly RED: Red,
    readonly guardsAll: boolean,
  ) {}

  rules(): Rules {
    if (!this.current) {
      const flow: SavedNode[] = [];
      this.RED.nodes.eachNode((node) => void flow.push(node));
      this.current = new Rules(flow, this.guardsAll);
    }
    return this.current;
  }

  forgetRules(): void {
    this.current = undefined;
  }

  url(route: string): string {
    return path.posix.join('/', this.RED.settings.httpNodeRoot || '/', route);
  }

  moduleUrl(module: string): string {
    return this.url(`taktline/assets/${module}.js`);
  }

  isBelowDashboard(route: string): boolean {
    return this.rules().basePaths.some((base) => `${route}/`.startsWith(path.posix.join(base, '/')));
  }

  isDashboardSocket(route: string): boolean {
    return this.rules().basePaths.some((base) => route === path.posix.join(base, 'socket.io/'));
  }

  /** The running `ui-base` nodes. */
  baseNodes(): unknown[] {
    return this.rules().baseIds.flatMap((id) => nodeById(this.RED, id) ?? []);
  }

  bases(): Base[] {
    return this.baseNodes().filter(isSupported);
  }

  /** Ours too, which Dashboard 2 takes for templates. */
  widgets(): StockWidget[] {
    return this.bases().flatMap(({ ui }) => [...ui.widgets.values()]);
  }

  findWidget(id: unknown): StockWidget | undefined {
    if (typeof id !== 'string') return undefined;
    return this.bases()
      .find(({ ui }) => ui.widgets.has(id))
      ?.ui.widgets.get(id);
  }
}
