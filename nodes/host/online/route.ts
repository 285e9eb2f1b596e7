import type { IncomingMessage } from 'node:http';
import { OWNER } from '../../access/gatekeeper';
import { visitorOf } from '../../access/visitor';
import { statusFor } from '../../access/web/site';
import type { Origin } from '../../core/actions';
import { InputError, problemOf } from '../../core/errors';
import { isRecord } from '../../core/records';
import { allows, DENIED } from '../../core/roles';
import type { Host } from '../host';
import type { Red } from '../red';
import { runOnlineCommand } from './commands';
import { COMMAND_ROUTE, STATES_ROUTE, VIEW_ROUTE } from './protocol';
import { cellStates, onlineView } from './view';

/** Serves the editor's online view. Node-RED's own permissions hold, and Taktline's roles too once there are accounts. */
export function serveOnlineView(RED: Red, host: Host): void {
  function originOf(request: IncomingMessage & { user?: { username?: string } }): Origin {
    const visitor = visitorOf(request);
    const editorUser = { ...OWNER, name: request.user?.username ?? '' };
    return { via: `editor ${visitor.address}`, user: host.access.isOpen() ? editorUser : host.access.userOf(visitor) };
  }

  function serve(
    route: string,
    permission: string,
    answer: (body: Record<string, unknown>, origin: Origin) => Promise<unknown>,
  ): void {
    RED.httpAdmin.post(`/${route}`, RED.auth.needsPermission(permission), (request, response) => {
      const body: unknown = request.body;
      const origin = originOf(request);
      host
        .settled()
        .then(() => {
          // Only JSON: another site's form can post here, but cannot post that.
          if (!request.is('json') || !isRecord(body)) throw new InputError('Send the request as JSON.');
          if (!origin.user) throw new InputError('Log in on a Taktline page to see live values.', DENIED);
          return answer(body, origin);
        })
        .then(
          (result) => response.json({ result }),
          (error: unknown) => response.status(statusFor(error, origin.user)).json({ error: problemOf(error).message }),
        );
    });
  }

  serve(VIEW_ROUTE, 'taktline.read', (query, { user }) => onlineView(host, query, allows(user, 'service')));
  serve(STATES_ROUTE, 'taktline.read', () => cellStates(host));
  serve(COMMAND_ROUTE, 'taktline.write', (request, origin) => runOnlineCommand(host, request, origin));
}
