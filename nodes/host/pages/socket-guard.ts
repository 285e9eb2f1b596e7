import type { Origin } from '../../core/actions';
import { messageOf } from '../../core/errors';
import { mapValues } from '../../core/records';
import { allows, type User } from '../../core/roles';
import { HEADER_MODULE, HEADER_PREFIX } from '../../hmi/header';
import { COMMAND_EVENT, VIEWS_EVENT } from '../../hmi/protocol';
import type { Host } from '../host';
import { template, visitorOn, type Packet, type Socket, type UiConfig } from './dashboard';
import { StockCommands } from './stock-commands';
import { WidgetService } from './widget-service';

/** A page that opens asks for the state of all its stock widgets at once. */
const MAX_WAITING = 1000;
const MAX_VIEWS_UNDER_WAY = 4;
const MAX_NESTING = 20;

function isTooDeep(value: unknown, levelsLeft = MAX_NESTING): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return levelsLeft === 0 || Object.values(value).some((inner) => isTooDeep(inner, levelsLeft - 1));
}

/** Stands between Dashboard 2 and each of its sockets, both ways. It looks the user up for every packet. */
export class SocketGuard {
  private readonly covered = new WeakSet<Socket>();
  private readonly service: WidgetService;
  private readonly stock: StockCommands;

  constructor(
    private readonly host: Host,
    private readonly note: (text: string) => void,
  ) {
    this.service = new WidgetService(host);
    this.stock = new StockCommands(host);
  }

  cover(socket: Socket): void {
    if (this.covered.has(socket)) return;
    this.covered.add(socket);
    const visitor = visitorOn(socket);
    const origin = (): Origin => ({ via: `page ${visitor.address}`, user: this.host.access.userOf(visitor) });
    this.filterOutgoing(socket, () => origin().user);

    const waiting = { views: 0, commands: 0 };
    let commands: Promise<unknown> = Promise.resolve();
    socket.use((packet) => {
      const kind = packet[0] === VIEWS_EVENT ? 'views' : 'commands';
      if (isTooDeep(packet)) return refuse(packet, `It is nested over ${MAX_NESTING} deep.`);
      if (waiting[kind] >= (kind === 'views' ? MAX_VIEWS_UNDER_WAY : MAX_WAITING))
        return refuse(packet, 'Too many requests at once. Wait for the replies.');
      waiting[kind]++;
      // Commands keep their order, and each meets the flow and the account as they are when its turn comes.
      const done = (kind === 'views' ? Promise.resolve() : commands)
        .then(() => this.host.settled())
        .then(() => this.handle(socket, packet, origin()))
        .catch((error: unknown) => this.note(`A page's request failed: ${messageOf(error)}`))
        .finally(() => waiting[kind]--);
      if (kind === 'commands') commands = done;
    });
  }

  private async handle(socket: Socket, packet: Packet, origin: Origin): Promise<void> {
    const [event, ...parameters] = packet;
    const [first, second] = parameters;
    if (event === VIEWS_EVENT) return acknowledge(packet, await this.service.views(first, origin));
    if (event === COMMAND_EVENT) return acknowledge(packet, await this.service.command(first, second, origin));
    if (typeof event !== 'string' || !(await this.stock.admits(socket, event, parameters, origin))) return;
    // Called from here, since a handler of Dashboard 2 that throws on a strange packet would end the process.
    for (const listener of socket.listeners(event)) {
      Promise.resolve(listener.apply(socket, parameters)).catch((error: unknown) =>
        this.note(`A widget failed: ${messageOf(error)}`),
      );
    }
  }

  private filterOutgoing(socket: Socket, user: () => User | undefined): void {
    const emit = socket.emit.bind(socket);
    socket.emit = (event, ...parameters): boolean => {
      if (event === 'ui-config') return emit(event, parameters[0], this.configFor(user(), parameters[1] as UiConfig));
      // Dashboard 2 names the widget in the event, as in `msg-input:ID`.
      const id = /^[\w-]+:(.+)/.exec(event)?.[1];
      const rules = this.host.site.rules();
      const rule =
        id !== undefined && (rules.typeOf(id) !== '' || this.host.site.findWidget(id)) ? rules.widget(id) : undefined;
      return (!rule || allows(user(), rule.view)) && emit(event, ...parameters);
    };
  }

  /** A page that the user may not see keeps only its name and our header, which leads to the login. */
  private configFor(user: User | undefined, config: UiConfig): UiConfig {
    const rules = this.host.site.rules();
    const shows = (rule: ReturnType<typeof rules.page>): boolean => !rule || allows(user, rule.view);
    const format = template(this.host.site.moduleUrl(HEADER_MODULE));
    // The header's code also stamps the commands of stock widgets, so a page on which one reaches a block needs it too.
    const commanding = Object.keys(config.widgets)
      .filter((id) => rules.blocksReachedBy(id).length > 0 && shows(rules.widget(id)))
      .map((id) => rules.pageOf(id));
    const headers = Object.keys(config.pages).flatMap((page): [string, object][] => {
      const id = HEADER_PREFIX + page;
      const props = { page, format, templateScope: 'widget:page' };
      return rules.page(page) || commanding.includes(page)
        ? [[id, { id, type: 'ui-template', props, layout: {}, state: {} }]]
        : [];
    });
    return {
      ...config,
      pages: mapValues(config.pages, (page, id) =>
        user && !shows(rules.page(id)) ? { ...page, visible: false } : page,
      ),
      groups: Object.fromEntries(Object.entries(config.groups).filter(([, { page }]) => shows(rules.page(page)))),
      widgets: Object.fromEntries([
        ...Object.entries(config.widgets).filter(([id]) => shows(rules.widget(id))),
        ...headers,
      ]),
    };
  }
}

function acknowledge(packet: Packet, reply: object): void {
  const callback = packet.at(-1);
  if (typeof callback === 'function') (callback as (reply: object) => void)(reply);
}

function refuse(packet: Packet, error: string): void {
  acknowledge(packet, { error });
}
