import { createHash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { InputError, problemOf } from '../../core/errors';
import { own } from '../../core/records';
import { DENIED, requireRole, type Role, type User } from '../../core/roles';
import { LOGIN_HOURS, type Gatekeeper } from '../gatekeeper';
import { THROTTLED } from '../verifier';
import { cookieOf, visitorOf, type Visitor } from '../visitor';
import { changeAccounts, confirmedPassword } from './account-changes';
import { readForm, type Form } from './form';
import { html } from './html';
import {
  accountsView,
  accountView,
  loginView,
  logView,
  noAccountsView,
  pageOf,
  removalView,
  type Frame,
  type View,
} from './views';

/** The summary of the error for something that another has already. */
export const CONFLICT = 'conflict';
const LOG_ENTRIES_SHOWN = 200;
const HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
};

type Links = Pick<Frame, 'dashboardUrl' | 'editorUrl'>;

export interface Call {
  visitor: Visitor;
  user: User | undefined;
  /** The posted fields, or else those of the query. */
  form: Form;
  request: IncomingMessage;
  response: ServerResponse;
}

/** Undefined if the route has answered by itself. */
type Outcome = { redirect: string } | { notice: string } | View | undefined;

export interface Route {
  /** Its name in the bar at the top, while it is of use. */
  tab?(): string | undefined;
  role?: Role;
  get(call: Call): Outcome | Promise<Outcome>;
  /** Its notice or its error is shown above what `get` gives. */
  post?(call: Call): Outcome | Promise<Outcome>;
}

export function statusFor(error: unknown, user: User | undefined): number {
  if (!(error instanceof InputError)) return 500;
  if (error.summary === CONFLICT) return 409;
  return error.summary === THROTTLED ? 429 : error.summary !== DENIED ? 400 : user ? 403 : 401;
}

/** A page runs its own script, if it has one, and no other. */
function policyFor({ script }: View): string {
  const policy = HEADERS['Content-Security-Policy'];
  if (script === undefined) return policy;
  return `${policy}; connect-src 'self'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`;
}

/** The pages for logging in, accounts and the command log. They are siblings, so their links are relative. */
export class AccountSite {
  private readonly routes: Record<string, Route> = {
    login: {
      get: ({ user, form }) => {
        if (user) return { redirect: this.nextOf(form) };
        return this.gate.isOpen() ? noAccountsView() : loginView(form('next'), form('name'));
      },
      post: async (call) => {
        await this.logIn(call, call.form('name'), call.form('password'));
        return { redirect: this.nextOf(call.form) };
      },
    },
    logout: {
      get: () => ({ redirect: 'account' }),
      post: (call) => {
        this.gate.logOut(call.visitor);
        this.setCookie(call, '', 0);
        return { redirect: 'login' };
      },
    },
    account: {
      role: 'viewer',
      get: ({ user }) => (user?.name ? accountView(user) : { redirect: 'accounts' }),
      post: (call) => this.changeOwnPassword(call),
    },
    accounts: {
      role: 'admin',
      get: ({ form }) => {
        const { accounts } = this.gate;
        if (form('remove') !== '') return removalView(accounts.get(form('remove')).name);
        return accountsView(accounts.all(), { name: form('action') === 'add' ? form('name') : '', role: form('role') });
      },
      post: (call) => this.manage(call),
    },
    log: {
      role: 'service',
      get: async () => logView(await this.gate.log.latest(LOG_ENTRIES_SHOWN), this.gate.log.trouble),
    },
    'log.csv': {
      role: 'service',
      get: async ({ response }) => {
        const disposition = 'attachment; filename="commands.csv"';
        response.writeHead(200, {
          ...HEADERS,
          'Content-Type': 'text/csv; charset=utf-8',
          'Content-Disposition': disposition,
        });
        await pipeline(this.gate.log.csv(), response).catch(() => undefined);
        return undefined;
      },
    },
  };

  constructor(
    private readonly gate: Gatekeeper,
    private readonly links: () => Links,
  ) {}

  add(page: string, route: Route): void {
    this.routes[page] = route;
  }

  has(page: string): boolean {
    return own(this.routes, page) !== undefined;
  }

