const assert = require('node:assert/strict');
const { once } = require('node:events');
const fc = require('fast-check');
const WebSocket = require('ws');
const { dashboardPage, otherPage, stockWidget, widget } = require('../support/dashboard');
const { block, cell, node, signal, source, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab, taktline } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client, PASSWORD, ROLES } = require('../support/users');

/** Counts the pulses of a signal in `NAME.count`. */
const counted = (name) =>
  block('counter', `${name}Counter`, {}, { up: signal(name) }, { writes: { count: `${name}.count` } });
/** The same for the messages that reach the node `NAME-in`. */
const countedMessages = (name) => [block('operate', `${name}-in`, { signal: name, action: 'pulse' }), counted(name)];
const to = (id) => ({ wires: [[id]] });

const flow = [
  tab,
  ...dashboardPage(),
  ...otherPage('workshop'),
  cell({
    signals: [
      { name: 'bypass', role: 'service' },
      { name: 'gain', type: 'number', role: 'service' },
      { name: 'secret', type: 'text', initial: 'the secret recipe' },
    ],
  }),
  ...['go', 'move', 'bypass', 'hidden'].map(counted),
  widget('button', 'start', { signal: 'go' }),
  widget('button', 'bypass', { signal: 'bypass' }),
  widget('button', 'overheat', { signal: 'hot' }),
  widget('button', 'hidden', { signal: 'hidden' }, { group: 'workshop-group' }),
  node('takt-page-access', 'access', { page: 'workshop', settings: { view: 'service' } }),
  widget('jog', 'jog', { signal: 'move' }),
  widget('setpoint', 'speed', { signal: 'speed' }),
  widget('readout', 'readout', { signal: 'secret' }),
  widget('camera', 'camera'),
  block('alarm', 'alarm', { text: 'Too hot' }, { condition: signal('hot') }),
  widget('alarm-list', 'alarms'),
  block('data-table', 'data', {}, {}, { writes: { value: 'recipe' } }),
  widget('table', 'table'),
  block('belt', 'belt', { part: 'belt' }),
  widget('scene', 'scene'),
  stockWidget('ui-button', 'stock', to('relay')),
  node('change', 'relay', { rules: [], ...to('stock-in') }),
  stockWidget('ui-template', 'template', to('template-in')),
  stockWidget('ui-slider', 'slider', to('gain-in')),
  block('operate', 'gain-in', { signal: 'gain', valueType: 'number' }),
  stockWidget('ui-template', 'saboteur', to('belt')),
  node('ui-event', 'events', { ui: dashboardPage().find(({ type }) => type === 'ui-base').id, ...to('event-in') }),
  node('inject', 'inject', { props: [], ...to('inject-in') }),
  node('http in', 'hook', { url: '/hook', method: 'post', wires: [['hook-in', 'answer']] }),
  node('http response', 'answer'),
  ...['stock', 'template', 'event', 'inject', 'hook'].flatMap(countedMessages),
  block('signal-in', 'secretIn', { signal: 'secret', valueType: 'text' }, {}, to('text')),
  stockWidget('ui-text', 'text'),
  source('goIn', 'go', ['lamp']),
  stockWidget('ui-text', 'lamp'),
];

const FAKE_ADMIN = { name: 'admin', username: 'admin', role: 'admin', permissions: '*' };
const FORGED = { user: FAKE_ADMIN, role: 'admin', origin: { user: FAKE_ADMIN }, _client: { user: FAKE_ADMIN } };

async function open() {
  const dataDir = tempDir();
  const accounts = await addAccounts(dataDir);
  const lab = await startLab({ flow, dataDir });
  /** Each claims to be the admin in every way that it can. */
  async function client(name) {
    const each = new Client(lab.url);
    each.headers['x-taktline-user'] = JSON.stringify(FAKE_ADMIN);
    if (name) await each.logIn(name);
    return each.connect({ auth: FORGED, query: { role: 'admin' } });
  }
  return { lab, accounts, client, admin: await client('admin') };
}

