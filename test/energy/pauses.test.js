const assert = require('node:assert/strict');
const fc = require('fast-check');
const { chooseMode, modesOf } = require('../../dist/nodes/energy/modes');
const { scheduleOf } = require('../../dist/nodes/energy/planner/breaks');
const { deploy } = require('../support/deploy');
const { assertNear, device, energyCell, mode, planned } = require('../support/energy');
const { block } = require('../support/flow');
const inFull = require('../support/full');

const seconds = (max) => fc.integer({ min: 0, max });
const sometimes = (max) => fc.oneof(fc.constant(0), seconds(max));
const anyMode = fc.record({
  name: fc.constant('any'),
  powerW: seconds(400),
  toPauseS: seconds(30),
  minStayS: seconds(20),
  toReadyS: seconds(40),
  enterWh: sometimes(3),
  leaveWh: sometimes(3),
  minPauseS: sometimes(200),
  maxStayS: fc.oneof(fc.constant(0), fc.integer({ min: 20, max: 300 })),
});

/** Second by second. Infinity if the mode does not fit. */
function bruteForceWh(row, readyW, pauseS) {
  const stayS = pauseS - row.toPauseS - row.toReadyS;
  if (stayS < row.minStayS || pauseS < row.minPauseS || (row.maxStayS > 0 && stayS > row.maxStayS)) return Infinity;
  let wh = 0;
  for (let second = 0; second < pauseS; second++) {
    if (second < row.toPauseS) wh += row.enterWh / row.toPauseS || readyW / 3600;
    else if (second >= pauseS - row.toReadyS) wh += row.leaveWh / row.toReadyS || readyW / 3600;
    else wh += row.powerW / 3600;
  }
  return wh;
}

const controller = block('pause-controller', 'controller');
const states = (cell, ...names) => names.map((name) => cell.get(`${name}.state`));
const startPause = (cell, pauseS) => cell.set({ 'energy.pauseTime': pauseS, 'energy.startPause': 'pulse' }).scan();

