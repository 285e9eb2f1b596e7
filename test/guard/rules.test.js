const assert = require('node:assert/strict');
const fc = require('fast-check');
const { DriveBus } = require('../../dist/nodes/links/powerlink/bus');
const { Judge } = require('../../dist/nodes/motion/guard/judge');
const { Reach } = require('../../dist/nodes/motion/guard/reach');
const { Bodies } = require('../../dist/nodes/motion/plant/juggler/contacts');
const { deploy } = require('../support/deploy');
const { block, settingsOf } = require('../support/flow');
const { AXES, SPEC, isPermitted, isSafe, jugglerFlow, reachOf } = require('../support/juggler');

const shipped = settingsOf(jugglerFlow(), 'guard');

/** A function that tells whether a guard with these settings finds a pose safe. Values are in tens of its units. */
function judgeBy(settings) {
  const bus = new DriveBus();
  const judge = new Judge(settings, 1.2, (drive) => bus.line(drive));
  return (pose, speeds = {}, ageUs = 0) => {
    for (const { drive, divisor } of settings.axes) {
      const [position, speed] = [pose[drive], speeds[drive] ?? 0].map((value) => value * 10 * divisor);
      Object.assign(bus.line(drive).report, { position, speed, flaw: undefined, isHomed: true, sampledUs: 0 });
    }
    return judge.isSafeAt(ageUs);
  };
}

const between = (min, max) => fc.integer({ min: min * 997, max: max * 997 }).map((value) => value / 997);
const perAxis = (arm, lift, feeder) =>
  fc.noBias(fc.record({ leftArm: arm, leftLift: lift, rightArm: arm, rightLift: lift, feeder }));

describe('the reach', () => {
  const predicted = (axis, speed) => {
    const reach = Object.assign(new Reach(axis), { position: 0, speed, horizonS: 0.0096 });
    reach.predict();
    return reach;
  };

  it('of an arm at rest is 30.24 units', () => {
    const { low, high } = predicted(shipped.axes[0], 0);
    assert.deepEqual([low.toFixed(9), high.toFixed(9)], ['-30.240000000', '30.240000000']);
  });

  it('follows the formula of the specification at any speed', () =>
    fc.assert(
      fc.property(fc.constantFrom(...shipped.axes), between(-100_000, 100_000), (axis, speed) => {
        const { low, high } = predicted(axis, speed);
        assert.ok(Math.abs(high - reachOf(SPEC[axis.drive], speed)) < 1e-6);
        assert.ok(Math.abs(low + reachOf(SPEC[axis.drive], -speed)) < 1e-6);
      }),
      { seed: 8 },
    ));

  it('grows with the age of the data', () => {
    // At 3 ms the horizon is 12.6 ms, and the reach 52.1 units.
    const [judge, pose] = [judgeBy(shipped), { leftArm: -95, leftLift: 0, rightArm: 0, rightLift: 0, feeder: -600 }];
    assert.deepEqual(
      [0, 2500, 3000].map((ageUs) => judge(pose, {}, ageUs)),
      [true, true, false],
    );
  });
});

describe("the juggler's rules", () => {
  it('judge every state as the specification does', () => {
    const [judge, verdicts] = [judgeBy(shipped), { true: 0, false: 0 }];
    const poses = perAxis(between(20, 100), between(-100, 900), between(-760, 340));
    const speeds = perAxis(between(-300, 300), between(-2000, 2000), between(-2000, 2000));
    const agrees = (pose, speed) => {
      verdicts[isSafe(pose, speed)]++;
      assert.equal(judge(pose, speed), isSafe(pose, speed));
    };
    fc.assert(fc.property(poses, speeds, agrees), { seed: 8, numRuns: 5000 });
    assert.ok(verdicts.true > 1000 && verdicts.false > 1000, JSON.stringify(verdicts));
  });

  it('permit no pose in which two bodies touch', () => {
    const [bodies, hair] = [new Bodies(), 1e-6];
    const angles = [
      ...Array.from({ length: 101 }, (_, index) => 2 * index - 100),
      38 - hair,
      62 - hair,
      92 - hair,
      100 - hair,
      hair - 100,
    ];
    const beside = (zMm) => [zMm - 100 - hair, zMm - 50, zMm, zMm + 50, zMm + 100 + hair];
    // Each pair of bodies at each height that matters: level, overlapping, and as near as the rules allow.
    const heights = [
      ...beside(1200).map((zMm) => [1200, zMm, -700]),
      ...[...beside(100), 450 - hair, 500, 550, 600, 650 + hair].flatMap((zMm) => [
        [zMm, 1500, 100],
        [1500, zMm, 100],
      ]),
      [hair - 100, hair - 100, 340 - hair],
      [2000 - hair, 2000 - hair, hair - 760],
    ];
    const [touching, spans] = [new Set(), Object.fromEntries(AXES.map((axis) => [axis, [0, 0]]))];
    for (const [leftLift, rightLift, feeder] of heights) {
      for (const leftArm of angles) {
        for (const rightArm of angles) {
          Object.assign(bodies.pose, { leftArm, leftLift, rightArm, rightLift, feeder });
          bodies.follow();
          const contact = bodies.contacts.find((each) => each.isMade());
          if (!contact) continue;
          for (const axis of AXES) spans[axis].fill(10 * bodies.pose[axis]);
          if (isPermitted(spans)) assert.fail(`${contact.text} at ${JSON.stringify(bodies.pose)}`);
          touching.add(contact.text);
        }
      }
    }
    assert.equal(touching.size, 5, 'each rule has something to prevent');
  });
});