/** The least role for each comes from the table of roles in the spec. `n` differs at each try. */
function commands({ admin, accounts }) {
  const ours =
    (id, action, more = () => ({})) =>
    async (client, n) =>
      client.ask(id, { ...FORGED, action, ...(await more(n)) });
  const stock =
    (event, id, value = () => FORGED) =>
    (client, n) =>
      client.socket.emit(event, id, value(n));
  const editor =
    (action, more = () => ({})) =>
    (client, n) =>
      client.post('/taktline/online/command', { ...FORGED, cell: 'default', action, ...more(n) });
  const signalOf = (name) => () => admin.signal(name);
  const time = (key) => async () => (await admin.online()).time[key];
  const fault = async () => (await admin.view('scene')).frame.parts[0].fault;
  const history = (event) => async () =>
    (await admin.view('alarms', { withHistory: 'all' })).history.some((entry) => entry.event === event);
  const mend = async () => {
    await admin.command('scene', 'fault', { part: 'belt', fault: 'none' });
  };
  const raise = async () => {
    await admin.scans(1);
    await admin.command('alarms', 'clearHistory');
    await admin.command('overheat', 'press');
    await admin.scans(3);
  };
  const raiseAndClear = async () => {
    await raise();
    await admin.command('alarms', 'acknowledge');
    await admin.scans(1);
  };
  const tableRows = async (n) => ({ held: (await admin.view('table')).revision, rows: [{ value: n }] });
  const account = (n) => ({ action: 'add', name: `new${n}`, role: 'admin', password: PASSWORD, again: PASSWORD });
  const deploy = (client, n) => client.post('/flows', [...flow, node('comment', `note${n}`)]);
  const forced = async () => (await admin.online()).forced.length;
  const asAdmin = (action, more) => () => editor(action, () => more)(admin);

  return [
    ['press a button', 'operator', ours('start', 'press'), signalOf('go.count')],
    [
      'jog',
      'operator',
      ours('jog', 'start', (n) => ({ press: `p${n}` })),
      signalOf('move.count'),
      () => until(async () => !(await admin.signal('move'))),
    ],
    ['acknowledge', 'operator', ours('alarms', 'acknowledge'), history('acknowledged'), raise],
    ['press a stock button', 'operator', stock('widget-action', 'stock'), signalOf('stock.count')],
    ['send from a stock template', 'operator', stock('widget-send', 'template'), signalOf('template.count')],
    ['report a page view to a block', 'operator', stock('ui-event', 'all'), signalOf('event.count')],
    ["post to the flow's own route", 'operator', (client) => client.post('/hook'), signalOf('hook.count')],
    ['change a set-point', 'service', ours('speed', 'set', (n) => ({ value: n })), signalOf('speed')],
    ['bypass an interlock', 'service', ours('bypass', 'press'), signalOf('bypass.count')],
    ['press a button of a service page', 'service', ours('hidden', 'press'), signalOf('hidden.count')],
    ['change a parameter with a stock slider', 'service', stock('widget-change', 'slider', (n) => n), signalOf('gain')],
    ['edit a table', 'service', ours('table', 'save', tableRows), signalOf('recipe')],
    ['set a fault', 'service', ours('scene', 'fault', () => ({ part: 'belt', fault: '1' })), fault, mend],
    [
      'set a fault with a stock widget',
      'service',
      stock('widget-send', 'saboteur', () => ({ ...FORGED, topic: 'fault', payload: 1 })),
      fault,
      mend,
    ],
    ['speed up', 'service', ours('scene', 'speed', (n) => ({ speed: 1 + n / 100 })), time('speed')],
    ['force', 'service', editor('force', () => ({ signal: 'hot', value: false })), forced, asAdmin('release')],
    ['release', 'service', editor('release'), forced, asAdmin('force', { signal: 'secret', value: 'x' })],
    ['inject', 'service', (client) => client.post('/inject/inject'), signalOf('inject.count')],
    [
      'start over',
      'service',
      ours('scene', 'startOver'),
      signalOf('speed'),
      () => admin.command('speed', 'set', { value: 5 }).then(() => admin.scans(1)),
    ],
    [
      'record',
      'service',
      editor('record'),
      async () => 'recording' in (await admin.online()),
      asAdmin('discardRecording'),
    ],
    ['clear a history', 'admin', ours('alarms', 'clearHistory'), history('raised'), raiseAndClear],
    [
      'add an account',
      'admin',
      (client, n) => client.post('/taktline/accounts', account(n)),
      () => accounts.all().length,
    ],
    ['deploy', 'admin', deploy, async () => (await (await admin.fetch('/flows')).json()).at(-1).id],
    ['pause', 'service', ours('scene', 'pause'), time('paused'), asAdmin('resume')],
  ];
}

