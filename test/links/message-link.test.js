const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { block, cell, constant, node, signal } = require('../support/flow');
const { declared } = require('../support/live');

const rows = (sent, received) => [
  { signal: 'valve', direction: sent },
  { signal: 'level', direction: received, type: 'number' },
];

/** Two cells, with the test as the broker between them. */
async function twoEnds() {
  const end = (name, signals, initial) => [
    cell({ name, signals: declared(initial) }, name),
    block(
      'message-link',
      `${name}Link`,
      { signals },
      {},
      { cell: name, wires: [[`from ${name}`]], writes: { ok: 'ok' } },
    ),
    node('helper', `from ${name}`),
  ];
  const deployed = await deploy([
    ...end('control', rows('send', 'receive'), { valve: false }),
    ...end('plant', rows('receive', 'send'), { level: 1.5 }),
    block('counter', 'strokes', {}, { up: signal('valve') }, { cell: 'plant', writes: { count: 'strokes' } }),
  ]);
  deployed.deliver = async () => {
    for (const { to, payload } of deployed.received.splice(0))
      await deployed.send(to === 'from plant' ? 'controlLink' : 'plantLink', { payload });
  };
  deployed.exchange = async (scans) => {
    for (let scan = 0; scan < scans; scan++) {
      await deployed.scanAll().turns();
      await deployed.deliver();
    }
  };
  await deployed.exchange(30);
  return deployed;
}

const isGood = (deployed, name) => deployed.engine.signals.get(name).slot.good;

describe('the MQTT link', () => {
  it('holds the logic back until the other end is heard, or its timeout is over', async () => {
    const flow = [
      block('message-link', 'link', { signals: rows('send', 'receive') }),
      block('gate', 'gate', {}, { in1: constant(true) }, { writes: { out: 'valve' } }),
    ];
    const heard = (await deploy(flow)).scan(50).expect({ valve: false });
    await heard.send('link', { payload: { values: { level: 1 } } });
    heard.scan().expect({ valve: true });
    const silent = (await deploy(flow)).scan(100).expect({ valve: false }).scan(2).expect({ valve: true }).run(5);
    assert.match(silent.alarms().active[0].text, /the other end is offline/);
  });

  it('sends no value from before a long stall, and takes none, until it has heard the other end again', async () => {
    const deployed = await twoEnds();
    await deployed.in('control').set({ valve: true }).exchange(2);
    await deployed.in('plant').scan(30).turns();
    const [stale] = deployed.received.splice(0);
    deployed.scan(300).expect({ valve: false });
    deployed.in('control').service.keeper.skipped(330, 3300);
    await deployed.send('controlLink', { payload: stale.payload });
    await deployed.scan(5).turns();
    const sent = deployed.received.filter(({ to }) => to === 'from control');
    assert.deepEqual(
      sent.map(({ payload }) => JSON.parse(payload).values),
      [{ valve: null }],
    );
    assert.equal(isGood(deployed, 'level'), false);
    await deployed.exchange(60);
    deployed.in('plant').expect({ valve: true });
  });

  it('carries signals both ways, a pulse of one scan too, and is quiet in between', async () => {
    const deployed = await twoEnds();
    deployed.in('control').expect({ level: 1.5, ok: true }).set({ valve: 'pulse' });
    await deployed.scanAll(3).turns();
    await deployed.exchange(4);
    deployed.in('plant').expect({ strokes: 1, valve: false });
    await deployed.scanAll(100).turns();
    assert.equal(deployed.received.filter(({ to }) => to === 'from plant').length, 4);
  });

  it('turns bad on the last will at once, and after silence at its timeout', async () => {
    const deployed = (await twoEnds()).in('control');
    await deployed.send('controlLink', { payload: 'offline' });
    assert.equal(isGood(deployed.scanAll().expect({ level: 0, ok: false }), 'level'), false);
    assert.equal(deployed.status('controlLink').fill, 'red');
    await deployed.exchange(30);
    deployed.in('plant').set({ level: 2 });
    await deployed.exchange(1);
    assert.equal(isGood(deployed.in('control').scanAll(100).expect({ level: 2 }), 'level'), true);
    assert.equal(isGood(deployed.scanAll(), 'level'), false);
  });

  it('ignores a backlog that arrives late, and then takes the present values', async () => {
    const deployed = await twoEnds();
    for (let stroke = 0; stroke < 5; stroke++) deployed.in('control').set({ valve: 'pulse' }).scanAll(10);
    await deployed.in('control').set({ valve: true }).scanAll(150).turns();
    for (const { payload } of deployed.received.splice(0).filter(({ to }) => to === 'from control')) {
      await deployed.send('plantLink', { payload });
      deployed.in('plant').scan().expect({ strokes: 0 });
    }
    await deployed.exchange(60);
    deployed.in('plant').expect({ valve: true, strokes: 0, ok: true });
  });

  it('ignores a retained message, and says so once', async () => {
    const deployed = await deploy([
      block('message-link', 'link', { signals: [{ signal: 'a', direction: 'receive' }] }),
    ]);
    for (const retain of [true, true, false]) {
      await deployed.send('link', { payload: { values: { a: true } }, retain });
      deployed.scan(2).expect({ a: !retain });
    }
    assert.equal(deployed.logged('link').filter((text) => /A retained message was ignored/.test(text)).length, 1);
  });

  it('takes text, objects and buffers from other senders, and refuses a bad message whole', async () => {
    const signals = [
      { signal: 'a', direction: 'receive' },
      { signal: 'n', direction: 'receive', type: 'number' },
    ];
    const deployed = await deploy([block('message-link', 'link', { signals })]);
    for (const [n, wrap] of [JSON.stringify, (json) => json, (json) => Buffer.from(JSON.stringify(json))].entries()) {
      await deployed.send('link', { payload: wrap({ values: { a: true, n } }) });
      deployed.scan().expect({ a: true, n });
    }
    for (const [payload, error] of [
      ['{', /or JSON of up to 2 MB/],
      [{ values: { a: false, n: 'many' } }, /Signal .+n.+: got .+many/],
      [{ format: 2, values: { a: false } }, /format 2. Update Taktline/],
    ]) {
      await deployed.send('link', { payload });
      assert.match(deployed.logged('link').at(-1), error);
      deployed.scan().expect({ a: true, n: 2 });
    }
    await deployed.send('link', { payload: { values: { a: true, n: null } } });
    assert.deepEqual([isGood(deployed.scan(), 'a'), isGood(deployed, 'n')], [true, false]);
  });
});
