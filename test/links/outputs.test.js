// How a client keeps its outputs right, in virtual time. The device is in memory, and a scan is 10 ms.
const assert = require('node:assert/strict');
const { inMemory } = require('../../dist/nodes/links/modbus/io/endpoint');
const { ModbusException } = require('../../dist/nodes/links/modbus/protocol');
const { deploy, stopCurrent } = require('../support/deploy');
const { block, cell, constant } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { declared } = require('../support/live');

const PORT = 5999;
const [BUSY, NO_TARGET] = [6, 11];
const MOTOR = { signal: 'motor', direction: 'write', area: 'coil', type: 'bit', address: 0 };
const SPEED = { signal: 'speed', direction: 'write', type: 'uint16', address: 0 };
const LEVEL = { signal: 'level', area: 'input', address: 0 };

const flowOf = (points) => [
  cell({ periodMs: 10, signals: declared({ motor: true, speed: 100 }) }),
  block('modbus-client', 'client', { port: PORT, pollMs: 10, points }, {}, { writes: { ok: 'ok' } }),
];

/** `refuses` gives the exception for a request, if any. */
async function linked(points, held = {}) {
  const device = { coil: 0, holding: 0, input: 0, ...held, writes: [], refuses: () => undefined };
  const admit = (kind, area) => {
    const exception = device.refuses(kind, area);
    if (exception) throw new ModbusException(exception);
  };
  inMemory.set(PORT, () => ({
    supports: () => true,
    read: (_unit, area) => admit('read', area) ?? [device[area]],
    write(_unit, area, _address, [value]) {
      admit('write', area);
      device.writes.push(`${area} ${value}`);
      device[area] = value;
    },
  }));
  const deployed = await deploy(flowOf(points));
  afterTest(() => stopCurrent().finally(() => inMemory.delete(PORT)));
  deployed.run(1);
  const log = () => deployed.scan().logged().join('\n');
  return { device, deployed, log, takeWrites: () => device.writes.splice(0) };
}

describe("a client's outputs", () => {
  it('are not written while the device holds their values, nor for a change that rounds to the same', async () => {
    const { deployed, takeWrites } = await linked([{ ...SPEED, onStop: 'hold' }], { holding: 100 });
    deployed.set({ speed: 100.3 }).run(60);
    assert.deepEqual(takeWrites(), []);
    deployed.set({ speed: 100.6 }).run(60);
    assert.deepEqual(takeWrites(), ['holding 101']);
  });

  it('take their stop state for a value that does not fit, and say so', async () => {
    const { deployed, device } = await linked([SPEED]);
    for (const speed of [70_000, -1]) {
      deployed.set({ speed: 65_535 }).scan(3).expect({ ok: true });
      assert.equal(device.holding, 65_535);
      deployed.set({ speed }).scan(3).expect({ ok: false });
      assert.equal(device.holding, 0);
    }
    assert.equal(deployed.status('client').text, 'speed: out of range');
    assert.match(deployed.logged('client').join(), /speed is outside 0 to 65535, so the output takes its stop state/);
  });

  it('are corrected and reported when something else changes them, but not fought over', async () => {
    const { deployed, device, log, takeWrites } = await linked([SPEED]);
    takeWrites();
    for (let round = 0; round < 100; round++) {
      device.holding = 7;
      deployed.run(0.3);
    }
    assert.deepEqual(takeWrites(), Array(3).fill('holding 100'));
    assert.equal(log().match(/speed was set to 100, but the device holds 7/g).length, 1);
    assert.equal(deployed.expect({ ok: false }).status('client').text, 'speed: does not stay set');
    deployed.set({ speed: 0 }).scan(3).expect({ ok: true });
    assert.equal(device.holding, 0);
  });

  it('are switched off again however often something else switches them on', async () => {
    const { deployed, device } = await linked([MOTOR]);
    deployed.set({ motor: false }).scan(3);
    for (let round = 0; round < 20; round++) {
      device.coil = 1;
      deployed.runUntil(() => device.coil === 0, round < 3 ? 0.28 : 1.28);
    }
  });

  it('are switched off, and only once, while every read of an input fails; and are not switched on', async () => {
    const { deployed, device, takeWrites } = await linked([MOTOR, LEVEL]);
    takeWrites();
    device.refuses = (_, area) => area === 'input' && NO_TARGET;
    deployed.run(1).set({ motor: false }).scan(2);
    assert.equal(device.coil, 0);
    deployed.run(10).set({ motor: true }).run(10);
    assert.deepEqual(takeWrites(), ['coil 0']);
    deployed.set({ motor: false }).scan(2);
    device.coil = 1;
    deployed.runUntil(() => device.coil === 0, 0.6);
  });

  it('work in a device that never answers a read of them', async () => {
    const { deployed, device, log } = await linked([LEVEL]);
    device.refuses = (kind, area) => kind === 'read' && area === 'coil' && NO_TARGET;
    (await deployed.redeploy(flowOf([MOTOR, LEVEL]))).run(2).expect({ ok: true });
    assert.equal(device.coil, 1);
    assert.match(log(), /outputs cannot be read back/);
  });

  it('get their stop state from a busy device, when their row goes and when the cell stops', async () => {
    const { deployed, device } = await linked([MOTOR, SPEED]);
    let refusals = 3;
    device.refuses = (kind) => kind === 'write' && refusals-- > 0 && BUSY;
    await deployed.redeploy(flowOf([SPEED]));
    deployed.runUntil(() => device.coil === 0, 0.2);
    refusals = 3;
    await stopCurrent();
    assert.equal(device.holding, 0);
  });

  for (const [what, flow] of [
    ['row', flowOf([LEVEL])],
    ['node', [flowOf([])[0], block('gate', 'logic', {}, { in1: constant(true) })]],
  ]) {
    it(`are named in the log if their ${what} goes and the stop state is refused to the end`, async () => {
      const { deployed, device, log } = await linked([MOTOR, LEVEL]);
      device.refuses = (kind) => kind === 'write' && BUSY;
      (await deployed.redeploy(flow)).run(4.1);
      assert.match(log(), /The stop state could not be written to motor\. .* exception 6/);
    });
  }
});
