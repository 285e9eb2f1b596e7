const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { dashboardPage, otherPage, stockWidget, widget } = require('../support/dashboard');
const { block, node, root, signal, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startNodeRed, userFolderWith } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client } = require('../support/users');

const mine = { group: 'mine-group' };
const ownPage = [
  tab,
  ...dashboardPage(),
  ...otherPage('mine'),
  stockWidget('ui-button', 'bell', { ...mine, wires: [['rung']] }),
  stockWidget('ui-text', 'rung', mine),
];
const machine = [
  block('operate', 'operate', { signal: 'go', action: 'pulse' }),
  block('counter', 'counter', {}, { up: signal('go') }, { writes: { count: 'count' }, wires: [[], ['count']] }),
  widget('readout', 'readout', { signal: 'count' }),
  stockWidget('ui-text', 'neighbour'),
  stockWidget('ui-button', 'start', { ...mine, wires: [['operate']] }),
  stockWidget('ui-text', 'count', mine),
];

async function open(flow, settings) {
  const userDir = userFolderWith();
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flow));
  const red = await startNodeRed(userDir, { nodesDir: [root], ...settings });
  return Object.assign(red, { userDir });
}

async function ringsBell(client) {
  client.heard.length = 0;
  client.socket.emit('widget-action', 'bell', {});
  await until(() => client.heard.some(([event]) => event === 'msg-input:rung'));
}

describe("accounts in someone's own Node-RED", () => {
  it('guard what belongs to Taktline with no setting, also on sockets that were open before, and leave the rest alone', async () => {
    const red = await open(ownPage);
    await addAccounts(red.userDir);
    const stranger = await new Client(red.url).connect();
    await red.deploy([...ownPage, ...machine], 'nodes');
    await until(() => Object.keys(stranger.config().widgets).some((id) => id.startsWith('takt-header:')));
    assert.deepEqual(
      Object.keys(stranger.config().widgets)
        .filter((id) => !id.startsWith('takt-header:'))
        .sort(),
      ['bell', 'rung'],
    );
    assert.ok(!('takt-header:mine' in stranger.config().widgets));
    const statuses = () =>
      Promise.all(
        ['mine', 'line', '_debug/datastore/rung', '_debug/datastore/count'].map(
          async (route) => (await stranger.fetch(`/dashboard/${route}`)).status,
        ),
      );
    assert.deepEqual(await statuses(), [200, 303, 200, 401]);
    assert.equal(
      (await stranger.fetch('/dashboard/mine')).headers.get('content-security-policy'),
      "frame-ancestors 'self'",
    );

    const operator = await (await new Client(red.url).logIn('operator')).connect();
    stranger.socket.emit('widget-action', 'start', {});
    stranger.socket.emit('widget-load', 5);
    await ringsBell(stranger);
    operator.socket.emit('widget-action', 'start', {});
    await until(() => operator.heard.some(([event, message]) => event === 'msg-input:count' && message.payload > 0));
    await operator.scans(5);
    assert.equal(await operator.signal('count'), 1);
    assert.ok(!stranger.heard.some(([event]) => event === 'msg-input:count'));

    // The editor is theirs to protect, but forcing takes a Taktline role too.
    const force = async (client) =>
      (await client.post('/taktline/online/command', { cell: 'default', action: 'force', signal: 'go', value: true }))
        .status;
    assert.deepEqual([await force(stranger), await force(operator)], [401, 403]);

    await red.deploy([...ownPage, ...machine, node('takt-page-access', 'all', { page: '', settings: {} })], 'nodes');
    await until(async () => (await statuses())[0] === 303, 'their page to need a login once they ask');
    await ringsBell(operator);
    await red.deploy(
      [...ownPage, ...machine, node('takt-page-access', 'all', { page: '', settings: { view: 'nobody' } })],
      'nodes',
    );
    await until(async () => /takes the admin role/.test((await operator.ask('readout', { action: 'view' })).error));
  });

  it('are not needed at the computer itself, but a request from elsewhere or from another site gets nothing', async () => {
    const red = await open([...ownPage, ...machine], { httpNodeRoot: '/plant' });
    const connect = (headers) =>
      Object.assign(new Client(red.url), { headers }).connect({ path: '/plant/dashboard/socket.io' });
    assert.equal((await (await connect({})).view('readout')).text, '0');
    const proxied = await connect({ 'x-forwarded-for': '127.0.0.2' });
    await assert.rejects(proxied.view('readout'), /not logged in/);
    assert.deepEqual(await proxied.socket.emitWithAck('taktline-views', []), { loginUrl: '/plant/taktline/login' });
    assert.match(await (await proxied.fetch('/plant/taktline/login')).text(), /No accounts yet/);
    const foreign = await new Client(red.url).fetch('/plant/taktline/accounts', {
      method: 'POST',
      headers: { origin: 'http://127.0.0.1:1' },
      body: new URLSearchParams({ action: 'add', name: 'x', password: 'long enough', again: 'long enough' }),
    });
    assert.deepEqual([foreign.ok, fs.existsSync(path.join(red.userDir, 'taktline/accounts.json'))], [false, false]);
  });

  it('refuse to serve rather than serve openly if the guard cannot be installed', async () => {
    // Stands for a Dashboard 2 whose socket server has changed.
    const plugin = tempDir();
    fs.writeFileSync(
      path.join(plugin, 'changed.js'),
      `module.exports = (RED) => {
        const { Server } = require(${JSON.stringify(require.resolve('socket.io'))});
        const { use } = Server.prototype;
        Server.prototype.use = function (middleware) { use.call(this, middleware); this.use = undefined; };
        RED.nodes.registerType('changed', function () {});
      };`,
    );
    fs.writeFileSync(path.join(plugin, 'changed.html'), '');
    const red = await open([...ownPage, ...machine], { nodesDir: [root, plugin] });
    const client = await new Client(red.url).connect();
    const page = await client.fetch('/dashboard/line');
    assert.deepEqual([page.status, /cannot check logins/.test(await page.text())], [503, true]);
    assert.match(red.output, /\[error\] \[takt-readout:.*cannot check logins/);

    client.socket.emit('widget-action', 'start', {});
    client.socket.emit('widget-load', 'count');
    await ringsBell(client);
    await client.scans(5);
    assert.equal(await client.signal('count'), 0);
    assert.ok(!client.heard.some(([event, message]) => event.endsWith(':count') && message));
  });
});
