// What our routes beside Dashboard 2 do. Their addresses are in the pack's entry.
import path from 'node:path';
import { visitorOf } from '../../access/visitor';
import { allows } from '../../core/roles';
import type { Host } from '../host';
import type { Handler } from '../red';
import { refuseForeignFrames } from './framing';
import { UNGUARDED, type Guard } from './guard';

const ASSETS_FOLDER = path.join(__dirname, '../../../browser');

export type PageRoutes = Record<'asset' | 'accountPage' | 'picture' | 'lastMessage' | 'dashboardPage', Handler>;

export function pageRoutes(host: Host, guard: Guard): PageRoutes {
  const { site, accountSite: accounts } = host;
  return {
    asset({ params: { file = '' } }, response) {
      response.sendFile(file, { root: ASSETS_FOLDER }, (error?: Error) => {
        if (error && !response.headersSent) response.sendStatus(404);
      });
    },

    accountPage(request, response, next) {
      const { page = '' } = request.params;
      if (accounts.has(page)) accounts.serve(page, request, response).catch(next);
      else next();
    },

    picture(request, response) {
      const { id = '' } = request.params;
      const user = host.access.userOf(visitorOf(request));
      if (!allows(user, (host.widgetNodes.has(id) && site.rules().widget(id)?.view) || 'viewer'))
        return void response.sendStatus(user ? 403 : 401);
      void Promise.resolve(host.widgetNodes.get(id)?.pictures?.newest())
        .catch(() => undefined)
        .then((picture) => {
          if (!picture) return response.sendStatus(404);
          return response
            .set({ 'Content-Type': picture.type, 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })
            .end(picture.bytes);
        });
    },

    // Dashboard 2 would hand out that of any widget.
    lastMessage(request, response, next) {
      const [id = '', rules] = [request.params[0], site.rules()];
      const rule = rules.typeOf(id) === '' && !site.findWidget(id) ? rules.page(id) : rules.widget(id);
      if (!rule || allows(host.access.userOf(visitorOf(request)), rule.view)) next();
      else response.sendStatus(401);
    },

    dashboardPage(request, response, next) {
      const { pages, basePaths } = site.rules();
      const wanted = request.path.toLowerCase().replace(/(.)\/+$/, '$1');
      // Any page of the dashboard leads to the others without a further request.
      const isDashboard = basePaths.some((base) => wanted.startsWith(base.toLowerCase()));
      if (isDashboard && site.widgets().some(({ id }) => site.rules().widget(id))) refuseForeignFrames(response);
      const page = basePaths.includes(wanted) ? pages[0] : pages.find((each) => each.path.toLowerCase() === wanted);
      if (request.method !== 'GET' || !page || !site.rules().page(page.id)) next();
      else if (guard.hasFailed) response.status(503).type('text').end(UNGUARDED.message);
      else if (host.access.userOf(visitorOf(request))) next();
      else response.redirect(303, `${site.url('taktline/login')}?next=${encodeURIComponent(request.originalUrl)}`);
    },
  };
}
