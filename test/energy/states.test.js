const assert = require('node:assert/strict');
const { device, driven, energyCell, mode } = require('../support/energy');
const { cell: cellNode } = require('../support/flow');
const { tempDir } = require('../support/hooks');

/** Every state lasts, so that each can be tried. */
const MODES = [mode('Saving', 150, 5, 3, 20), mode('Sleep', 30, 50, 10, 50)];
const machine = (settings) => device('m', { modes: MODES, operations: [{ program: 1, durationS: 4 }], ...settings });

/** The way to each state: a pin to pulse, or seconds to wait. */
const WAYS = [
  [],
  ['operate'],
  ['toSaving'],
  ['toSaving', 5],
  ['toSaving', 8],
  ['toSaving', 8, 'toReady'],
  ['toSleep'],
  ['toSleep', 50],
  ['toSleep', 60],
  ['toSleep', 60, 'toReady'],
  ['fault'],
  ['toOff'],
];

function reach(cell, state) {
  cell.service.startOver();
  cell.scan();
  for (const step of WAYS[state])
    cell[typeof step === 'number' ? 'run' : 'pulse'](typeof step === 'number' ? step : `m.${step}`);
  return cell.expect({ 'm.state': state });
}

/** Each state with the scans that it lasted, and last the one that it is left in. */
function trace(cell, scans) {
  const seen = [];
  for (let scan = 0; scan < scans; scan++) {
    const state = cell.scan().get('m.state');
    if (seen.at(-1)?.[0] === state) seen.at(-1)[1]++;
    else seen.push([state, 1]);
  }
  return seen.map(([state, count], index) => (index < seen.length - 1 ? `${state}×${count}` : state)).join(' ');
}

