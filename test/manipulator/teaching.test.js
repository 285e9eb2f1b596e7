const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { deploy } = require('../support/deploy');
const { readFlow, settingsOf, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { taktline } = require('../support/lab');
const { MODE, armFlow, startArm } = require('../support/manipulator');
const until = require('../support/until');

async function teaching(steps = [], ...start) {
  return (await startArm(...start)).choose('teach').set({ 'teach.sequence': 1 }).scan().saveSteps(steps);
}

const playing = async (steps) => (await teaching(steps)).choose('teach', false).set({ 'play.sequence': 1 }).scan();

describe('teaching the manipulator', () => {
  it('appends, inserts and replaces a step, and leaves the others', async () => {
    const arm = await teaching();
    arm
      .move('A', 1)
      .set({ 'teach.waitMs': 300, 'teach.awaits': true, 'teach.awaitedValue': true })
      .pulse('teach.store');
    arm
      .move('F2', 1)
      .set({ 'teach.waitMs': 0, 'teach.awaitedValue': false })
      .pulse('teach.store')
      .expect({ 'teach.step': 2 });
    arm.move('B', 1).set({ 'teach.awaits': false, 'teach.step': 1 }).pulse('teach.insert');
    assert.deepEqual(arm.taught(), ['A on 300', 'A B F2', 'A F2 off']);
    arm.move('E', 1).set({ 'teach.step': 1 }).pulse('teach.store').move('A', 0).pulse('teach.append');
    assert.deepEqual(arm.taught(), ['A on 300', 'A B E F2', 'A F2 off', 'B E F2']);
    arm.expect({ 'teach.step': 4, 'teach.length': 4, 'teach.shown.A.at0': false, 'teach.shown.A.at1': false });
    arm.set({ 'teach.step': 0 }).scan().expect({
      'teach.shown.A.at1': true,
      'teach.shown.B.at0': true,
      'teach.shown.awaitedValue': true,
      'teach.shown.waitMs': 300,
    });
    assert.deepEqual(arm.pulse('teach.delete').taught(), []);
    assert.equal(arm.set({ 'teach.sequence': 0 }).scan().taught().length, 7);
  });

  it('refuses a step that cannot be stored, says why, and changes nothing', async () => {
    const arm = await teaching(['A']);
    const refuses = (pattern) =>
      assert.deepEqual(arm.pulse('teach.store').says(pattern).set({ 'teach.sequence': 1 }).scan().taught(), ['A']);
    arm.set({ 'teach.step': 2 });
    refuses(/Step 2 would leave a gap. Choose one from 0 to 1/);
    arm.set({ 'teach.step': 0, 'teach.sequence': 16 });
    refuses(/There is no sequence 16/);
    arm.set({ 'teach.waitMs': -5 });
    refuses(/Give a wait from 0/);
    arm.set({ 'teach.waitMs': 0 }).pulse('arm.B.to1');
    refuses(/B is moving/);
    arm.rest().choose('service').choose('bypass').move('C', 1);
    refuses(/Choose the Teach-in mode/);
    assert.throws(() => arm.saveSteps([]), /Choose the Teach-in mode/);
    arm.choose('teach');
    refuses(/Step 0: pose 6 cannot be reached/);
    assert.throws(() => arm.saveSteps(['A', 'A C', 'A C D']), /^Error: Step 2: pose 11 cannot be reached/);
    assert.deepEqual(arm.expect({ 'teach.step': 0 }).taught(), ['A']);
  });

  it('keeps 16 named sequences of 200 steps through a restart and Start over, until Service deletes them all', async () => {
    const options = { retain: true, dataDir: tempDir() };
    const stepsOf = (sequence) =>
      Array.from({ length: 200 }, (_, step) => `${'ABD'[step % 3]} ${1 + step + 1000 * sequence}`);
    const first = await teaching([], armFlow(), options);
    for (let sequence = 0; sequence < 16; sequence++)
      first.set({ 'teach.sequence': sequence }).scan().saveSteps(stepsOf(sequence), `Part ${sequence}`);
    first.pulse('teach.append').says(/A sequence takes 200 steps/);

    const arm = await startArm(armFlow(), options);
    arm.service.startOver();
    arm.pulse('teach.deleteAll').choose('teach').pulse('teach.deleteAll').choose('teach', false);
    for (let sequence = 0; sequence < 16; sequence++) {
      arm
        .set({ 'teach.sequence': sequence, 'play.sequence': sequence })
        .scan()
        .expect({ 'play.name': `Part ${sequence}` });
      assert.deepEqual(arm.taught(), stepsOf(sequence));
    }
    arm.choose('service').pulse('teach.deleteAll');
    for (const sequence of [0, 15]) assert.deepEqual(arm.set({ 'teach.sequence': sequence }).scan().taught(), []);
  });

  it('advances only when the step is on the disk, and says so when it cannot get there', async () => {
    const dataDir = tempDir();
    const arm = await teaching([], armFlow(), { retain: true, dataDir });
    arm.pulse('teach.store').pulse('teach.store').scan(50).expect({ 'teach.step': 0, 'teach.length': 0 });
    await until(() => arm.scan().get('teach.step') === 2);
    assert.equal(fs.readFileSync(path.join(dataDir, 'retained/manipulator.json'), 'utf8').match(/"awaits"/g).length, 2);

    fs.mkdirSync(path.join(dataDir, 'retained/manipulator.json.tmp'));
    arm.pulse('teach.store');
    await until(() => arm.scan().get('arm.message') !== '');
    arm.says(/would not outlast a restart/).expect({ 'teach.step': 2 });
  });
});

describe("the manipulator's playback", () => {
  it('passes its scenarios under taktline check, with no warning', () => {
    const scenarios = ['production', 'interruptions'].map((name) => `flows/manipulator/${name}.yaml`);
    const { status, stdout, stderr } = taktline('check', 'flows/manipulator.json', ...scenarios);
    assert.deepEqual([status, stderr], [0, ''], stdout);
  });

  for (const periodMs of [1, 25, 50]) {
    it(`idles at home, and carries a ball in each cycle at a scan of ${periodMs} ms`, async () => {
      const arm = (await startArm(armFlow({ periodMs }))).run(1).expect({ 'arm.mode': MODE.idle, 'arm.pose': 0 });
      assert.equal(arm.relays(), '');
      const cycles = periodMs === 1 ? 2 : 30;
      arm
        .set({ 'play.target': cycles })
        .pulse('arm.start')
        .runUntil(() => arm.get('arm.mode') === MODE.idle, 300);
      arm.expect({
        'play.cycles': cycles,
        'plant.ballsDelivered': cycles,
        'plant.ballsDropped': 0,
        'plant.collisions': 0,
      });
      arm
        .pulse('arm.start')
        .scan(2)
        .says(/cycle target is reached/)
        .expect({ 'arm.mode': MODE.idle });
    });
  }

  it('moves A to D, then switches the others, then awaits the sensor, then waits', async () => {
    const arm = (await playing(['A B F2 off 500', 'A B'])).pulse('arm.start');
    arm.runUntil(() => arm.relays().includes('F2'), 3);
    assert.equal(arm.truePose(), 12);
    arm.run(5).expect({ 'play.step': 0, 'play.phase': 'awaiting the sensor' }).fault('arm.ball', 'dead');
    arm.runUntil(() => !arm.get('arm.ball'), 1);
    arm.scan(49).expect({ 'play.step': 0 }).scan().expect({ 'play.step': 1 });
  });

  it('keeps step and count through a pause, and finds its way from wherever the arm was moved', async () => {
    const arm = (await startArm()).pulse('arm.start');
    arm.runUntil(() => arm.get('play.cycles') === 1 && arm.get('play.step') === 4, 20);
    arm
      .pulse('arm.pause')
      .rest()
      .goTo(3)
      .expect({ 'play.cycles': 1, 'play.step': 4, 'arm.pose': 3 })
      .pulse('arm.start');
    arm.runUntil(() => arm.get('play.cycles') === 2, 10);
    arm.expect({ 'plant.ballsDelivered': 2, 'plant.collisions': 0 });
  });

  it('changes the sequence, resets, steps and goes to a step only in Idle', async () => {
    const arm = (await playing(['A 100', 'A C E', 'B 100'])).pulse('arm.start').run(1.2);
    arm
      .set({ 'play.sequence': 0, 'play.goToStep': true })
      .pulse('play.reset')
      .says(/only in Idle/);
    arm.expect({ 'play.sequence': 1, 'play.goToStep': false, 'play.step': 1 }).pulse('arm.pause').rest();
    arm.pulse('play.singleStep').run(3).expect({ 'play.step': 2, 'arm.mode': MODE.idle });
    assert.equal(arm.relays(), 'A C E');
    assert.equal(arm.pulse('play.singleStep').run(3).expect({ 'play.step': 0, 'play.cycles': 1 }).relays(), 'B');
    assert.equal(arm.set({ 'teach.step': 1, 'play.goToStep': true }).rest().relays(), 'A C E');
    assert.equal(arm.expect({ 'play.step': 1, 'play.goToStep': true }).set({ 'teach.step': 2 }).rest().relays(), 'B');
    arm
      .set({ 'teach.step': 3 })
      .scan(2)
      .says(/There is no step 3/)
      .set({ 'teach.step': 1 })
      .rest();
    assert.equal(
      arm.pulse('play.reset').rest().expect({ 'play.step': 0, 'play.cycles': 0, 'play.goToStep': false }).relays(),
      '',
    );
    arm.choose('teach').set({ 'play.sequence': 0 }).scan(2).expect({ 'play.lastStep': 2 });
    arm
      .choose('teach', false)
      .expect({ 'play.lastStep': 6 })
      .set({ 'play.sequence': 99 })
      .scan(2)
      .expect({ 'play.sequence': 0 });
  });

  it('does not start an empty sequence, or one that the table has since made unsafe', async () => {
    const arm = (await playing([]))
      .pulse('arm.start')
      .scan(2)
      .says(/Sequence 1 has no steps/)
      .expect({ 'arm.mode': MODE.idle });
    const flow = armFlow();
    settingsOf(flow, 'anticollision').rules[2].forbiddenFrom += ', 5, 12, 13';
    settingsOf(flow, 'anticollision').rules[1].forbiddenFrom += ', 10';
    (await arm.redeploy(flow))
      .set({ 'play.sequence': 0 })
      .pulse('arm.start')
      .scan(2)
      .says(/Step 3: pose 14 cannot be reached/);
    assert.equal(arm.expect({ 'arm.mode': MODE.idle }).relays(), '');
  });

  it('counts a ball that is let go beside the track, and gets it back', async () => {
    const arm = (await startArm()).goTo(10).move('E', 1).pulse('arm.home').rest();
    arm.expect({ 'plant.ballsDropped': 1, 'plant.ballsDelivered': 0, 'arm.ball': false });
    arm.move('F1', 1).move('F2', 1).run(6).expect({ 'arm.ball': true });
    assert.ok(arm.engine.ask('twin', { action: 'frame' }).items.every(({ description }) => description === 'A ball'));
  });
});

describe('the three-cylinder press example', () => {
  it('plays its cycle on the same nodes, never with the ram down on a loose part or beside the pusher', async () => {
    const press = (await deploy(withoutPages(readFlow('examples/teach-in/three-cylinder-press.json')))).scan(3);
    press.pulse('ram.to1').expect({ 'press.message': 'ram was not moved. It would collide from pose 0.' });
    const seen = new Set();
    press.set({ 'play.target': 3 }).pulse('press.start');
    press.runUntil(() => {
      seen.add(['clamp', 'ram', 'pusher'].filter((name) => !press.get(`${name}.home`)).join(' '));
      return press.get('press.mode') === MODE.idle;
    }, 30);
    assert.deepEqual([[...seen], press.get('play.cycles')], [['', 'clamp', 'clamp ram', 'pusher'], 3]);
  });
});
