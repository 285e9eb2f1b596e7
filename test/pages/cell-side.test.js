const assert = require('node:assert/strict');
const fc = require('fast-check');
const { deploy } = require('../support/deploy');
const { cell, sink, signal } = require('../support/flow');

const ORIGIN = { via: 'test' };
const jogging = () =>
  deploy([
    cell({ signals: [{ name: 'jog' }, { name: 'level', type: 'number' }] }),
    sink('out', 'motor', { pins: { value: signal('jog') } }),
  ]);

describe("a jog's hold on its signal", () => {
  it('lasts 250 ms from the last renewal, and no late renewal brings it back', async () => {
    const deployed = await jogging();
    const { service } = deployed;
    await fc.assert(
      fc.property(fc.uuid(), fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 8 }), (press, gapsInScans) => {
        let isHeld = service.hold({ phase: 'start', signal: 'jog', press }, ORIGIN);
        assert.ok(isHeld);
        for (const gap of [...gapsInScans, 30]) {
          for (let scan = 0; scan < gap; scan++) {
            service.scan();
            assert.equal(deployed.get('motor'), isHeld && scan < 25);
          }
          isHeld &&= gap < 25;
          assert.equal(service.hold({ phase: 'renew', signal: 'jog', press }, ORIGIN), isHeld);
        }
      }),
    );
  });

  it('belongs to one press at a time', async () => {
    const deployed = await jogging();
    const hold = (phase, press) => deployed.service.hold({ phase, signal: 'jog', press }, ORIGIN);
    hold('start', 'first');
    assert.throws(() => hold('start', 'second'), /Someone else is holding "jog"/);
    assert.deepEqual([hold('renew', 'second'), hold('end', 'second')], [false, false]);
    deployed.scan(2).expect({ motor: true });
    hold('end', 'first');
    deployed.scan().expect({ motor: false });
  });
});

describe("a cell's trend", () => {
  it('keeps the extremes of each point in a ring of fixed size, through a deploy', async () => {
    const deployed = await jogging();
    const { service, engine } = deployed;
    const program = { ...engine.program, trends: [{ id: 'trend', signals: ['level'], spanUs: 60e6, points: 600 }] };
    await service.deploy(program);
    deployed.set({ level: 5 }).scan(13).set({ level: 99 }).scan().set({ level: -1 }).scan(16);
    await service.deploy(structuredClone(program));
    const { run, points, intervalS } = service.trend('trend', '', 0);
    assert.deepEqual([intervalS, points], [0.1, [[[5, 5]], [[-1, 99]], [[-1, -1]]]]);
    deployed.run(600);
    assert.deepEqual(
      [service.trend('trend', run, 3).points.length, service.trend('trend', run, 6001).points.length],
      [600, 2],
    );
  });
});
