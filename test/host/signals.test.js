const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { block, cell, constant, message, node, signal, sink, source } = require('../support/flow');

describe('signals', () => {
  const relay = [source('in', 'a', ['out']), sink('out', 'b')];

  it('reach their readers in the next scan, whatever the order of the nodes', async () => {
    const deployed = await deploy([
      ...relay,
      block('gate', 'reader', {}, { in1: signal('b') }, { x: 900, writes: { out: 'c' } }),
    ]);
    deployed.set({ a: true }).scan().expect({ b: true, c: false }).scan().expect({ c: true });
  });

  it('answer to their address, and begin with their initial value', async () => {
    const signals = [
      { name: 'a', address: 'I0.1' },
      { name: 'b', address: 'Q2.7' },
      { name: 'speed', type: 'number', initial: '1,5' },
    ];
    (await deploy([cell({ signals }), ...relay])).set({ 'I0.1': true }).scan().expect({ 'q2.7': true, speed: 1.5 });
  });

  it('refuse a write from outside while a block writes them, unless forced', async () => {
    const deployed = await deploy(relay);
    assert.throws(() => deployed.set({ b: true }), /Signal "b" is written by "b"/);
    deployed.engine.force('b', true);
    deployed.scan(2).expect({ b: true }).engine.release('b');
    deployed.scan().expect({ b: false });
  });

  it('stay forced through a deploy, and on release are what their operator has set meanwhile', async () => {
    const flow = [cell({ signals: [{ name: 'speed', type: 'number', retain: true }] }), ...relay];
    const deployed = (await deploy(flow)).set({ speed: 1 }).scan();
    deployed.service.force('speed', 9);
    deployed.scan().set({ speed: 2 }).scan().expect({ speed: 9 });
    (await deployed.redeploy(flow)).scan().expect({ speed: 9 });
    assert.deepEqual(deployed.engine.retained().signals, { speed: 2 });
    deployed.service.release();
    deployed.scan().expect({ speed: 2 });
  });

  it('take their stop state and turn bad when their writer goes', async () => {
    const signals = ['off', 'on', 'hold'].map((onStop) => ({ name: onStop, onStop }));
    const writers = ['off', 'on', 'hold'].map((name) =>
      block('signal-out', name, { signal: name }, { value: constant(name !== 'on') }),
    );
    const rest = [
      cell({ signals }),
      block('signal-in', 'quality', { signal: 'hold', quality: true }, {}, { writes: { good: 'good' } }),
    ];
    const deployed = (await deploy([...rest, ...writers]))
      .scan()
      .expect({ off: true, on: false, hold: true, good: true });
    (await deployed.redeploy(rest)).scan().expect({ off: false, on: true, hold: true, good: false });
    deployed.set({ hold: false }).scan().expect({ hold: false, good: true });
  });

  it('queue 1,000 changes each, so one that chatters keeps its last value and holds up no other', async () => {
    const deployed = await deploy([...relay, block('gate', 'halt', {}, { in1: signal('estop') })]);
    for (let write = 0; write <= 5000; write++) deployed.set({ a: write % 2 === 0 });
    assert.throws(() => deployed.set({ a: 'pulse' }), /1000 changes are waiting/);
    deployed.set({ estop: true }).scan().expect({ estop: true });
    deployed.scan(999).expect({ a: true }).scan(10).expect({ a: true });
  });
});

describe('messages', () => {
  const flow = [
    node('helper', 'from', { wires: [['count']] }),
    block(
      'counter',
      'count',
      {},
      { up: message, load: signal('load') },
      { wires: [['next'], ['to', 'joint']], writes: { count: 'count', out: 'reached' } },
    ),
    node('junction', 'joint', { wires: [['scaled']] }),
    block('scale', 'scaled'),
    block('edge', 'next'),
    node('helper', 'to'),
    node('catch', 'catch', { wires: [['caught']] }),
    node('helper', 'caught'),
  ];

  it('take effect at the next scan, and no pulse shorter than a scan is lost', async () => {
    const deployed = (await deploy(flow)).scan();
    for (const payload of [true, false, 'on', 0, 'pulse']) await deployed.send('count', { payload });
    deployed.expect({ count: 0 }).scan().expect({ count: 1 }).scan(5).expect({ count: 3 });
  });

  it('go out on each change, and to ordinary nodes only', async () => {
    const deployed = (await deploy(flow)).scan(3);
    await deployed.send('count', { topic: 'up', payload: 'pulse' });
    await deployed.scan(5).turns();
    assert.deepEqual(
      deployed.received,
      [0, 1].map((payload) => ({ to: 'to', topic: 'count', payload })),
    );
  });

  it('override a constant, also across a deploy, until the constant is edited', async () => {
    const withPreset = (value) =>
      flow.map((each) => (each.id === 'count' ? { ...each, pins: { ...each.pins, preset: constant(value) } } : each));
    const deployed = await deploy(withPreset(5));
    await deployed.send('count', { topic: 'preset', payload: 0 });
    (await deployed.scan().redeploy(withPreset(5))).scan().expect({ reached: true });
    (await deployed.redeploy(withPreset(6))).scan().expect({ reached: false });
  });

  for (const [id, msg, error] of [
    ['count', { payload: 1734 }, /Pin "up": got 1734; give true or false/],
    ['count', { payload: { run: () => {} } }, /got an object/],
    ['count', { topic: 'preset', payload: NaN }, /give a number/],
    ['count', { topic: 'load', payload: true }, /Pin "load" takes no messages/],
    ['next', { topic: 'constructor', payload: true }, /Topic "constructor" names no pin or command/],
  ]) {
    it(`reach a Catch node when bad: ${error.source}`, async () => {
      const deployed = await deploy(flow);
      await deployed.send(id, msg);
      assert.match(deployed.received.find(({ to }) => to === 'caught').error.message, error);
      deployed.scan().expect({ count: 0 });
    });
  }

  it('operate a signal without owning it', async () => {
    const actions = ['set', 'pulse', 'toggle'].map((action) => block('operate', action, { signal: 'a', action }));
    const deployed = await deploy(actions);
    const after = async (id, payload) => {
      await deployed.send(id, { topic: 'any', payload });
      return [deployed.scan().get('a'), deployed.scan().get('a')];
    };
    assert.deepEqual(
      [await after('pulse', 'x'), await after('toggle'), await after('set', 'off')],
      [
        [true, false],
        [true, true],
        [false, false],
      ],
    );
  });

  it('are thinned to the latest value when over 10,000 wait', async () => {
    const deployed = await deploy([
      block('timer', 'timer', {}, { in: constant(true), preset: constant(999) }, { wires: [[], ['to']] }),
      node('helper', 'to'),
    ]);
    deployed.scan(20_001);
    assert.deepEqual([deployed.received.length, deployed.received.at(-1).payload], [10_001, 200]);
    assert.match(deployed.logged().join(), /only the latest values were sent/);
  });
});
