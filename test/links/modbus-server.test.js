const assert = require('node:assert/strict');
const net = require('node:net');
const { mock } = require('node:test');
const fc = require('fast-check');
const { Listener, MAX_CLIENTS } = require('../../dist/nodes/links/modbus/io/listener');
const { answer } = require('../../dist/nodes/links/modbus/io/pdu');
const { SimulatedUnipi } = require('../../dist/nodes/links/unipi/simulated-unipi');
const { deploy } = require('../support/deploy');
const { block, cell, constant, signal, sink } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { declared, live } = require('../support/live');
const { bytes, frame, rawClient, spaced } = require('../support/modbus');
const { freePort } = require('../support/ports');

const row = (name, area, address, type, access = 'read', more = {}) => ({
  signal: name,
  area,
  address,
  type,
  access,
  ...more,
});
const POINTS = [
  row('a', 'coil', 0, 'bit', 'write'),
  row('b', 'coil', 2, 'bit', 'write'),
  row('owned', 'coil', 9, 'bit', 'write'),
  row('go', 'coil', 10, 'bit', 'command'),
  row('motor', 'coil', 11, 'bit', 'watched'),
  row('owned', 'discrete', 1, 'bit'),
  row('level', 'holding', 0, 'int16', 'write', { scale: 0.1 }),
  row('flow', 'holding', 1, 'float32', 'write'),
  row('fixed', 'holding', 3, 'uint16'),
  row('a', 'input', '0 bit 0', 'bit'),
  row('owned', 'input', '0 bit 15', 'bit'),
];

async function serve(settings = {}, more = []) {
  const port = await freePort();
  const flow = (edits = {}) => [
    cell({ signals: declared({ a: false, b: false, level: 0, flow: 0, fixed: 555 }) }),
    block(
      'modbus-server',
      'server',
      { port, points: POINTS, watchdogMs: 0, ...settings, ...edits },
      {},
      { writes: { ok: 'ok' } },
    ),
    sink('owner', 'owned', { pins: { value: constant(true) } }),
    block('counter', 'pulses', {}, { up: signal('go') }, { writes: { count: 'pulses' } }),
    ...more,
  ];
  const server = await live(flow());
  await server.reach({ owned: true });
  return { server, port, flow, client: await rawClient(port) };
}

async function expectAnswers(client, exchanges) {
  for (const [request, reply] of exchanges) assert.equal(await client.ask(request), reply, request);
}

