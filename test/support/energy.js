const assert = require('node:assert/strict');
const fc = require('fast-check');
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

const TRUTH = {
  idleW: 180,
  upperArmW: 40,
  forearmW: 15,
  bothW: 30,
  dry: [12, 14, 6, 3, 4, 5],
  viscous: [20, 18, 9, 4, 3, 6],
};

/** Each joint swings at a rate of its own. The speeds are the true derivatives, and the noise is up to ±5 W. */
function recording({ rows = 6000, moving = 6, unit = 'rad', noiseW = 5 } = {}) {
  const noise = fc.sample(fc.noBias(fc.integer({ min: -1000, max: 1000 })), { seed: 7, numRuns: rows });
  const lines = noise.map((share, row) => {
    const timeS = row / 50;
    const rates = [0.9, 0.7, 1.13, 1.31, 1.57, 1.79].map((rate, joint) => (joint < moving ? rate : 0));
    const angles = rates.map((rate, joint) => 1.4 * Math.sin(rate * timeS + joint) - 1);
    const speeds = rates.map((rate, joint) => 1.4 * rate * Math.cos(rate * timeS + joint));
    const [upper, fore] = [Math.cos(angles[1]), Math.cos(angles[1] + angles[2])];
    const friction = speeds.reduce(
      (sum, speed, joint) => sum + TRUTH.dry[joint] * Math.abs(speed) + TRUTH.viscous[joint] * speed ** 2,
      0,
    );
    const powerW =
      TRUTH.idleW + TRUTH.upperArmW * upper ** 2 + TRUTH.forearmW * fore ** 2 + TRUTH.bothW * upper * fore + friction;
    const factor = unit === 'deg' ? 180 / Math.PI : 1;
    return [
      timeS,
      ...angles.map((angle) => (factor * angle).toFixed(6)),
      (powerW + (noiseW * share) / 1000).toFixed(2),
    ].join();
  });
  return [`seconds,${[1, 2, 3, 4, 5, 6].map((joint) => `q${joint} (${unit})`)},power (W)`, ...lines].join('\n');
}

function magicPacket(mac) {
  return Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex');
}

function assertNear(actual, expected, tolerance, what = '') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

module.exports = { assertNear, device, driven, energyCell, magicPacket, metered, mode, planned, recording, TRUTH };