describe('the energy device', () => {
  // A column for each state from 0 to 11: the state one scan later.
  const REQUESTS = {
    operate: '  1  1  2  3  5  5  6  7  9  9 10  9',
    toReady: '  0  1  2  3  5  5  6  7  9  9 10  9',
    toSaving: ' 2  1  2  3  4  5  6  7  8  9 10 11',
    toSleep: '  6  1  2  3  6  5  6  7  8  9 10 11',
    toOff: '   11  1  2  3 11  5  6  7 11  9 10 11',
    fault: '   10 10 10 10 10 10 10 10 10 10 10 11',
    reset: '    0  1  2  3  4  5  6  7  8  9  0 11',
  };
  for (const [pin, row] of Object.entries(REQUESTS)) {
    it(`answers ${pin} in every state`, async () => {
      const cell = await energyCell([machine()]);
      const seen = WAYS.map((_, state) =>
        reach(cell, state)
          .set({ [`m.${pin}`]: true })
          .scan()
          .get('m.state'),
      );
      assert.deepEqual(seen, row.trim().split(/ +/).map(Number));
    });
  }

  // Likewise, or the return code of a refusal, which leaves the state as it is. The sleep pin sleeps as Go_Sleep_Mode_WOL does.
  const COMMANDS = [
    ['startPause', 60, '  2 x53   2   3   4 x54 x54 x54 x54 x54 x54 x54'],
    ['startPause', 900, ' 6 x53   2   3   6 x54 x54 x54 x54 x54 x54 x54'],
    ['startPause', 19, 'x50 x53 x50 x50 x50 x54 x54 x54 x54 x54 x54 x54'],
    ['switchMode', 1, '   2 x53   2   3   4 x54 x54 x54 x54 x54 x54 x54'],
    ['switchMode', 2, '   6 x53 x54 x54   6 x54 x54 x54 x54 x54 x54 x54'],
    ['switchMode', 3, ' x52 x52 x52 x52 x52 x52 x52 x52 x52 x52 x52 x52'],
    ['endPause', '', '    0   1   2   3   5   5 x54 x54 x54   9 x54 x54'],
    ['sleepWol', '', '    6 x53 x54 x54 x54 x54 x54 x54 x54 x54 x54 x54'],
    ['wake', '', '      x54 x54 x54 x54 x54 x54   6   7   9 x54 x54 x54'],
    ['switchOff', '', '  11 x53 x54 x54  11 x54 x54 x54  11 x54 x54  11'],
    ['switchOn', '', '  x54 x54 x54 x54 x54 x54 x54 x54 x54 x54 x54   9'],
  ];
  for (const [command, payload, row] of COMMANDS) {
    it(`answers ${command} ${payload} in every state`, async () => {
      const cell = await energyCell([machine()]);
      const seen = WAYS.map((_, state) => {
        const { code } = reach(cell, state).order('m', command, payload);
        if (code !== 0) cell.expect({ 'm.state': state });
        return code === 0 ? String(cell.get('m.state')) : `x${code.toString(16)}`;
      });
      assert.deepEqual(seen, row.trim().split(/ +/));
    });
  }

  it("gives the standard's status, source and destination in every state", async () => {
    const cell = await energyCell([machine()]);
    const seen = WAYS.map((_, state) => {
      const { status, sourceId, destinationId } = reach(cell, state).order('m', 'queryStatus');
      return `${status} ${sourceId.toString(16)} ${destinationId.toString(16)}`;
    });
    assert.equal(
      seen.join(', '),
      '2 ff ff, 0 f0 f0, 3 ff 1, 4 1 1, 4 1 1, 5 1 ff, 6 ff fe, 7 fe fe, 7 fe fe, 8 fe ff, 0 f0 f0, 1 0 0',
    );
  });

  it('lands each transition on its scan, and takes a held request afterwards', async () => {
    const cell = await energyCell([machine()]);
    assert.equal(trace(cell.set({ 'm.toSaving': true }), 100), '2×50 3×30 4');
    assert.equal(trace(cell.set({ 'm.toSaving': false, 'm.toSleep': true }), 700), '6×500 7×100 8');
    assert.equal(trace(cell.set({ 'm.toSleep': false, 'm.operate': true }), 510), '9×500 0×1 1');
    // Nine scans of the operation have passed.
    assert.equal(trace(cell.set({ 'm.operate': false, 'm.toSaving': true }), 33), '1×31 0×1 2');
    assert.equal(trace(cell.set({ 'm.toSaving': false, 'm.toReady': true }), 300), '2×49 3×30 5×200 0');
  });

  it('takes 110 s from ready to sleep and back, with the defaults', async () => {
    const cell = await energyCell([device('m')], 10);
    cell.set({ 'm.toSleep': true }).scan().set({ 'm.toSleep': false, 'm.toReady': true });
    assert.equal(
      cell.runUntil(() => cell.get('m.state') === 0, 200),
      110,
    );
  });

  it('rounds a time up to whole scans, and wakes by itself at the maximum stay', async () => {
    const cell = await energyCell([machine({ modes: [mode('Short', 1, 0.21, 0.1, 0.39, { maxStayS: 1 })] })]);
    assert.equal(trace(cell.set({ 'm.toSaving': 'pulse' }), 30), '2×3 3×1 4×9 5×4 0');
  });

  it('never cuts an entry short for End_Pause, and says how long it will take', async () => {
    const cell = await energyCell([machine()]);
    const { modeId, toDestinationS, regularToOperateS, minStayS } = cell.order('m', 'startPause', 900);
    assert.deepEqual([modeId, toDestinationS, regularToOperateS, minStayS], [2, 50, 50, 10]);
    assert.equal(cell.scan(199).order('m', 'endPause').toOperateS, 30 + 10 + 50);
    assert.equal(trace(cell, 1000), '6×299 7×100 9×500 0');
  });

  it('keeps a magic packet that comes early, and stays in a commanded pause until the request changes', async () => {
    const cell = await energyCell([machine()]);
    cell.order('m', 'sleepWol');
    cell.order('m', 'wake');
    assert.equal(trace(cell, 1200), '6×498 7×100 9×500 0');
    cell.set({ 'm.toReady': true }).scan().order('m', 'startPause', 60);
    cell.run(600).expect({ 'm.state': 4 }).set({ 'm.operate': true }).scan().expect({ 'm.state': 5 });
  });

  it('has up to 31 modes, and answers the queries', async () => {
    const modes = Array.from({ length: 31 }, (_, n) =>
      mode(`m${n}`, 200 - 5 * n, 1, 0, 1, { minPauseS: 10 * (n + 1), enterWh: 0.05 }),
    );
    const cell = await energyCell([machine({ modes })]);
    assert.equal(cell.order('m', 'queryModes').modeIds.length, 31);
    const { minPauseS, powerW, enterWh } = cell.order('m', 'queryMode', 7);
    assert.deepEqual([minPauseS, powerW, enterWh, cell.order('m', 'queryMode', 32).code], [70, 170, 0.05, 0x52]);
    assert.equal(cell.order('m', 'startPause', 179).modeId, 17);
    assert.equal(cell.run(2).expect({ 'm.state': 4 }).order('m', 'queryMeasurements').powerW, 120);
  });

  it('refuses a bad payload, and nothing moves', async () => {
    const cell = await energyCell([machine()]);
    for (const payload of [-1, 'soon', 1e12, undefined])
      assert.throws(() => cell.order('m', 'startPause', payload), /[Pp]ause/);
    cell.scan().expect({ 'm.state': 0 });
  });

  it('raises an alarm for a program that it lacks', async () => {
    const cell = await energyCell([driven('m')]);
    cell.set({ 'm.program': 7 }).pulse('m.operate').expect({ 'm.state': 10 });
    assert.equal(cell.alarms().active[0].text, 'Device m is in Error');
    assert.match(cell.status('m') && cell.logged('m').join(), /no program 7/);
    assert.deepEqual(cell.pulse('m.reset').expect({ 'm.state': 0 }).alarms().active, []);
  });

  it('goes on through a deploy with the times that it entered with', async () => {
    const cell = await energyCell([machine()]);
    cell.set({ 'm.toSaving': 'pulse' }).scan(10);
    await cell.redeploy([cellNode({ periodMs: 100 }), machine({ modes: [] })]);
    assert.equal(trace(cell.set({ 'm.toReady': true }), 300), '2×40 3×30 5×200 0');
  });

  it('keeps the times of a file through a bad file and a restart, until its dialog gives others', async () => {
    const options = { retain: true, dataDir: tempDir() };
    let cell = await energyCell([machine()], 100, options);
    assert.equal(cell.order('m', 'timing', 'timeToPsaving;1,5').warnings.length, 5);
    assert.throws(() => cell.order('m', 'timing', 'timeToPsaving,2\ntimeToSleep,-1'), /Line 2: timeToSleep: -1/);
    cell = await energyCell([machine()], 100, options);
    assert.equal(trace(cell.set({ 'm.toSaving': true }), 20), '2×15 4');
    cell = await energyCell([device('m')], 100, options);
    assert.equal(trace(cell.set({ 'm.toSaving': true }), 60), '2×50 4');
  });

  describe('with the VKRC profile', () => {
    const robot = () =>
      driven('m', {
        profile: 'vkrc',
        modes: MODES,
        operations: [
          { program: 2, durationS: 2 },
          { program: 9, durationS: 1 },
        ],
      });
    const bits = (cell, [driveBusOff, hibernate, operate]) =>
      cell.set({ 'm.driveBusOff': driveBusOff, 'm.hibernate': hibernate, 'm.operate': operate });

    it('goes where its three bits say', async () => {
      const cell = await energyCell([robot()]);
      for (const [pattern, state] of [
        ['000', 0],
        ['001', 1],
        ['100', 4],
        ['101', 4],
        ['010', 8],
        ['011', 8],
        ['110', 8],
        ['111', 8],
      ]) {
        cell.service.startOver();
        bits(cell.set({ 'm.program': 2 }), pattern)
          .run(100)
          .expect({ 'm.state': state });
      }
    });

    it('ignores Operate in standby, and runs program 2, saving, wake and program 9', async () => {
      const cell = await energyCell([robot()]);
      bits(cell.set({ 'm.program': 2 }), '001')
        .scan(20)
        .expect({ 'm.working': true, 'm.endOfWork': false });
      cell.set({ 'm.acknowledge': true }).scan().expect({ 'm.working': false, 'm.endOfWork': true });
      bits(cell, '100').run(60).expect({ 'm.state': 1, 'm.endOfWork': true });
      cell.set({ 'm.acknowledge': false }).scan();
      assert.equal(trace(cell.set({ 'm.acknowledge': 'pulse' }), 100), '0×1 2×50 3×30 4');
      bits(cell, '001').run(60).expect({ 'm.state': 4 });
      assert.equal(trace(bits(cell, '000'), 210), '5×200 0');
      bits(cell.set({ 'm.program': 9, 'm.busy': true }), '001')
        .run(5)
        .expect({ 'm.working': true });
      cell.set({ 'm.busy': false }).scan().expect({ 'm.state': 1, 'm.endOfWork': true });
    });
  });
});
