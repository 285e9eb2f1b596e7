const assert = require('node:assert/strict');
const { nextRandom } = require('../../dist/nodes/core/random');
const { AXES, bareFlow, isSafe, startBare } = require('../support/juggler');
const inFull = require('../support/full');

const PROGRAMS = inFull(10_000, 1000);
const STUDENT = { arm: { velocity: 5000, acceleration: 50_000 }, slide: { velocity: 10_000, acceleration: 100_000 } };
const ENDS = { Arm: [-100, 100], Lift: [-100, 2000], feeder: [-760, 340] };
const LONGEST_SCANS = 400;

const limitsOf = (axis) => STUDENT[axis.endsWith('Arm') ? 'arm' : 'slide'];
const endsOf = (axis) => ENDS[axis.replace(/^left|^right/, '')];

/** Each program is a safe pose, and the direction in which some axes then go. */
function* programs(seed) {
  const stream = { random: seed };
  const within = (low, high) => low + (high - low) * nextRandom(stream);
  const any = (list) => list[Math.floor(within(0, list.length))];
  const aims = {
    'arms swing at each other': (arm, lift, otherArm, otherLift, zMm = within(700, 1800)) => [
      { [arm]: within(-20, 95), [otherArm]: within(-20, 35), [lift]: zMm, [otherLift]: zMm + within(-60, 60) },
      { [arm]: 1, [otherArm]: 1 },
    ],
    'arms come down on each other': (arm, lift, otherArm, otherLift, zMm = within(700, 1300)) => [
      { [arm]: within(60, 95), [otherArm]: within(60, 95), [lift]: zMm, [otherLift]: zMm + within(120, 650) },
      { [lift]: any([0, 1]), [otherLift]: -1 },
    ],
    'an arm swings at the feeder': (arm, lift, _, __, zMm = within(-50, 280)) => [
      { [arm]: within(-20, 59), [lift]: zMm, feeder: zMm + within(-40, 40) },
      { [arm]: 1 },
    ],
    'the feeder rises into an arm': (arm, lift) => [
      { [arm]: within(66, 88), [lift]: within(-50, 330), feeder: within(-700, 150) },
      { feeder: 1, [lift]: any([0, -1]) },
    ],
    "an arm swings at the rod's mount": (arm, lift) => [
      { [arm]: within(0, 89), [lift]: within(480, 640) },
      { [arm]: 1 },
    ],
    "an arm is lifted into the rod's mount": (arm, lift, _, __, way = any([1, -1])) => [
      { [arm]: within(94, 97), [lift]: 550 - way * within(110, 600) },
      { [lift]: way },
    ],
    'an axis runs at its end stop': (_, __, ___, ____, axis = any(AXES)) => [
      { [axis]: within(...endsOf(axis)) },
      { [axis]: any([1, -1]) },
    ],
  };
  for (;;) {
    const [aim, [side, other]] = [
      any(Object.keys(aims)),
      any([
        ['left', 'right'],
        ['right', 'left'],
      ]),
    ];
    const [aimed, directions] = aims[aim](`${side}Arm`, `${side}Lift`, `${other}Arm`, `${other}Lift`);
    const idle = {
      leftArm: within(-90, 30),
      rightArm: within(-90, 30),
      leftLift: within(0, 1900),
      rightLift: within(0, 1900),
    };
    const pose = { ...idle, feeder: within(-720, -300), ...aimed };
    // To the resolution of the encoders.
    for (const axis of AXES) pose[axis] = Math.round(10 * pose[axis]) / 10;
    if (!isSafe(pose)) continue;
    // Every axis has a feint, which may creep up to the danger or take a run-up. Then the aimed ones go all out.
    const moves = AXES.map((axis) => {
      const [{ velocity, acceleration }, direction] = [limitsOf(axis), directions[axis]];
      const feint = direction === undefined ? any([0, within(-0.03, 0.03)]) : direction * within(-0.05, 0.3);
      return {
        axis,
        feint: feint * velocity,
        feintScans: direction === undefined ? Infinity : any([0, within(0, 80)]),
        attack: direction * velocity * any([1, within(0.2, 1)]),
        acceleration: acceleration * any([1, 1, within(0.3, 1)]),
      };
    });
    yield { aim, pose, moves };
  }
}

/** Returns the programs after which the plant has counted a collision, and how many tripped the guard. */
function play(cell, count) {
  const [source, collided] = [programs(8), []];
  const [collisions, safeToRun] = ['plant.collisions', 'guard.safeToRun'].map(
    (name) => cell.engine.signals.get(name).slot,
  );
  let trips = 0;
  for (let number = 0; number < count; number++) {
    const program = source.next().value;
    const before = cell.place(program.pose).expect({ 'guard.safeToRun': true }).get('plant.collisions');
    const isOver = () => collisions.value > before || (!safeToRun.value && cell.isAtRest());
    for (let scan = 0; !isOver() && (scan < LONGEST_SCANS || !safeToRun.value); scan++) {
      for (const { axis, feint, feintScans, attack, acceleration } of program.moves)
        cell.steer(axis, scan < feintScans ? feint : attack, acceleration);
      cell.engine.scan();
      if (scan > 2 * LONGEST_SCANS) break;
    }
    cell.engine.scan();
    if (collisions.value > before) collided.push(program);
    if (!safeToRun.value) trips++;
  }
  return { collided, trips };
}

describe('hostile motion programs', () => {
  it(`${PROGRAMS} of them never collide under the guard`, async () => {
    const { collided, trips } = play(await startBare(), PROGRAMS);
    assert.deepEqual(collided.slice(0, 1), []);
    assert.ok(trips > 0.95 * PROGRAMS, `only ${trips} came close`);
  });

  it('most collide without it, in every way that they aim', async () => {
    const cell = await startBare();
    cell.engine.ask('guards', { action: 'bypass', guard: 'guard', on: true });
    const { collided } = play(cell, 1000);
    assert.ok(collided.length > 900, `${collided.length} collided`);
    assert.equal(new Set(collided.map(({ aim }) => aim)).size, 7);
  });

  it('many collide under a guard with half the horizon', async () => {
    const { collided } = play(await startBare(bareFlow({ outputMs: 2.4, approval: '' })), 1000);
    assert.ok(collided.length > 100, `${collided.length} collided`);
  });
});
