const assert = require('node:assert/strict');
const { cable } = require('../support/cable');
const { deploy, stopCurrent } = require('../support/deploy');
const { block, cell, sink } = require('../support/flow');
const { declared, live } = require('../support/live');
const { mockDevice } = require('../support/modbus');
const until = require('../support/until');
const inFull = require('../support/full');

const RESTARTS = inFull(20, 4);

const reads = (signal, address, more = {}) => ({ signal, address, ...more });
const writes = (signal, address, more = {}) => ({ signal, address, direction: 'write', ...more });
const COIL = { area: 'coil', type: 'bit' };

const flowOf = (port, points, settings = {}, signals = []) => [
  cell({ signals }),
  block('modbus-client', 'client', { port, pollMs: 10, points, ...settings }, {}, { writes: { ok: 'ok' } }),
];
const distinct = (requests) => [...new Set(requests.map(({ hex }) => hex))].sort();

describe('the Modbus client', () => {
  it('reads and writes 123456.0 in all four byte orders (links report 7)', async () => {
    const orders = { ABCD: [0x47f1, 0x2000], CDAB: [0x2000, 0x47f1], BADC: [0xf147, 0x0020], DCBA: [0x0020, 0xf147] };
    const device = await mockDevice();
    device.words.set(Object.values(orders).flat());
    const points = Object.keys(orders).flatMap((order, n) => [
      reads(order, 2 * n, { type: 'float32', order }),
      writes('out', 100 + 2 * n, { type: 'float32', order }),
    ]);
    const client = await live(flowOf(device.port, points, {}, declared({ out: 123456 })));
    await client.reach({ ABCD: 123456, CDAB: 123456, BADC: 123456, DCBA: 123456 });
    assert.equal(
      await until(() => device.writes()[0]),
      '10 00 64 00 08 10 47 F1 20 00 20 00 47 F1 F1 47 00 20 00 20 F1 47',
    );
  });

  for (const [notation, row, request] of [
    ['reference', { address: '40001' }, '03 00 00 00 01'],
    ['reference', { address: '365536' }, '04 FF FF 00 01'],
    ['reference', { address: '10010', type: 'bit' }, '02 00 09 00 01'],
    ['reference', { address: '00017', type: 'bit' }, '01 00 10 00 01'],
    ['one', { address: '40001' }, '03 9C 40 00 01'],
    ['zero', { address: '40001' }, '03 9C 41 00 01'],
    ['zero', { address: '0x1F', area: 'input' }, '04 00 1F 00 01'],
  ]) {
    it(`sends address ${row.address} in notation "${notation}" as ${request} (links report 7)`, async () => {
      const device = await mockDevice();
      await live(flowOf(device.port, [{ signal: 'value', ...row }], { notation }));
      assert.equal((await until(() => device.requests[0])).hex, request);
    });
  }

  it('reads signed, scaled and single-bit values, and writes no number that does not fit its type', async () => {
    const device = await mockDevice();
    device.words.set([0xfffd, 0xffff, 0xfffe, 0x0008, 0x7fc0, 0x0000]);
    const points = [
      reads('tenths', 0, { type: 'int16', scale: 0.1 }),
      reads('kelvin', 0, { type: 'uint16', scale: 2, offset: -131000 }),
      reads('signed', 1, { type: 'int32' }),
      reads('unsigned', 1, { type: 'uint32' }),
      reads('bit3', '3 bit 3', { type: 'bit' }),
      reads('bit2', '3 bit 2', { type: 'bit' }),
      reads('nan', 4, { type: 'float32' }),
      ...['int16', 'uint16'].map((type, n) => writes('out', 10 + n, { type })),
      writes('out', 12, { type: 'int32', scale: 0.5, offset: 1 }),
    ];
    const client = await live(flowOf(device.port, points, {}, declared({ out: -40000 })));
    await client.reach({
      tenths: -0.3,
      kelvin: 66,
      signed: -2,
      unsigned: 4294967294,
      bit3: true,
      bit2: false,
      nan: 'bad 0',
      ok: false,
    });
    // (-40000 - 1) / 0.5 = -80002
    await until(() => device.writes().includes('10 00 0C 00 02 04 FF FE C7 7E'));
    assert.deepEqual([device.words[10], device.words[11]], [0, 0]);
  });

  it('merges reads across small gaps, within the limits of a request', async () => {
    const device = await mockDevice();
    const registers = [...Array.from({ length: 130 }, (_, n) => n), 146, 164].map((n) => reads(`r${n}`, n));
    const client = await live(
      flowOf(device.port, [reads('c9', 9, COIL), ...registers.reverse(), reads('c3', 3, COIL)]),
    );
    await client.reach({ ok: true });
    assert.deepEqual(distinct(device.requests), [
      '01 00 03 00 07',
      '03 00 00 00 7D',
      '03 00 7D 00 16',
      '03 00 A4 00 01',
    ]);
  });

  it('finds the one row that a device refuses, and reads the others', async () => {
    const device = await mockDevice();
    device.words.set([10, 11, 12, 13, 14, 15]);
    const covers = ({ address, count }, hole) => address <= hole && hole < address + count;
    device.answer = (request) => request.socket.write(request.reply(covers(request, 1) || covers(request, 4) ? 2 : 0));
    const client = await live(
      flowOf(
        device.port,
        [0, 2, 3, 4, 5].map((n) => reads(`r${n}`, n)),
      ),
    );
    await client.reach({ r0: 10, r2: 12, r3: 13, r4: 'bad 0', r5: 15, ok: false });
    await client.showsStatus('client', /^r4: exception 2$/);
    assert.match(client.deployed.logged('client').join(), /refuses r4 with exception 2: it has no such address/);
  });

  for (const [writeFunctions, expected] of [
    ['auto', ['0F 00 00 00 02 01 03', '06 00 00 00 07']],
    ['single', ['05 00 00 FF 00', '05 00 01 FF 00', '06 00 00 00 07']],
    ['multiple', ['0F 00 00 00 02 01 03', '10 00 00 00 01 02 00 07']],
  ]) {
    it(`writes once, with the functions "${writeFunctions}"`, async () => {
      const device = await mockDevice();
      const points = [writes('n', 0), writes('on', 1, COIL), writes('on', 0, COIL)];
      const client = await live(flowOf(device.port, points, { writeFunctions }, declared({ on: true, n: 7 })));
      await until(() => device.words[0] === 7);
      await client.scans(10);
      assert.deepEqual(device.writes(), expected);
    });
  }

  it('turns bad when the cable is pulled, recovers with no deploy, and replays no write (links report 1, runtime report 11)', async () => {
    const device = await mockDevice();
    const line = await cable(device.port);
    device.words.set([5, 6]);
    const points = [reads('drops', 0), reads('holds', 1), writes('out', 9)];
    const signals = [...declared({ out: 1 }), { name: 'holds', type: 'number', onStop: 'hold' }];
    const client = await live(flowOf(line.port, points, { timeoutMs: 300 }, signals));
    await until(() => device.words[9] === 1);
    line.pull();
    for (const out of [2, 3, 4]) {
      await client.set({ out });
      await client.scans(1);
    }
    await client.reach({ drops: 'bad 0', holds: 'bad 6', ok: false });
    assert.equal((await client.showsStatus('client', /^no answer$/)).fill, 'red');
    await until(() => line.everOpened() >= 2);
    line.plugAndDeliver();
    await client.reach({ drops: 5, holds: 6, ok: true });
    await until(() => device.words[9] === 4);
    assert.deepEqual(device.writes(), ['06 00 09 00 01', '06 00 09 00 04']);
    assert.equal(line.open(), 1);
    assert.equal(
      client.deployed.logged('client').filter((text) => /did not answer within 300 ms/.test(text)).length,
      1,
    );
  });

  it('notices silence even if it only writes', async () => {
    const device = await mockDevice();
    const client = await live(flowOf(device.port, [writes('out', 0)], { timeoutMs: 300 }, declared({ out: 1 })));
    await until(() => device.words[0] === 1);
    device.answer = () => undefined;
    await client.reach({ ok: false });
  });

  it(`waits for a server that is absent at the start, and through ${RESTARTS} restarts of it (links report 1)`, async () => {
    const device = await mockDevice();
    await device.stop();
    const client = await live(flowOf(device.port, [reads('round', 0)]));
    await client.showsStatus('client', /connection refused/);
    await until(() =>
      client.deployed.logged('client').some((text) => /refuses the connection. Check the port/.test(text)),
    );
    for (let round = 1; round <= RESTARTS; round++) {
      device.words[0] = round;
      await device.start();
      await client.reach({ round });
      await device.stop();
      await client.reach({ round: 'bad 0' });
    }
  });

  it('has one request waiting however slow the device is, and says that polls are skipped (links report 2)', async () => {
    const device = await mockDevice();
    const held = [];
    device.answer = (request) => held.push(request);
    const client = await live(flowOf(device.port, [reads('value', 0)], { timeoutMs: 10_000 }));
    for (let round = 0; round < 4; round++) {
      await until(() => held.length > 0);
      await client.scans(20);
      assert.equal(held.length, 1);
      held[0].socket.write(held.pop().reply());
    }
    await client.showsStatus('client', /^slow: a read takes \d+ ms$/);
    await until(() => held.length > 0);
    device.words[0] = 42;
    device.answer = ({ socket, reply }) => socket.write(reply());
    device.answer(held.pop());
    await client.reach({ value: 42 });
    await client.showsStatus('client', /^connected$/);
  });

  it('serves units 1, 3 and 4 in every round while unit 2 is dead (links report 3)', async () => {
    const device = await mockDevice();
    device.words[0] = 9;
    device.answer = ({ unit, socket, reply }) => unit !== 2 && socket.write(reply());
    const client = await live(
      flowOf(
        device.port,
        [1, 2, 3, 4].map((unit) => reads(`u${unit}`, 0, { unit })),
        { timeoutMs: 500 },
      ),
    );
    const asked = (wanted) => device.requests.filter(({ unit }) => unit === wanted).length;
    await client.reach({ u1: 9, u2: 'bad 0', u3: 9, u4: 9 });
    const [socket] = device.sockets;
    await until(async () => {
      assert.deepEqual(await client.read(['u1', 'u3', 'u4']), { u1: 9, u3: 9, u4: 9 });
      return asked(2) >= 3;
    });
    const [, ...rounds] = device.requests
      .map(({ unit }) => unit)
      .join('')
      .split('2');
    for (const round of rounds.slice(0, 2)) assert.deepEqual([...new Set(round)].sort(), ['1', '3', '4']);
    assert.deepEqual([...device.sockets], [socket]);
    await client.showsStatus('client', /^unit 2: no answer$/);
  });

  it('gives outputs their stop state when their signal is bad, their row goes, or the cell stops', async () => {
    const device = await mockDevice();
    const points = ['off', 'on', 'hold', 'off'].map((onStop, n) =>
      writes(n === 1 ? 'no' : 'yes', 2 * n, { ...COIL, onStop }),
    );
    const flow = (rows) => flowOf(device.port, rows, {}, declared({ yes: true, no: false }));
    const client = await live(flow(points));
    const expectWrites = async (...expected) => {
      await until(() => device.writes().length >= expected.length);
      assert.deepEqual(device.writes(), expected);
      device.requests.length = 0;
    };
    await expectWrites('05 00 00 FF 00', '05 00 02 00 00', '05 00 04 FF 00', '05 00 06 FF 00');
    await client.deployed.redeploy(flow(points.slice(0, 3)));
    await expectWrites('05 00 06 00 00');
    await client.deployed.redeploy([...flow(points.slice(0, 3)), sink('unbound', 'no')]);
    await client.deployed.host.applyAnyway(client.deployed.cell);
    await expectWrites('05 00 02 FF 00');
    await stopCurrent();
    await expectWrites('05 00 00 00 00');
  });

  for (const [points, error, settings] of [
    [[reads('a', '20001')], /20001 is no reference/, { notation: 'reference' }],
    [[reads('a', '40000')], /40000 is no reference/, { notation: 'reference' }],
    [[reads('a', 0)], /outside the table/, { notation: 'one' }],
    [[reads('a', '4x0001')], /"4x0001" is no address/],
    [[reads('a', 0), reads('a', 1)], /row 2: signal "a" is listed twice/],
    [[writes('a', '0 bit 1', { type: 'bit' })], /one bit of a register cannot be written/],
    [[writes('a', 0, { onStop: 'on' })], /only true or false can stop "on"/],
    [[reads('a', 0, { scale: 0 })], /scale of 0/],
    [[reads('a', 0)], /is no host/, { host: '127.0.0.1:502' }],
    [[reads('a', 0, { unit: 0 })], /no device on a serial line answers as unit 0/, { transport: 'rtu', path: 'none' }],
  ]) {
    it(`refuses its settings with ${error.source}`, async () => {
      assert.match((await deploy(flowOf(502, points, settings))).logged('client').join(), error);
    });
  }
});
