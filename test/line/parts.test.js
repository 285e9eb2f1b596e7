const assert = require('node:assert/strict');
const fc = require('fast-check');
const { freeTravel } = require('../../dist/nodes/line/plant/world/place');
const { deploy } = require('../support/deploy');
const { block, cell, lineFlow, wire, withoutPages } = require('../support/flow');
const inFull = require('../support/full');

const near = (seen, expected, tolerance = 1e-6) =>
  assert.ok(Math.abs(seen - expected) <= tolerance, `${seen} is not ${expected}`);

/** A belt of 400 mm along x with a feeder at 40 mm, and more parts mounted at its start. */
async function bench(parts = [], { mix = 'red', periodMs = 10, belt = {}, refill = true } = {}) {
  const mounted = [
    ['magazine', 'store', { mix, order: 'listed', refill, alongMm: 40, acrossMm: 55, turnDeg: -90 }],
    ['cylinder', 'feeder', { alongMm: 40, acrossMm: 55, turnDeg: -90 }],
    ...parts,
  ];
  const plant = await deploy([
    cell({ periodMs }),
    block('plant-counts', 'counts'),
    block('belt', 'belt', belt, {}, { wires: [mounted.map(([, part]) => part)] }),
    ...mounted.map(([type, part, settings, more]) =>
      block(type, part, { part, ...settings }, { mount: wire('belt', 'start') }, more),
    ),
  ]);
  assert.deepEqual(plant.errors(), {});
  plant.feed = () => plant.run(0.1).set({ 'feeder.extend': true }).run(0.4).set({ 'feeder.extend': false }).run(0.4);
  plant.carry = (seconds) => plant.set({ 'belt.run': true }).run(seconds).set({ 'belt.run': false }).scan();
  return plant;
}

/** The shipped plant with no control, and a puck brought to the pickup if `mix` is given. */
async function plantAlone(mix, periodMs = 10) {
  const flow = withoutPages(lineFlow({ periodMs }));
  flow.find(({ label }) => label === 'Line control').disabled = true;
  if (mix) Object.assign(flow.find(({ type }) => type === 'takt-magazine').settings, { mix });
  const plant = await deploy(flow);
  plant.do = (values, seconds = 1) => plant.set(values).run(seconds);
  plant.fetch = () =>
    plant
      .run(0.1)
      .do({ 'Q0.0': true })
      .do({ 'Q0.0': false, 'Q0.1': true, 'Q2.6': true }, 10)
      .expect({ 'work.pickup.present': true });
  plant.lift = () =>
    plant.do({ 'work.crane.lower': true }).do({ 'work.crane.grip': true }).do({ 'work.crane.lower': false });
  plant.setDown = () => plant.do({ 'work.crane.turn': true }).do({ 'work.crane.lower': true });
  plant.load = () =>
    plant
      .lift()
      .setDown()
      .do({ 'work.crane.grip': false })
      .do({ 'work.crane.lower': false })
      .do({ 'work.crane.turn': false });
  plant.index = () =>
    plant
      .do({ 'work.lock.extend': false })
      .do({ 'work.carousel.run': true }, 0.3)
      .do({ 'work.lock.extend': true })
      .do({ 'work.carousel.run': false });
  return mix ? plant.fetch() : plant;
}

