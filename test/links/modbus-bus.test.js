const assert = require('node:assert/strict');
const { mock } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const v8 = require('node:v8');
const vm = require('node:vm');
const fc = require('fast-check');
const { Bus } = require('../../dist/nodes/links/modbus/io/bus');
const { decode, encode } = require('../../dist/nodes/links/modbus/codec');
const { WireConnection } = require('../../dist/nodes/links/modbus/io/wire');
const inFull = require('../support/full');
const { afterTest } = require('../support/hooks');
const { mockDevice } = require('../support/modbus');

v8.setFlagsFromString('--expose-gc');
const collect = vm.runInNewContext('gc');

async function connect(connection = {}) {
  const device = await mockDevice();
  device.keepsLog = false;
  device.words.forEach((_, address) => (device.words[address] = address));
  const bus = new Bus(Object.assign(new WireConnection({ host: '127.0.0.1', port: device.port }), connection));
  afterTest(() => bus.close());
  const read = (address, unit = 1, timeoutMs = 30_000) => {
    bus.timeoutMs = timeoutMs;
    return new Promise((resolve) => bus.send({ unit, area: 'holding', address, count: 1 }, resolve));
  };
  return { device, bus, read };
}

describe('a Modbus connection', () => {
  it('gives up on a silent serial line exactly at its timeout, and on all of its units after the second', async () => {
    const { device, read } = await connect({ canOverlap: false });
    for (const unit of [1, 2, 3, 4]) await read(0, unit);
    device.answer = () => undefined;
    mock.timers.enable({ apis: ['setTimeout'] });
    afterTest(() => mock.timers.reset());
    const failed = [];
    for (const unit of [1, 2, 3, 4])
      read(0, unit, 1000).then(({ failure }) => failed.push(`${unit} ${failure.summary}`));
    const countAfter = async (ms) => {
      mock.timers.tick(ms);
      for (let turn = 0; turn < 3; turn++) await nextTurn();
      return failed.length;
    };
    assert.deepEqual(
      [await countAfter(999), await countAfter(1), await countAfter(999), await countAfter(1)],
      [0, 1, 1, 4],
    );
    assert.deepEqual(
      failed,
      [1, 2, 3, 4].map((unit) => `${unit} no answer`),
    );
  });

  it('matches replies that come byte by byte, two at once, or too late (links report 8)', async () => {
    const { device, read } = await connect();
    device.answer = async ({ socket, reply }) => {
      for (const byte of reply())
        await new Promise((resolve) => socket.write(Buffer.of(byte), () => setImmediate(resolve)));
    };
    assert.deepEqual(await read(7), { values: [7] });
    // Another unit answers, so the connection is kept, and the late reply does arrive on it.
    await read(7, 2);
    const late = new Promise((resolve) => (device.answer = ({ reply }) => resolve(reply())));
    assert.equal((await read(100, 1, 20)).failure.summary, 'no answer');
    device.answer = async ({ socket, reply }) => socket.write(Buffer.concat([await late, reply()]));
    assert.deepEqual([await read(200), await read(300)], [{ values: [200] }, { values: [300] }]);
  });

  for (const canOverlap of [false, true]) {
    it(`never takes a late reply for another read's ${canOverlap ? 'when a gateway gives it the next id' : 'on a serial line'}`, async () => {
      const { device, read } = await connect({ canOverlap });
      await read(7, 2);
      // From the first timeout on, each request is answered with the reply to the one before, until that is made up.
      let owed;
      device.answer = ({ reply }) => (owed = reply());
      assert.equal((await read(100, 1, 50)).failure.summary, 'no answer');
      device.answer = ({ socket, reply }) => {
        const own = reply();
        if (owed) socket.write(Buffer.concat([own.subarray(0, 2), owed.subarray(2)]));
        if (!owed || !canOverlap) socket.write(own);
        owed = undefined;
      };
      assert.deepEqual([await read(200), await read(300)], [{ values: [200] }, { values: [300] }]);
    });
  }

  it('keeps step over 70,000 requests, and keeps nothing of those, of exceptions or of timeouts (links reports 6 and 8)', async function () {
    const { device, bus, read } = await connect();
    device.answer = ({ unit, socket, reply }) => unit !== 3 && socket.write(reply(unit === 2 ? 11 : 0));
    for (let n = 0; n < 1000; n++) await read(n);
    collect();
    const before = process.memoryUsage().heapUsed;
    for (let n = 0; n < 70_000; n++) assert.equal((await read(n % 65_536)).values[0], n % 65_536);
    for (let n = 0; n < inFull(50_000, 5000); n++) assert.equal((await read(0, 2)).exception, 11);
    for (let n = 0; n < inFull(1000, 200); n++) assert.equal((await read(0, 3, 1)).failure.summary, 'no answer');
    assert.deepEqual(await read(5), { values: [5] });
    collect();
    assert.equal(bus.waiting.length, 0);
    assert.ok(process.memoryUsage().heapUsed - before < 5e6);
  });

  it("codes every number as Node.js's buffers do, in every byte order", () => {
    const numbers = fc.oneof(
      fc.tuple(fc.constant(['int32', 'writeInt32BE']), fc.integer()),
      fc.tuple(fc.constant(['uint32', 'writeUInt32BE']), fc.integer({ min: 0, max: 2 ** 32 - 1 })),
      fc.tuple(
        fc.constant(['float32', 'writeFloatBE']),
        fc.float({ noNaN: true, noDefaultInfinity: true }).filter(Boolean),
      ),
    );
    const property = fc.property(
      numbers,
      fc.constantFrom('ABCD', 'CDAB', 'BADC', 'DCBA'),
      ([[type, write], value], order) => {
        const plain = Buffer.alloc(4);
        plain[write](value);
        const wire = Buffer.from([...order].map((letter) => plain['ABCD'.indexOf(letter)]));
        const [location, words] = [{ type, order, scale: 1, offset: 0 }, [wire.readUInt16BE(0), wire.readUInt16BE(2)]];
        assert.deepEqual(encode(location, value), words);
        assert.equal((type === 'float32' ? Math.fround : Number)(decode(location, words, 0)), value);
      },
    );
    fc.assert(property, { numRuns: 1000 });
  });
});
