const assert = require('node:assert/strict');
const { Caller } = require('../../dist/nodes/robot/function-block/caller');
const { dispatcherFor } = require('../../dist/nodes/robot/function-block/dispatcher');
const { constant, signal } = require('../support/flow');
const {
  ASIDE,
  HOME,
  assertNear,
  command,
  functionBlock,
  functionsWith,
  robotBlock,
  robotCell,
  robotFlow,
} = require('../support/robot');

const OWN = functionsWith(`  elif id == 20:
    n = 0
    while n < 32:
      answer_bool(n, not user_bool[n])
      if n < 16:
        answer_int(n, user_int[n] + 1)
        answer_real(n, user_real[n] * 2)
      end
      n = n + 1
    end
  elif id == 21:
    fail(77)
  elif id == 22:
    sleep(1)
    set_standard_digital_out(3, True)`);
const RECOVERY = [command('unlock', 'unlock'), command('power', 'brakeRelease')];

const started = async (settings, options) =>
  (await robotCell([functionBlock({ functions: OWN, ...settings }), ...RECOVERY], options)).enable();
const moving = (cell) => cell.call(3, ASIDE).run(0.5).expect({ 'robot.state': 'running', 'robot.inMotion': true });

/** The states that it enters while `act` runs, also those that it leaves within the same scan. */
function statesIn(cell, act) {
  const { prototype } = Caller;
  const [{ enter }, states] = [prototype, []];
  prototype.enter = function (phase) {
    if (phase !== this.phase) states.push(phase);
    enter.call(this, phase);
  };
  try {
    act(cell);
  } finally {
    prototype.enter = enter;
  }
  return states.join(' > ');
}