describe('rules for other machines', () => {
  // Each reaches 0.6 of the values that `judgeBy` takes, at rest.
  const axis = (drive) => ({
    drive,
    divisor: 1,
    acceleration: 86_805.6,
    braking: 173_611,
    min: -5000,
    max: 5000,
    oversize: 20,
    slowSpeed: 100,
  });
  const row = (join, drive, test, more) => ({ rule: 'r', join, drive, test, from: 0, to: 0, other: '', ...more });
  const settings = (rules) => ({
    ...shipped,
    approved: [],
    approval: '',
    feeder: '',
    axes: ['a', 'b', 'c'].map(axis),
    rules,
  });
  const verdicts = (rules, ...poses) =>
    poses.map(([a, b = 0, c = 0]) => Number(judgeBy(settings(rules))({ a, b, c }))).join('');

  it('oversize counts in a region and in a pair, but not at a limit', () => {
    assert.equal(verdicts([row('or', 'a', 'below', { to: 1000 })], [99.3], [99.5]), '10');
    assert.equal(verdicts([row('or', 'a', 'above', { from: 1000 })], [100.7], [100.5]), '10');
    assert.equal(verdicts([row('or', 'a', 'inside', { to: 1000 })], [2.5], [2.7], [97.3], [97.5]), '0110');
    assert.equal(verdicts([row('or', 'a', 'outside', { to: 1000 })], [-2.7], [-2.5], [102.5], [102.7]), '1001');
    assert.equal(verdicts([row('or', 'a', 'apart', { other: 'b' })], [-5.3], [-5.1], [5.1], [5.3]), '1001');
  });

  it('`and` binds tighter than `or`', () => {
    const rules = [row('or', 'a', 'below'), row('and', 'b', 'below'), row('or', 'c', 'below')];
    const poses = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [4, 2, 1].map((bit) => (bits & bit ? -50 : 50)));
    assert.equal(verdicts(rules, ...poses), '01010111');
  });

  const regions = Array.from({ length: 9 }, () => row('and', 'a', 'outside', { to: 5 }));
  for (const [what, change, message] of [
    ['an unknown axis', { rules: [row('or', 'd', 'below')] }, /Rules: row 1: .*"d"/],
    ['an axis apart from itself', { rules: [row('or', 'a', 'apart', { other: 'a' })] }, /never apart from itself/],
    ['an empty region', { rules: [row('or', 'a', 'inside')] }, /From is not below To/],
    ['an axis twice', { axes: [axis('a'), axis('a')] }, /Axes: row 2: "a" is listed twice/],
    ['no axis', { axes: [] }, /the table is empty/],
    ['a rule with 512 ways', { rules: regions }, /over 256 ways.*Split it/],
  ]) {
    it(`${what} is refused, and the drives stay put`, async () => {
      const cell = await deploy([
        block('guard', 'guard', { ...settings([]), ...change }),
        block('drive', 'a', { drive: 'a', needsGuard: true }),
      ]);
      cell.set({ 'a.drive.enable': true, 'a.drive.home': true }).scan(20).expect({ 'a.drive.position': 0 });
      assert.match(cell.logged('guard').join(), message);
    });
  }
});
