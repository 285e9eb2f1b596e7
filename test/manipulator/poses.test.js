const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatPoses, parsePoses, renumber } = require('../../dist/nodes/manipulator/anticollision/pose-list');
const { PoseTable } = require('../../dist/nodes/manipulator/anticollision/pose-table');
const { deploy } = require('../support/deploy');
const { block, settingsOf } = require('../support/flow');
const { BIT, FORBIDDEN_FROM, GUARDED, POSSIBLE_POSES, armFlow, startArm } = require('../support/manipulator');

const otherEnd = (pose, motor) => (pose & BIT[motor] ? 0 : 1);

describe("the manipulator's poses", () => {
  it('are exactly the 14 possible ones, each with a way home, and no allowed move collides', async () => {
    const arm = await startArm();
    const ways = new Map([[0, []]]);
    const refused = [];
    for (const [pose, way] of ways) {
      for (const motor of GUARDED) {
        for (const step of way) arm.move(...step);
        assert.equal(arm.truePose(), pose);
        const [isFree, reason] = [arm.get(`arm.${motor}.free`), arm.get(`arm.${motor}.reason`)];
        const move = [motor, otherEnd(pose, motor)];
        const reached = arm.move(...move).truePose();
        assert.deepEqual([isFree, reason === ''], [reached !== pose, reached !== pose]);
        if (reached === pose) refused.push(`${motor} ${pose}`);
        if (!ways.has(reached)) ways.set(reached, [...way, move]);
        assert.equal(arm.pulse('arm.home').rest().truePose(), 0);
      }
    }
    assert.deepEqual(
      [...ways.keys()].sort((a, b) => a - b),
      POSSIBLE_POSES,
    );
    const forbidden = GUARDED.flatMap((motor) =>
      FORBIDDEN_FROM[motor].filter((pose) => ways.has(pose)).map((pose) => `${motor} ${pose}`),
    );
    assert.deepEqual(refused.sort(), forbidden.sort());
    arm.expect({ 'plant.collisions': 0, 'arm.fault': false });
    assert.deepEqual(arm.alarms().history, []);
  });

  for (const periodMs of [10, 100]) {
    it(`collide in each forbidden move with the bypass on, at a scan of ${periodMs} ms`, async () => {
      const flow = armFlow({ periodMs });
      for (const { type, settings } of flow) if (type === 'takt-motor') settings.watchdogMs = 2000;
      const arm = (await startArm(flow)).choose('service').choose('bypass');
      for (const motor of GUARDED) {
        for (const pose of FORBIDDEN_FROM[motor]) {
          arm.goTo(pose & ~BIT.C).move('C', otherEnd(~pose, 'C'));
          assert.equal(arm.truePose(), pose);
          const before = arm.get('plant.collisions');
          arm.move(motor, otherEnd(pose, motor));
          assert.deepEqual(
            [arm.truePose(), arm.get('plant.collisions')],
            [pose ^ BIT[motor], before + 1],
            `${motor} ${pose}`,
          );
        }
      }
    });
  }

  it('collide by the plant alone: a table that forbids nothing lets it happen', async () => {
    const flow = armFlow();
    Object.assign(settingsOf(flow, 'anticollision'), {
      rules: GUARDED.map((motor) => ({ motor })),
      forbiddenPoses: '',
    });
    (await startArm(flow))
      .move('C', 1)
      .expect({ 'plant.collisions': 0 })
      .move('A', 1)
      .expect({ 'plant.collisions': 1 });
  });

  it('are reached by the shortest safe way, one motor at a time', async () => {
    const arm = await startArm();
    // Counted on paper. From 2, A and B must wait until C is in; 10 to 7 goes up, turns the wrist, and swings.
    for (const [pose, strokes] of [
      [2, 1],
      [10, 3],
      [7, 3],
      [3, 3],
      [15, 4],
      [0, 4],
    ]) {
      const seen = [arm.relays()];
      arm.set({ 'arm.goalPose': pose, 'arm.goToPose': 'pulse' }).runUntil(() => {
        if (arm.relays() !== seen.at(-1)) seen.push(arm.relays());
        assert.ok(
          GUARDED.filter((motor) => !arm.get(`plant.${motor}.at0`) && !arm.get(`plant.${motor}.at1`)).length <= 1,
        );
        return arm.truePose() === pose;
      }, 5);
      assert.equal(seen.length - 1, strokes, seen.join(', '));
      arm.rest();
    }
    for (const pose of [6, 11, 16, -1, 0.5])
      assert.equal(
        arm
          .goTo(pose)
          .says(/cannot be reached/)
          .relays(),
        '',
      );
  });
});

