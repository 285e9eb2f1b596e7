const assert = require('node:assert/strict');
const { nextRandom } = require('../../dist/nodes/core/random');
const { HOME, functionBlock, functionsWith, robotCell } = require('../support/robot');
const inFull = require('../support/full');

const CALLS = inFull(1000, 300);

// The robot itself tells which calls it has begun and ended, so the count owes nothing to the function block.
const functions = functionsWith(`  elif id == 20:
    textmsg("began ", user_int[0])
    movej(user_joints(), a=8)
    textmsg("ended ", user_int[0])`);

describe('a robot whose link is cut at random', () => {
  it(`runs none of ${CALLS} calls twice, ends each as done or as an error, and never restarts by itself`, async () => {
    const cell = await robotCell([functionBlock({ functions })], { device: { timeoutMs: 200, watchdogMs: 100 } });
    const [seed, said, counts] = [{ random: 30_004 }, [], { done: 0, error: 0, neverBegan: 0, endedUnheard: 0 }];
    const below = (limit) => Math.floor(limit * nextRandom(seed));
    const { controller } = cell.simulator();
    controller.listeners.add(({ kind, text }) => kind === 'text' && said.push(text));
    for (let call = 1; call <= CALLS; call++) {
      const target = [0.05 * (call % 2) + 0.001 * below(20), ...HOME.slice(1)];
      const [fault, cutsAt] = [['none', 'linkLoss', 'linkSilent'][below(3)], below(4) === 0 ? below(3) : below(22)];
      const mendsAt = cutsAt + 1 + below(30);
      cell.set({ 'robot.execute': false }).enable().set({ 'robot.user.int0': call }).scan();
      cell.set({
        ...Object.fromEntries(target.map((angle, n) => [`robot.user.real${n}`, angle])),
        'robot.functionId': 20,
        'robot.execute': true,
      });
      let outcome;
      for (let scan = 0; scan <= mendsAt + 2 || !outcome; scan++) {
        assert.ok(scan < 200, `call ${call} never ends`);
        if (scan === cutsAt || scan === mendsAt) cell.fault('ur', scan === cutsAt ? fault : 'none');
        cell.engine.scan();
        outcome ??= cell.get('robot.executeDone') ? 'done' : cell.get('robot.error') ? 'error' : undefined;
      }
      if (cell.scan(3).get('robot.error')) {
        const [joints, heard] = [cell.run(0.4).joints(), said.length];
        cell.reach({ 'robot.connected': true }).pulse('robot.errorReset').enable().run(0.1);
        assert.deepEqual([cell.joints(), said.length], [joints, heard], `call ${call} went on by itself`);
      }
      const own = said.splice(0);
      assert.deepEqual(own, [`began ${call}`, `ended ${call}`].slice(0, outcome === 'done' ? 2 : own.length));
      counts[outcome]++;
      if (outcome === 'error' && own.length !== 1) counts[own.length === 0 ? 'neverBegan' : 'endedUnheard']++;
    }
    assert.ok(
      Object.values(counts).every((count) => count > CALLS / 100),
      `some case is too rare: ${JSON.stringify(counts)}`,
    );
  });
});
