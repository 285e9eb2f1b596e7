const assert = require('node:assert/strict');
const { initialSettings } = require('../../dist/nodes/core/settings');
const { catalog } = require('../../dist/nodes/host/catalog');
const { USUAL_FUNCTIONS } = require('../../dist/nodes/robot/function-block/usual-functions');
const { inMemory } = require('../../dist/nodes/robot/io/memory');
const { deploy } = require('./deploy');
const { block, cell, constant, signal } = require('./flow');
const { declared } = require('./live');

const HALF_PI = Math.PI / 2;
const HOME = [0, -HALF_PI, -HALF_PI, -HALF_PI, HALF_PI, 0];
const ASIDE = [1, ...HOME.slice(1)];

const robotDevice = (settings = {}) => ({ id: 'connection', type: 'takt-ur', settings });

/** A block of that robot. The pins in `driven` read the signals `ID.PIN`, and each output with no signal writes one. */
function robotBlock(type, id, settings = {}, driven = {}, pins = {}) {
  const definition = catalog.get(`takt-${type}`);
  const outputs = Object.entries(definition.outputs({ ...initialSettings(definition.settings), ...settings }));
  const own = outputs.filter(([, pin]) => !pin.signal && !pin.fixed);
  const bound = Object.fromEntries(Object.keys(driven).map((name) => [name, signal(`${id}.${name}`)]));
  return block(
    type,
    id,
    settings,
    { ...bound, ...pins },
    {
      writes: Object.fromEntries(own.map(([name]) => [name, `${id}.${name}`])),
      device: definition.device && 'connection',
      declares: declared(Object.fromEntries(Object.entries(driven).map(([name, value]) => [`${id}.${name}`, value]))),
    },
  );
}

/** The usual functions, after these branches. */
const functionsWith = (branches) => USUAL_FUNCTIONS.replace('  else:\n', `${branches}\n  else:\n`);

const functionBlock = (settings = {}, pins = {}) => robotBlock('ur-block', 'fb', settings, { speed: 100 }, pins);
const command = (id, name, argument) =>
  robotBlock('ur-dashboard', id, { command: name }, { execute: false }, argument && { argument: constant(argument) });
const move = (settings = {}, id = 'move') =>
  robotBlock('ur-move', id, settings, { execute: false, target: ASIDE.join(), stop: false });

/** With `sim: null` the robot is somewhere else. */
function robotFlow(blocks, { sim = {}, device = {}, periodMs = 10 } = {}) {
  return [
    cell({ periodMs, signals: blocks.flatMap(({ declares = [] }) => declares) }),
    robotDevice(device),
    ...(sim ? [block('ur-sim', 'sim', sim)] : []),
    ...blocks,
  ].map((each) => (each.z ? { ...each, cell: 'cell' } : each));
}

/** Deploys them beside a simulated robot, in virtual time, and lets them connect. */
async function robotCell(blocks, options) {
  const deployed = await deploy(robotFlow(blocks, options));
  assert.deepEqual(deployed.errors(), {}, deployed.logged().join('\n'));
  const helpers = {
    simulator: () => inMemory.get(0)(),
    joints: () => deployed.simulator().controller.arm.joints,
    reach(values, limitS = 10) {
      const isReached = () => Object.entries(values).every(([name, value]) => deployed.get(name) === value);
      for (let scans = 0; !isReached() && scans < (limitS * 1e6) / deployed.engine.clock.periodUs; scans++)
        deployed.engine.scan();
      return deployed.expect(values);
    },
    enable: () => deployed.set({ 'robot.enable': true }).reach({ 'robot.state': 'wait for command' }),
    /** Leaves `execute` on. */
    call(functionId, reals = []) {
      const data = Object.fromEntries(reals.map((value, index) => [`robot.user.real${index}`, value]));
      deployed.set({ 'robot.execute': false }).scan();
      return deployed.set({ ...data, 'robot.functionId': functionId, 'robot.execute': true }).scan();
    },
    begin: (id) =>
      deployed
        .set({ [`${id}.execute`]: false })
        .scan()
        .set({ [`${id}.execute`]: true })
        .scan(),
    /** Runs a command block to its end. Returns `done`, or its error id and message. */
    outcome(id) {
      deployed.runUntil(() => deployed.get(`${id}.done`) || deployed.get(`${id}.error`), 60);
      return deployed.get(`${id}.done`) ? 'done' : `${deployed.get(`${id}.errorId`)} ${deployed.get(`${id}.message`)}`;
    },
    do: (id) => deployed.begin(id).outcome(id),
    /** After the time that it takes to brake. */
    staysStill(seconds = 3) {
      const before = deployed.run(0.6).joints();
      assert.deepEqual(deployed.run(seconds).joints(), before, 'the arm has moved');
      return deployed;
    },
  };
  return Object.assign(deployed, helpers).scan(10);
}

function assertNear(seen, expected, tolerance = 1e-6) {
  const isNear =
    seen.length === expected.length && expected.every((value, n) => Math.abs(seen[n] - value) <= tolerance);
  assert.ok(isNear, `[${seen}] is not within ${tolerance} of [${expected}]`);
}

module.exports = {
  ASIDE,
  HOME,
  assertNear,
  command,
  functionBlock,
  functionsWith,
  move,
  robotBlock,
  robotCell,
  robotFlow,
};
