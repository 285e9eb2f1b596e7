const assert = require('node:assert/strict');
const { Balls, freshBall } = require('../../dist/nodes/motion/plant/juggler/balls');
const { deploy } = require('../support/deploy');
const { ballsOf, jugglerFlow } = require('../support/juggler');

const STEP_S = 0.0004;

/** Lets a ball fly from the origin. The left cup is at `cupXMm`, and the others are far away. */
function throwBall(cupXMm) {
  const [ball, counts] = [
    { ...freshBall(), place: 'air', vx: 500, vz: 4905 },
    { catches: 0, drops: 0, ringPasses: 0 },
  ];
  const balls = new Balls([ball], counts, () => undefined);
  balls.cups.forEach((cup, index) => (cup.x = index === 0 ? cupXMm : -5000));
  let [timeS, apexMm] = [0, 0];
  for (; ball.place === 'air'; timeS += STEP_S) {
    balls.advance(STEP_S);
    apexMm = Math.max(apexMm, ball.z);
  }
  return { ...counts, timeS, apexMm };
}

describe("the juggler's balls", () => {
  it('fly ballistically, and are caught only where a cup is', () => {
    const { catches, drops, timeS, apexMm } = throwBall(500);
    assert.ok(Math.abs(timeS - 1) < 2 * STEP_S && Math.abs(apexMm - 4905 / 4) < 0.01, `${timeS} s, ${apexMm} mm`);
    assert.deepEqual([catches, drops], [1, 0]);
    assert.deepEqual([throwBall(523).catches, throwBall(526).catches, throwBall(526).drops], [1, 0, 1]);
  });

  it('drop when the cam puts the catching cup 6° aside', async () => {
    const flow = jugglerFlow();
    const { points } = flow.find(({ settings }) => settings?.cam === 'oneBall' && settings.points).settings;
    for (const point of points) if (point.track === 'rightArm' && point.position < -20) point.position -= 6;
    const cell = (await deploy(flow)).set({ 'juggler.balls': 1 }).pulse('juggler.start');
    cell.runUntil(() => cell.get('plant.drops') > 0, 15);
    cell.expect({ 'plant.catches': 1 });
  });

  it('are thrown back in after one was knocked away', async () => {
    const cell = (await deploy(jugglerFlow())).pulse('juggler.start').run(12);
    const ball = ballsOf(cell).find(({ place }) => place === 'air');
    ball.vy -= 800;
    cell.runUntil(() => cell.get('juggler.step') === 'PutAway', 3);
    const before = cell.run(15).expect({ 'juggler.step': 'Juggle', 'plant.drops': 1 }).get('plant.catches');
    assert.equal(cell.run(3.6).get('plant.catches') - before, 10);
  });
});
