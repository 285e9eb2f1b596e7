const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { inMemory } = require('../../dist/nodes/links/modbus/io/endpoint');
const { deployBlock } = require('../support/deploy');
const { root, settingsOf } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { GUARDED, MODE, POSSIBLE_POSES, RELAY_COILS, armFlow, startArm, unipi } = require('../support/manipulator');

const resetErrors = (arm) => arm.choose('service').pulse('arm.resetErrors').scan(5).choose('service', false);

describe("the manipulator's motors", () => {
  it('are at the points of the real machine', async () => {
    const arm = await startArm();
    const inputs = () => unipi().read(0, 'holding', 100, 1)[0];
    // DI 2.2, 2.4, 2.6 and 2.8 at home; DI 1.2 for the ball and DI 1.4 for the closed stop.
    assert.deepEqual([inputs(), unipi().read(0, 'holding', 0, 1)[0]], [0b10101010, 0b1010]);
    for (const [motor, sensors] of Object.entries({
      A: 0b10101001,
      B: 0b10100110,
      C: 0b10011010,
      D: 0b01101010,
      E: 0b10101010,
      F1: 0b10101010,
      F2: 0b10101010,
    })) {
      assert.deepEqual([arm.move(motor, 1).relays(), inputs()], [motor, sensors]);
      arm.move(motor, 0);
    }
  });

  for (const motor of GUARDED) {
    for (const end of [1, 0]) {
      it(`${motor}, stalled on its way to ${end}, trips after 1 s, and is blocked until Service resets it`, async () => {
        const arm = (await startArm()).move(motor, 1 - end).fault(`arm.${motor}`, 'stalled');
        const [error, other] = [`arm.${motor}.error`, motor === 'A' ? 'B' : 'A'];
        arm
          .set({ [`arm.${motor}.to${end}`]: 'pulse' })
          .scan(101)
          .expect({ [error]: false })
          .scan()
          .expect({ [error]: true });
        assert.match(arm.alarms().active[0].text, new RegExp(`^arm.${motor}, `));
        arm.pulse(`arm.${other}.to1`).says(new RegExp(`${other} was not moved. ${motor} has an error`));
        arm
          .pulse('arm.resetErrors')
          .scan(3)
          .expect({ [error]: true })
          .pulse('arm.start')
          .expect({ 'arm.mode': MODE.idle });

        resetErrors(arm).expect({ [error]: false });
        // The valve has followed the sensors, so the mended motor does not leap.
        arm
          .fault(`arm.${motor}`, 'none')
          .run(2)
          .expect({ [`plant.${motor}.at${1 - end}`]: true, [error]: false });
        arm.move(motor, end).expect({ [`plant.${motor}.at${end}`]: true });
      });
    }
  }

  it('drop Automatic to Idle when one is late, and then block only that one', async () => {
    const arm = (await startArm()).fault('arm.A', 'slow').pulse('arm.start');
    arm.runUntil(() => arm.get('arm.A.error'), 3);
    arm.scan(2).expect({ 'arm.mode': MODE.idle }).run(2).expect({ 'arm.A.free': false, 'arm.B.free': true });
    assert.equal(
      arm
        .move('B', 1)
        .move('A', 0)
        .says(/A has an error/)
        .truePose(),
      12,
    );
  });

  it('do not start while another moves, or when two are asked in one scan', async () => {
    const arm = (await startArm()).set({ 'arm.B.to1': 'pulse', 'arm.C.to1': 'pulse', 'arm.E.to1': 'pulse' }).scan(2);
    arm
      .says(/C was not moved. B is moving/)
      .pulse('arm.B.to0')
      .says(/B is moving/);
    assert.equal(arm.rest().relays(), 'B E');
    assert.equal(arm.set({ 'arm.A.to0': 'pulse', 'arm.A.to1': 'pulse' }).rest().relays(), 'B E');
    arm
      .set({ 'arm.motor': 8 })
      .pulse('arm.to1')
      .says(/Motor 8 is not there. Choose one from 1 to 7/);
  });

  it('do not start while a pair of sensors contradicts itself', async () => {
    const arm = (await startArm()).fault('arm.D', 'sensor1StuckOn').scan(4);
    for (const motor of GUARDED) arm.pulse(`arm.${motor}.to1`).says(/D has both sensors on/);
    assert.equal(arm.pulse('arm.E.to1').run(2).relays(), 'E');
    arm.expect({ 'arm.D.error': true });
  });

  it('can be sent to either end after a stall between them', async () => {
    const arm = (await startArm()).pulse('arm.A.to1').scan(20).fault('arm.A', 'stalled').run(2);
    resetErrors(arm).run(2).expect({ 'arm.A.error': false, 'arm.B.reason': 'A stands between its ends' });
    arm
      .pulse('arm.home')
      .says(/cannot go on. A stands between its ends/)
      .pulse('arm.A.to0')
      .fault('arm.A', 'none');
    assert.equal(arm.rest().truePose(), 0);
  });

  it('take new watchdog times only in Service, and keep them and an error through a restart', async () => {
    const options = { retain: true, dataDir: tempDir() };
    const arm = (await startArm(armFlow(), options)).set({ 'arm.A.newWatchdogMs': 200, 'arm.B.newWatchdogMs': 60_001 });
    arm.pulse('arm.setWatchdogs').scan().expect({ 'arm.A.watchdogMs': 1000 });
    arm
      .choose('service')
      .pulse('arm.setWatchdogs')
      .scan()
      .says(/The watchdog of B stays/)
      .move('A', 1);
    const kept = { 'arm.A.watchdogMs': 200, 'arm.B.watchdogMs': 1000, 'arm.C.watchdogMs': 1000, 'arm.A.error': true };
    arm.expect(kept);
    const again = (await startArm(armFlow(), options)).expect(kept);
    const edited = armFlow();
    settingsOf(edited, 'motor').watchdogMs = 800;
    (await again.redeploy(edited)).scan().expect({ 'arm.A.watchdogMs': 800 });
  });

  it('hold through a restart of Node-RED in mid-stroke, with the ball in the gripper', async () => {
    const options = { retain: true, dataDir: tempDir() };
    (await startArm(armFlow(), options)).goTo(10).move('E', 1).goTo(15).pulse('arm.A.to0').scan(20);
    const arm = (await startArm(armFlow(), options)).rest();
    assert.deepEqual([arm.relays(), arm.truePose()], ['B C D E', 7]);
    arm.move('E', 0).expect({ 'plant.ballsDelivered': 1, 'plant.collisions': 0 });
  });

  it('adopt the pose of a machine that a new control meets, even if its inputs fail at first', async () => {
    const flow = armFlow();
    const motorIds = flow.filter(({ type }) => type === 'takt-motor').map(({ id }) => id);
    const renewed = JSON.parse(JSON.stringify(flow).replace(new RegExp(motorIds.join('|'), 'g'), 'new$&'));
    const arm = (await startArm(flow)).goTo(7).move('E', 1);
    (await arm.redeploy(renewed.filter(({ type }) => type !== 'takt-unipi-in'))).run(2);
    assert.equal(arm.relays(), 'B C D E');
    (await arm.redeploy(renewed)).run(2).expect({ 'arm.pose': 7, 'arm.mode': MODE.idle });
    assert.equal(arm.relays(), 'B C D E');
  });

  it('end Automatic when the link is lost, take that for no emergency stop, and do not restart with it', async () => {
    const arm = (await startArm()).pulse('arm.start').run(2.2);
    const relays = arm.relays();
    const unipi = inMemory.get(5022);
    inMemory.delete(5022);
    arm.set({ 'plant.panel.start': true }).run(2);
    arm.expect({ 'arm.mode': MODE.idle, 'arm.A.reason': 'A has no valid signals' });
    inMemory.set(5022, unipi);
    arm.run(2).expect({ 'arm.mode': MODE.idle, 'arm.fault': false });
    assert.equal(arm.relays(), relays);
  });

  it('leave the valves off when the Unipi drops them, which crashes the arm from the poses that the docs name', async () => {
    const arm = await startArm();
    const crashing = POSSIBLE_POSES.filter((pose) => {
      const before = arm.goTo(pose).get('plant.collisions');
      unipi().write(0, 'coil', 1102, [1]);
      assert.deepEqual([arm.run(2).relays(), arm.truePose(), arm.get('arm.fault')], ['', 0, false]);
      return arm.get('plant.collisions') > before;
    });
    const docs = fs.readFileSync(path.join(root, 'docs/manipulator.md'), 'utf8');
    assert.match(docs.replace(/\s+/g, ' '), new RegExp(`collides from poses ${crashing.join('(, | and )')}\\.`));
  });

  it('end Automatic when something else switches a relay', async () => {
    const arm = (await startArm()).pulse('arm.start').scan(5);
    unipi().write(0, 'coil', RELAY_COILS.D, [1]);
    arm
      .run(2)
      .says(/Something else has switched the valve of D/)
      .expect({ 'arm.mode': MODE.idle, 'arm.pose': 1 });
  });

  it('take a fault by message', async () => {
    const flow = armFlow();
    const { id } = flow.find(({ type }) => type === 'takt-arm');
    const arm = await startArm(flow);
    await arm.send(id, { topic: 'fault', payload: 'ball dead' });
    assert.equal(arm.scan(4).expect({ 'arm.ball': false }).status(id).text, 'fault: arm.ball dead');
    assert.throws(() => arm.engine.message(id, 'fault', 'G 1'), /Unknown part "arm.G"/);
  });
});

describe('a two-position motor on its own', () => {
  it('adopts what its sensors show, and then follows its pins', async () => {
    const cell = (await deployBlock('motor', {}, ['at0', 'at1', 'to0', 'to1'])).set({ at1: true }).scan();
    cell.expect({ 'out.valve': true }).pulse('to0').expect({ 'out.valve': false, 'arm.A.moving': true });
    cell.set({ at1: false }).pulse('to1').set({ at0: true }).run(2).expect({ 'out.valve': false, 'out.error': false });
  });
});
