const assert = require('node:assert/strict');
const { tempDir } = require('../support/hooks');
const { MODE, armFlow, startArm } = require('../support/manipulator');

const SWITCHES = ['automatic', 'teach', 'service'];

function enter(arm, name) {
  arm.engine.startOver(false);
  arm.scan(6);
  return name === 'idle' ? arm : arm.choose(name === 'error' ? 'estop' : name);
}

describe("the manipulator's modes", () => {
  it('answer each command as the table says, and their switches mirror them', async () => {
    const commands = {
      start: (arm) => arm.pulse('arm.start'),
      panelStart: (arm) => arm.pulse('plant.panel.start'),
      pause: (arm) => arm.pulse('arm.pause'),
      panelPause: (arm) => arm.pulse('plant.panel.pause'),
      ...Object.fromEntries(SWITCHES.map((name) => [name, (arm) => arm.choose(name)])),
      ...Object.fromEntries(SWITCHES.map((name) => [`no ${name}`, (arm) => arm.choose(name, false)])),
      noEstop: (arm) => arm.choose('estop', false),
      resetEstop: (arm) => arm.pulse('arm.resetEstop'),
    };
    const table = {
      idle: [1, 1, 0, 0, 1, 2, 3, 0, 0, 0, 0, 0],
      automatic: [1, 1, 0, 0, 1, 2, 3, 0, 1, 1, 1, 1],
      teach: [2, 2, 2, 2, 1, 2, 3, 2, 0, 2, 2, 2],
      service: [3, 3, 3, 3, 1, 2, 3, 3, 3, 0, 3, 3],
      error: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 3],
    };
    const arm = await startArm();
    for (const [from, modes] of Object.entries(table)) {
      Object.entries(commands).forEach(([name, command], index) => {
        const mode = command(enter(arm, from)).scan(3).get('arm.mode');
        assert.equal(mode, modes[index], `${name} in ${from}`);
        arm.expect({
          ...Object.fromEntries(SWITCHES.map((each) => [`arm.${each}`, MODE[each] === mode])),
          'arm.estop': mode === MODE.error,
        });
      });
    }
  });

  for (const [source, press] of Object.entries({
    software: (arm) => arm.pulse('arm.estop'),
    'the panel': (arm) => arm.set({ 'plant.panel.stopClosed': false }).scan(2).set({ 'plant.panel.stopClosed': true }),
  })) {
    it(`stop in every mode by ${source}: the stroke ends, the outputs hold, and nothing goes on by itself`, async () => {
      const arm = await startArm();
      for (const from of ['idle', ...SWITCHES]) {
        enter(arm, from).set({ 'arm.goalPose': 10 }).pulse('arm.goToPose');
        arm.runUntil(() => arm.get('arm.A.moving'), 2);
        const relays = press(arm).relays();
        for (const command of ['arm.C.to1', 'arm.E.to1', 'arm.home', 'arm.start', 'play.singleStep', 'play.reset'])
          arm.run(0.4).pulse(command);
        arm.expect({ 'arm.mode': MODE.error, 'arm.pose': 8, 'arm.B.free': false });
        arm.pulse('arm.resetEstop').run(1).expect({ 'arm.mode': MODE.service }).choose('service', false).run(1);
        assert.equal(arm.expect({ 'arm.mode': MODE.idle }).relays(), relays, from);
      }
    });
  }

  it('let an emergency stop win over a reset or a start in the same scan', async () => {
    const arm = await startArm();
    arm.set({ 'arm.start': 'pulse', 'arm.estop': true, 'arm.resetEstop': 'pulse' }).scan(3);
    arm.expect({ 'arm.mode': MODE.error }).engine.force('arm.estop', true);
    assert.equal(arm.scan().pulse('arm.resetEstop').expect({ 'arm.mode': MODE.error }).relays(), '');
  });

  it('keep Error through a restart, and begin in Idle otherwise', async () => {
    const options = { retain: true, dataDir: tempDir() };
    (await startArm(armFlow(), options)).choose('automatic');
    (await startArm(armFlow(), options)).expect({ 'arm.mode': MODE.idle }).pulse('arm.estop');
    (await startArm(armFlow(), options)).expect({ 'arm.mode': MODE.error, 'arm.estop': true });
  });

  it('allow the bypass only in Service, and it ends with that in every way', async () => {
    const arm = await startArm();
    for (const from of ['idle', 'automatic', 'teach', 'error'])
      enter(arm, from).choose('bypass').expect({ 'arm.bypass': false });
    for (const leave of [
      () => arm.choose('service', false),
      () => arm.choose('teach'),
      () => arm.choose('automatic').pulse('arm.pause'),
      () => arm.pulse('arm.estop').pulse('arm.resetEstop'),
      () => arm.engine.restartControl(),
    ]) {
      enter(arm, 'service').move('B', 1).choose('bypass').expect({ 'arm.C.free': true });
      leave();
      arm.rest().choose('service').goTo(4).move('C', 1);
      arm.expect({ 'arm.bypass': false, 'arm.pose': 4, 'plant.collisions': 0 });
    }
  });

  it('refuse moves by hand in Automatic', async () => {
    const arm = enter(await startArm(), 'automatic');
    for (const command of ['arm.D.to1', 'arm.E.to1', 'arm.home'])
      arm.pulse(command).says(/This mode has no manual moves/);
    assert.equal(arm.relays(), 'F1');
  });
});