describe('the Modbus server', () => {
  it('serves functions 1 to 6, 15, 16 and 23', async () => {
    const { server, client } = await serve();
    await expectAnswers(client, [
      ['05 0002 FF00', '05 00 02 FF 00'],
      ['01 0000 0010', '01 02 04 02'],
      ['0F 0000 0008 01 F1', '0F 00 00 00 08'],
      ['01 0000 0003', '01 01 01'],
      ['02 0000 0002', '02 01 02'],
      ['04 0000 0001', '04 02 80 01'],
      ['06 0000 FFFB', '06 00 00 FF FB'],
      ['10 0001 0002 04 47F1 2000', '10 00 01 00 02'],
      ['03 0000 0004', '03 08 FF FB 47 F1 20 00 02 2B'],
      ['17 0000 0002 0000 0001 02 0003', '17 04 00 03 47 F1'],
    ]);
    await server.reach({ a: true, b: false, level: 0.3, flow: 123456 });
  });

  it("gives the standard's exceptions, and then has written nothing", async () => {
    const { server, client } = await serve();
    await expectAnswers(client, [
      ['07', '87 01'],
      ['16 0000 FFFF 0000', '96 01'],
      ['03 0000 0000', '83 03'],
      ['03 0000 007E', '83 03'],
      ['01 0000 07D1', '81 03'],
      ['03 0000', '83 03'],
      ['03 0000 0001 00', '83 03'],
      ['05 0000 1234', '85 03'],
      ['0F 0000 0003 02 07 00', '8F 03'],
      ['10 0000 0001 02 00', '90 03'],
      ['10 0000 0003 06 0001 7FC0 0000', '90 03'],
      ['17 0000 0001 0000 007A 02 0001', '97 03'],
      ['03 0000 0005', '83 02'],
      ['01 FFFF 0002', '81 02'],
      ['05 0001 FF00', '85 02'],
      ['06 0001 4000', '86 02'],
      ['10 0000 0004 08 0001 4000 0000 0001', '90 02'],
      ['0F 0000 000A 02 FF 03', '8F 02'],
      ['17 0003 0002 0000 0001 02 0001', '97 02'],
    ]);
    await server.scans(2);
    await server.reach({ a: false, b: false, level: 0, flow: 0, fixed: 555 });
  });

  it('answers any bytes with a result or an exception of that function, and never with an internal failure', () => {
    const pdus = fc.tuple(
      fc.constantFrom(1, 2, 3, 4, 5, 6, 15, 16, 23, 43),
      fc.array(fc.constantFrom(0, 0, 0, 1, 2, 4, 100, 255), { maxLength: 14 }),
    );
    const property = fc.property(pdus, ([code, data]) => {
      const reply = answer(Buffer.of(code, ...data), 0, new SimulatedUnipi('L203'));
      assert.ok(reply[0] === code || (reply[0] === code + 0x80 && reply.length === 2 && reply[1] <= 3), spaced(reply));
    });
    fc.assert(property, { numRuns: 2000 });
  });

  it('pulses a command coil once per write, and clears it', async () => {
    const { server, client } = await serve();
    for (const request of ['05 000A FF00', '05 000A 0000', '05 000A FF00']) await client.ask(request);
    await server.reach({ pulses: 2, go: false });
    await expectAnswers(client, [['01 000A 0001', '01 01 00']]);
  });

  it("keeps a flood of writes out of the cell's queue, and ends on the last value", async () => {
    const { server, client } = await serve();
    const requests = Array.from({ length: 9001 }, (_, n) => [
      `05 0000 ${n % 2 ? '0000' : 'FF00'}`,
      '05 000A FF00',
      `06 0000 ${n.toString(16).padStart(4, '0')}`,
    ]).flat();
    const replies = Promise.all(requests.map(client.next));
    client.socket.write(Buffer.concat(requests.map((request) => frame(bytes(request)))));
    await server.set({ b: true });
    assert.deepEqual(
      (await replies).filter(({ pdu }) => pdu[0] > 0x80),
      [],
    );
    await server.scans(12);
    assert.deepEqual(await server.read(['a', 'b', 'level', 'go']), { a: true, b: true, level: 900, go: false });
  });

  it('takes requests byte by byte, echoes their ids, skips a foreign protocol, and hangs up on a bad length', async () => {
    const { client } = await serve();
    const replies = Promise.all([client.next(), client.next()]);
    for (const byte of bytes(
      '1234 0000 0006 FF 03 0003 0001  0001 0001 0006 01 03 0003 0001  ABCD 0000 0006 00 02 0001 0001',
    ))
      await new Promise((resolve) => client.socket.write(Buffer.of(byte), () => setImmediate(resolve)));
    const seen = (await replies).map(({ transaction, unit, pdu }) => [transaction, unit, spaced(pdu)]);
    assert.deepEqual(seen, [
      [0x1234, 255, '03 02 02 2B'],
      [0xabcd, 0, '02 01 01'],
    ]);
    client.socket.write(bytes('0001 0000 FFFF 01 03'));
    await client.closed;
  });

  it('can be made read-only, and limited to some clients, without losing the others', async () => {
    const { server, client, flow, port } = await serve();
    const stranger = await rawClient(port, '127.0.1.9');
    await expectAnswers(stranger, [['03 0003 0001', '03 02 02 2B']]);
    await server.deployed.redeploy(flow({ readOnly: true, allowedClients: '127.0.0.0/24; 127.0.2.2' }));
    await stranger.closed;
    await (
      await rawClient(port, '127.0.2.3')
    ).closed;
    await expectAnswers(await rawClient(port, '127.0.2.2'), [['03 0003 0001', '03 02 02 2B']]);
    await expectAnswers(client, [
      ['05 0000 FF00', '85 01'],
      ['17 0000 0001 0000 0001 02 0001', '97 01'],
      ['01 0000 0001', '01 01 00'],
    ]);
  });

  it('drops a watched signal, and only that, when its client goes silent', async () => {
    const { server, client, port } = await serve({ watchdogMs: 1000 });
    for (const request of ['05 0000 FF00', '05 000B FF00']) await client.ask(request);
    await client.closed;
    await server.reach({ a: true, motor: 'bad false', ok: false });
    await server.showsStatus('server', /watchdog/);
    await (await rawClient(port)).ask('05 000B 0000');
    await server.reach({ motor: false, ok: true });
  });

  it('makes a client that drives outputs connect and write again when the plant starts over', async () => {
    const { server, client } = await serve({}, [block('belt', 'belt')]);
    await client.ask('05 000B FF00');
    await server.reach({ motor: true });
    await server.call('startOver');
    await client.closed;
    await server.reach({ motor: 'bad false' });
  });

  it('outlives 100 clients that reset, some in mid-frame (links report 4)', async () => {
    const { server, client, port } = await serve();
    const vanishing = await Promise.all(Array.from({ length: 100 }, () => rawClient(port)));
    await server.showsStatus('server', /101 clients/);
    for (const [n, { socket }] of vanishing.entries()) {
      socket
        .removeAllListeners('data')
        .write(frame(bytes('03 0000 0004')).subarray(0, n % 13), () => socket.resetAndDestroy());
    }
    await server.showsStatus('server', /, 1 client$/);
    for (const each of [client, await rawClient(port)]) await expectAnswers(each, [['03 0003 0001', '03 02 02 2B']]);
  });

  it('makes room for a new client by dropping the one that has been idle longest', async () => {
    const { client, port } = await serve();
    for (let count = 0; count < MAX_CLIENTS; count++)
      await expectAnswers(await rawClient(port), [['02 0001 0001', '02 01 01']]);
    await client.closed;
  });

  it('names a port that is in use, and starts once it is free (links report 5)', async () => {
    const { server, flow, port } = await serve();
    const second = block('modbus-server', 'second', { port, points: [row('fixed', 'holding', 100, 'uint16')] });
    await server.deployed.redeploy([...flow(), second]);
    assert.equal((await server.showsStatus('second', new RegExp(`port ${port} is in use`))).fill, 'red');
    assert.match(server.deployed.logged('second').join(), /Free it/);
    await expectAnswers(await rawClient(port), [['03 0003 0001', '03 02 02 2B']]);
    await server.deployed.redeploy([...flow().filter(({ id }) => id !== 'server'), second]);
    await server.showsStatus('second', /0 clients/);
    await expectAnswers(await rawClient(port), [['03 0064 0001', '03 02 02 2B']]);
  });

  it("explains an address that is not this computer's (links report 5)", async () => {
    const listen = mock.method(net.Server.prototype, 'listen', function () {
      process.nextTick(() => this.emit('error', Object.assign(new Error('listen'), { code: 'EADDRNOTAVAIL' })));
    });
    afterTest(() => listen.mock.restore());
    const listener = new Listener('127.0.0.77', 5020, () => undefined);
    await listener.open();
    await listener.close();
    assert.match(listener.problem.message, /127.0.0.77 is not an address of this computer. Enter its own/);
  });

  for (const [points, error, settings] of [
    [[], /table is empty/],
    [[row('a', 'holding', 0, 'float32'), row('b', 'holding', 1, 'uint16')], /row 2: it overlaps/],
    [[row('a', 'discrete', 0, 'bit', 'write')], /row 1: Modbus cannot write the discrete inputs/],
    [[row('a', 'coil', 0, 'uint16')], /a coil is a bit/],
    [[row('a', 'holding', 65535, 'uint32')], /outside the table/],
    [[row('a', 'holding', 0, 'uint16', 'command')], /a command is a pulse/],
    [POINTS, /"127.0.0.256" is no IPv4 address/, { allowedClients: '127.0.0.256' }],
  ]) {
    it(`refuses its settings with ${error.source}`, async () => {
      assert.match(
        (await deploy([block('modbus-server', 'server', { points, ...settings })])).logged('server').join(),
        error,
      );
    });
  }
});