describe('the robot function block', () => {
  it('goes from enable through a call, and back to waiting', async () => {
    const cell = (await robotCell([functionBlock()])).expect({
      'robot.programState': 'Offline',
      'robot.active': false,
    });
    assert.equal(statesIn(cell, cell.enable), 'reset inputs > initialise > wait for command');
    cell.expect({ 'robot.programState': 'Idle', 'robot.active': true, 'robot.previousState': 'initialise' });
    assert.equal(statesIn(cell, moving), 'send data > ready to start > data sent > running');
    cell.expect({ 'robot.programState': 'Started', 'robot.executeDone': false });
    cell.reach({ 'robot.executeDone': true }).run(1).expect({ 'robot.state': 'done', 'robot.executeDone': true });
    cell.expect({ 'robot.base.position': 1, 'robot.inMotion': false, 'robot.base.mode': 253 });
    cell
      .set({ 'robot.execute': false })
      .scan()
      .expect({ 'robot.state': 'wait for command', 'robot.executeDone': false });
  });

  it('answers an empty function within three scans, and shows done for one scan after a pulse', async () => {
    const cell = (await started()).set({ 'robot.functionId': 1, 'robot.execute': 'pulse' });
    const done = Array.from({ length: 8 }, () => Number(cell.scan().get('robot.executeDone'))).join('');
    assert.match(done, /^0{1,2}10+$/);
  });

  it('carries all user data both ways, as they were at the edge of execute', async () => {
    const each = (prefix, bool, int, real) =>
      Object.fromEntries([
        ...Array.from({ length: 32 }, (_, n) => [`${prefix}.bool${n}`, bool(n)]),
        ...Array.from({ length: 16 }, (_, n) => [
          [`${prefix}.int${n}`, int(n)],
          [`${prefix}.real${n}`, real(n)],
        ]).flat(),
      ]);
    const cell = await started({}, { device: { firstBit: 70, firstInt: 2, firstReal: 30 } });
    cell
      .set(
        each(
          'robot.user',
          (n) => n % 3 === 0,
          (n) => -(2 ** 31) + n,
          (n) => n + 0.125,
        ),
      )
      .call(20);
    cell.set({ 'robot.user.int0': 5, 'robot.functionId': 2 }).reach({ 'robot.executeDone': true });
    cell.expect(
      each(
        'robot.answer',
        (n) => n % 3 !== 0,
        (n) => -(2 ** 31) + n + 1,
        (n) => 2 * n + 0.25,
      ),
    );
    const { inputs, outputs } = cell.simulator().controller.registers;
    assert.deepEqual([inputs.ints[2 + 16], inputs.reals[30 + 16], outputs.bits[70 + 32]], [20, 1, 1]);
  });

  it('ignores execute with function 0, while busy, while disabled and with bad data', async () => {
    const cell = await robotCell([functionBlock()]);
    assert.match(cell.call(3, ASIDE).get('robot.message'), /Enable the function block first/);
    cell.enable().staysStill().call(0).staysStill().expect({ 'robot.state': 'wait for command', 'robot.error': false });
    assert.match(cell.set({ 'robot.user.int3': 0.5 }).call(3).staysStill().get('robot.message'), /int3 is 0.5/);
    assert.match(
      moving(cell.set({ 'robot.user.int3': 0 }))
        .call(2)
        .get('robot.message'),
      /busy/,
    );
    assertNear(cell.reach({ 'robot.executeDone': true }).staysStill().joints(), ASIDE);
  });

  it('takes twice as long at half the speed, and stands at none', async () => {
    const cell = await started({ timeoutS: 5 });
    const timeTo = (joints) => cell.call(3, joints).runUntil(() => cell.get('robot.executeDone'), 20);
    const fullS = timeTo(ASIDE);
    cell.set({ 'fb.speed': 50 });
    assertNear([fullS, timeTo(HOME) / 2], [1 / 1.05 + 1.05 / 1.4, 1 / 1.05 + 1.05 / 1.4], 0.03);
    cell.set({ 'fb.speed': 0 }).call(3, ASIDE).staysStill(6).expect({ 'robot.state': 'running', 'robot.slider': 0 });
  });

  for (const [controller, sim] of [
    ['a Dashboard server', {}],
    ['the Robot API', { version: '10.12' }],
    ['a fieldbus that owns the slider', { hasFieldbus: true }],
  ])
    it(`pauses, and goes on with the same function, with ${controller}`, async () => {
      const cell = moving(await started({}, { sim }));
      cell.pulse('robot.pause').staysStill().expect({ 'robot.programState': 'Paused', 'robot.runtimeState': 'PAUSED' });
      const states = statesIn(cell, () => cell.pulse('robot.start').reach({ 'robot.executeDone': true }));
      assert.equal(states, 'restart > running > done');
      assertNear(cell.joints(), ASIDE);
    });

  it('holds the rest of a function in a pause too, and is not started while pause is on', async () => {
    const cell = (await started()).call(22).run(0.2).set({ 'robot.pause': true }).run(1).pulse('robot.start').run(3);
    const { registers } = cell.expect({ 'robot.state': 'paused' }).simulator().controller;
    assert.equal(registers.digitalOut, 0);
    cell.set({ 'robot.pause': false }).pulse('robot.start').reach({ 'robot.executeDone': true });
    assert.equal(registers.digitalOut, 0b1000);
  });

  it('follows a pause at the pendant', async () => {
    const cell = moving(await started());
    cell.simulator().controller.pause();
    cell.staysStill().expect({ 'robot.state': 'paused' }).pulse('robot.start').reach({ 'robot.executeDone': true });
  });

  const WAYS = {
    'reset inputs': (cell) => cell.set({ 'robot.enable': true }),
    initialise: (cell) => cell.set({ 'robot.enable': true }),
    'wait for command': (cell) => cell.enable(),
    'data sent': (cell) => cell.enable().call(3, ASIDE),
    running: (cell) => moving(cell.enable()),
    done: (cell) => cell.enable().call(3, ASIDE),
    paused: (cell) => moving(cell.enable()).pulse('robot.pause').run(1),
    stopped: (cell) => moving(cell.enable()).pulse('robot.stop'),
    restart: (cell) => WAYS.paused(cell).set({ 'robot.start': 'pulse' }),
    'safety stop': (cell) => moving(cell.enable()).fault('ur', 'safeguardStop'),
    'emergency stop': (cell) => moving(cell.enable()).fault('ur', 'emergencyStop'),
    fault: (cell) => cell.enable().call(99),
  };
  const cellIn = async (state) =>
    WAYS[state](await robotCell([functionBlock(), ...RECOVERY])).reach({ 'robot.state': state });

  for (const state of Object.keys(WAYS))
    it(`disabled in "${state}", it stops the robot and resets all but the speed`, async () => {
      const cell = await cellIn(state);
      const isError = cell.get('robot.error');
      // An error has dropped enable already, so only its reset leads on.
      if (isError) cell.run(1).fault('ur', 'none').run(0.1).pulse('robot.errorReset');
      cell.set({ 'robot.enable': false, 'fb.speed': 80 }).staysStill();
      cell.expect({ 'robot.state': 'disabled', 'robot.programState': 'Offline', 'robot.runtimeState': 'STOPPED' });
      cell.expect({ 'robot.active': false, 'robot.executeDone': false, 'robot.stopped': false, 'robot.errorId': 0 });
      cell.expect({ 'robot.functionId': 0, 'robot.user.real0': 0, 'fb.speed': 80 });
      assert.equal(cell.do('power'), 'done');
      assertNear(cell.enable().staysStill().call(3, HOME).reach({ 'robot.executeDone': true }).joints(), HOME);
    });

  for (const state of ['wait for command', 'data sent', 'running', 'done', 'paused', 'restart'])
    it(`stopped in "${state}", it forgets the call, and start leads back to waiting`, async () => {
      const cell = (await cellIn(state)).pulse('robot.stop').staysStill();
      cell.expect({ 'robot.stopped': true, 'robot.programState': 'Stopped', 'robot.executeDone': false });
      const states = statesIn(cell, () => cell.pulse('robot.start').staysStill());
      assert.equal(states, 'restart > reset inputs > initialise > wait for command');
      assertNear(cell.call(3, HOME).reach({ 'robot.executeDone': true }).joints(), HOME);
    });

  for (const [fault, state, errorId, recover] of [
    ['protectiveStop', 'safety stop', 1, (cell) => cell.run(2).do('unlock')],
    ['safeguardStop', 'safety stop', 1, (cell) => cell.fault('ur', 'none').do('power')],
    ['emergencyStop', 'emergency stop', 2, (cell) => cell.fault('ur', 'none').do('power')],
  ])
    it(`${fault}: drops enable, waits for its cause to go and for a reset, and moves nothing`, async () => {
      const cell = moving(await started())
        .fault('ur', fault)
        .staysStill();
      const failed = {
        'robot.state': state,
        'robot.errorId': errorId,
        'robot.programState': 'Error',
        'robot.enable': false,
      };
      cell.expect(failed).pulse('robot.errorReset').set({ 'robot.enable': true }).run(0.1).expect(failed);
      assert.equal(cell.alarms().active.length, 1);
      const where = cell.joints();
      assert.equal(recover(cell), 'done');
      cell.run(1).expect(failed).pulse('robot.errorReset').expect({ 'robot.error': false }).enable().run(3);
      assert.deepEqual(cell.joints(), where);
      assert.deepEqual(
        cell
          .alarms()
          .history.map(({ event }) => event)
          .sort(),
        ['cleared', 'raised'],
      );
    });

  for (const [cause, act, errorId, message] of [
    ['a lost link', (cell) => moving(cell).fault('ur', 'linkLoss'), 3, /127.0.0.1:30004/],
    ['a robot that is switched off', (cell) => moving(cell).fault('ur', 'powerOff'), 4, /Power it on/],
    ['an unknown function', (cell) => cell.call(99), 6, /There is no function 99/],
    ['a function that never ends', (cell) => cell.call(7), 7, /Function 7 took over 5 s/],
    ['a pose out of reach', (cell) => cell.call(4, [3, 0, 0, 0, 3, 0]), 8, /Line 26 of the functions: .*reach/],
    ['a stop at the pendant', (cell) => moving(cell).simulator().controller.stop(), 8, /stopped or replaced/],
    ["a function's own failure", (cell) => cell.call(21), 9, /Function 21 failed with code 77/],
  ])
    it(`reports ${cause} as error ${errorId}`, async () => {
      const cell = await started({ timeoutS: 5 });
      act(cell);
      cell.reach({ 'robot.errorId': errorId, 'robot.state': 'fault', 'robot.active': false }).run(0.5).staysStill();
      assert.match(cell.get('robot.message'), message);
      assert.equal(cell.status('fb').fill, 'red');
    });

  it('names the line of a mistake in the functions', async () => {
    const cell = await robotCell([functionBlock({ functions: 'def run_function(id):\n  sync()\n  movj(1)\nend' })]);
    cell.set({ 'robot.enable': true }).reach({ 'robot.errorId': 8 });
    assert.match(cell.get('robot.message'), /^Line 3 of the functions: .*movj/);
  });

  it('needs a wired enable to go off and on again after an error', async () => {
    const wired = robotBlock('ur-block', 'fb', {}, { enable: true }, { enable: signal('fb.enable', true) });
    const cell = (await robotCell([wired])).set({ 'fb.enable': false }).reach({ 'robot.active': true });
    cell.call(99).reach({ 'robot.error': true }).pulse('robot.errorReset').run(1).expect({ 'robot.state': 'disabled' });
    cell.set({ 'fb.enable': true }).scan().set({ 'fb.enable': false }).reach({ 'robot.active': true });
  });

  it('waits for a program that is started at the pendant', async () => {
    const cell = (await robotCell([functionBlock({ program: 'pendant' })])).set({ 'robot.enable': true });
    const { controller } = cell
      .run(20)
      .expect({ 'robot.state': 'initialise', 'robot.runtimeState': 'STOPPED' })
      .simulator();
    controller.run(dispatcherFor(OWN, { firstBit: 64, firstInt: 24, firstReal: 24, watchdogMs: 500 }).script);
    cell.reach({ 'robot.active': true }).call(22).reach({ 'robot.executeDone': true });
  });

  it('lets a call finish through a deploy, takes new functions after it, and repeats nothing', async () => {
    const cell = moving(await started());
    await cell.redeploy(
      robotFlow([functionBlock({ functions: functionsWith('  elif id == 30:\n    answer_int(1, 42)') })]),
    );
    assertNear(cell.reach({ 'robot.executeDone': true }).joints(), ASIDE);
    cell
      .set({ 'robot.execute': false })
      .staysStill()
      .call(30)
      .reach({ 'robot.executeDone': true, 'robot.answer.int1': 42 });
  });

  it('stops the arm when it is deleted', async () => {
    const cell = moving(await started());
    await cell.redeploy(robotFlow(RECOVERY));
    assert.ok(cell.run(0.5).staysStill().joints()[0] < 0.9);
  });

  it('is refused a second time for one robot', async () => {
    await assert.rejects(
      robotCell([functionBlock(), robotBlock('ur-block', 'other', { prefix: 'other' })]),
      /has a function block already/,
    );
  });

  it('serves call nodes, with their data and answers, and fails them on a stop', async () => {
    const double = robotBlock(
      'ur-call',
      'double',
      { functionId: 20, sends: 'Real 7', answers: 'real7, bool1' },
      { execute: false },
      { real7: constant(1.5) },
    );
    const go = robotBlock(
      'ur-call',
      'go',
      { functionId: 3, target: 'joints' },
      { execute: false, target: ASIDE.join() },
    );
    const cell = await robotCell([functionBlock({ functions: OWN }), double, go]);
    assert.match(cell.do('double'), /^11 .*Enable it/);
    assert.equal(cell.enable().do('double'), 'done');
    cell.expect({ 'double.real7': 3, 'double.bool1': true, 'robot.executeDone': false });
    assert.match(cell.begin('go').run(0.5).do('double'), /^11 The robot is busy/);
    assert.match(cell.pulse('robot.stop').outcome('go'), /^12 The call was stopped/);
    cell.pulse('robot.start').staysStill();
  });

  it('jogs a joint or the tool only while the button is held, and stops short of the edge', async () => {
    const cell = (await robotCell([functionBlock(), robotBlock('ur-jog', 'jog')])).enable();
    cell.set({ 'jog.base.plus': true }).run(2).set({ 'jog.base.plus': false }).staysStill();
    assertNear(cell.joints(), [Math.PI / 6, ...HOME.slice(1)], 0.03);
    const pose = () => ['x', 'y', 'z'].map((axis) => cell.get(`robot.tcp.${axis}`));
    const [x, y, z] = pose();
    cell.set({ 'jog.z.minus': true }).run(1).set({ 'jog.z.minus': false }).staysStill();
    assertNear(pose(), [x, y, z - 0.08], 0.005);
    for (let press = 0; press < 8; press++)
      cell.set({ 'jog.x.plus': true }).run(9).set({ 'jog.x.plus': false }).run(0.2);
    assert.match(cell.expect({ 'robot.error': false }).get('jog.message'), /edge of its reach/);
  });
});
