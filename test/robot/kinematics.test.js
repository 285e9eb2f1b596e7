const assert = require('node:assert/strict');
const { nextRandom } = require('../../dist/nodes/core/random');
const { BASE, frameOf, poseOf } = require('../../dist/nodes/robot/kinematics/frames');
const { forward, inverse, solutions } = require('../../dist/nodes/robot/kinematics/kinematics');
const { MODELS } = require('../../dist/nodes/robot/kinematics/models');
const { linePath } = require('../../dist/nodes/robot/kinematics/paths');
const { parseJoints, parsePose } = require('../../dist/nodes/robot/six');
const { deployBlock } = require('../support/deploy');
const inFull = require('../support/full');
const { HOME, assertNear } = require('../support/robot');

const { PI } = Math;
const A = [-1.6007, -1.7271, -2.203, -0.808, 1.5951, -0.031];
const POSE_A = [-0.143968656714, -0.435620060803, 0.202030025428, -0.001221359682, 3.116276528482, 0.038891915637];
const B = [0.123212504816, -1.560125268813, -1.558624557501, -1.509244889862, 1.556112821387, 0.349373588529];
const numbersOf = ({ x, y, z, at }) => [...x, ...y, ...z, ...at];

const POSES = inFull(10_000, 2000);

describe('the kinematics of a UR arm', () => {
  it('match the poses that were captured from a UR5e and a UR3e', () => {
    assertNear(poseOf(forward(MODELS.UR5e, A)), POSE_A, 1e-8);
    const pose = poseOf(forward(MODELS.UR3e, B));
    assertNear(pose.slice(0, 3), [0.317327001004, -0.09411600005, 0.315687988292], 1e-8);
    assertNear(pose.slice(3), [-1.915016, 2.407229, -0.08705], 1e-6);
  });

  it('match the poses that are worked out for a UR10e, also at half a turn', () => {
    assertNear(poseOf(forward(MODELS.UR10e, [0, 0, 0, 0, 0, 0])), [-1.18425, -0.2907, 0.06085, PI / 2, 0, 0], 1e-8);
    const upright = frameOf(poseOf(forward(MODELS.UR10e, [0, -PI / 2, 0, -PI / 2, 0, 0])));
    assertNear(numbersOf(upright), numbersOf(frameOf([0, -0.2907, 1.4848, 0, 2.221441469, -2.221441469])), 1e-8);
  });

  for (const [name, model] of Object.entries(MODELS)) {
    it(`${name}: the solutions of ${POSES} poses all reach them, and one is the original`, () => {
      const seed = { random: 6 };
      for (let count = 0; count < POSES; count++) {
        const joints = HOME.map(() => PI * (2 * nextRandom(seed) - 1));
        const flange = forward(model, joints);
        const found = solutions(model, frameOf(poseOf(flange)));
        const isOriginal = (each) => each.every((angle, n) => Math.abs(Math.sin((angle - joints[n]) / 2)) < 1e-6);
        assert.ok(found.some(isOriginal), `[${joints}] is not among its solutions`);
        for (const each of found) assertNear(numbersOf(forward(model, each)), numbersOf(flange), 1e-8);
      }
    });
  }

  it('choose the solution nearest to the given joints, beyond half a turn too', () => {
    const wound = [A[0] + 2 * PI, ...A.slice(1)];
    assertNear(
      inverse(
        MODELS.UR5e,
        frameOf(POSE_A),
        wound.map((angle) => angle + 0.1),
      ),
      wound,
    );
  });

  it('name a target that is out of reach, and each kind of singularity', () => {
    const model = MODELS.UR10e;
    for (const pose of [
      [2, 0, 0.3, PI, 0, 0],
      [0, 0, 0.5, PI, 0, 0],
    ])
      assert.throws(() => inverse(model, frameOf(pose), HOME), /out of the arm's reach/);
    const elbow = Math.acos(-(0.6127 * Math.cos(-1.2)) / 0.57155) + 1.2;
    for (const [joints, cause] of [
      [[0.3, -1, -1, -1, 0, 0], /singular: wrists 1 and 3/],
      [[0.3, -1, 0, -1, 1, 0], /singular: the elbow is straight/],
      [[0.3, -1.2, elbow - 2 * PI, 1.2 - elbow + 2 * PI, 1, 0], /singular: the wrist is over the base/],
    ])
      assert.throws(() => inverse(model, forward(model, joints), joints), cause);
  });

  it('refuse a straight line through the base, though both ends can be reached', () => {
    const behind = forward(MODELS.UR10e, [PI, ...HOME.slice(1)]);
    assert.throws(() => linePath(MODELS.UR10e, HOME, BASE, behind), /straight line/);
  });

  it('read six numbers as people write them, and say what is wrong with others', () => {
    for (const text of [
      'p[0.5, -0.25, 1, 0, 3.1, 0]',
      '0,5; -0,25; 1; 0; 3,1; 0',
      ' 0,5\t−0,25 1 0 3,1 0\n',
      '[0.5,-0.25,1,0,3.1,0]',
    ])
      assert.deepEqual(parsePose(text), [0.5, -0.25, 1, 0, 3.1, 0], text);
    assertNear(parseJoints('0°, -90°, -90°, -90°, 90°, 0°'), HOME);
    assert.throws(() => parsePose('500, 0, 300, 0, 3.1, 0'), /give metres, not millimetres/);
    assert.throws(() => parsePose('0.5, 0, 0.3, 0, 180, 0'), /rotation vector in radians/);
    assert.throws(() => parseJoints('0, -90, -90, -90, 90, 0'), /give radians, or add "deg"/);
    assert.throws(() => parsePose('1, 2, 3'), /give six numbers/);
    assert.throws(() => parsePose('1, 0, 0, 0, 0, 0]) halt #'), /Pose: /);
  });

  it('work as a node, both ways', async () => {
    const out = (cell) => cell.scan().get('out.out').split(',').map(Number);
    let cell = await deployBlock('ur-kinematics', { model: 'UR5e' }, ['in']);
    assertNear(out(cell.set({ in: A.join() })), POSE_A, 1e-5);
    cell = await deployBlock('ur-kinematics', { model: 'UR5e', direction: 'inverse' }, ['in', 'near']);
    assertNear(out(cell.set({ in: POSE_A.join(), near: '-1.5, -1.5, -2, -1, 1.5, 0' })), A, 1e-5);
    cell.set({ in: '2, 0, 0, 0, 0, 0' }).scan().expect({ 'out.error': true, 'out.out': '' });
    assert.match(cell.get('out.message'), /out of the arm's reach/);
  });
});
