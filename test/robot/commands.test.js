const assert = require('node:assert/strict');
const { block, constant } = require('../support/flow');
const {
  ASIDE,
  HOME,
  assertNear,
  command,
  functionBlock,
  move,
  robotBlock,
  robotCell,
  robotFlow,
} = require('../support/robot');

const state = robotBlock('ur-state', 'state');
const DOWN = '2.22144, -2.22144, 0';

describe('the simple robot nodes', () => {
  it('state: gives joints, pose and modes, and turns them bad without a link', async () => {
    const cell = await robotCell([state], { sim: { model: 'UR5e' } });
    // At home: x = |a3| + d5, y = −d4, z = d1 + |a2| − d6.
    cell.expect({
      'robot.tcp.x': 0.4919,
      'robot.tcp.y': -0.1333,
      'robot.tcp.z': 0.4879,
      'robot.elbow.position': -1.570796,
    });
    cell.expect({
      'robot.robotMode': 'RUNNING',
      'robot.safetyMode': 'NORMAL',
      'robot.slider': 100,
      'robot.base.current': 0,
    });
    assert.ok(Math.abs(cell.get('robot.shoulder.current')) > 1);
    cell.fault('ur', 'linkLoss').scan(3).expect({ 'robot.connected': false });
    assert.equal(cell.engine.signals.get('robot.tcp.x').read().quality, 'bad');
  });

  it('move: goes to joints, to a pose and along a line, by a pin or by a message', async () => {
    const cell = await robotCell([state, move(), move({ way: 'pose' }, 'pose'), move({ way: 'line' }, 'line')]);
    assert.equal(cell.do('move'), 'done');
    assertNear(cell.joints(), ASIDE);
    for (const [id, x] of [
      ['pose', 0.5],
      ['line', 0.8],
    ]) {
      assert.equal(cell.set({ [`${id}.target`]: `${x}, 0.2, 0.4, ${DOWN}` }).do(id), 'done');
      cell.expect({ 'robot.tcp.x': x, 'robot.tcp.y': 0.2, 'robot.tcp.z': 0.4 });
    }
    await cell.send('move', { topic: 'move', payload: HOME });
    assert.equal(cell.scan(2).outcome('move'), 'done');
    assertNear(cell.joints(), HOME);
  });

  it('move: refuses bad targets and a robot that is in use, and brakes on stop', async () => {
    const cell = await robotCell([move(), move({ way: 'line' }, 'line'), functionBlock()]);
    assert.match(cell.set({ 'line.target': `4, 0, 0.4, ${DOWN}` }).do('line'), /^8 .*out of the arm's reach/);
    assert.match(cell.set({ 'line.target': '0, 0, 0, 0, 0, 0])\n  halt' }).do('line'), /^99 Pose: /);
    assert.match(cell.enable().do('move'), /^11 The robot is in use by its function block/);
    assert.deepEqual(cell.set({ 'robot.enable': false }).run(1).joints(), HOME);
    assert.match(cell.begin('move').run(0.5).pulse('move.stop').outcome('move'), /^12 /);
    assert.ok(cell.staysStill().joints()[0] < 0.5);
  });

  it('move: does not go on when a protective stop is unlocked or a safeguard closes', async () => {
    const cell = await robotCell([move()]);
    assert.match(cell.begin('move').run(0.5).fault('ur', 'safeguardStop').outcome('move'), /^1 /);
    const where = cell.run(1).joints();
    assert.deepEqual(cell.fault('ur', 'none').run(3).joints(), where);
  });

  it('I/O: sets one output without touching the others, reads an input, and switches off when it goes', async () => {
    const io = (id, point, onStop = 'off') =>
      robotBlock('ur-io', id, { point, onStop }, point[1] === 'O' ? { set: false } : {});
    const sim = { points: [{ point: 'CI 1', signal: 'out.set' }] };
    const blocks = [io('out', 'DO 2'), io('tool', 'TO 1', 'hold'), io('lamp', 'DO 5'), io('in', 'CI 1')];
    const cell = (await robotCell(blocks, { sim })).set({ 'out.set': true, 'tool.set': true, 'lamp.set': true });
    const { registers } = cell
      .reach({ 'out.value': true, 'tool.value': true, 'in.value': true })
      .simulator().controller;
    assert.deepEqual([registers.digitalOut, registers.digitalIn], [(1 << 17) | 0b100100, 1 << 9]);
    await cell.redeploy(robotFlow([blocks[0]], { sim }));
    assert.equal(cell.scan(3) && registers.digitalOut, (1 << 17) | 0b100);
  });

  for (const version of ['5.17', '10.12', '10.11'])
    it(`dashboard, version ${version}: powers, loads, plays, pauses, stops and unlocks, waiting for each`, async () => {
      const names = ['powerOff', 'powerOn', 'brakeRelease', 'play', 'pause', 'stop', 'unlock', 'programState'];
      const cell = await robotCell(
        [state, ...names.map((name) => command(name, name)), command('load', 'load', 'demo.urp')],
        { sim: { version } },
      );
      const does = (name, values) => {
        assert.equal(cell.do(name), 'done', name);
        cell.expect(values);
      };
      assert.equal(cell.simulator().services.includes('dashboard'), version === '5.17');
      does('powerOff', { 'robot.robotMode': 'POWER_OFF' });
      does('powerOn', { 'robot.robotMode': 'IDLE' });
      does('brakeRelease', { 'robot.robotMode': 'RUNNING' });
      assert.match(cell.do('play'), /^11 The robot refuses "play"/);
      for (const name of ['load', 'play']) does(name, {});
      does('programState', { 'programState.reply': 'PLAYING' });
      does('pause', { 'robot.runtimeState': 'PAUSED' });
      does('play', {});
      cell.run(0.3).expect({ 'robot.inMotion': true });
      does('stop', { 'robot.runtimeState': 'STOPPED' });
      assert.match(cell.fault('ur', 'protectiveStop').run(4.8).do('unlock'), /^11 /);
      cell.run(0.2);
      does('unlock', { 'robot.safetyMode': 'NORMAL' });
      assert.match(cell.fault('ur', 'localControl').do('powerOff'), /^5 /);
    });

  it('dashboard: keeps a second line out of an argument, and says what PolyScope X lacks', async () => {
    let cell = await robotCell([state, command('popup', 'popup', 'hello\npower off')]);
    assert.match(cell.do('popup'), /^99 "popup" takes one line/);
    cell.run(1).expect({ 'robot.robotMode': 'RUNNING' });
    cell = await robotCell([command('popup', 'popup', 'hello')], { sim: { version: '10.12' } });
    assert.match(cell.do('popup'), /^11 PolyScope X 10.12 has no "popup"/);
  });

  it('gripper: activates once, tells an object from thin air, and carries it', async () => {
    const gripper = robotBlock('ur-gripper', 'grip', {}, { execute: false, width: 0 });
    gripper.writes.width = 'grip.reached';
    const cell = await robotCell([
      gripper,
      move({ way: 'pose' }),
      block('workpiece', 'piece', { widthMm: 42 }, { slipPercent: constant(0) }),
    ]);
    const grip = (width) => [
      cell.set({ 'grip.width': width }).do('grip'),
      cell.get('grip.holding'),
      Math.round(cell.get('grip.reached')),
    ];
    const goTo = (y, z) =>
      assert.equal(cell.set({ 'move.target': `0.7, ${y}, ${z + 0.16}, ${DOWN}` }).do('move'), 'done');
    assert.deepEqual(
      [grip(0), grip(85)],
      [
        ['done', false, 0],
        ['done', false, 85],
      ],
    );
    goTo(0, 0.03);
    assert.deepEqual(
      [grip(0), grip(10)],
      [
        ['done', true, 42],
        ['done', true, 42],
      ],
    );
    goTo(0.2, 0.2);
    cell.expect({ 'piece.held': true, 'piece.y': 200 });
    assert.match(grip(90)[0], /^99 .*Give 0 to 85 mm/);
    assert.deepEqual([grip(60), cell.get('piece.drops')], [['done', false, 60], 1]);
  });

  it('the simulated robot stops when its gripper meets the table', async () => {
    const cell = await robotCell([state, move({ way: 'line' })]);
    assert.match(cell.set({ 'move.target': `0.7, 0, 0.1, ${DOWN}` }).do('move'), /^1 Protective/);
    assertNear([cell.get('robot.tcp.z')], [0.178], 0.004);
  });

  it('poses: are taught from the tool, and retained', async () => {
    const poses = robotBlock(
      'ur-poses',
      'poses',
      { poses: [{ pose: '0.1; 0.2; 0.3; 0; 3; 0' }] },
      { row: 2, append: false, replace: false },
    );
    const cell = (await robotCell([poses])).expect({ 'poses.count': 1, 'poses.pose': '' }).pulse('poses.append');
    assert.match(cell.get('poses.pose'), /^0.6914, -0.17415, 0.67685, /);
    cell.set({ 'poses.row': 7 }).pulse('poses.replace').expect({ 'poses.count': 2 });
    assert.equal(cell.status('poses').text, 'not stored');
    assert.match(JSON.stringify(cell.engine.retained()), /"x":0.1,.*"x":0.6914,/);
  });
});
