const assert = require('node:assert/strict');
const { block, cell, constant, node, tab } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { startLab, startServer } = require('../support/lab');
const { live } = require('../support/live');
const { needs } = require('../support/peers');
const { freePort } = require('../support/ports');

/** One end, with the will and the close message that the manual asks for. */
const end = (port, own, other, direction) => [
  tab,
  cell({}),
  {
    ...{ id: 'broker', type: 'mqtt-broker', broker: '127.0.0.1', port: String(port), autoConnect: true },
    ...{ closeTopic: own, closePayload: 'offline', willTopic: own, willPayload: 'offline' },
  },
  node('mqtt in', 'in', { broker: 'broker', topic: other, qos: '0', datatype: 'utf8', wires: [['link']] }),
  node('mqtt out', 'out', { broker: 'broker', topic: own, qos: '0' }),
  block(
    'message-link',
    'link',
    { timeoutMs: 10_000, signals: [{ signal: 'valve', direction }] },
    {},
    { wires: [['out']] },
  ),
];

describe('an MQTT link through a real broker', () => {
  it("keeps the other end's output on through a Full deploy, and switches it off at once on a stop", async function () {
    needs(this, 'mosquitto');
    const port = await freePort();
    const config = tempFile('mosquitto.conf', `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
    await startServer(['-c', config], /version (\S+) running/, 'mosquitto');
    const control = [
      ...end(port, 'control', 'plant', 'send'),
      block('gate', 'on', {}, { in1: constant(true) }, { writes: { out: 'valve' } }),
    ];
    const lab = await startLab({ flow: control });
    const plant = await live([
      ...end(port, 'plant', 'control', 'receive'),
      block('signal-in', 'valve', { signal: 'valve' }, {}, { wires: [['changes']] }),
      node('helper', 'changes'),
    ]);
    await plant.reach({ valve: true });
    await plant.scans(5);
    plant.deployed.received.length = 0;
    for (const type of ['full', 'full', 'nodes']) {
      await lab.deploy(control, type);
      await plant.scans(50);
    }
    assert.deepEqual(plant.deployed.received, []);
    await lab.stop();
    await plant.scans(20);
    assert.deepEqual(await plant.read(['valve']), { valve: 'bad false' });
  });
});
