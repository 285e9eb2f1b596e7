// Opens a frozen data folder with `taktline start`, and looks at it as its users would.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { program, startServer } = require('../../support/lab');
const { freshPortOffset } = require('../../support/ports');
const { Client } = require('../../support/users');
const { declarations } = require('./product');

/** Its calendar shows the time of the freeze, so that a booking of then is still to come. */
async function openLab(release, frozenAtMs) {
  const dataDir = release.copyOfData();
  const flags = ['--port', 0, '--data', dataDir, '--port-offset', freshPortOffset(), '--cells', release.cells().join()];
  const lab = await startServer(
    [...program('test/classroom/shifted-clock.js'), frozenAtMs, 'start', ...flags],
    /is ready at (http:\/\/[\d.:]+)/,
  );
  return Object.assign(lab, { flow: JSON.parse(fs.readFileSync(path.join(dataDir, 'flows.json'), 'utf8')) });
}

const rowsOf = async (client, id) => (await client.view(id)).content.rows;

/** By the type of a widget: what it shows of all that users have stored. */
const CONTENTS = {
  'takt-table': rowsOf,
  'takt-sequence-table': rowsOf,
  'takt-cam-editor': async (client, id) => (await client.view(id)).table.content.rows,
  'takt-cnc-program': (client, id) => client.command(id, 'source'),
  'takt-drill-panel': async (client, id) => (await client.view(id)).results,
  'takt-timing-upload': (client, id) => client.view(id),
  'takt-trip-trace': async (client, id) => (await client.view(id)).trip,
  async 'takt-alarm-list'(client, id, frozenAtMs) {
    const { history } = await client.view(id, { withHistory: 'all' });
    return history.filter(({ atMs }) => atMs < frozenAtMs);
  },
};

/** It also requires that no block and no widget is in error. */
async function contentsOfPages({ url, flow }, { name, password }, frozenAtMs) {
  const client = await (await new Client(url).logIn(name, password)).connect();
  const widgets = flow.filter(({ type }) => declarations.get(type)?.view);
  // A widget in error refuses this.
  const views = await Promise.all(widgets.map(({ id }) => client.view(id)));
  const tiles = views[widgets.findIndex(({ type }) => type === 'takt-tiles')];
  assert.deepEqual(
    tiles.map(({ name, idleBlocks }) => `${name}: ${idleBlocks} blocks off`).sort(),
    flow.flatMap(({ type, settings }) => (type === 'takt-cell' ? `${settings.name}: 0 blocks off` : [])).sort(),
  );
  const contents = {};
  for (const { id, type } of flow)
    if (CONTENTS[type]) contents[`${type} ${id}`] = await CONTENTS[type](client, id, frozenAtMs);
  return contents;
}

/** Each request is `[METHOD /route, body]`. They go out in turn with a script's token; a form goes as one. */
async function repliesTo({ url }, { name, password }, requests) {
  const client = new Client(url);
  const granted = await (await client.post('/auth/token', { username: name, password })).json();
  client.headers.authorization = `Bearer ${granted.access_token}`;
  const replies = {};
  for (const [request, body] of requests) {
    const [method, route] = request.split(' ');
    const response = await client.fetch(route, {
      method,
      ...(typeof body === 'string' && { body: new URLSearchParams(body) }),
      ...(typeof body === 'object' && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
    });
    const [type] = (response.headers.get('content-type') ?? '').split(';');
    // The wording of a refusal may change.
    const json = response.ok && type === 'application/json' ? await response.json() : undefined;
    // These are new each time.
    for (const key of ['id', 'now', 'access_token']) if (json?.[key] !== undefined) json[key] = typeof json[key];
    if (!response.bodyUsed) await response.arrayBuffer();
    replies[request] = { status: response.status, type, json, location: response.headers.get('location') ?? undefined };
  }
  return replies;
}

module.exports = { contentsOfPages, openLab, repliesTo };
