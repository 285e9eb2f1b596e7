// People who look at the lab while it is deployed and killed under them.
const { setTimeout: pause } = require('node:timers/promises');
const { io } = require('socket.io-client');
const { HEADER_PREFIX } = require('../../dist/nodes/hmi/header');
const { VIEWS_EVENT } = require('../../dist/nodes/hmi/protocol');

const ASK_MS = 200;
const ASKS_PER_PAGE = 50;

/** Each page's address, and the ids of our widgets on it. */
function pagesOf(flow) {
  const pageOf = (group) => flow.find(({ id }) => id === group)?.page;
  return flow
    .filter(({ type }) => type === 'ui-page')
    .map(({ id, path }) => ({
      path,
      widgets: [
        HEADER_PREFIX + id,
        ...flow.filter(({ type, group }) => type.startsWith('takt-') && pageOf(group) === id).map((node) => node.id),
      ],
    }));
}

/** A socket that asks what one page after the other asks, on a new connection for each. Counts the views that it gets. */
async function view(url, pages, firstPage, tally, stop) {
  for (let visit = firstPage; !stop.aborted; visit++) {
    const { widgets } = pages[visit % pages.length];
    const socket = io(url, { path: '/dashboard/socket.io', forceNew: true, reconnection: false });
    const revisions = [];
    for (let ask = 0; ask < ASKS_PER_PAGE && !stop.aborted; ask++) {
      await pause(ASK_MS);
      const queries = widgets.map((id, index) => [id, { revision: revisions[index] }]);
      const reply = await socket
        .timeout(5000)
        .emitWithAck(VIEWS_EVENT, queries)
        .catch(() => undefined);
      if (!reply?.replies) break;
      reply.replies.forEach(({ result }, index) => (revisions[index] = result?.revision));
      tally.views += reply.replies.filter(({ result }) => result).length;
    }
    socket.close();
  }
}

module.exports = { pagesOf, view };
