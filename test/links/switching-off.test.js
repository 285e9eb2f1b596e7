// Switching off has priority on a real connection too, where a request can hang for its whole timeout.
const assert = require('node:assert/strict');
const { block, cell, constant, signal } = require('../support/flow');
const { live } = require('../support/live');
const { mockDevice } = require('../support/modbus');
const until = require('../support/until');

const TIMEOUT_MS = 2000;
const [DOOR, MOTOR] = [10, 0];

/** The motor runs while the door is shut. `switchOffMs` opens the door, and tells how long the motor went on. */
async function guardedMotor(morePoints, settings = {}) {
  const device = await mockDevice();
  const serve = device.answer;
  const points = [
    ...morePoints,
    { signal: 'door', area: 'discrete', type: 'bit', address: DOOR, unit: 7 },
    { signal: 'motor', direction: 'write', area: 'coil', type: 'bit', address: MOTOR, unit: 7 },
  ];
  const client = await live([
    cell({}),
    block('modbus-client', 'client', { port: device.port, pollMs: 20, timeoutMs: TIMEOUT_MS, points, ...settings }),
    block('gate', 'logic', {}, { in1: signal('door', true), in2: constant(true) }, { writes: { out: 'motor' } }),
  ]);
  async function switchOffMs() {
    device.bits[DOOR] = 0;
    await until(() => device.bits[MOTOR] === 1);
    const startMs = performance.now();
    device.bits[DOOR] = 1;
    await until(() => device.bits[MOTOR] === 0);
    return performance.now() - startMs;
  }
  await switchOffMs();
  return { device, client, serve, switchOffMs };
}

const otherUnits = [1, 2, 3, 4, 5, 6].flatMap((unit) => [
  { signal: `level${unit}`, address: 0, unit },
  { signal: 'motor', direction: 'write', area: 'coil', type: 'bit', address: 100 + 2 * unit, unit },
]);

describe('switching off over Modbus TCP', () => {
  it('does not wait for six dead units behind a gateway, while they fail or while they are probed', async () => {
    const { device, client, serve, switchOffMs } = await guardedMotor(otherUnits);
    device.answer = (request) => request.unit === 7 && serve(request);
    const probes = () => device.requests.filter(({ unit }) => unit !== 7).length;
    const times = [];
    for (const enough = performance.now() + 2.5 * TIMEOUT_MS; performance.now() < enough;)
      times.push(await switchOffMs());
    assert.ok(Math.max(...times) < TIMEOUT_MS / 2, times.join());
    assert.ok(probes() > 6);
    await client.reach({ level1: 'bad 0', level6: 'bad 0' });
  });

  it('keeps the live unit good behind a gateway that serves one request at a time', async () => {
    const { device, client, serve, switchOffMs } = await guardedMotor(otherUnits.slice(0, 2), { timeoutMs: 300 });
    let line = Promise.resolve();
    const waitForUnit = () => new Promise((resolve) => setTimeout(resolve, 300));
    device.answer = (request) => (line = line.then(request.unit === 7 ? () => serve(request) : waitForUnit));
    await client.reach({ level1: 'bad 0' });
    const probes = () => device.requests.filter(({ unit }) => unit === 1).length;
    await switchOffMs();
    const enough = probes() + 3;
    await until(async () => {
      assert.deepEqual(await client.read(['door']), { door: true });
      return probes() >= enough;
    });
  });

  it('does not wait for a read that the device ignores', async () => {
    const { device, serve } = await guardedMotor([{ signal: 'level', address: 0, unit: 7 }]);
    device.bits[DOOR] = 0;
    await until(() => device.bits[MOTOR] === 1);
    let openedMs;
    device.answer = (request) => {
      if (request.code === 2) device.bits[DOOR] = 1;
      if (request.code === 2) openedMs ??= performance.now();
      if (request.code !== 3 || !openedMs) serve(request);
    };
    await until(() => device.bits[MOTOR] === 0);
    assert.ok(performance.now() - openedMs < TIMEOUT_MS / 2);
  });

  for (const [part, offset] of Object.entries({ address: 9, value: 10 })) {
    it(`does not believe a write that is echoed with another ${part}`, async () => {
      const { device, client, serve } = await guardedMotor([]);
      device.answer = (request) => {
        if (request.code !== 5) return serve(request);
        const echo = request.reply();
        echo[offset] ^= 0xff;
        device.bits[MOTOR] = 0;
        return request.socket.write(echo);
      };
      device.bits[DOOR] = 0;
      await client.showsStatus('client', /^motor: wrong echo$/);
      device.answer = serve;
      await until(() => device.bits[MOTOR] === 1);
      await client.showsStatus('client', /^connected$/);
    });
  }
});
