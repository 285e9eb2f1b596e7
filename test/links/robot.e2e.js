// The robot nodes in real time, over sockets.
const assert = require('node:assert/strict');
const { robotSimulatorDriver } = require('../../dist/nodes/robot/io/simulator-link');
const { block, constant, onPort, readFlow, withoutPages } = require('../support/flow');
const { startRobot } = require('../support/lab');
const { live } = require('../support/live');
const { connect } = require('../support/opcua');
const { freePort, freshRobotOffset } = require('../support/ports');
const { command, functionBlock, move, robotBlock, robotFlow } = require('../support/robot');
const until = require('../support/until');

// A busy test machine must not pass for a lost link.
const PATIENT = { timeoutMs: 10_000, watchdogMs: 10_000 };
const remote = ({ portOffset }, blocks, device) =>
  live(robotFlow(blocks, { sim: null, device: { portOffset, ...PATIENT, ...device } }));

describe('a robot in another process', () => {
  it('takes a call, a gripper command and a move, and is found again after it has been away', async () => {
    const robot = await startRobot();
    const cell = await remote(robot, [
      functionBlock(),
      move(),
      robotBlock('ur-gripper', 'grip', {}, { execute: false }, { width: constant(85) }),
    ]);
    await cell.set({ 'robot.enable': true, 'grip.execute': true });
    await cell.reach({ 'robot.active': true });
    await cell.set({ 'robot.user.int0': 1234, 'robot.functionId': 1, 'robot.execute': true });
    await cell.reach({ 'robot.executeDone': true, 'robot.answer.int0': 1234, 'grip.done': true, 'grip.width': 85 });
    robot.type('linkLoss');
    await cell.reach({ 'robot.errorId': 3, 'robot.connected': false });
    robot.type('none');
    await cell.reach({ 'robot.errorId': 3, 'robot.connected': true, 'robot.runtimeState': 'STOPPED' });
    await cell.set({ 'move.execute': true });
    await cell.reach({ 'move.done': true, 'robot.base.position': 1 });
  });

  it('gets the stop state of an output even if the link is down just then, or the log names the output', async () => {
    const robot = await startRobot();
    const output = (pins) => robotBlock('ur-io', 'valve', { point: 'DO 1' }, {}, pins);
    for (const returns of [true, false]) {
      const cell = await remote(robot, [output({ set: constant(true) })], { timeoutMs: 1000 });
      await cell.reach({ 'valve.value': true });
      robot.type('linkLoss');
      await cell.reach({ 'valve.ok': false });
      const stopped = cell.deployed.host.cells.get(cell.name).runner.stopOutputs();
      if (returns) robot.type('none');
      assert.equal(await stopped, returns);
      if (returns) await (await remote(robot, [output({})])).reach({ 'valve.value': false });
      else assert.match((await cell.deployed.redeploy([])).logged().join(), /written to robot DO 1/);
    }
  });

  it('is not said to share its port offset when it joins a running cell', async () => {
    const flow = robotFlow([move()]);
    const cell = await live([block('gate', 'first', {}, { in1: constant(true) })], { portOffset: freshRobotOffset() });
    const unopened = robotSimulatorDriver.create({ host: '127.0.0.1', portOffset: 0 }, { portOffset: 0 });
    assert.equal(unopened.status().text, 'starting');
    await cell.deployed.redeploy(flow);
    await cell.scans(50);
    assert.doesNotMatch(cell.deployed.logged().join(), /port offset/);
  });

  it('is recognised as PolyScope X, and commanded over HTTP', async () => {
    const robot = await startRobot('--version', '10.12');
    const cell = await remote(robot, [command('off', 'powerOff'), command('mode', 'robotMode')], { apiPort: 30_080 });
    await cell.set({ 'off.execute': true });
    await cell.reach({ 'off.done': true });
    await cell.set({ 'mode.execute': true });
    await cell.reach({ 'mode.reply': 'POWER_OFF' });
  });

  it('is missed in plain words when it is not there', async () => {
    const portOffset = freshRobotOffset();
    const cell = await remote({ portOffset }, [move()]);
    await cell.set({ 'move.execute': true });
    await cell.reach({ 'move.errorId': 3 });
    assert.match((await cell.read(['move.message']))['move.message'], new RegExp(`127.0.0.1:${30_004 + portOffset}`));
  });
});

describe('the robot cell over OPC UA', () => {
  async function served(more = [], without = '') {
    const port = await freePort();
    const flow = withoutPages([...readFlow('flows/robot.json'), ...more]).filter(({ type }) => type !== without);
    const portOffset = freshRobotOffset();
    const moved = flow.map((node) =>
      /^takt-ur(-sim)?$/.test(node.type) ? { ...node, settings: { ...node.settings, portOffset } } : node,
    );
    const { other } = await live(onPort(moved, port));
    const cell = other('robot');
    await cell.set({ 'plant.slipPercent': 0, 'robot.enable': true });
    await cell.reach({ 'apps.ready': true });
    await cell.call('time', { action: 'speed', speed: 3 });
    return { cell, port, other };
  }

  it("lets the example's outside client pick and place", async () => {
    const example = readFlow('examples/robot/outside-client.json');
    const { cell, other } = await served(example);
    const client = other('robotClient');
    await client.reach({ 'robot.ready': true });
    await cell.deployed.send(example.find(({ name }) => name === 'Go').id, {});
    await cell.reach({
      'object1.x': 550,
      'object1.y': 50,
      'object1.held': false,
      'object1.drops': 0,
      'robot.tcp.z': 0.18,
    });
    await client.reach({ 'job.step': 'Idle' });
  });

  it('takes the poses from a client in place of the locator', async () => {
    const { cell, port } = await served([], 'takt-locator');
    const { read, write } = await connect(port);
    await write('robot/place.start', 'Boolean', true);
    await cell.call('time', { action: 'speed', speed: 1 });
    await until(() => read('robot/locator.request'));
    await write('robot/locator.cube', 'String', '0.7, 0.3, 0.03, 3.14159, 0, 0');
    await write('robot/locator.target', 'String', '0.7, 0, 0.03, 3.14159, 0, 0');
    await write('robot/locator.ready', 'Boolean', true);
    await until(async () => !(await read('robot/locator.request')));
    await cell.call('time', { action: 'speed', speed: 5 });
    await cell.reach({ 'object2.y': 0, 'object2.held': false, 'place.step': 'Idle' });
  });
});
