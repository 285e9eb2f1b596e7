const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { ballsOf, jugglerFlow } = require('../support/juggler');
const inFull = require('../support/full');

const SECONDS = inFull(600, 40);
const HEALTHY = { 'plant.drops': 0, 'plant.collisions': 0, 'guard.trips': 0, 'juggler.problem': '' };

describe('the juggler', () => {
  for (const [pattern, choice, balls] of [
    ['oneBall', { 'juggler.balls': 1 }, 1],
    ['twoBalls', { 'juggler.balls': 2 }, 2],
    ['cascade', { 'juggler.balls': 3 }, 3],
    ['fountain', { 'juggler.balls': 4 }, 4],
    ['ring', { 'juggler.ring': true }, 1],
  ]) {
    it(`juggles ${pattern} for ${SECONDS} s with no drop and no trip, and puts the balls away`, async () => {
      const cell = (await deploy(jugglerFlow())).set(choice).pulse('juggler.start');
      const [catches, { clock }] = [cell.engine.signals.get('plant.catches').slot, cell.engine];
      const inPlay = () =>
        ballsOf(cell).filter(({ place, cup }) => place === 'air' || (place === 'cup' && cup < 2)).length;
      cell.runUntil(() => catches.value > 0, 15);
      for (const endUs = clock.nowUs + SECONDS * 1e6; clock.nowUs < endUs;) {
        const before = catches.value;
        cell.runUntil(() => catches.value > before, 2);
      }
      assert.equal(inPlay(), balls);
      // All but the feeder's throw.
      assert.equal(cell.get('plant.ringPasses'), pattern === 'ring' ? catches.value - 1 : 0);
      cell
        .expect({ 'juggler.pattern': pattern })
        .pulse('juggler.stop')
        .run(7)
        .expect({ ...HEALTHY, 'juggler.step': 'Idle' });
      assert.equal(inPlay(), 0);
    });
  }
});
