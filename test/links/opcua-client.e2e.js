const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { cable } = require('../support/cable');
const { stopCurrent } = require('../support/deploy');
const { block, cell, signal } = require('../support/flow');
const inFull = require('../support/full');
const { afterTest } = require('../support/hooks');
const { declared, live } = require('../support/live');
const { plc } = require('../support/opcua');
const { needs } = require('../support/peers');
const { freePort } = require('../support/ports');
const until = require('../support/until');

const reads = (name, type = 'number', more = {}) => ({ signal: name, nodeId: `ns=1;s=${name}`, type, ...more });
const writes = (name, from, type = 'number', more = {}) =>
  reads(name, type, { signal: from, direction: 'write', ...more });
const flowOf = (port, points, settings = {}, initial = {}) => [
  cell({ signals: declared(initial) }),
  block(
    'opcua-client',
    'client',
    { endpoint: `opc.tcp://127.0.0.1:${port}`, intervalMs: 0, points, ...settings },
    {},
    { writes: { ok: 'ok' } },
  ),
];

describe('the OPC UA client', function () {
  it("subscribes, writes in each variable's own type, says what is wrong with a row, and leaves the stop states", async function () {
    needs(this, 'tshark');
    const machine = await plc({
      flag: ['Boolean', true],
      float: ['Float', 5.1],
      long: ['Int64', [0xffffffff, 0xfffffffe]],
      text: ['String', 'ready'],
      array: ['Double', [1, 2]],
      byte: ['Byte', 0],
      short: ['Int16', 0],
      big: ['Int64', [0, 0]],
      valve: ['Boolean', false],
      locked: ['Double', 0, 1],
    });
    const line = await cable(machine.port);
    const good = [
      reads('flag', 'bool'),
      reads('float', 'number', { nodeId: 'nsu=urn:test:plc;s=float' }),
      reads('long'),
      reads('text', 'text'),
      writes('byte', 'small'),
      ...['short', 'big'].map((name) => writes(name, 'out')),
      writes('valve', 'on', 'bool', { onStop: 'hold' }),
    ];
    const flow = (...more) =>
      flowOf(line.port, [...good, ...more], { timeoutMs: 10_000 }, { small: 7, out: -300.6, on: true });
    const control = await live(flow());
    await control.reach({ flag: true, float: 5.1, long: -2, text: 'ready', ok: true });
    await until(() => machine.get('valve'));
    assert.deepEqual(['byte', 'short', 'big'].map(machine.get), [7, -301, [0xffffffff, 0xfffffed3]]);
    machine.set('float', 1, 'BadSensorFailure');
    await control.reach({ float: 'bad 0', flag: true, ok: false });
    machine.set('float', 2);
    await control.reach({ float: 2, ok: true });

    for (const [row, status] of [
      [reads('nothing'), /nothing: BadNodeIdUnknown/],
      [reads('array'), /array: an array/],
      [reads('byte', 'bool'), /byte: not of type true or false/],
      [writes('locked', 'out'), /out: BadNotWritable/],
      [writes('text', 'out'), /out: BadTypeMismatch/],
    ]) {
      await control.deployed.redeploy(flow(row));
      await control.showsStatus('client', status);
      await control.reach({ flag: true, ok: false });
    }
    await stopCurrent();
    assert.deepEqual(
      [machine.get('short'), machine.get('valve'), line.everOpened(), machine.server.currentSessionCount],
      [0, true, 1, 0],
    );
    assert.ok((await line.decode(4840, 'opcua.servicenodeid.numeric')).includes('673'), 'tshark sees a write request');
  });

  it('writes nothing that the server holds, corrects a change, and stops an output whose value does not fit', async () => {
    const machine = await plc({ speed: ['UInt16', 100], valve: ['Boolean', false] });
    const points = [writes('speed', 'speed', 'number', { onStop: 'hold' }), writes('valve', 'open', 'bool')];
    const flow = (rows) => flowOf(machine.port, rows, {}, { speed: 100.2, open: false });
    const control = await live(flow(points));
    await control.reach({ ok: true });
    // Off is written once on each connection. That write would undo the change before the link could see it.
    await until(() => machine.writes.includes('valve=false') && !machine.get('valve'));
    await control.scans(10);
    machine.set('valve', true);
    await until(() => !machine.get('valve'));
    await until(() => /open was set to false, but the device holds true/.test(control.deployed.logged().join()));
    assert.deepEqual(new Set(machine.writes), new Set(['valve=false']));
    await control.deployed.redeploy(flow([writes('speed', 'speed')]));
    await control.set({ speed: 70_000 });
    await control.showsStatus('client', /speed: out of range/);
    await until(() => machine.get('speed') === 0);
  });

  it('turns bad when the cable is pulled, recovers with no deploy, and replays no write', async () => {
    const machine = await plc({ level: ['Double', 5], out: ['Double', 0] });
    const line = await cable(machine.port);
    const control = await live(
      flowOf(line.port, [reads('level'), writes('out', 'out')], { timeoutMs: 800 }, { out: 1 }),
    );
    await until(() => machine.get('out') === 1);
    line.pull();
    for (const out of [2, 3, 4]) {
      await control.set({ out });
      await control.scans(1);
    }
    await control.reach({ level: 'bad 0', ok: false });
    await control.showsStatus('client', /no answer/);
    await until(() => line.everOpened() >= 2);
    line.plugAndDeliver();
    await control.reach({ level: 5, ok: true });
    await until(() => machine.get('out') === 4);
    assert.deepEqual([machine.writes, line.open()], [['out=1', 'out=4'], 1]);
  });

  it('logs a server that keeps hanging up once, not at each attempt', async () => {
    let attempts = 0;
    const rude = net.createServer((socket) => socket.once('data', () => socket.end(() => attempts++)));
    await once(rude.listen(await freePort(), '127.0.0.1'), 'listening');
    afterTest(() => rude.close());
    const control = await live(flowOf(rude.address().port, [reads('level')]));
    // A link that has just begun only warns.
    await until(() => control.deployed.logged('client').length > 0);
    const seen = attempts;
    await until(() => attempts >= seen + 4);
    assert.equal(control.deployed.logged('client').length, 1, control.deployed.logged('client').join('\n'));
  });

  it('ends with one connection after restarts of the server and deploys, and gets each change once (runtime report 12)', async () => {
    const machine = await plc({ pulse: ['Boolean', false] });
    const counter = block('counter', 'count', {}, { up: signal('pulse') }, { writes: { count: 'count' } });
    const flow = (timeoutMs) => [...flowOf(machine.port, [reads('pulse', 'bool')], { timeoutMs }), counter];
    const control = await live(flow(400));
    const [endpoint] = machine.server.endpoints;
    endpoint._server.setMaxListeners(50);
    for (let round = 1; round <= inFull(20, 4); round++) {
      await control.reach({ pulse: false });
      // A power cycle: the port closes, and connections and sessions are gone.
      const closed = new Promise((resolve) => endpoint.suspendConnection(resolve));
      endpoint.abruptlyInterruptChannels();
      await closed;
      for (const session of Object.values(machine.server.engine._sessions))
        machine.server.engine.closeSession(session.authenticationToken, true, 'Forcing');
      await control.reach({ pulse: 'bad false' });
      await new Promise((resolve) => endpoint.restoreConnection(resolve));
    }
    await control.reach({ pulse: false });
    for (let round = 1; round <= inFull(20, 4); round++) {
      await control.deployed.redeploy(flow(5000));
      await control.scans(2);
    }
    for (let pulse = 1; pulse <= 3; pulse++) {
      await until(() => machine.server.engine.currentSubscriptionCount === 1);
      machine.set('pulse', true);
      await control.reach({ pulse: true });
      machine.set('pulse', false);
      await control.reach({ pulse: false, count: pulse });
    }
    assert.deepEqual([machine.server.currentChannelCount, machine.server.currentSessionCount], [1, 1]);
  });

  it('logs in over an encrypted channel, and connects only to a trusted server if so set', async () => {
    const userManager = { isValidUser: (user, password) => user === 'ada' && password === 'right' };
    const machine = await plc(
      { level: ['Double', 5] },
      {
        allowAnonymous: false,
        userManager,
        securityModes: [3],
        securityPolicies: ['http://opcfoundation.org/UA/SecurityPolicy#Basic256Sha256'],
      },
    );
    const flow = (settings) =>
      flowOf(machine.port, [reads('level')], { security: 'encrypted', user: 'ada', password: 'right', ...settings });
    const control = await live(flow({ password: 'wrong' }));
    await control.showsStatus('client', /login refused/);
    await control.deployed.redeploy(flow({ endpoint: `opc.tcp://127.0.0.1:${await freePort()}` }));
    await control.showsStatus('client', /cannot connect/);
    await control.deployed.redeploy(flow({ security: 'none' }));
    await control.showsStatus('client', /security refused/);
    await control.deployed.redeploy(flow());
    await control.reach({ level: 5 });
    await control.deployed.redeploy(flow({ security: 'trusted' }));
    await control.showsStatus('client', /security refused/);
    const folder = path.join(control.deployed.dataDir, 'opcua/client');
    const [file] = fs.readdirSync(path.join(folder, 'rejected'));
    // A copy does as well as a move.
    fs.copyFileSync(path.join(folder, 'rejected', file), path.join(folder, 'trusted/certs', file));
    await control.reach({ level: 5 });
    assert.doesNotMatch(control.deployed.logged().join(), /wrong|right/);
  });
});
