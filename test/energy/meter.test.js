const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fitMotion } = require('../../dist/nodes/energy/meter/fit');
const { readRecording } = require('../../dist/nodes/energy/meter/recording');
const { deploy } = require('../support/deploy');
const { assertNear, device, driven, energyCell, metered, mode, recording, TRUTH } = require('../support/energy');
const { shippedFlow, signal, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { taktline } = require('../support/lab');

const fit = (text, name = 'arm.csv') => fitMotion(readRecording(text, name));

describe('the energy meter', () => {
  it('agrees with the closed-form sum within 0.01 % over a week', async () => {
    const modes = [mode('Saving', 150, 5, 0, 20), mode('Sleep', 30, 50, 10, 50, { enterWh: 4, leaveWh: 6 })];
    const machine = driven('m', { modes, operations: [2, 9].map((program) => ({ program, durationS: 0 })) });
    const cell = await energyCell(
      metered(machine, {
        operations: [
          { program: 2, powerW: 410.5 },
          { program: 9, powerW: 777 },
        ],
      }),
      1000,
    );
    const hold = (pin, hours, more) =>
      cell
        .set({ [`m.${pin}`]: true, ...more })
        .run(3600 * hours)
        .set({ [`m.${pin}`]: false })
        .scan();
    for (let day = 0; day < 7; day++) {
      hold('operate', 5, { 'm.program': 2 });
      hold('toSaving', 1);
      hold('toReady', 1);
      hold('operate', 3, { 'm.program': 9 });
      hold('toSleep', 13);
      hold('toReady', 1);
    }
    // Each hold is followed by one more scan of 1 s.
    const dailyWh = {
      program2: 5 * 410.5,
      program9: 3 * 777,
      toSaving: (220 * 5) / 3600,
      saving: (150 * (3601 - 5)) / 3600,
      fromSaving: (220 * 20) / 3600,
      toSleep: 4,
      sleepStay: (30 * 10) / 3600,
      sleep: (30 * (13 * 3600 + 1 - 60)) / 3600,
      fromSleep: 6,
      ready: (220 * (2 * 3600 + 4 - 70)) / 3600,
    };
    const used = Object.values(dailyWh).reduce((sum, wh) => sum + wh);
    const saved = (70 * 3596 + 190 * (13 * 3600 - 49) + 220 * 100) / 3600 - 10;
    for (const [name, wh] of Object.entries({ ...dailyWh, used, saved, operating: 5 * 410.5 + 3 * 777 }))
      assertNear(cell.get(`meter.${name}`), 7 * wh, 7 * wh * 1e-4, name);
    assertNear(cell.order('m', 'queryMeasurements').usedWh, 7 * used, 7 * used * 1e-4);
  });

  it('counts a measured power, keeps its count through a restart, and can be reset', async () => {
    const flow = metered(device('m'), { source: 'measured' }, { measured: signal('watts'), reset: signal('zero') });
    const options = { retain: true, dataDir: tempDir() };
    (await energyCell(flow, 1000, options)).set({ watts: 900 }).run(400).expect({ 'm.power': 900 });
    const cell = await energyCell(flow, 1000, options);
    assertNear(cell.get('meter.used'), 100, 1e-9);
    cell.pulse('zero').expect({ 'meter.used': 0, 'meter.ready': 0 });
  });

  for (const unit of ['rad', 'deg']) {
    it(`recovers known coefficients from a noisy recording in ${unit}`, () => {
      const { coefficients, rmsErrorW, warnings } = fit(recording({ unit }));
      for (const name of ['idleW', 'upperArmW', 'forearmW', 'bothW'])
        assertNear(coefficients[name], TRUTH[name], 1, name);
      coefficients.joints.forEach(({ dryNm, viscousNmS }, joint) => {
        assertNear(dryNm, TRUTH.dry[joint], 1, `dry ${joint}`);
        assertNear(viscousNmS, TRUTH.viscous[joint], 1, `viscous ${joint}`);
      });
      assertNear(rmsErrorW, 5 / Math.sqrt(3), 0.1);
      assert.deepEqual(warnings, []);
    });
  }

  it('says what a recording does not show, and refuses one that it cannot use', () => {
    const text = recording({ rows: 500 });
    assert.match(
      fit(recording({ moving: 5 })).warnings[0],
      /does not show dry friction of the wrist3, viscous friction of the wrist3;/,
    );
    assert.throws(() => fit(recording({ rows: 20 })), /Only 18 rows/);
    assert.throws(() => fit(text.replace('power (W)', 'x')), /no column "power"/);
    assert.throws(() => fit(text.replace('\n0.04,', '\nsoon,')), /Line 4: "seconds": got "soon"/);
    assert.throws(() => fit(text.replaceAll(' (rad)', '')), /unit of "q1" is not known/);
    assert.deepEqual(fit(text.replaceAll(' (rad)', ''), 'arm-rad.csv'), fit(text));
    assert.deepEqual(fit(`Měření\r\n\r\n${text.replaceAll(',', ';').replaceAll('.', ',')}\r\n;;\r\n`), fit(text));
  });

  it("follows the simulated robot's motion, and the command line fits what the cell has recorded", async () => {
    const cell = await deploy(withoutPages(shippedFlow('energy')));
    cell
      .set({ 'energy.record': true })
      .scan(5)
      .pulse('demo.start')
      .runUntil(() => !cell.get('demo.running') && cell.get('robot.state') === 0 && cell.get('energy.saved') > 0, 90);
    await cell.scan().cell.recordings.idle();
    const folder = path.join(cell.dataDir, 'recordings/energy');
    const lines = (name) => fs.readFileSync(path.join(folder, name), 'utf8').trim().split('\r\n');
    assert.equal(
      lines('robot_states.csv')
        .map((line) => line.split(',')[2])
        .join(' '),
      'state 0 1 0 2 4 5 0 1 0',
    );
    const [heading, first] = lines('robot_joints-deg.csv');
    assert.match(heading, /^time,seconds,arm.base.position \(deg\),.*robot.power \(W\)$/);
    assertNear(Number(first.split(',')[3]), -90, 0.01);
    const { status, stdout } = taktline('energy', 'fit', path.join(folder, 'robot_joints-deg.csv'), '--json');
    assert.equal(status, 0);
    const { idleW, joints } = JSON.parse(stdout);
    // Those of the meter's dialog.
    assertNear(idleW, 200, 4);
    assertNear(joints[0].dryNm + joints[0].viscousNmS, 13 + 21, 4);
  });
});
