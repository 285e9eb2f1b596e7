const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { cable } = require('../support/cable');
const { deploy, stopCurrent } = require('../support/deploy');
const { block, cell, constant, signal, sink, tab } = require('../support/flow');
const inFull = require('../support/full');
const { afterTest } = require('../support/hooks');
const { declared, live } = require('../support/live');
const { connect } = require('../support/opcua');
const { needs } = require('../support/peers');
const { freePort } = require('../support/ports');
const until = require('../support/until');

const [DATA_TYPE, ACCESS_LEVEL] = [14, 17];
const ROWS = [
  { signal: 'go', access: 'command' },
  { signal: 'motor', access: 'watched' },
  { signal: 'fixed', access: 'read' },
  { signal: 'secret', access: 'hidden' },
];

const server = (port, settings = {}, more = {}) =>
  block('opcua-server', more.id ?? 'server', { port, watchdogMs: 0, ...settings }, {}, more);
const machine = (port, settings) => [
  cell({ signals: declared({ motor: false, fixed: 1, secret: 2, level: 2.5, note: 'ready' }) }),
  server(port, { signals: ROWS, ...settings }),
  block('counter', 'pulses', {}, { up: signal('go') }, { writes: { count: 'pulses' } }),
];
/** A number that changes in every scan. */
const ticker = () => [
  block(
    'arithmetic',
    'tick',
    { operation: 'ADD' },
    { a: signal('ticks'), b: constant(1) },
    { writes: { out: 'ticks' } },
  ),
];

