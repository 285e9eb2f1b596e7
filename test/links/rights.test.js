// A signal's range and role hold for clients that cannot log in.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const path = require('node:path');
const { deploy } = require('../support/deploy');
const { block, cell, constant, signal } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { live } = require('../support/live');
const { rawClient } = require('../support/modbus');
const { freePort } = require('../support/ports');
const until = require('../support/until');
const { addAccounts } = require('../support/users');

const SIGNALS = [
  { name: 'start', type: 'bool' },
  { name: 'bypass', type: 'bool', role: 'service' },
  { name: 'valve', type: 'bool', onStop: 'on' },
];
const coil = (name, address, access = 'write') => ({ signal: name, area: 'coil', type: 'bit', address, access });

async function served() {
  const port = await freePort();
  const userDir = tempDir();
  const points = [coil('start', 0), coil('bypass', 1), coil('valve', 2, 'watched')];
  const flow = [
    cell({ signals: SIGNALS }),
    block('modbus-server', 'server', { port, points, watchdogMs: 0 }),
    block('gate', 'shut', {}, { in1: signal('valve', true), in2: constant(true) }, { writes: { out: 'shut' } }),
  ];
  const server = await live(flow, { dataDir: path.join(userDir, 'taktline') });
  return { server, port, userDir, client: await rawClient(port) };
}

describe('a client without a login', () => {
  it('has every role over Modbus while there are no accounts, and is an operator from the first one on', async () => {
    const { server, client, userDir } = await served();
    assert.equal(await client.ask('05 0001 FF00'), '05 00 01 FF 00');
    assert.equal(await client.ask('05 0001 0000'), '05 00 01 00 00');
    await addAccounts(userDir);
    assert.equal(await client.ask('05 0001 FF00'), '85 02');
    assert.equal(await client.ask('0F 0000 0002 01 03'), '8F 02');
    await until(() =>
      /Modbus client 127.0.0.1 was refused. That takes the service role/.test(server.deployed.logged().join()),
    );
    await server.reach({ start: false, bypass: false });
    // A whole image, in which only the operator's coil changes.
    assert.equal(await client.ask('0F 0000 0002 01 01'), '0F 00 00 00 02');
    await server.reach({ start: true, bypass: false });
  });

  it('finds a watched signal bad, and reads it as 0, until it has first written it', async () => {
    const { server, client } = await served();
    await server.reach({ valve: 'bad true', shut: 'bad false' });
    assert.equal(await client.ask('01 0002 0001'), '01 01 00');
    await client.ask('05 0002 0000');
    await server.reach({ valve: false, shut: true });
  });

  it('is cut off if it speaks HTTP to the Modbus server', async () => {
    const { server, port } = await served();
    const socket = net.connect(port, '127.0.0.1').on('error', () => undefined);
    socket.write(
      Buffer.concat([Buffer.from('POST / HTTP/1.1\r\n\r\n'), Buffer.from('00010000000601050000FF00', 'hex')]),
    );
    await once(socket.resume(), 'close');
    await server.scans(2);
    await server.reach({ start: false });
  });

  it('sets no signal over MQTT that takes more than an operator, once there are accounts', async () => {
    const userDir = tempDir();
    const signals = [{ signal: 'bypass', direction: 'receive' }];
    const flow = [cell({ signals: SIGNALS }), block('message-link', 'link', { signals })];
    const deployed = await deploy(flow, { dataDir: path.join(userDir, 'taktline') });
    await deployed.send('link', { payload: { values: { bypass: true } } });
    deployed.scan(2).expect({ bypass: true }).run(2);
    await addAccounts(userDir);
    await deployed.send('link', { payload: { values: { bypass: true } } });
    deployed.scan(2).expect({ bypass: false });
    assert.match(deployed.logged('link').join(), /signal "bypass" takes the service role, and MQTT has no login/);
  });
});
