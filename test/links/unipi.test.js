const assert = require('node:assert/strict');
const { inMemory } = require('../../dist/nodes/links/modbus/io/endpoint');
const { deploy } = require('../support/deploy');
const { block, cell, constant, message, node, signal } = require('../support/flow');
const { declared } = require('../support/live');
const { inputs, outputs, unipi } = require('../support/unipi');

const POINTS = {
  S103: { 'DI 1': 4, 'DO 1': 4, 'LED 1': 4 },
  M103: { 'DI 1': 4, 'DO 1': 4, 'LED 1': 4, 'DI 2': 8, 'RO 2': 8 },
  M203: { 'DI 1': 4, 'DO 1': 4, 'LED 1': 4, 'DI 2': 16, 'RO 2': 14 },
  M205: { 'DI 1': 4, 'DO 1': 4, 'LED 1': 4, 'DI 2': 16, 'RO 2': 14 },
  L203: { 'DI 1': 4, 'DO 1': 4, 'LED 1': 4, 'DI 2': 16, 'RO 2': 14, 'DI 3': 16, 'RO 3': 14 },
};

const simulator = (model, points, more) => block('unipi-sim', 'sim', { model, points }, {}, more);
const nameOf = (label) => label.replace(' ', '_');

/** The device as a Modbus master finds it. */
const deviceOf = () => inMemory.get(5022)('127.0.0.1');

