import type { Origin } from '../../core/actions';
import { InputError, problemOf, quote } from '../../core/errors';
import { isRecord, mapValues, own } from '../../core/records';
import { allows, highestRole, requireRole, type Role, type User } from '../../core/roles';
import type { Settings } from '../../core/settings';
import { HEADER_PREFIX, type HeaderView } from '../../hmi/header';
import {
  MAX_COMMAND_AGE_MS,
  MAX_WIDGETS_PER_PAGE,
  TOO_LATE,
  type PageReply,
  type Request,
  type WidgetReply,
  type WidgetView,
} from '../../hmi/protocol';
import { summaryOf } from '../../hmi/summary';
import type { CellOverview, PictureInfo, WidgetContext } from '../../hmi/widget';
import type { Cell } from '../cell/cell';
import type { Host } from '../host';
import { CellHandle } from './cell-handle';
import type { WidgetNode } from './widget-node';

/** With the user, who has been looked up for this very request. */
type Asker = Required<Origin>;

async function replyOf<T>(work: () => Promise<T>): Promise<WidgetReply<T>> {
  try {
    return { result: await work() };
  } catch (error) {
    return { error: problemOf(error).message };
  }
}

/** Answers what pages ask of our widgets. Anything may arrive here, so nothing is taken on trust. */
export class WidgetService {
  constructor(private readonly host: Host) {}

  async views(queries: unknown, { via, user }: Origin): Promise<PageReply> {
    if (!user) return { loginUrl: this.host.site.url('taktline/login') };
    if (!Array.isArray(queries) || queries.length > MAX_WIDGETS_PER_PAGE)
      return { error: `A page takes up to ${MAX_WIDGETS_PER_PAGE} Taktline widgets. Split it.` };
    const asked = new Set<unknown>();
    const replies = await Promise.all(
      queries.map((entry: unknown) => {
        const [id, query] = Array.isArray(entry) ? (entry as unknown[]) : [];
        if (asked.has(id)) return Promise.resolve({ error: 'Ask for each widget once.' });
        asked.add(id);
        return replyOf(() => this.view(id, isRecord(query) ? query : {}, { via, user }));
      }),
    );
    return { user, stampMs: performance.now(), replies };
  }

  command(id: unknown, request: unknown, { via, user }: Origin): Promise<WidgetReply> {
    return replyOf(async () => {
      requireRole(user, 'viewer');
      if (!isRecord(request)) throw new InputError('The request is no object. Reload the page.');
      if (request.action === 'view') return this.view(id, request, { via, user });
      return this.run(this.widgetFor(id, user), request, { via, user });
    });
  }

  private async view(id: unknown, query: Request, asker: Asker): Promise<WidgetView> {
    if (typeof id === 'string' && id.startsWith(HEADER_PREFIX))
      return { revision: '', view: await this.header(id.slice(HEADER_PREFIX.length), asker) };
    const widget = this.widgetFor(id, asker.user);
    const { revision, settings, definition } = widget;
    const isNew = query.revision !== revision;
    const view = await definition.view(this.contextOf(widget, asker, isNew), query);
    return { revision, view, setup: isNew ? { settings, needs: this.needsOf(widget) } : undefined };
  }

  private async run(widget: WidgetNode, request: Request, asker: Asker): Promise<unknown> {
    const { definition, settings, saved } = widget;
    const name = typeof request.action === 'string' ? request.action : '';
    const action = own(definition.actions, name);
    if (!action) throw new InputError(`Unknown action ${quote(request.action)}. Reload the page.`);
    const log = (refusal?: string): void => {
      const command = action.describe?.(request, settings);
      if (command !== undefined)
        this.host.access.log.add({ ...asker, cell: this.host.findCell(saved.cell)?.name, command, refusal });
    };
    try {
      requireRole(asker.user, this.needsOf(widget)[name] ?? 'admin');
      const ageMs = typeof request.stampMs === 'number' ? performance.now() - request.stampMs : 0;
      if (ageMs > (action.maxAgeMs?.(settings) ?? MAX_COMMAND_AGE_MS)) throw new InputError(TOO_LATE);
      const result = await action.run(this.contextOf(widget, asker, false), request);
      log();
      return result ?? null;
    } catch (error) {
      log(problemOf(error).message);
      throw error;
    }
  }