describe('roles under taktline start', () => {
  it('let each role do what the spec allows and no more, whoever it claims to be', async () => {
    const setup = await open();
    const { admin, client, lab } = setup;
    const clients = [];
    for (const role of [undefined, ...ROLES]) clients.push([role, await client(role)]);
    const [seen, wanted] = [{}, {}];
    let n = 0;
    for (const [name, least, send, look, prepare] of commands(setup)) {
      wanted[name] = ROLES.slice(ROLES.indexOf(least));
      seen[name] = [];
      for (const [role, each] of clients) {
        await prepare?.();
        const before = await look();
        await send(each, (n++ % 90) + 1);
        // A socket's commands keep their order, so this reply comes after the one above is dealt with.
        await each.ask('nobody', {});
        if (wanted[name].includes(role)) await until(async () => (await look()) !== before, `${role} to ${name}`);
        else await admin.scans(3);
        if ((await look()) !== before) seen[name].push(role);
      }
    }
    assert.deepEqual(seen, wanted);

    const log = await (await admin.fetch('/taktline/log.csv')).text();
    assert.match(log, /Z,operator,operator,page 127.0.0.1,default,pulse go,\r\n/);
    assert.match(log, /Z,viewer,viewer,page 127.0.0.1,default,"use ui-button ""stock""","That takes the operator role/);
    assert.match(log, /Z,service,service,editor 127.0.0.1,default,"force ""hot"" to false",\r\n/);
    assert.equal(lab.child.exitCode, null);
  });

  it('show each role only what it may see', async () => {
    const { client, lab } = await open();
    const routes = {
      '/dashboard/line': 'viewer',
      '/dashboard/_debug/datastore/text': 'viewer',
      '/DASHBOARD/_Debug/datastore/%74ext': 'viewer',
      '/': 'service',
      '/flows': 'service',
      '/context/global': 'service',
      '/taktline/log': 'service',
      '/taktline/log.csv': 'service',
      '/taktline/accounts': 'admin',
    };
    for (const role of [undefined, ...ROLES]) {
      const each = await client(role);
      const may = (least) => ROLES.indexOf(role) >= ROLES.indexOf(least);
      for (const [route, least] of Object.entries(routes))
        assert.equal((await each.fetch(route)).status === 200, may(least), `${role} ${route}`);
      assert.equal((await each.post('/taktline/online')).status === 200, may('service'), `${role} online`);
      assert.equal('hidden' in each.config().widgets, may('service'));
      assert.equal('result' in (await each.ask('hidden', { action: 'view' })), may('service'));
      const comms = new WebSocket(`${lab.url}/comms`, { headers: each.headers });
      assert.equal(
        await once(comms, 'open').then(
          () => true,
          () => false,
        ),
        may('service'),
        `${role} comms`,
      );
      comms.terminate();
    }
  });

  it('give a logged-out socket no values, and end a login at once on logout, removal or a new password', async () => {
    const { admin, client, lab } = await open();
    const user = (...parameters) => assert.equal(taktline('user', ...parameters, '--data', lab.dataDir).status, 0);
    const [stranger, viewer, operator, service] = [
      await client(),
      await client('viewer'),
      await client('operator'),
      await client('service'),
    ];
    const comms = new WebSocket(`${lab.url}/comms`, { headers: service.headers });
    await once(comms, 'open');
    const commsClosed = once(comms, 'close');

    /** All that it gets while it asks for everything and a value changes. */
    async function gets(each) {
      each.heard.length = admin.heard.length = 0;
      each.socket.emit('widget-load', 'text');
      await admin.command('start', 'press');
      await until(() => admin.heard.filter(([event]) => event === 'msg-input:lamp').length === 2);
      const replies = [
        await each.ask('readout', { action: 'view' }),
        await each.socket.emitWithAck('taktline-views', [['readout', {}]]),
      ];
      const text = JSON.stringify([each.heard, replies]);
      return [text.split('the secret recipe').length - 1, text.includes('msg-input')];
    }

    assert.deepEqual(
      Object.keys(stranger.config().widgets).filter((id) => !id.startsWith('takt-header:')),
      [],
    );
    assert.deepEqual(await gets(stranger), [0, false]);
    assert.equal((await stranger.fetch('/taktline/pictures/camera')).status, 401);
    for (const [each, end] of [
      [viewer, () => viewer.post('/taktline/logout')],
      [service, () => user('remove', 'service')],
      [
        operator,
        () => admin.post('/taktline/accounts', { action: 'password', name: 'operator', password: 'another one' }),
      ],
    ]) {
      assert.deepEqual(await gets(each), [3, true]);
      await end();
      assert.match((await each.ask('start', { action: 'press' })).error, /not logged in/);
      assert.deepEqual(await gets(each), [0, false]);
    }
    await commsClosed;

    await operator.logIn('operator', 'another one');
    await operator.connect();
    await operator.command('start', 'press');
    user('role', 'operator', '--role', 'viewer');
    await assert.rejects(operator.command('start', 'press'), /takes the operator role, and yours is viewer/);
  });

  it('let nothing happen for an unknown or malformed widget id, and live through any packet', async () => {
    const { admin, client, lab } = await open();
    const operator = await client('operator');
    const events = ['widget-action', 'widget-change', 'widget-send', 'widget-load', 'taktline', 'taktline-views'];
    const deep = JSON.parse(`${'{"a":'.repeat(500)}1${'}'.repeat(500)}`);
    // Dashboard 2 itself would send from any node, such as the one before a block.
    const ids = [
      undefined,
      null,
      7,
      true,
      {},
      [],
      ['stock'],
      '',
      'nobody',
      'ui-nobody',
      '__proto__',
      'constructor',
      'x'.repeat(100_000),
      deep,
      'relay',
      'inject',
      'stock-in',
      'group',
      'takt-header:x',
    ];
    for (const each of [admin, operator]) {
      for (const event of events) for (const id of ids) each.socket.emit(event, id, { payload: true, action: 'press' });
      for (const event of events.slice(0, 4)) each.socket.emit(event, 'start', { payload: true });
      each.socket.emit('widget-action', 'stock', deep);
      await each.ask('nobody', {});
    }
    await admin.scans(3);
    const counts = ['go', 'stock', 'inject'].map((name) => `${name}.count`);
    assert.deepEqual(
      (await admin.online(counts)).signals.map(({ value }) => value),
      [0, 0, 0],
    );

    const action = fc.constantFrom(
      'view',
      'press',
      'set',
      'save',
      'start',
      'renew',
      'fault',
      'takeAway',
      'acknowledge',
      'toString',
    );
    const junk = fc.dictionary(
      fc.constantFrom(
        'payload',
        'topic',
        'value',
        'rows',
        'held',
        'press',
        'part',
        'id',
        'signals',
        'after',
        'run',
        '_client',
        '_event',
        'ui_update',
      ),
      fc.jsonValue(),
    );
    const request = fc.oneof(
      fc.jsonValue(),
      fc.tuple(action, junk).map(([name, more]) => ({ ...more, action: name })),
    );
    const packet = fc.tuple(
      fc.constantFrom(...events, 'ui-event', 'ui-control', 'error'),
      fc.constantFrom('all', ...flow.map(({ id }) => id)),
      request,
      fc.nat(3),
    );
    for (const [event, id, body, length] of fc.sample(packet, 1500)) {
      admin.socket.emit(event, ...[id, body].slice(0, length));
      if (length === 0) await admin.ask('nobody', {});
    }
    await admin.ask('nobody', {});
    await operator.command('start', 'press');
    await until(async () => (await admin.signal('go.count')) > 0);
    assert.doesNotMatch(lab.output, /Uncaught|Internal error/);
  });
});
