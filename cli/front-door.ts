import { randomBytes } from 'node:crypto';
import http from 'node:http';
import querystring from 'node:querystring';
import type { Duplex } from 'node:stream';
import { LOGIN_HOURS } from '../nodes/access/gatekeeper';
import { visitorOf, type Visitor } from '../nodes/access/visitor';
import { MAX_FORM_BYTES, readForm } from '../nodes/access/web/form';
import { statusFor } from '../nodes/access/web/site';
import { InputError, problemOf } from '../nodes/core/errors';
import { allows, DENIED, requireRole, type Role, type User } from '../nodes/core/roles';
import type { Host } from '../nodes/host/host';
import { refuseForeignFrames } from '../nodes/host/pages/framing';
import type { RemoteRoutes } from './remote/routes';
import { refuseSocket, sendJson } from './replies';

const USER_HEADER = 'x-taktline-user';
const RECHECK_MS = 100;
/** In Node-RED's words. Service can look, inject and force, but not deploy or install. */
const EDITOR_RIGHTS: Partial<Record<Role, string[]>> = {
  service: ['read', 'taktline.write', 'inject.write', 'debug.write', 'settings.write'],
  admin: ['*'],
};
const LOGIN_PROMPTS = [
  { id: 'username', type: 'text', label: 'user.username' },
  { id: 'password', type: 'password', label: 'user.password' },
];

export interface Lab {
  host: Host;
  remote: RemoteRoutes;
  handle: http.RequestListener;
}

function pathOf({ url = '' }: http.IncomingMessage): string {
  return url.split('?')[0] ?? '';
}

/**
 * The HTTP server of `taktline start`. Every request and web socket shows its login here, also those for the user's own
 * `http in` and `websocket` nodes. Only the dashboard's socket goes by, which has a guard of its own.
 */
export class FrontDoor extends http.Server {
  /** Until it is set, the lab is starting. */
  lab: Lab | undefined;
  private readonly secret = randomBytes(24).toString('hex');

  constructor() {
    super();
    this.on('request', (request: http.IncomingMessage, response: http.ServerResponse) => {
      refuseForeignFrames(response);
      if (this.lab) this.admit(this.lab, request, response);
      else response.writeHead(503, { 'Retry-After': '1', Refresh: '1' }).end('Taktline is starting.');
    });
  }

  /** Node-RED's `adminAuth` setting. It learns of the user from a header that only this door can write. */
  adminAuth(): object {
    const tokens = (token: unknown): Promise<object | null> => {
      const isOurs = typeof token === 'string' && token.startsWith(this.secret);
      const user = isOurs ? (JSON.parse(token.slice(this.secret.length)) as User) : undefined;
      const permissions = user && EDITOR_RIGHTS[user.role];
      return Promise.resolve(permissions ? { username: user.name, permissions } : null);
    };
    return { type: 'credentials', users: [], tokenHeader: USER_HEADER, tokens };
  }

  /** Each listener for web sockets would get them all, so they are checked before any does. */
  override emit(event: string, ...parameters: unknown[]): boolean {
    const [request, socket] = parameters as [http.IncomingMessage, Duplex];
    return (event === 'upgrade' && !this.admitSocket(request, socket)) || super.emit(event, ...parameters);
  }

  private admit({ host, remote, handle }: Lab, request: http.IncomingMessage, response: http.ServerResponse): void {
    const [visitor, route] = [visitorOf(request), pathOf(request)];
    const user = host.access.userOf(visitor);
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    const refuse = (error: unknown): void =>
      sendJson(response, statusFor(error, user), { message: problemOf(error).message });
    try {
      if (visitor.isForeign) throw new InputError("That came from another site. Use this lab's own pages.", DENIED);
      if (route === '/auth/login' && isRead)
        return sendJson(response, 200, host.access.isOpen() ? {} : { type: 'credentials', prompts: LOGIN_PROMPTS });
      if (route === '/auth/token' && !isRead) return void issueToken(host, visitor, request, response).catch(refuse);
      if (route === '/auth/revoke' && !isRead) {
        host.access.logOut(visitor);
        return sendJson(response, 200, {});
      }
      const origin = { via: `script ${visitor.address}`, user };
      if (remote.has(route)) return void remote.serve(route, request, response, origin).catch(refuse);
      if (route === '/' && isRead && !allows(user, 'service')) {
        return void response.writeHead(303, { Location: user ? '/taktline/login' : '/taktline/login?next=/' }).end();
      }
      const isAccountPage = /^\/taktline\/(log(in|out|\.csv)?|accounts?|bookings)$/.test(route);
      const isPublic =
        isAccountPage || (isRead && (/^\/taktline\/assets\/[^/]+$/.test(route) || host.site.isBelowDashboard(route)));
      if (!isPublic) requireRole(user, isRead ? 'viewer' : 'operator');
      else if ('transfer-encoding' in request.headers || Number(request.headers['content-length']) > MAX_FORM_BYTES)
        throw new InputError('The form is too large, or does not give its length. Send only its fields.');
      // The button of an inject node. Node-RED's routes ignore case.
      const injected = /^\/inject\/([^/]+)/i.exec(route)?.[1];
      if (injected !== undefined) host.requireTurnBehind(querystring.unescape(injected), origin);
      this.vouchFor(request, user);
    } catch (error) {
      return refuse(error);
    }
    handle(request, response);
  }

  /** False if it has been dealt with here. */
  private admitSocket(request: http.IncomingMessage, socket: Duplex): boolean {
    const host = this.lab?.host;
    const [visitor, route] = [visitorOf(request), pathOf(request)];
    if (host?.site.isDashboardSocket(route)) return true;
    const needed = route === '/comms' ? 'service' : 'operator';
    const user = host?.access.userOf(visitor);
    if (!allows(user, needed)) {
      refuseSocket(socket, user ? '403 Forbidden' : '401 Unauthorized');
      return false;
    }
    const watch = setInterval(() => allows(host?.access.userOf(visitor), needed) || socket.destroy(), RECHECK_MS);
    socket.on('close', () => clearInterval(watch));
    if (this.lab?.remote.has(route)) {
      this.lab.remote.serveSocket(route, request, socket, user);
      return false;
    }
    this.vouchFor(request, user);
    return true;
  }

  private vouchFor({ headers }: http.IncomingMessage, user: User | undefined): void {
    // Not listed, so that an `http in` node which echoes its headers does not give the secret away.
    Object.defineProperty(headers, USER_HEADER, {
      value: user && this.secret + JSON.stringify(user),
      enumerable: false,
    });
  }
}

/** For scripts, in the form of Node-RED's own admin API. */
async function issueToken(
  { access }: Host,
  visitor: Visitor,
  request: http.IncomingMessage,
  response: http.ServerResponse,
): Promise<void> {
  const form = await readForm(request);
  const token = await access.logIn(form('username'), form('password'), visitor);
  sendJson(response, 200, { access_token: token, expires_in: LOGIN_HOURS * 3600, token_type: 'Bearer' });
}