describe('pauses', () => {
  it('take the mode that uses no more energy than any other that fits, or than staying ready', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.array(anyMode, { maxLength: 31 }), seconds(500), seconds(400), (rows, readyW, pauseS) => {
        const chosen = chooseMode(modesOf(rows, readyW), readyW, pauseS * 1e6);
        const all = [(readyW * pauseS) / 3600, ...rows.map((row) => bruteForceWh(row, readyW, pauseS))];
        outcomes.add(chosen?.id);
        assertNear(all[chosen?.id ?? 0], Math.min(...all), 1e-9);
      }),
      { seed: 7, numRuns: 3000 },
    );
    assert.ok(outcomes.size > 10 && outcomes.has(undefined));
  });

  it('that are too short for any mode are refused with 0x50', async () => {
    const cell = await energyCell([device('m')]);
    assert.equal(cell.order('m', 'startPause', 24.9).code, 0x50);
    assert.equal(cell.expect({ 'm.state': 0 }).order('m', 'startPause', 25.1).modeId, 1);
  });

  it('are planned so that each device is ready at the end, never lacks a supplier, and saves what was promised', async () => {
    const anyGroup = fc.array(
      fc.record({ modes: fc.array(anyMode, { maxLength: 4 }), needs: fc.array(fc.nat(), { maxLength: 2 }) }),
      { minLength: 1, maxLength: 8 },
    );
    let suppliersDown = 0;
    await fc.assert(
      fc.asyncProperty(anyGroup, fc.integer({ min: 1, max: 400 }), fc.boolean(), async (group, pauseS, isFirst) => {
        const needs = group.map((each, index) => (index === 0 ? [] : each.needs.map((n) => `d${n % index}`)));
        const devices = group.map(({ modes }, index) =>
          device(`d${index}`, { modes, needs: needs[index].join() }, { x: 300, y: (37 * index) % 11 }),
        );
        const to = new Date(5000 + 1000 * pauseS).toISOString().slice(11, 19);
        const control = planned({ startsAt: '00:00', breaks: [{ from: '00:00:05', to }] }).map((each) => ({
          ...each,
          x: isFirst ? 0 : 900,
          y: isFirst ? -50 : 900,
        }));
        const cell = await energyCell([...devices, ...control], 500);
        const plan = cell.engine.ask('energy', { action: 'wholePlan' });
        const stateOf = (name) => cell.engine.ask('energy', { action: 'device', device: name }).stateId;
        const wokeAtS = {};
        for (let timeS = 0.5; timeS <= 5 + pauseS; timeS += 0.5) {
          cell.scan().expect({ 'energy.late': false });
          needs.forEach((suppliers, index) => {
            const state = stateOf(`d${index}`);
            if ([5, 9].includes(state)) wokeAtS[`d${index}`] ??= timeS;
            if (suppliers.every((name) => stateOf(name) === 0)) return;
            assert.ok([3, 4, 7, 8].includes(state), `d${index} is in ${state} without its supplier`);
            suppliersDown++;
          });
        }
        assert.deepEqual(
          group.map((_, index) => stateOf(`d${index}`)),
          group.map(() => 0),
        );
        for (const { device: name, standby } of plan.breaks[0].slots)
          assert.equal(wokeAtS[name], standby?.wakeS < standby?.readyS ? standby.wakeS : undefined, name);
        assertNear(cell.run(2).get('energy.saved'), 1000 * cell.get('energy.plan.energy'), 1e-6);
      }),
      { seed: 7, numRuns: inFull(60, 20) },
    );
    assert.ok(suppliersDown > inFull(1000, 300));
  });

  it('give kWh, cost and CO₂ against doing nothing', async () => {
    const breaks = [{ days: 'Mon-Fri', from: '12:00', to: '12:30' }];
    const cell = await energyCell([device('m'), ...planned({ breaks, price: 0.3, co2GramsPerKwh: 500 })]);
    const savedKwh = (5 * (220 - 30) * (1800 - 100)) / 3.6e6;
    assertNear(cell.get('energy.plan.energy'), savedKwh, 1e-9);
    assertNear(cell.get('energy.plan.cost'), 0.3 * savedKwh, 1e-9);
    assertNear(cell.get('energy.plan.co2'), 0.5 * savedKwh, 1e-9);
    cell.engine.message('controller', 'timing', 'timeToSleep,100\ntimeToReadyFromSleep,100');
    assertNear(cell.scan().get('energy.plan.energy'), (5 * 190 * 1600) / 3.6e6, 1e-9);
  });

  it('wait for an operation to end, and choose for the time that is left', async () => {
    const cell = await energyCell([device('m', { operations: [{ program: 1, durationS: 200 }] }), controller]);
    startPause(cell.pulse('m.operate'), 300).run(210).expect({ 'm.state': 4 });
    cell
      .run(89.9)
      .expect({ 'm.state': 5, 'energy.paused': true })
      .scan()
      .expect({ 'm.state': 0, 'energy.paused': false });
  });

  it('wake what a device needs when someone else wakes that', async () => {
    const cell = await energyCell([
      device('power'),
      device('air', { needs: 'power' }),
      device('m', { needs: 'air' }),
      device('other'),
      controller,
    ]);
    assert.deepEqual(states(startPause(cell, 3600).run(300), 'power', 'air', 'm', 'other'), [8, 8, 8, 8]);
    assert.deepEqual(states(cell.pulse('m.toReady').scan(2), 'power', 'air', 'm', 'other'), [9, 8, 9, 8]);
    assert.deepEqual(states(cell.run(101), 'power', 'air', 'm', 'other'), [0, 0, 0, 8]);
  });

  it('can be lengthened, and raise an alarm for a device that is not ready at the end', async () => {
    const cell = await energyCell([device('m'), device('broken'), controller]);
    startPause(cell, 60).run(20).pulse('broken.fault').engine.message('controller', 'startPause', 100);
    cell
      .run(79.9)
      .expect({ 'm.state': 4 })
      .run(20.3)
      .expect({ 'm.state': 0, 'energy.late': true, 'energy.paused': false });
    assert.match(cell.alarms().active.at(-1).text, /not ready after the pause/);
    assert.equal(cell.status('controller').text, 'waits for broken');
    cell.pulse('broken.reset').expect({ 'energy.late': false });
  });

  for (const [needs, error] of [
    [['b', 'c', 'b'], /circle: "[bc]" needs "[bc]" needs "[bc]"\./],
    [['bb', '', ''], /Device "a": Needs: Unknown device of its group "bb". Did you mean "b"/],
  ]) {
    it(`are refused, and nothing moves, for the needs ${needs}`, async () => {
      const cell = await energyCell([
        ...['a', 'b', 'c'].map((name, index) => device(name, { needs: needs[index] })),
        controller,
      ]);
      assert.deepEqual(states(startPause(cell, 600).run(1), 'a', 'b', 'c'), [0, 0, 0]);
      assert.equal(cell.status('controller').fill, 'red');
      assert.match(cell.logged('controller').join(), error);
    });
  }

  it('that touch become one, also across the end of the week', () => {
    const rows = [
      ['Night', 'Sun-Thu', '22:00', '06:00'],
      ['Weekend', 'sat + Sunday', '00:00', '24:00'],
      ['Early', 'Mo', '6:00 AM', '06:30'],
    ];
    const { breaks } = scheduleOf(rows.map(([name, days, from, to]) => ({ name, days, from, to })));
    assert.deepEqual(
      breaks.map(({ startS, endS }) => [startS / 3600, endS / 3600]),
      [
        [22, 30],
        [46, 54],
        [70, 78],
        [94, 102],
        [120, 174.5],
      ],
    );
    assert.throws(() => scheduleOf([{ name: '', days: '', from: '00:00', to: '24:00' }]), /no time to work/);
  });

  it("by the computer's clock end on time across a change to summer time", async () => {
    const zone = process.env.TZ;
    process.env.TZ = 'Europe/Prague';
    try {
      const cell = await energyCell(
        [device('m'), ...planned({ clock: 'computer', breaks: [{ from: '22:00', to: '06:00' }] })],
        1000,
      );
      // It starts in 1970, within a break, and then has its clock set.
      cell.run(100).engine.clock.calendarOriginMs = Date.parse('2027-03-27T22:00:00+01:00') - 101_000;
      cell.scan().expect({ 'energy.paused': true, 'energy.plan.time': '22:00' });
      assert.equal(
        cell.runUntil(() => !cell.get('energy.paused'), 9 * 3600),
        7 * 3600,
      );
      cell.scan().expect({ 'm.state': 0, 'energy.plan.time': '06:00' });
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
  });

  it('leave out a device with a bad or repeated MAC, or an impossible stay', async () => {
    const mac = '02:00:00:00:00:01';
    const flow = [
      device('a', { mac }),
      device('b', { mac: '0200.0000.0001' }),
      device('c', { mac: 'x' }),
      device('d', { modes: [mode('x', 1, 1, 5, 1, { maxStayS: 2 })] }),
    ];
    assert.deepEqual(Object.values((await deploy(flow)).errors()).sort(), ['MAC in use', 'bad setting', 'bad setting']);
  });
});