describe('the OPC UA server', function () {
  it('has a folder per cell with typed signals, quality and commands, and tshark finds no malformed frame', async function () {
    needs(this, 'tshark');
    const port = await freePort();
    const other = [
      cell({ name: 'press', signals: declared({ force: 9 }) }, 'press'),
      server(port, { others: 'read' }, { id: 'second', cell: 'press' }),
    ];
    const control = await live([...machine(port), ...other]);
    const line = await cable(port);
    const { browse, read, write, session, subscribe, client } = await connect(line.port);
    assert.deepEqual(await browse('ObjectsFolder'), ['default', 'press']);
    assert.deepEqual(await browse('ns=1;s=default'), ['fixed', 'go', 'go()', 'level', 'motor', 'note', 'pulses']);
    const all = (names, attribute) => Promise.all(names.map((name) => read(name, attribute)));
    const names = ['default/motor', 'default/level', 'default/note', 'press/force', 'default/pulses'];
    // The motor is watched, and no client has written it yet.
    assert.deepEqual(await all(names), ['BadNoCommunication', 2.5, 'ready', 9, 0]);
    assert.deepEqual(
      (await all(names, DATA_TYPE)).map(({ value }) => value),
      [1, 11, 12, 11, 11],
    );
    assert.deepEqual(await all(names, ACCESS_LEVEL), [3, 3, 3, 1, 1]);

    for (const [name, dataType, value, status] of [
      ['default/level', 'Int32', 7, 'Good'],
      ['default/note', 'String', '<b>', 'Good'],
      ['default/level', 'Boolean', true, 'BadTypeMismatch'],
      ['default/level', 'Double', NaN, 'BadOutOfRange'],
      ['default/note', 'String', 'x'.repeat(1001), 'BadOutOfRange'],
      ['default/pulses', 'Double', 1, 'BadNotWritable'],
      ['default/fixed', 'Double', 5, 'BadNotWritable'],
      ['press/force', 'Double', 5, 'BadNotWritable'],
      ['default/secret', 'Double', 5, 'BadNodeIdUnknown'],
    ])
      assert.equal(await write(name, dataType, value), status, `${name} ${value}`);
    assert.deepEqual(await all(['default/level', 'default/note', 'default/fixed']), [7, '<b>', 1]);
    await control.reach({ level: 7, note: '<b>', fixed: 1, secret: 2 });

    const [go, pulses] = [await subscribe('default/go'), await subscribe('default/pulses')];
    await until(() => go.length + pulses.length === 2);
    assert.equal(
      (await session.call({ objectId: 'ns=1;s=default', methodId: 'ns=1;s=default/go()' })).statusCode.name,
      'Good',
    );
    await until(() => go.length === 3);
    // The counter goes, and with it the writer of its signal. The subscription lives through the deploy.
    await control.deployed.redeploy([
      ...machine(port).slice(0, 2),
      sink('unbound', 'pulses', { settings: { signal: 'pulses', valueType: 'number' } }),
    ]);
    await control.deployed.host.applyAnyway(control.deployed.cell);
    await until(() => pulses.length === 3);
    assert.deepEqual(
      [go, pulses],
      [
        [false, true, false],
        [0, 1, 'BadNoCommunication'],
      ],
    );
    assert.deepEqual(await browse('ObjectsFolder'), ['default']);

    await client.disconnect();
    // Browse, read, write, call and publish, by the ids of their responses.
    const services = await line.decode(4840, 'opcua.servicenodeid.numeric');
    assert.deepEqual(
      ['530', '634', '676', '715', '829'].filter((id) => !services.includes(id)),
      [],
    );
  });

  it('drops a watched signal when its client goes silent, though another is still there', async () => {
    const port = await freePort();
    const control = await live(machine(port, { watchdogMs: 700 }));
    const [driver, viewer] = [await connect(port), await connect(port)];
    await driver.write('default/level', 'Double', 4);
    assert.equal(await driver.write('default/motor', 'Boolean', true), 'Good');
    await until(async () => (await viewer.read('default/motor')) === 'BadNoCommunication');
    await control.reach({ motor: 'bad false', level: 4 });
    await driver.write('default/motor', 'Boolean', false);
    assert.equal(await viewer.read('default/motor'), false);
  });

  it('signs and encrypts, keeps its certificate in the data folder, and lets in only whom it trusts if so set', async () => {
    const port = await freePort();
    const control = await live(machine(port, { security: 'encrypted' }));
    const folder = path.join(control.deployed.dataDir, 'opcua/server');
    await assert.rejects(connect(port));
    const first = await connect(port, { isEncrypted: true });
    assert.equal(await first.read('default/level'), 2.5);
    const kept = fs.readFileSync(path.join(folder, 'own/certs/certificate.pem'), 'utf8').replace(/\s/g, '');
    assert.ok(kept.includes(first.session.serverCertificate.toString('base64')));
    await first.client.disconnect();

    await control.deployed.redeploy(machine(port, { security: 'trusted' }));
    await control.deployed.host.opened();
    await assert.rejects(connect(port, { isEncrypted: true }));
    const [file] = fs.readdirSync(path.join(folder, 'rejected'));
    fs.renameSync(path.join(folder, 'rejected', file), path.join(folder, 'trusted/certs', file));
    const second = await connect(port, { isEncrypted: true });
    assert.deepEqual(second.session.serverCertificate, first.session.serverCertificate);
    fs.rmSync(path.join(folder, 'trusted/certs', file));
    await assert.rejects(connect(port, { isEncrypted: true }));
  });

  it('shows its first client the present values, also of a cell that was paused while nobody looked', async () => {
    const port = await freePort();
    const control = await live([...machine(port), ...ticker(), block('bin', 'plant')]);
    for (const action of ['pause', 'step', 'step']) await control.call('time', { action });
    const { ticks } = await control.read(['ticks']);
    assert.equal(await (await connect(port)).read('default/ticks'), ticks);
  });

  it('names a port that is in use, and starts once it is free (links report 5)', async () => {
    const [port, squatter] = [await freePort(), net.createServer()];
    await once(squatter.listen(port, '127.0.0.1'), 'listening');
    afterTest(() => squatter.close());
    const control = await live([...machine(port), server(port, { security: 'trusted' }, { id: 'twin', x: 900 })]);
    await control.showsStatus('server', new RegExp(`port ${port} is in use`));
    squatter.close();
    await control.showsStatus('server', /0 clients/);
    assert.match(control.deployed.logged('twin').join(), /another OPC UA server node of this cell/);
    assert.equal(await (await connect(port)).read('default/note'), 'ready');
  });

  it('survives redeploys under a subscribed client, some while it starts, and leaves nothing behind (links report 9, runtime report 12)', async () => {
    const handles = () => process.getActiveResourcesInfo().filter((kind) => /TCP|MessagePort/.test(kind)).length;
    const [port, handlesBefore] = [await freePort(), handles()];
    const flow = (round, settings) => [tab, ...ticker(), server(port, settings, { name: `round ${round}` })];
    const control = await live(flow(0), { isImpatient: true });
    const { deployed } = control;
    // These end the server, or replace it, before it has finished starting.
    for (const next of [[tab], flow(1), flow(2, { security: 'encrypted' }), flow(3), ticker(), flow(4)])
      await deployed.redeploy(next);
    await deployed.host.opened();
    const { subscribe, client } = await connect(port);
    const ticks = await subscribe('default/ticks');
    for (let round = 5; round < inFull(25, 11); round++) {
      await deployed.redeploy(flow(round), ['full', 'flows', 'nodes'][round % 3]);
      const seen = ticks.length;
      await until(() => ticks.length > seen);
    }
    assert.ok(
      ticks.every((value, index) => index === 0 || value > ticks[index - 1]),
      'each change arrives once',
    );
    await control.showsStatus('server', /, 1 client$/);
    assert.deepEqual(
      deployed.logged().filter((text) => /Taktline|OPC|thread|port/i.test(text)),
      [],
    );
    await client.disconnect();
    await stopCurrent();
    await until(() => handles() <= handlesBefore);
    await assert.rejects(once(net.connect(port, '127.0.0.1'), 'connect'), /ECONNREFUSED/);
  });

  it('warns of a row that names no signal, and binds nothing in virtual time', async () => {
    const port = await freePort();
    const deployed = await deploy(machine(port, { signals: [{ signal: 'motr', access: 'watched' }] }));
    assert.equal(deployed.status('server').text, 'unknown signal');
    assert.match(deployed.logged('server').join(), /Did you mean "motor"/);
    await assert.rejects(once(net.connect(port, '127.0.0.1'), 'connect'), /ECONNREFUSED/);
  });
});