describe('Unipi nodes, on a simulated Unipi in memory', () => {
  for (const [model, groups] of Object.entries(POINTS)) {
    it(`${model}: each point that is toggled gives exactly one message, under its own name (links report 13)`, async () => {
      const labels = Object.entries(groups).flatMap(([group, count]) =>
        Array.from({ length: count }, (_, n) => `${group}.${n + 1}`),
      );
      const rows = (isInput) =>
        labels.filter((label) => label.startsWith('DI') === isInput).map((point) => ({ point, signal: nameOf(point) }));
      const deployed = await deploy([
        cell({ signals: declared(Object.fromEntries(labels.map((label) => [nameOf(label), false]))) }),
        unipi({ model, port: 5022 }),
        simulator(model, rows(true)),
        inputs(
          labels.map((point) => ({ point })),
          { wires: labels.map(() => ['heard']) },
        ),
        outputs(rows(false)),
        node('helper', 'heard'),
      ]);
      deployed.scan(10);
      for (const payload of [true, false]) {
        for (const topic of labels) {
          await deployed.turns();
          deployed.received.length = 0;
          await deployed
            .set({ [nameOf(topic)]: payload })
            .scan(4)
            .turns();
          assert.deepEqual(deployed.received, [{ to: 'heard', topic, payload }]);
        }
      }
    });
  }

  for (const [nodes, summary, error] of [
    [[outputs([{ point: 'RO 1.1', signal: 'a' }])], 'no RO 1.1 on the M203', /choose from RO 2.1 to 2.14/],
    [[outputs([{ point: 'RO 2.15', signal: 'a' }])], 'no RO 2.15 on the M203', /row 1: the M203 has no RO 2.15/],
    [[outputs([{ point: 'DI 1.1', signal: 'a' }])], 'bad setting', /DI 1.1 is an input/],
    [[outputs([{ point: '2_01', signal: 'a' }])], 'bad setting', /"2_01" is no point/],
    [[outputs([{ point: 'DO 1.1', signal: 'a' }], {}, { device: 'gone' })], 'Unipi is missing', /Choose one/],
    [
      [
        outputs([{ point: 'DO 1.1', signal: 'a' }], {}, { id: 'first', x: 0 }),
        outputs([{ point: 'do_1_01', signal: 'b' }]),
      ],
      'DO 1.1: conflict',
      /also written by another node/,
    ],
    [
      [
        inputs([{ point: 'DI 1.1' }]),
        cell({ name: 'other' }),
        outputs([{ point: 'DO 1.1', signal: 'a' }], {}, { cell: 'cell' }),
      ],
      'used by two cells',
      /"default"/,
    ],
    [[cell({ periodMs: 1000 }), outputs([{ point: 'DO 1.1', signal: 'a' }])], 'watchdog too short', /at least 3000 ms/],
  ]) {
    it(`shows "${summary}" on the node (links report 13)`, async () => {
      const deployed = await deploy([unipi({ model: 'M203' }), ...nodes]);
      assert.deepEqual(deployed.errors(), { out: summary });
      assert.match(deployed.logged('out').join(), error);
    });
  }

  it('sets debounce, analog modes and the watchdog of every group, and carries analog values', async () => {
    const deployed = await deploy([
      cell({ signals: declared({ sensor: 12.3, wanted: 20.1 }) }),
      unipi({ model: 'L203', port: 5022, watchdogMs: 700 }),
      simulator('L203', [
        { point: 'AI 1.1', signal: 'sensor' },
        { point: 'AO 1.1', signal: 'actuator' },
      ]),
      inputs([
        { point: 'DI 3.2', debounceMs: '2,5' },
        { point: 'AI 1.1', signal: 'measured', reads: 'current' },
      ]),
      outputs([{ point: 'AO 1.1', signal: 'wanted', range: 'mA' }]),
    ]);
    deployed.run(5).expect({ measured: 12.3, actuator: 20 });
    const registers = { 1211: 25, 1210: 50, 1019: 1, 1024: 1, 1008: 700, 1108: 700, 1208: 700, 6: 1, 102: 1, 202: 1 };
    for (const [address, value] of Object.entries(registers))
      assert.deepEqual(deviceOf().read(0, 'holding', Number(address), 1), [value], address);
    deployed.set({ wanted: 25 }).scan(3).expect({ actuator: 0 });
    assert.equal(deployed.status('out').text, 'AO 1.1: out of range');
  });

  it('counts every edge of a 1 kHz input, across 65,535 and 2^32, and still reports its neighbour (links report 12)', async () => {
    const deployed = await deploy([
      cell({ periodMs: 0.5, signals: declared({ wind: false, door: false }) }),
      unipi({ port: 5022, pollMs: 100 }),
      simulator('M203', [
        { point: 'DI 1.1', signal: 'wind' },
        { point: 'DI 1.2', signal: 'door' },
      ]),
      inputs([{ point: 'DI 1.1', debounceMs: '0' }, { point: 'DI 1.1', reads: 'count' }, { point: 'DI 1.2' }], {
        wires: [['heard'], ['heard'], ['heard']],
      }),
      node('helper', 'heard'),
    ]);
    const heard = (wanted) => deployed.received.filter(({ topic }) => topic === wanted).map(({ payload }) => payload);
    for (const start of [65_000, 2 ** 32 - 500]) {
      deviceOf().write(0, 'holding', 8, [start % 65_536, Math.floor(start / 65_536)]);
      await deployed.run(0.2).turns();
      deployed.received.length = 0;
      deployed.set({ door: start === 65_000 });
      for (let pulse = 0; pulse < 1000; pulse++) deployed.pulse('wind');
      await deployed.run(0.2).turns();
      assert.equal(heard('DI 1.1 count').at(-1), start + 1000);
      assert.ok(heard('DI 1.1 count').length <= 12 && heard('DI 1.1').length <= 12);
      assert.deepEqual(heard('DI 1.2'), [start === 65_000]);
    }
  });

  const relayFlow = (model = 'M203') => [
    cell({ signals: declared({ sensor: false }) }),
    unipi({ model, port: 5022 }),
    simulator('M203', [
      { point: 'DI 1.1', signal: 'sensor' },
      { point: 'DO 1.1', signal: 'valve' },
    ]),
    inputs(
      [
        { point: 'DI 1.1', signal: 'seen' },
        { point: 'DI 1.1', signal: 'edges', reads: 'count' },
      ],
      { writes: { ok: 'ok' } },
    ),
    block('gate', 'logic', {}, { in1: signal('seen'), in2: constant(true) }, { writes: { out: 'command' } }),
    outputs([{ point: 'DO 1.1', signal: 'command' }]),
  ];

  it('takes an input through logic to its output in the scan after it was read', async () => {
    const deployed = (await deploy(relayFlow())).scan(10).set({ sensor: true });
    assert.deepEqual(
      [1, 2].map(() => deployed.scan() && deviceOf().read(0, 'coil', 0, 1)[0]),
      [0, 1],
    );
  });

  it('writes an output again that something else has changed', async () => {
    const deployed = (await deploy(relayFlow())).scan(10);
    deviceOf().write(0, 'coil', 0, [1]);
    deployed.scan().expect({ valve: true }).scan(2).expect({ valve: false });
  });

  it('reports a restart of the Unipi, sets it up again, and keeps the count', async () => {
    const deployed = (await deploy(relayFlow())).set({ sensor: true }).scan(10).expect({ ok: true, edges: 1 });
    deviceOf().write(0, 'coil', 1002, [1]);
    deployed.scan(2).expect({ ok: false, valve: false });
    assert.equal(deployed.status('in').text, 'it has restarted');
    deployed.run(1).expect({ ok: true, valve: true, edges: 1 });
    assert.deepEqual(deviceOf().read(0, 'holding', 6, 1), [1]);
  });

  for (const [event, happen] of Object.entries({
    'its watchdog trips': () => deviceOf().write(0, 'coil', 1000, [1]),
    'it restarts with another debounce time': () => deviceOf().write(0, 'coil', 1002, [1]),
  })) {
    it(`notices that ${event}, though its stored defaults have the watchdog on`, async () => {
      const flow = (debounceMs) => [...relayFlow(), inputs([{ point: 'DI 1.2', debounceMs }], { id: 'more' })];
      const deployed = (await deploy(flow('5'))).run(1);
      deviceOf().write(0, 'coil', 1003, [1]);
      await deployed.redeploy(flow('9'));
      for (const round of [1, 2]) {
        deployed.run(1).expect({ ok: true });
        happen();
        deployed.runUntil(() => !deployed.get('ok'), 0.3);
        assert.equal(deployed.status('in').text, 'it has restarted', `round ${round}`);
      }
      deployed.run(1).expect({ ok: true });
      assert.deepEqual(deviceOf().read(0, 'holding', 1011, 1), [90]);
    });
  }

  it('writes nothing to a Unipi of another model', async () => {
    const deployed = (await deploy(relayFlow('M103'))).set({ sensor: true }).run(2).expect({ ok: false, valve: false });
    assert.equal(deployed.status('out').text, 'it is no M103');
    assert.deepEqual(deviceOf().read(0, 'holding', 6, 1), [0]);
  });

  it('leaves an output that messages set as it is, until one comes', async () => {
    const deployed = await deploy([
      unipi({ port: 5022 }),
      simulator('M203', [{ point: 'RO 2.1', signal: 'contactor' }]),
      node('helper', 'switch', { wires: [['out']] }),
      outputs([{ point: 'RO 2.1', onStop: 'hold' }], { 'RO 2.1': message }),
    ]);
    deviceOf().write(0, 'coil', 100, [1]);
    deployed.run(1).expect({ contactor: true });
    await deployed.send('out', { payload: false });
    deployed.scan(2).expect({ contactor: false });
  });

  it('leaves its stop states in a simulator of the same cell, which retains them', async () => {
    const device = simulator(
      'M203',
      [
        { point: 'RO 2.1', signal: 'drops' },
        { point: 'RO 2.2', signal: 'holds' },
      ],
      { x: 0 },
    );
    const rows = [{ point: 'RO 2.1' }, { point: 'RO 2.2', onStop: 'hold' }];
    const flow = [unipi({ port: 5022 }), device, outputs(rows, { 'RO 2.1': constant(true), 'RO 2.2': constant(true) })];
    const { dataDir } = (await deploy(flow, { retain: true })).run(1).expect({ drops: true, holds: true });
    (await deploy([device], { retain: true, dataDir })).run(10).expect({ drops: false, holds: true });
  });

  it('lets a cell be paused while its Unipi is simulated in it, and not when that is real', async () => {
    const deployed = await deploy(relayFlow());
    assert.equal(deployed.service.time({ action: 'pause' }).paused, true);
    await deployed.redeploy(relayFlow().map((each) => (each.id === 'unipi' ? unipi({ port: 502 }) : each)));
    const { paused, adjustable } = deployed.service.time();
    assert.deepEqual({ paused, adjustable }, { paused: false, adjustable: false });
    for (const command of [{ action: 'pause' }, { action: 'speed', speed: 2 }])
      assert.throws(() => deployed.service.time(command), /no link to a device/);
    assert.equal(deployed.scan(2).status('in').text, 'offline in a check');
  });
});
