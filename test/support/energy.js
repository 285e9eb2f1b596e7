const assert = require('node:assert/strict');
const { deploy } = require('./deploy');
const { block, cell, signal, wire } = require('./flow');

/** Its `reply`, `working` and `program` are signals too. */
const device = (name, settings = {}, more = {}) =>
  block(
    'energy-device',
    name,
    { device: name, ...settings },
    {},
    {
      writes: { reply: `${name}.reply`, working: `${name}.working` },
      ...more,
    },
  );

/** A device whose `program` and `busy` are signals. */
const driven = (name, settings) => ({
  ...device(name, settings),
  pins: { program: signal(`${name}.program`), busy: signal(`${name}.busy`) },
});

/** A device, with a meter whose signals begin with `meter`. */
function metered(node, settings = {}, pins = {}) {
  const port = node.settings.profile === 'vkrc' ? 6 : 5;
  const wires = [...Array(port).fill([]), ['meter']];
  return [{ ...node, wires }, block('energy-meter', 'meter', settings, { device: wire(node.id, 'meter'), ...pins })];
}

/** A planner that is wired to its controller. */
const planned = (settings) => [
  block('pause-planner', 'planner', settings, {}, { wires: [['controller']] }),
  block('pause-controller', 'controller', {}, { plannedPause: wire('planner', 'pause') }),
];

const mode = (name, powerW, toPauseS, minStayS, toReadyS, more) => ({
  name,
  powerW,
  toPauseS,
  minStayS,
  toReadyS,
  ...more,
});

/** In virtual time, after its first scan. `order` sends a message, makes one scan, and returns the reply. */
async function energyCell(nodes, periodMs = 100, options = {}) {
  const deployed = await deploy([cell({ periodMs }), ...nodes], options);
  assert.deepEqual(deployed.errors(), {}, deployed.logged().join('\n'));
  deployed.order = (name, topic, payload) => {
    deployed.engine.message(name, topic, payload);
    return JSON.parse(deployed.scan().get(`${name}.reply`));
  };
  return deployed.scan();
}

function magicPacket(mac) {
  return Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex');
}

function assertNear(actual, expected, tolerance, what = '') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

module.exports = { assertNear, device, driven, energyCell, magicPacket, metered, mode, planned };
