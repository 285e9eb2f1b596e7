const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { cable } = require('../support/cable');
const { stopCurrent } = require('../support/deploy');
const { block, cell, constant, message, node, signal, tab } = require('../support/flow');
const { startLab, startSimulator } = require('../support/lab');
const { declared, live } = require('../support/live');
const { rawClient } = require('../support/modbus');
const { evok, inputs, outputs, sysfs, unipi } = require('../support/unipi');
const until = require('../support/until');

/** What the simulator has printed since it was ready, or since the last call. */
function logOf(simulator) {
  let seen = 0;
  const lines = () => simulator.output.split('\n').filter((line) => /^(DO|RO|AO|LED|watchdog) /.test(line));
  return async (count) => {
    await until(() => lines().length >= seen + count);
    return lines().slice(seen, (seen = lines().length));
  };
}

describe('a Unipi over Modbus TCP', () => {
  it('follows its logic through 20 deploys of each kind, on one connection (runtime report 1)', async () => {
    const simulator = await startSimulator('M203');
    const [line, next] = [await cable(simulator.port), logOf(simulator)];
    const flow = (round) => [
      cell({ signals: declared({ lamp: false }) }),
      unipi({ port: line.port, timeoutMs: 5000 + round }),
      outputs([{ point: 'RO 2.1', signal: 'lamp' }], {}, { name: `round ${round}` }),
    ];
    const control = await live(flow(0));
    for (let round = 1; round <= 60; round++) {
      await control.set({ lamp: round % 2 === 1 });
      assert.deepEqual(await next(1), [`RO 2.1 ${round % 2 === 1 ? 'on' : 'off'}`]);
      await control.deployed.redeploy(flow(round), ['full', 'flows', 'nodes'][round % 3]);
    }
    assert.deepEqual([line.everOpened(), line.open()], [1, 1]);
  });

  it('takes exactly its stop states across deploy, stop and start, and the watchdog takes over after a kill (runtime report 2)', async () => {
    const simulator = await startSimulator('M203');
    const next = logOf(simulator);
    simulator.type('DI 1.1 on');
    const flow = [
      tab,
      unipi({ port: simulator.port, watchdogMs: 1500 }),
      // The held output depends on an input, which is not known in the first scans.
      inputs([{ point: 'DI 1.1', signal: 'mains' }]),
      block('gate', 'logic', {}, { in1: signal('mains') }, { writes: { out: 'house' } }),
      outputs(
        [
          { point: 'RO 2.1', onStop: 'off' },
          { point: 'RO 2.2', onStop: 'on' },
          { point: 'RO 2.3', onStop: 'hold', signal: 'house' },
        ],
        { 'RO 2.1': constant(true), 'RO 2.2': constant(false) },
      ),
    ];
    const watchdogs = async () => {
      const client = await rawClient(simulator.port);
      return [await client.ask('03 0006 0001', 0), await client.ask('03 0066 0001', 0)]
        .map((reply) => reply.at(-1))
        .join();
    };
    const first = await startLab({ flow });
    assert.deepEqual(await next(2), ['RO 2.1 on', 'RO 2.3 on']);
    await first.deploy(flow);
    await first.stop();
    assert.deepEqual(await next(2), ['RO 2.1 off', 'RO 2.2 on']);
    assert.equal(await watchdogs(), '0,0');

    const second = await startLab({ dataDir: first.dataDir });
    assert.deepEqual(await next(2), ['RO 2.1 on', 'RO 2.2 off']);
    await until(async () => (await watchdogs()) === '1,1');
    await second.stop('SIGKILL');
    assert.deepEqual(await next(3), ['watchdog tripped', 'RO 2.1 off', 'RO 2.3 off']);
  });
});

