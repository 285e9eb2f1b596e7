const assert = require('node:assert/strict');
const { nextRandom } = require('../../dist/nodes/core/random');
const { settingsOf } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { GUARDED, MODE, MOTORS, POSSIBLE_POSES, armFlow, startArm } = require('../support/manipulator');
const inFull = require('../support/full');

/** Gives random commands, until the first collision. Returns what it has seen. */
async function torment(flow, seed, count) {
  const stream = { random: seed };
  const below = (limit) => Math.floor(nextRandom(stream) * limit);
  const any = (list) => list[below(list.length)];
  const options = { retain: true, dataDir: tempDir() };
  let arm = await startArm(flow, options);
  const press = (...names) => arm.set(Object.fromEntries(names.map((name) => [name, 'pulse'])));
  const aMove = (motors) => `arm.${any(motors)}.to${below(2)}`;
  const weighted = [
    [3000, () => press(aMove(GUARDED))],
    [1500, () => press(aMove(GUARDED), aMove(MOTORS))],
    [1000, () => arm.set({ 'arm.motor': below(9) }) && press(`arm.to${below(2)}`, aMove(GUARDED))],
    [300, () => arm.set({ 'arm.goalPose': below(16) }) && press('arm.goToPose')],
    [100, () => press(any(['arm.home', 'play.reset', 'play.singleStep']))],
    [50, () => arm.set({ 'teach.step': below(8), 'play.goToStep': below(2) === 0 })],
    [400, () => press(any(['arm.start', 'arm.pause', 'plant.panel.start', 'plant.panel.pause']))],
    [700, () => arm.set({ [`arm.${any(['automatic', 'teach', 'service'])}`]: below(4) === 0 })],
    [20, () => press('arm.estop')],
    [20, () => arm.set({ 'plant.panel.stopClosed': false }).scan().set({ 'plant.panel.stopClosed': true })],
    [600, () => press('arm.resetEstop')],
    [20, () => arm.engine.restartControl()],
    [6, () => arm.redeploy(flow, any(['full', 'flows', 'nodes']))],
    [6, async () => (arm = await startArm(flow, options))],
  ];
  const commands = weighted.flatMap(([weight, command]) => Array(weight).fill(command));
  const seen = { poses: new Set(), modes: new Set(), strokes: 0, collisions: 0 };
  for (let given = 0; given < count && seen.collisions === 0; given++) {
    const [command, before] = [any(commands), arm.get('arm.pose')];
    await command();
    for (let scans = below(8) === 0 ? below(12) : below(3); scans > 0; scans--) arm.engine.scan();
    seen.poses.add(arm.get('arm.pose'));
    seen.modes.add(arm.get('arm.mode'));
    seen.strokes += arm.get('arm.pose') === before ? 0 : 1;
    seen.collisions = arm.get('plant.collisions');
    assert.equal(arm.get('arm.fault'), false, `after command ${given}: ${command}`);
  }
  return seen;
}

describe('the manipulator under random commands', () => {
  for (const [periodMs, count] of [
    [10, inFull(20_000, 10_000)],
    [25, inFull(30_000, 10_000)],
    [50, inFull(50_000, 10_000)],
  ]) {
    it(`has no collision in ${count} of them at a scan of ${periodMs} ms, with redeploys and restarts among them`, async () => {
      const { poses, modes, strokes, collisions } = await torment(armFlow({ periodMs }), periodMs, count);
      const ascending = (set) => [...set].sort((a, b) => a - b);
      assert.deepEqual([collisions, ascending(poses), ascending(modes)], [0, POSSIBLE_POSES, Object.values(MODE)]);
      assert.ok(strokes > count / 100, `only ${strokes} strokes`);
    });
  }

  it('has one if a single entry of the table is missing', async () => {
    const flow = armFlow({ periodMs: 50 });
    settingsOf(flow, 'anticollision').rules[1].forbiddenFrom = '2, 3, 6, 11, 15';
    assert.equal((await torment(flow, 1, 20_000)).collisions, 1);
  });
});