  async serve(page: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const visitor = visitorOf(request);
    const query = new URLSearchParams(request.url?.split('?')[1]);
    const call: Call = {
      visitor,
      user: this.gate.userOf(visitor),
      form: (field) => query.get(field) ?? '',
      request,
      response,
    };
    const route = own(this.routes, page);
    const messages: Pick<Frame, 'error' | 'notice'> = {};
    const attempt = async (work: () => Outcome | Promise<Outcome>): Promise<Outcome> => {
      try {
        if (visitor.isForeign) throw new InputError("That came from another site. Use this lab's own pages.", DENIED);
        if (route?.role) requireRole(call.user, route.role);
        return await work();
      } catch (error) {
        response.statusCode = statusFor(error, call.user);
        messages.error = problemOf(error).message;
        return { title: 'Refused', body: html``, isNarrow: true };
      }
    };

    let outcome: Outcome;
    if (route?.role && !call.user && request.method !== 'POST') {
      outcome = { redirect: `login?next=${page}` };
    } else if (request.method === 'POST') {
      outcome = await attempt(async () => route?.post?.(Object.assign(call, { form: await readForm(request) })));
      if (outcome && 'notice' in outcome) [messages.notice, call.form] = [outcome.notice, () => ''];
    }
    // After a refused login the form comes again, even for someone who is logged in as another.
    if (page === 'login' && messages.error) call.user = undefined;
    if (!outcome || !('redirect' in outcome)) outcome = await attempt(() => route?.get(call));
    if (outcome && 'redirect' in outcome && messages.error === undefined)
      response.writeHead(303, { Location: outcome.redirect }).end();
    else if (outcome) this.show(call, 'body' in outcome ? outcome : { title: 'Refused', body: html`` }, messages);
  }

  private show({ visitor, user, response }: Call, view: View, messages: Partial<Frame>): void {
    const theme = cookieOf(visitor, 'taktline-theme') ?? '';
    const moreTabs = Object.entries(this.routes).flatMap(([url, route]) => {
      const label = route.tab?.();
      return label === undefined ? [] : { label, url, needed: route.role ?? 'viewer' };
    });
    response
      .writeHead(response.statusCode, { ...HEADERS, 'Content-Security-Policy': policyFor(view) })
      .end(pageOf(view, { user, theme, moreTabs, ...this.links(), ...messages }).markup);
  }

  /** Only a page of this server, or a link to the login could send its user anywhere. */
  private nextOf(form: Form): string {
    const next = form('next');
    return this.has(next) || /^\/(?![/\\])[\x21-\x7e]*$/.test(next) ? next : this.links().dashboardUrl;
  }

  private async logIn(call: Call, name: string, password: string): Promise<void> {
    const token = await this.gate.logIn(name, password, call.visitor);
    this.gate.logOut(call.visitor);
    this.setCookie(call, token, LOGIN_HOURS * 3600);
    call.visitor = { ...call.visitor, headers: { ...call.visitor.headers, authorization: `Bearer ${token}` } };
    call.user = this.gate.userOf(call.visitor);
  }

  private setCookie({ request, response }: Call, token: string, maxAgeS: number): void {
    const isSecure = 'encrypted' in request.socket || request.headers['x-forwarded-proto'] === 'https';
    const flags = `Path=/; Max-Age=${maxAgeS}; HttpOnly; SameSite=Strict${isSecure ? '; Secure' : ''}`;
    response.setHeader('Set-Cookie', `${this.gate.cookieName}=${token}; ${flags}`);
  }

  private async changeOwnPassword(call: Call): Promise<Outcome> {
    const { user, form, visitor } = call;
    const [name, password] = [user?.name ?? '', confirmedPassword(form)];
    await this.gate.verifier.verify(name, form('present'), visitor.address);
    await this.gate.accounts.setPassword(name, password);
    this.gate.log.add({ via: `page ${visitor.address}`, user, command: 'change own password' });
    await this.logIn(call, name, password);
    return { notice: 'Your password is changed, and your other logins have ended.' };
  }

  private async manage(call: Call): Promise<Outcome> {
    const { user, form, visitor } = call;
    requireRole(user, 'admin');
    const done = await changeAccounts(this.gate, form, user, `page ${visitor.address}`);
    // The first admin, and one who has set their own password, would be logged out now.
    if (!this.gate.userOf(visitor) && form('password') !== '') await this.logIn(call, form('name'), form('password'));
    call.user = this.gate.userOf(call.visitor);
    return call.user?.role === 'admin' ? { notice: `Done: ${done}.` } : { redirect: 'account' };
  }
}