for (const version of [2, 3]) {
  describe(`a Unipi over EVOK ${version}`, () => {
    const device = (port, more, id) => unipi({ model: 'M103', transport: 'evok', evokPort: port, ...more }, id);

    it('reads by events, writes by REST, and leaves the stop states', async () => {
      const standIn = await evok(version);
      standIn.change('DI 2.1', { value: 1 });
      const control = await live([
        cell({ signals: declared({ on: true, level: 7.5 }) }),
        device(standIn.port, { timeoutMs: 10_000 }),
        inputs([
          { point: 'DI 2.1', signal: 'door', debounceMs: '20' },
          { point: 'DI 1.1', signal: 'button' },
          { point: 'DI 1.1', signal: 'presses', reads: 'count' },
          { point: 'AI 1.1', signal: 'current', reads: 'current' },
        ]),
        block('counter', 'edges', {}, { up: signal('button') }, { writes: { count: 'edges' } }),
        outputs([
          ...['DO 1.1', 'RO 2.1'].map((point) => ({ point, signal: 'on' })),
          { point: 'LED 1.1', signal: 'on', onStop: 'hold' },
          { point: 'AO 1.1', signal: 'level' },
        ]),
      ]);
      await control.reach({ door: true, button: false });
      await until(() => standIn.writes.length === 7);
      const expected = [
        'DI 2.1 debounce=200',
        'AI 1.1 mode=Current',
        'AO 1.1 mode=Voltage',
        'DO 1.1 value=1',
        'RO 2.1 value=1',
        'LED 1.1 value=1',
        'AO 1.1 value=7.5',
      ];
      assert.deepEqual(standIn.writes.splice(0), expected);
      // A pulse that is over before the next scan, and which no list would show.
      standIn.change('DI 1.1', { value: 1, counter: 1 });
      standIn.change('DI 1.1', { value: 0 });
      standIn.change('AI 1.1', { value: 8.7 });
      await control.reach({ edges: 1, presses: 1, button: false, current: 8.7 });
      await stopCurrent();
      assert.deepEqual(
        [standIn.writes, standIn.socketCommands],
        [['DO 1.1 value=0', 'RO 2.1 value=0', 'AO 1.1 value=0'], []],
      );
    });

    it('switches the watchdog on, and turns bad when EVOK has lost its board', async () => {
      const standIn = await evok(version);
      const control = await live([device(standIn.port), inputs([{ point: 'DI 1.2', signal: 'door' }])]);
      const watchdogs = () => ['WD 1', 'WD 2'].map((label) => standIn.points[label]);
      await until(() => watchdogs().every(({ value, timeout }) => value === 1 && timeout === 2500));
      await control.reach({ door: false });
      standIn.points.board.last_comm = 1.2;
      await control.reach({ door: 'bad false' });
      await control.showsStatus('in', /EVOK has lost the board/);
      standIn.points.board.last_comm = 0.02;
      await control.showsStatus('in', /^false$/);
      await stopCurrent();
      assert.ok(watchdogs().every(({ value }) => value === 0));
    });

    it('shows a refused write and a missing point, and reads on when the events stop (links report 12)', async () => {
      const standIn = Object.assign(await evok(version), { broken: 'RO 2.1', sendsEvents: false });
      const control = await live([
        device(standIn.port),
        inputs([{ point: 'DI 1.2', signal: 'door' }]),
        outputs([{ point: 'RO 2.1' }], { 'RO 2.1': constant(true) }),
      ]);
      await control.showsStatus('out', /RO 2.1: refused/);
      assert.match(control.deployed.logged('out').join(), /saying "bus error"/);
      standIn.change('DI 1.2', { value: 1 });
      await control.reach({ door: true });
      delete standIn.points['DI 1.2'];
      await control.reach({ door: 'bad false' });
      await control.showsStatus('in', /EVOK has no DI 1.2/);
    });

    it('fails each of ten toggles over a cut link and replays none, while a second device works (links report 11)', async () => {
      const [cutOff, other] = [await evok(version), await evok(version)];
      const line = await cable(cutOff.port);
      const control = await live([
        device(line.port, { timeoutMs: 800 }),
        device(other.port, {}, 'second'),
        node('helper', 'switch', { wires: [['out', 'otherOut']] }),
        outputs([{ point: 'RO 2.1' }], { 'RO 2.1': message }, { writes: { ok: 'ok' } }),
        outputs([{ point: 'RO 2.1' }], { 'RO 2.1': message }, { id: 'otherOut', device: 'second' }),
      ]);
      const { deployed } = control;
      const failures = () => deployed.logged('out').filter((text) => /RO 2.1 was not set/.test(text)).length;
      await control.reach({ ok: true });
      line.pull();
      // Some before the link is known to be down, and some after.
      for (let toggle = 1; toggle <= 10; toggle++) {
        if (toggle === 6) await control.reach({ ok: false });
        for (const id of ['out', 'otherOut']) await deployed.send(id, { payload: toggle % 2 === 0 });
        await until(() => other.writes.length === toggle);
      }
      await until(() => failures() === 10);
      line.plugAndDeliver();
      await control.reach({ ok: true });
      await control.scans(10);
      assert.deepEqual(cutOff.writes, []);
      await deployed.send('out', { payload: true });
      await until(() => cutOff.points['RO 2.1'].value === 1);
      assert.equal(failures(), 10);
    });
  });
}

