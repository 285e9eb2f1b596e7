const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const { shippedFlow, readFlow, withoutPages } = require('../support/flow');
const { startLab } = require('../support/lab');
const { live } = require('../support/live');
const { mbpoll, needs } = require('../support/peers');
const { freshPortOffset } = require('../support/ports');
const until = require('../support/until');

const TABLES = { coil: 0, discrete: 1, input: 3, holding: 4 };

/** A SCADA client that is nothing but mbpoll. */
function scadaAt(portOffset) {
  const call = (table, address, more, ...values) =>
    mbpoll(5021 + portOffset, `-a 7 -t ${TABLES[table]} -r ${address}${more}`, ...values);
  const read = (table, address, count = 1) => call(table, address, ` -c ${count}`);
  async function sees(table, address, ...values) {
    const look = () => read(table, address, values.length);
    await until(async () => isDeepStrictEqual(await look(), values)).catch(async () =>
      assert.deepEqual(await look(), values, `${table} ${address}`),
    );
  }
  const hold = (address, ...values) => call('holding', address, '', ...values);
  const level = (coil, value) => call('coil', coil, '', value);
  const command = (coil) => level(coil, 1).then(() => sees('coil', coil, 0));
  /** Motors count from 1. */
  async function move(motor, end) {
    await hold(0, motor);
    await command(1 - end);
    if (motor <= 4) await sees('discrete', 8 + 2 * motor, end, 1 - end);
  }
  return { read, sees, hold, level, command, move, isIn: (mode) => sees('input', 18, mode) };
}

describe("the manipulator's Modbus map", () => {
  before(function () {
    needs(this, 'mbpoll');
  });

  it('lets mbpoll alone teach a sequence and play it, across a kill of the lab', async () => {
    const first = await startLab({ cells: 'manipulator' });
    const { sees, hold, level, command, move, isIn } = scadaAt(first.portOffset);
    // A to D may move and are at 0, and a ball waits.
    await sees('discrete', 0, ...'001010101001010101000000000001'.split('').map(Number));
    await level(52, 1);
    await isIn(2);
    await hold(6, 10);
    const steps = [
      [[[1, 1]], { awaitsBall: 1 }],
      [
        [
          [3, 1],
          [5, 1],
        ],
        { wait: 2 },
      ],
      [
        [
          [2, 1],
          [4, 1],
          [1, 0],
        ],
      ],
      [
        [
          [5, 0],
          [6, 1],
          [7, 1],
        ],
        { wait: 3 },
      ],
    ];
    for (const [index, [moves, { awaitsBall = 0, wait = 0 } = {}]] of steps.entries()) {
      for (const each of moves) await move(...each);
      await hold(4, wait);
      for (const coil of [20, 27]) await level(coil, awaitsBall);
      await command(18);
      await sees('holding', 2, index + 1);
    }
    await first.stop('SIGKILL');

    const lab = await startLab({ cells: 'manipulator', dataDir: first.dataDir, portOffset: first.portOffset });
    await hold(6, 10);
    await hold(2, 1);
    await sees('discrete', 31, ...[0, 1, 1, 0, 0, 1, 1, 0], 0, ...[1, 0, 1, 0, 1, 0, 0]);
    await sees('holding', 5, 200);
    await hold(2, 0);
    await sees('discrete', 39, 1);
    await hold(1, 10);
    await hold(17, 2);
    await sees('input', 15, 0, 3);
    await level(19, 1);
    await sees('input', 3, 2);
    await isIn(0);
    await sees('coil', 19, 0);
    await sees('discrete', 10, 0, 1, 1, 0, 1, 0, 1, 0);
    assert.equal(lab.output.includes('Error'), false, lab.output);
  });

  it('serves the e-stop, Service, the watchdogs, going to a step, and whole ranges', async () => {
    const portOffset = freshPortOffset();
    const server = readFlow('flows/manipulator.json').find(({ type }) => type === 'takt-modbus-server');
    const flow = withoutPages(shippedFlow('manipulator'));
    const cell = await live([...flow, { ...server, z: flow[0].id, g: undefined }], { portOffset });
    const { read, sees, hold, level, command, move, isIn } = scadaAt(portOffset);
    assert.deepEqual(await read('holding', 0, 18), [0, 0, 0, 0, 0, 300, ...Array(12).fill(0)]);
    await sees('input', 0, ...Array(11).fill(0), 1000, 1000, 1000, 1000, 0, 6, 0, 0);
    assert.deepEqual(await read('coil', 0, 55), Array(55).fill(0));

    await hold(2, 2);
    await level(30, 1);
    await cell.reach({ 'arm.pose': 10, 'arm.E.relay': true });
    await sees('discrete', 2, 0, 0, 1, 0, 1, 0, 0);
    await sees('input', 15, 2);
    await level(51, 1);
    await isIn(10);
    await level(51, 0);
    await cell.scans(3);
    assert.deepEqual([await read('coil', 51), await read('coil', 30)], [[1], [0]]);
    await command(53);
    await sees('coil', 51, 0, 0, 0, 1);

    await level(47, 1);
    await sees('discrete', 2, 1);
    await hold(7, 0, 50, 2000, 0);
    await command(50);
    await sees('input', 11, 1000, 50, 2000, 1000);
    await move(2, 1);
    await sees('discrete', 22, 0, 1, 0, 0);
    await hold(8, 1000);
    for (const coil of [50, 49, 48]) await command(coil);
    await sees('discrete', 22, 0, 0, 0, 0);
    await sees('input', 16, 0);
    await level(54, 0);
    await sees('coil', 47, 0);
    await command(26);
    await cell.reach({ 'arm.pose': 0, 'arm.E.relay': false, 'plant.collisions': 0 });
  });
});
