import { InputError } from '../../core/errors';
import type { Host } from '../host';
import { eventsOf, type Red } from '../red';
import { isSupported, type Socket, type SocketServer } from './dashboard';
import type { Site } from './site';
import { SocketGuard } from './socket-guard';

export const UNGUARDED = new InputError(
  'Taktline cannot check logins on this version of Dashboard 2, so its pages are off. Install version 1.31.',
  'dashboard not supported',
);

const DEPLOY_POLL_MS = 50;

/** In the middle of a deploy Dashboard 2 does not listen, and a page that connected then would never hear from it. */
function connectWhenHeard(server: SocketServer, socket: Socket, connect: () => void): void {
  if (server.listeners('connection').length > 0 || socket.conn.readyState !== 'open') connect();
  else setTimeout(() => connectWhenHeard(server, socket, connect), DEPLOY_POLL_MS).unref();
}

/** Puts the socket guard on Dashboard 2, with no edit of Node-RED's settings. Where that fails, it cuts the pages off. */
export class Guard {
  private readonly site: Site;
  hasFailed = false;
  private readonly sockets: SocketGuard;
  private readonly servers = new WeakSet<SocketServer>();

  constructor(
    private readonly RED: Red,
    host: Host,
  ) {
    this.site = host.site;
    this.sockets = new SocketGuard(host, (text) => RED.log.debug(`Taktline: ${text}`));
    const follow = (): void => {
      this.site.forgetRules();
      this.install();
    };
    // The host only follows flows that have Taktline nodes.
    if (this.site.guardsAll) for (const event of ['flows:starting', 'flows:started']) eventsOf(RED).on(event, follow);
    else host.onFlows = follow;
  }

  /** Does nothing the second time. */
  install(): void {
    for (const base of this.site.baseNodes()) {
      if (!isSupported(base)) return this.cutOff();
      const server = base.uiShared.ioServer;
      if (this.servers.has(server)) continue;
      this.servers.add(server);
      server.use((socket, next) => {
        this.sockets.cover(socket);
        connectWhenHeard(server, socket, next);
      });
      for (const socket of server.sockets.sockets.values()) this.sockets.cover(socket);
      base.requestEmitConfig();
    }
  }

  /** No value reaches a stock widget that would need a login, and nothing that a page sends gets to a block. */
  private cutOff(): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    this.RED.log.error(UNGUARDED.message);
    const rules = (): ReturnType<Site['rules']> => this.site.rules();
    const isGuarded = (id: string): boolean => rules().typeOf(id).startsWith('ui-') && rules().widget(id) !== undefined;
    this.RED.hooks.add('onReceive.taktline', ({ destination }: { destination: { id: string } }) =>
      isGuarded(destination.id) ? false : undefined,
    );
    this.RED.hooks.add('preRoute.taktline', ({ source, msg }: { source: { id: string }; msg: object }) => {
      const isFromPage = '_client' in msg && rules().blocksReachedBy(source.id).length > 0;
      return isFromPage || isGuarded(source.id) ? false : undefined;
    });
  }
}