describe('a Unipi over SysFS', () => {
  const OLD = { DI: 'io_group2/di_2_01/di_value', DO: 'io_group1/do_1_01/do_value', RO: 'io_group2/ro_2_14/ro_value' };
  const CURRENT = { DI: 'DI2.1/value', DO: 'DO1.1/value', RO: 'RO2.14/value', other: 'DI1.1/value' };

  for (const [layout, files] of Object.entries({ older: OLD, current: CURRENT })) {
    it(`works on ${layout} images, and recovers when the files come back`, async () => {
      const tree = sysfs(Object.values(files));
      const control = await live([
        cell({ signals: declared({ on: true }) }),
        unipi({ transport: 'sysfs', folder: tree.folder }),
        inputs([{ point: 'DI 2.1', signal: 'door' }]),
        outputs([
          { point: 'DO 1.1', signal: 'on' },
          { point: 'RO 2.14', signal: 'on', onStop: 'hold' },
        ]),
      ]);
      tree.write(files.DI, 1);
      await control.reach({ door: true });
      await until(() => tree.read(files.DO) + tree.read(files.RO) === '11');
      fs.renameSync(tree.folder, `${tree.folder}-gone`);
      await control.reach({ door: 'bad false' });
      await control.showsStatus('in', /no Unipi files/);
      fs.renameSync(`${tree.folder}-gone`, tree.folder);
      await control.reach({ door: true });
      await stopCurrent();
      assert.equal(tree.read(files.DO) + tree.read(files.RO), '01');
    });
  }

  for (const [layout, files] of Object.entries({
    older: {
      input: OLD.DI,
      folder: 'io_group',
      on: 'watchdog_status',
      time: 'watchdog_timeout',
      flag: 'watchdog_status',
    },
    current: {
      input: 'DI1.1/value',
      folder: 'iogroup',
      on: 'master_watchdog_enable',
      time: 'master_watchdog_timeout',
      flag: 'was_watchdog',
    },
  })) {
    it(`switches the watchdog on, and notices its trip, on ${layout} images`, async () => {
      const both = (file) => [1, 2].map((group) => `${files.folder}${group}/${file}`);
      const tree = sysfs([files.input, CURRENT.DI, ...[files.on, files.time, files.flag].flatMap(both)]);
      const control = await live([
        unipi({ transport: 'sysfs', folder: tree.folder }),
        inputs([{ point: 'DI 2.1', signal: 'door' }]),
      ]);
      await until(() => [files.on, files.time].flatMap(both).map(tree.read).join() === '1,1,2500,2500');
      await control.scans(10);
      tree.write(both(files.flag)[1], layout === 'older' ? 3 : 1);
      await control.showsStatus('in', /it has restarted/);
      await control.showsStatus('in', /^false$/);
      await stopCurrent();
      assert.equal(both(files.on).map(tree.read).join(), '0,0');
    });
  }

  it('has counters, debounce, LEDs and millivolts on older images, and creates no file that is missing', async () => {
    const [counter, debounce] = ['counter', 'debounce'].map((file) => `io_group2/di_2_01/${file}`);
    const [led, input, output] = [
      'leds/unipi:green:uled-x0/brightness',
      'ai_1_1/in_voltage0_raw',
      'ao_1_1/out_voltage0_raw',
    ].map((file) => `io_group1/${file}`);
    const tree = sysfs([counter, debounce, led, input, output, 'io_group1/do_1_01/other']);
    tree.write(counter, 70000);
    tree.write(input, 4250);
    const control = await live([
      cell({ signals: declared({ on: true, volts: 2.5 }) }),
      unipi({ transport: 'sysfs', folder: tree.folder }),
      inputs([
        { point: 'DI 2.1', signal: 'edges', reads: 'count', debounceMs: '1' },
        { point: 'AI 1.1', signal: 'measured' },
      ]),
      outputs([
        { point: 'DO 1.1', signal: 'on' },
        { point: 'LED 1.1', signal: 'on' },
        { point: 'AO 1.1', signal: 'volts' },
      ]),
    ]);
    await control.reach({ edges: 70000, measured: 4.25 });
    await until(() => [debounce, led, output].map(tree.read).join() === '10,1,2500');
    await control.showsStatus('out', /DO 1.1: no usable file/);
    assert.equal(fs.existsSync(path.join(tree.folder, OLD.DO)), false);
  });
});