describe('an anticollision table', () => {
  const tables = fc.integer({ min: 1, max: 5 }).chain((count) => {
    const poses = fc.uniqueArray(fc.nat(2 ** count - 1), { maxLength: 2 ** count });
    return fc.tuple(fc.array(poses, { minLength: count, maxLength: count }), poses);
  });

  it('is surveyed and routed as Floyd and Warshall would', () => {
    const property = fc.property(tables, ([lists, inside]) => {
      const all = [...Array(2 ** lists.length).keys()];
      const bit = (motor) => 2 ** (lists.length - 1 - motor);
      const isMove = (from, to) => lists.some((list, motor) => (from ^ to) === bit(motor) && !list.includes(from));
      const far = all.map((from) => all.map((to) => (from === to ? 0 : isMove(from, to) ? 1 : Infinity)));
      for (const via of all)
        for (const a of all) for (const b of all) far[a][b] = Math.min(far[a][b], far[a][via] + far[via][b]);

      const table = new PoseTable(lists.map((list, motor) => ({ motor: `M${motor}`, forbiddenFrom: list.join() })));
      const forbidden = inside.filter((pose) => pose > 0);
      const { reachable, deadEnds, breaches } = table.survey(forbidden);
      assert.deepEqual(
        reachable,
        all.filter((pose) => far[0][pose] < Infinity),
      );
      assert.deepEqual(
        deadEnds,
        reachable.filter((pose) => far[pose][0] === Infinity),
      );
      assert.equal(
        breaches.length > 0,
        forbidden.some((pose) => far[0][pose] < Infinity),
      );
      for (const from of all) {
        for (const to of all.filter((pose) => pose !== from)) {
          const motor = table.firstMove(from, to);
          if (far[from][to] === Infinity) assert.equal(motor, undefined);
          else assert.ok(isMove(from, from ^ bit(motor)) && far[from ^ bit(motor)][to] === far[from][to] - 1);
        }
      }
    });
    fc.assert(property);
  });

  it('reads back any list that it writes, and lists as people type them', () => {
    fc.assert(
      fc.property(fc.uniqueArray(fc.nat(1023), { maxLength: 1024, size: 'max' }), (poses) => {
        poses.sort((a, b) => a - b);
        assert.deepEqual(parsePoses(formatPoses(poses)), poses);
      }),
    );
    assert.deepEqual(parsePoses(' 14;2 3,, 8 TO 9, 5–6,0..1 '), [0, 1, 2, 3, 5, 6, 8, 9, 14]);
  });

  it('keeps its places when motors are added, moved or deleted', () => {
    assert.deepEqual(renumber([2], ['A', 'B'], ['A', 'B', 'C']), [4, 5]);
    assert.deepEqual(renumber([2], ['A', 'B'], ['B', 'A']), [1]);
    assert.deepEqual(renumber([2, 7], ['A', 'B', 'C'], ['A', 'C']), [0, 3]);
  });

  it('takes ten motors', async () => {
    const names = [...'ABCDEFGHIJ'];
    const rules = names.map((motor, index) => ({ motor, forbiddenFrom: index === 0 ? '0 to 510, 512 to 1022' : '' }));
    const cell = await deploy([
      block('anticollision', 'guard', { rules }, {}, { wires: [names] }),
      ...names.map((name) => block('motor', name, { motor: name, sensors: 'none', travelS: 0.02 })),
    ]);
    cell.scan(2).set({ 'arm.goalPose': 512 }).pulse('arm.goToPose');
    cell.runUntil(() => cell.get('A.valve'), 1);
    assert.ok(names.every((name) => cell.get(`${name}.valve`)));
    cell.run(1).expect({ 'arm.pose': 512, 'arm.busy': false });
  });

  for (const [change, error] of [
    [(table) => (table.rules[2].forbiddenFrom = '9, 11'), /C can move from pose 4 into the forbidden pose 6. Forbid C/],
    [
      (table) => (table.rules[0].forbiddenFrom = '2, 16'),
      /row 1: there is no pose 16; these motors have poses 0 to 15/,
    ],
    [(table) => (table.rules[0].forbiddenFrom = '2, x'), /"x" is no pose/],
    [(table) => (table.others = 'E, a'), /The name "a" is taken/],
    [(table) => (table.forbiddenPoses = '0'), /pose 0 is home/],
    [(table) => table.rules.push(...[...'GHIJKLM'].map((motor) => ({ motor }))), /11 rows are too many/],
  ]) {
    it(`is refused with ${error.source}, and the arm holds until it is mended`, async () => {
      const arm = (await startArm()).goTo(10).move('E', 1);
      const flow = armFlow();
      change(settingsOf(flow, 'anticollision'));
      (await arm.redeploy(flow)).pulse('arm.start').expect({ 'arm.mode': 0 }).run(1);
      assert.match(arm.logged().join('\n'), error);
      assert.equal(arm.relays(), 'A C E');
      assert.equal((await arm.redeploy(armFlow())).run(1).relays(), 'A C E');
      assert.equal(arm.pulse('arm.home').rest().relays(), '');
    });
  }
});