  private widgetFor(id: unknown, user: User): WidgetNode {
    const widget = typeof id === 'string' ? this.host.widgetNodes.get(id) : undefined;
    if (!widget || widget.revision === '') throw new InputError('This widget is not deployed.');
    requireRole(user, this.roleFor(widget, 'view'));
    if (widget.problem) throw new InputError(`${widget.label}: ${widget.problem.message}`);
    return widget;
  }

  private roleFor({ node }: WidgetNode, use: 'view' | 'operate'): Role {
    return this.host.site.rules().widget(node.id)?.[use] ?? 'admin';
  }

  private needsOf(widget: WidgetNode): Record<string, Role> {
    return mapValues(widget.needs, (role) => highestRole(role, this.roleFor(widget, 'operate')));
  }

  private contextOf(widget: WidgetNode, asker: Asker, isNew: boolean): WidgetContext<Settings> {
    return {
      id: widget.node.id,
      settings: widget.settings,
      user: asker.user,
      isNew,
      cell: () => new CellHandle(this.host.cell(widget.saved.cell), asker),
      allCells: () => this.overview(asker),
      picture: () => this.pictureOf(widget),
    };
  }

  private async pictureOf({ node, pictures }: WidgetNode): Promise<PictureInfo | undefined> {
    const picture = await pictures?.newest();
    if (!picture) return undefined;
    const { takenAtMs, bytes, name } = picture;
    const url = `${this.host.site.url(`taktline/pictures/${encodeURIComponent(node.id)}`)}?${takenAtMs}-${bytes.length}`;
    return { url, name, takenAtMs, ageS: (Date.now() - takenAtMs) / 1000 };
  }

  private widgetsOn(pageId: string): { widget: WidgetNode; cell: Cell }[] {
    const rules = this.host.site.rules();
    return [...this.host.widgetNodes.values()]
      .filter(({ node, definition }) => !definition.standsAlone && rules.pageOf(node.id) === pageId)
      .sort((first, second) => (first.saved.order ?? 0) - (second.saved.order ?? 0))
      .flatMap((widget) => {
        const cell = this.host.findCell(widget.saved.cell);
        return cell ? { widget, cell } : [];
      });
  }

  private overview(asker: Asker): CellOverview[] {
    const rules = this.host.site.rules();
    const shown = rules.pages
      .filter(({ id }) => allows(asker.user, rules.page(id)?.view ?? 'viewer'))
      .flatMap((page) => this.widgetsOn(page.id).map((each) => ({ ...each, page })));
    return [...this.host.cells.values()].map((cell) => ({
      cell: new CellHandle(cell, asker),
      widgets: shown
        .filter((each) => each.cell === cell)
        .map(({ widget: { definition, settings }, page }) => ({
          type: definition.type,
          settings,
          pageName: page.name,
          pageUrl: this.host.site.url(page.path),
        })),
    }));
  }

  /** It speaks of the cells on its page, or of all if the page shows none. */
  private async header(pageId: string, asker: Asker): Promise<HeaderView> {
    const needed = this.host.site.rules().page(pageId)?.view ?? 'viewer';
    const onPage = new Set(this.widgetsOn(pageId).map(({ cell }) => cell));
    const cells = !allows(asker.user, needed) ? [] : onPage.size > 0 ? [...onPage] : [...this.host.cells.values()];
    return {
      cells: await Promise.all(cells.map((cell) => summaryOf(new CellHandle(cell, asker)))),
      needed,
      accountUrl: this.host.site.url('taktline/account'),
      slots: cells.flatMap(({ slot }) => slot ?? []),
      bookingsUrl: this.host.site.url('taktline/bookings'),
    };
  }
}