describe('plant parts', () => {
  it('a belt moves a puck by speed × time, and pulses every 500 ms', async () => {
    const plant = (await bench([['pulse-sensor', 'belt.pulse']])).feed().set({ 'belt.run': true });
    const levels = Array.from({ length: 200 }, () => Number(plant.scan().get('belt.pulse'))).join('');
    assert.deepEqual(
      [...levels.matchAll(/01/g)].map(({ index }) => index),
      [24, 74, 124, 174],
    );
    near(plant.pucks()[0].xMm, 240);
    near(plant.pucks()[0].yMm, 0);
  });

  it('pucks queue behind a gate and each other in the same places, at any scan period and speed', async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(1, 5, 7, 13, 25, 50, 100),
      fc.integer({ min: 60, max: 500 }),
      async (periodMs, speedMmPerS) => {
        const plant = await bench([['cylinder', 'gate', { role: 'gate', alongMm: 300 }]], {
          periodMs,
          belt: { speedMmPerS },
        });
        plant.set({ 'gate.extend': true });
        for (let puck = 0; puck < 3; puck++) plant.feed().carry(1);
        plant
          .carry(5)
          .pucks()
          .forEach(({ xMm }, place) => near(xMm, 300 - 40 * place));
        plant.expect({ 'plant.inProcess': 3 });
      },
    );
    await fc.assert(property, { numRuns: 15 });
  });

  it('a puck falls off an open end, and halts at an end stop', async () => {
    const open = (await bench()).feed().carry(4).expect({ 'plant.spoiled': 1, 'plant.inProcess': 0 });
    assert.match(open.get('plant.incident'), /ran off the end of belt/);
    near((await bench([], { belt: { endStop: true } })).feed().carry(9).pucks()[0].xMm, 380);
  });

  it('ejecting into a puck is a crash with its cause', async () => {
    (await bench()).feed().feed().expect({
      'plant.crashes': 1,
      'plant.spoiled': 1,
      'plant.incident': 'Crash: feeder pushed a puck into another, or into a part',
    });
  });

  it('an ejector that hits a puck off centre crashes, and one that is out blocks the belt', async () => {
    const pusher = [['cylinder', 'push', { alongMm: 200, turnDeg: -90 }]];
    (await bench(pusher))
      .feed()
      .carry(1.4)
      .set({ 'push.extend': true })
      .run(1)
      .expect({ 'plant.incident': 'Crash: push hit a puck off centre' });
    const blocked = (await bench(pusher)).set({ 'push.extend': true }).feed().carry(4).expect({ 'plant.crashes': 0 });
    assert.ok(blocked.pucks()[0].xMm < 175);
  });

  it('a gate cannot rise under a puck', async () => {
    const plant = (await bench([['cylinder', 'gate', { role: 'gate', alongMm: 100 }]])).feed().carry(0.8);
    plant
      .set({ 'gate.extend': true })
      .run(1)
      .expect({ 'gate.out': false, 'gate.home': false })
      .carry(1)
      .expect({ 'gate.out': true });
  });

  it('a cylinder takes its stroke time, and a bistable one stays where it is', async () => {
    const plant = (await bench([['cylinder', 'c', { role: 'gate', strokeS: 0.5, valve: 'bistable' }]])).set({
      'c.extend': 'pulse',
    });
    near(
      plant.runUntil(() => plant.get('c.out'), 1),
      0.5,
      0.021,
    );
    plant.run(2).expect({ 'c.out': true }).pulse('c.retract').run(0.6).expect({ 'c.home': true });
  });

  it('a finite magazine gives its list in order, then is empty', async () => {
    const plant = await bench([], { mix: 'Blue; red', refill: false, belt: { endStop: true } });
    for (let push = 0; push < 3; push++) plant.feed().carry(1);
    assert.deepEqual(
      plant.pucks().map(({ kind }) => kind),
      ['blue', 'red'],
    );
    assert.equal(plant.status('store').text, '0 left');
  });

  const sensors = [
    ['presence-sensor', 'part'],
    ['metal-sensor', 'metal'],
    ['height-probe', 'height'],
    ['colour-sensor', 'colour', { writes: { last: 'last' } }],
  ].map(([type, part, more]) => [type, part, { alongMm: 140 }, more]);
  const measuring = { 'colour.enable': true, 'height.measure': true };

  for (const [mix, colour, metal, volts] of [
    ['red', 'red', false, 4],
    ['blue', 'blue', false, 4],
    ['black', 'unknown', false, 4],
    ['aluminium', 'aluminium', true, 5],
  ]) {
    it(`the sensors read a puck of ${mix}`, async () => {
      const plant = (await bench(sensors, { mix }))
        .feed()
        .carry(1)
        .expect({ 'part.present': true, 'metal.present': metal, [`colour.${colour}`]: false });
      const early = plant.set(measuring).run(0.1).get('height.volts');
      assert.ok(early > 0 && early < volts);
      plant.run(0.3).expect({ 'height.volts': volts, [`colour.${colour}`]: true });
      plant.carry(0.3).expect({ 'part.present': false, 'height.volts': 0, [`colour.${colour}`]: false, last: colour });
    });
  }

  it('the colour sensor is taught its outputs in turn', async () => {
    const plant = (await bench(sensors, { mix: 'black' })).set(measuring).feed().carry(1);
    plant
      .pulse('colour.teach')
      .expect({ 'colour.red': true })
      .pulse('colour.teach')
      .expect({ 'colour.red': false, 'colour.blue': true });
  });

  it('stuckOn waits for the next detection', async () => {
    const plant = (await bench(sensors)).fault('part', 'stuckOn').feed().expect({ 'part.present': false });
    plant.carry(2).expect({ 'part.present': true }).fault('part', 'none').scan().expect({ 'part.present': false });
  });

  it('a bin spoils a puck of the wrong material, or with a step missed', async () => {
    const outcome = async (settings) => (await bench([['bin', 'bin', { alongMm: 440, ...settings }]])).feed().carry(4);
    (await outcome({ countsAs: 'rejected', material: 'plastic' })).expect({ 'plant.rejected': 1, 'plant.spoiled': 0 });
    (await outcome({ material: 'aluminium' })).expect({
      'plant.incident': 'Spoiled: red plastic puck does not belong in bin',
    });
    (await outcome({ marks: 'blown' })).expect({ 'plant.finished': 0, 'plant.spoiled': 1 });
  });

  it('a tool marks a puck only after its process time', async () => {
    const plant = (await bench([['tool', 'air', { alongMm: 40, processS: 1 }]])).feed().set({ 'air.run': true });
    assert.deepEqual(plant.run(0.9).pucks()[0].marks, []);
    assert.deepEqual(plant.run(5).pucks()[0].marks, ['blown']);
  });

  it('the lock enters only at an index, and then holds the carousel', async () => {
    const plant = (await plantAlone())
      .do({ 'work.carousel.run': true }, 0.4)
      .do({ 'work.carousel.run': false, 'work.lock.extend': true });
    plant.expect({ 'work.lock.out': false, 'work.lock.home': false, 'work.carousel.index': false });
    plant.do({ 'work.carousel.run': true }, 5).expect({ 'work.lock.out': true, 'work.carousel.index': true });
    const { channels } = plant.engine.ask('twin', { action: 'frame' }).parts[
      plant.engine.ask('twin', { action: 'layout' }).parts.findIndex(({ name }) => name === 'work.carousel')
    ];
    assert.deepEqual(channels, [45]);
  });

  it('turning the carousel with the drill down is a crash that costs the puck', async () => {
    const plant = (await plantAlone('aluminium')).load().expect({ 'work.pocket.present': true }).index().index();
    plant.do({ 'work.lock.extend': false, 'work.drillLift.extend': true }).do({ 'work.carousel.run': true });
    plant.expect({
      'plant.crashes': 1,
      'plant.spoiled': 1,
      'plant.incident': 'Crash: work.carousel turned while work.drillLift was down',
    });
  });

  it('a puck that is stamped before it is drilled is spoiled', async () => {
    const plant = (await plantAlone('aluminium')).load();
    const turn = (pockets) => Array.from({ length: pockets }, plant.index);
    const work = (...outputs) =>
      [true, false].forEach((on) => plant.do(Object.fromEntries(outputs.map((name) => [name, on])), 2));
    turn(3);
    work('work.stampLift.extend');
    turn(7);
    work('work.drillLift.extend', 'work.drill.run');
    turn(2);
    work('work.blower.run');
    turn(3);
    assert.match(
      plant.load().expect({ 'plant.spoiled': 1 }).get('plant.incident'),
      /\(stamped, drilled, blown\) reached work.bin/,
    );
  });

  it('the crane drops a puck in mid-air, and crashes into a full pocket or when turned while down', async () => {
    assert.match(
      (await plantAlone('red')).lift().do({ 'work.crane.grip': false }).get('plant.incident'),
      /opened its gripper in mid-air/,
    );
    assert.match(
      (await plantAlone('red')).load().fetch().lift().setDown().get('plant.incident'),
      /^Crash: work.crane came down on a puck/,
    );
    (await plantAlone())
      .do({ 'work.crane.lower': true })
      .do({ 'work.crane.turn': true })
      .expect({ 'plant.crashes': 1, 'work.crane.turned': false });
  });

  it('under any program, no two pucks overlap and every puck is accounted for', async () => {
    const outputs = [
      'Q0.0',
      'Q0.0',
      'Q0.0',
      'Q2.2',
      'Q2.3',
      'Q2.4',
      'Q2.7',
      'Q4.0',
      'Q4.1',
      'Q4.2',
      'Q4.3',
      'Q4.3',
      'Q4.4',
      'Q4.5',
      'Q4.7',
    ];
    const program = fc.array(fc.tuple(fc.constantFrom(...outputs), fc.integer({ min: 1, max: 30 })), {
      minLength: 400,
      maxLength: 400,
    });
    const property = fc.asyncProperty(program, async (toggles) => {
      const plant = (await plantAlone(undefined, 25)).set({ 'Q0.1': true, 'Q2.6': true });
      for (const [output, scans] of toggles) {
        plant.set({ [output]: !plant.get(output) }).scan(scans);
        const pucks = plant.pucks();
        for (const [index, first] of pucks.entries()) {
          for (const second of pucks.slice(index + 1).filter(({ riseMm }) => Math.abs(riseMm - first.riseMm) < 20)) {
            assert.ok(
              Math.hypot(first.xMm - second.xMm, first.yMm - second.yMm) > 39.9,
              JSON.stringify([first, second]),
            );
          }
        }
        const [fed, ...fates] = ['fed', 'finished', 'rejected', 'spoiled', 'inProcess'].map((count) =>
          plant.get(`plant.${count}`),
        );
        assert.equal(
          fates.reduce((sum, count) => sum + count),
          fed,
        );
      }
      assert.ok(plant.get('plant.fed') > 10);
    });
    await fc.assert(property, { numRuns: inFull(40, 12), endOnFailure: true });
  });

  it('the swept distance agrees with marching in small steps', () => {
    const mm = fc.integer({ min: -150, max: 150 });
    const property = fc.property(mm, mm, fc.integer({ min: 0, max: 359 }), (xMm, yMm, degrees) => {
      const [dirX, dirY] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
      fc.pre(Math.hypot(xMm, yMm) > 40 && Math.abs(Math.abs(yMm * dirX - xMm * dirY) - 40) > 0.01);
      let marched = 0;
      while (marched < 300 && Math.hypot(xMm - marched * dirX, yMm - marched * dirY) >= 40) marched += 0.05;
      near(Math.min(300, freeTravel({ xMm: 0, yMm: 0 }, dirX, dirY, { xMm, yMm }, 40)), marched, 0.051);
    });
    fc.assert(property, { numRuns: 500 });
  });
});
