const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Trace } = require('../../dist/nodes/core/trace');
const { deploy } = require('../support/deploy');
const { lineFlow, readFlow, withoutPages } = require('../support/flow');
const inFull = require('../support/full');

const startLine = async (settings) => (await deploy(withoutPages(lineFlow(settings)))).pulse('line.start');
const handled = (line) => line.get('plant.finished') + line.get('plant.rejected');
const unharmed = { 'plant.spoiled': 0, 'plant.crashes': 0, 'line.alarm': false };

describe('the line', () => {
  for (const [seed, periodMs, beltSpeed] of [
    [1, 10, 1],
    [3, 25, 0.74],
    [6, 25, 1.25],
    [2, 5, 0.74],
    [5, 13, 0.91],
    [7, 20, 0.65],
  ].slice(0, inFull(6, 2))) {
    it(`runs an hour with nothing spoiled and no alarm: seed ${seed}, ${periodMs} ms, ${beltSpeed} of rated speed`, async () => {
      const line = await startLine({ seed, periodMs, beltSpeed });
      for (let second = 0; second < 3600; second++) {
        line.scan(Math.ceil(1000 / periodMs));
        assert.equal(line.get('plant.fed'), handled(line) + line.get('plant.inProcess'), line.get('plant.incident'));
      }
      assert.deepEqual(line.expect(unharmed).alarms().history, []);
      assert.ok(handled(line) >= 4 * 60, `${handled(line)} pucks in an hour`);
      // Half of the mix is aluminium, and a few pucks are still on their way.
      assert.ok(Math.abs(line.get('plant.finished') - line.get('plant.fed') / 2) < 8);
    });
  }

  it('gives the same trace for the same seed, and another for another', async () => {
    async function hashFor(seed) {
      const line = await startLine({ seed });
      const trace = new Trace(line.engine.signals);
      for (let scan = 0; scan < 12_000; scan++) trace.sample(line.scan().engine.clock.nowUs);
      return trace.digest();
    }
    assert.equal(await hashFor(11), await hashFor(11));
    assert.notEqual(await hashFor(11), await hashFor(12));
  });

  it('finishes its first puck within a minute, for any seed', async () => {
    for (let seed = 0; seed < 10; seed++) {
      const line = await startLine({ seed });
      line.runUntil(() => line.get('plant.finished') > 0, 60);
    }
  });

  it('spoils nothing when stopped, e-stopped, restarted or slowed at any moment, and drops its motors at once', async () => {
    const motors = ['feed.belt', 'sort.belt', 'sort.sideBelt', 'work.carousel', 'work.drill', 'work.blower'];
    const upsets = {
      stop: (line) => line.pulse('line.stop'),
      restart: (line) => line.engine.restartControl(),
      slow: (line) => line.set({ 'plant.beltSpeed': 0.65 }),
      fast: (line) => line.set({ 'plant.beltSpeed': 1.25 }),
      estop(line) {
        line
          .set({ 'line.estop': true })
          .scan()
          .expect(Object.fromEntries(motors.map((motor) => [`${motor}.run`, false])));
        line.run(1).set({ 'line.estop': false }).scan();
      },
    };
    const upset = fc.record({
      afterScans: fc.integer({ min: 20, max: 700 }),
      kind: fc.constantFrom(...Object.keys(upsets)),
      pauseScans: fc.nat(100),
    });
    const property = fc.asyncProperty(
      fc.nat(1000),
      fc.constantFrom(5, 10, 25),
      fc.array(upset, { minLength: 30, maxLength: 30 }),
      async (seed, periodMs, events) => {
        const line = await startLine({ seed, periodMs });
        for (const { afterScans, kind, pauseScans } of events) {
          upsets[kind](line.scan(afterScans));
          line.scan(pauseScans).pulse('line.reset').pulse('line.start');
        }
        line
          .run(20)
          .pulse('line.stop')
          .runUntil(() => !line.get('line.running'), 120);
        assert.deepEqual(
          line.alarms().history.filter(({ text }) => text !== 'Emergency stop'),
          [],
        );
        line.expect({ ...unharmed, 'plant.inProcess': 0 });
      },
    );
    await fc.assert(property, { numRuns: inFull(16, 5), endOnFailure: true });
  });

  it('offers the signals of the real line at their addresses, and no others from the plant', async () => {
    const table = `I0.0 feed.belt.pulse I0.1 feed.part.present I0.2 feed.ejector.home I0.3 feed.ejector.out I2.0 sort.belt.pulse
      I2.1 sort.sideBelt.pulse I2.2 sort.colour.red I2.3 sort.colour.blue I2.4 sort.colour.aluminium I2.5 sort.colour.unknown
      I2.6 sort.metal.present I2.7 sort.part.present I3.0 sort.gate1.home I3.1 sort.gate1.out I3.2 sort.ejector.home
      I3.3 sort.ejector.out I3.4 sort.gate2.home I3.5 sort.gate2.out IW272 sort.height.volts I4.1 work.carousel.index
      I4.2 work.lock.out I4.3 work.lock.home I4.4 work.stampLift.out I4.5 work.drillLift.out I4.6 work.crane.up
      I4.7 work.crane.down I5.0 work.crane.home I5.1 work.crane.turned I5.2 work.pickup.present I5.3 work.pocket.present
      Q0.0 feed.ejector.extend Q0.1 feed.belt.run Q2.0 sort.colour.enable Q2.1 sort.colour.teach Q2.2 sort.gate1.extend
      Q2.3 sort.ejector.extend Q2.4 sort.gate2.extend Q2.5 sort.height.measure Q2.6 sort.belt.run Q2.7 sort.sideBelt.run
      Q4.0 work.lock.extend Q4.1 work.stampLift.extend Q4.2 work.drillLift.extend Q4.3 work.crane.lower Q4.4 work.crane.turn
      Q4.5 work.crane.grip Q4.6 work.blower.run Q4.7 work.carousel.run Q5.1 work.drill.run`;
    const signals = (await startLine()).service.signals().filter(({ name }) => /^(feed|sort|work)\./.test(name));
    assert.deepEqual(signals.map(({ address, name }) => `${address} ${name}`).sort(), table.match(/\S+ \S+/g).sort());
  });

  it('has a control tab of logic nodes that never reads the ground truth, and runs without the plant', async () => {
    const flow = withoutPages(lineFlow());
    const tabOf = (label) => flow.find((node) => node.label === label);
    const control = flow.filter(({ z }) => z === tabOf('Line control').id);
    assert.deepEqual(
      control.filter(({ type }) => !/^(takt-.*|group|comment)$/.test(type)),
      [],
    );
    assert.doesNotMatch(JSON.stringify(control), /plant\./);
    tabOf('Line plant').disabled = true;
    const alone = (await deploy(flow)).set({ 'I0.2': true }).pulse('line.start');
    assert.deepEqual(alone.expect({ 'Q0.0': true, 'Q2.6': true }).errors(), {});
  });
});

describe('the stamping line example', () => {
  it('stamps three plastic pucks for each metal one that it pushes off', async () => {
    const line = (await deploy(withoutPages(readFlow('examples/line/stamping-line.json')))).set({ 'line.run': true });
    line.runUntil(() => handled(line) === 40, 600);
    line.expect({ 'plant.finished': 30, 'plant.rejected': 10, 'plant.spoiled': 0, 'plant.crashes': 0 });
  });
});
