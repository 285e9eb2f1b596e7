const assert = require('node:assert/strict');
const fc = require('fast-check');
const { catalog } = require('../../dist/nodes/host/catalog');
const { deploy, deployBlock } = require('../support/deploy');
const { block, cell, constant, node, signal, sink, source, wire } = require('../support/flow');

const BAD = 'bad';

/** Sets signals, where BAD stands for a source that has gone silent. */
function feed(deployed, values) {
  for (const [name, value] of Object.entries(values)) {
    if (value === BAD) deployed.engine.lapse(name);
    else deployed.set({ [name]: value });
  }
  return deployed;
}

function read(deployed, name) {
  const { value, quality } = deployed.engine.signals.get(name).read();
  return quality === 'good' ? value : BAD;
}

/** A timing table, a column per scan. In a text, `?` is a bad value. */
async function expectQuality(type, settings, inputs, outputs, pins = {}) {
  const valuesOf = (row) =>
    typeof row === 'string' ? [...row].map((digit) => (digit === '?' ? BAD : digit === '1')) : row;
  const deployed = await deployBlock(type, settings, Object.keys(inputs), pins);
  const seen = Object.fromEntries(Object.keys(outputs).map((name) => [name, []]));
  for (const scan of valuesOf(Object.values(inputs)[0]).keys()) {
    for (const [name, row] of Object.entries(inputs)) feed(deployed, { [name]: valuesOf(row)[scan] });
    deployed.scan();
    for (const name of Object.keys(outputs)) seen[name].push(read(deployed, `out.${name}`));
  }
  for (const [name, row] of Object.entries(outputs)) assert.deepEqual(seen[name], valuesOf(row), name);
}

describe('a bad value', () => {
  // Kleene's three-valued logic.
  for (const [operation, out] of Object.entries({
    AND: '00001?0??',
    OR: '01?111?1?',
    XOR: '01?10????',
    NAND: '11110?1??',
    NOR: '10?000?0?',
  })) {
    it(`makes ${operation} bad, unless a good input decides it`, () =>
      expectQuality('gate', { operation }, { in1: '000111???', in2: '01?01?01?' }, { out }));
  }

  it('is not true when it is inverted, whatever stop state its signal has', async () => {
    const listed = ['off', 'on', 'hold'].map((onStop) => ({ name: onStop, onStop }));
    const readers = listed.flatMap(({ name }) =>
      [false, true].map((invert) =>
        block(
          'latch',
          `${name}${invert}`,
          {},
          { set: signal(name, invert), reset: signal('reset') },
          { writes: { out: `q.${name}${invert}` } },
        ),
      ),
    );
    const deployed = await deploy([cell({ signals: listed }), ...readers]);
    feed(deployed, { hold: true, reset: true }).scan();
    feed(deployed, { off: BAD, on: BAD, hold: BAD, reset: false }).scan(3);
    assert.deepEqual(new Set(deployed.engine.running.map(({ memory }) => memory.state.on)), new Set([false]));
  });

  it('sets no latch, and as its reset drops one out until the next set', () =>
    expectQuality('latch', {}, { set: '?0100?0000?', reset: '0000000?011' }, { out: '?011111?000' }));

  it('counts nothing, clears nothing, and is no edge when it ends', () =>
    expectQuality(
      'counter',
      {},
      { up: '1?10?101010', reset: '0000000??00' },
      { count: [1, BAD, 1, 1, BAD, 1, 1, BAD, BAD, 3, 3] },
    ));

  for (const mode of ['rising', 'falling', 'any']) {
    it(`gives no ${mode} edge, before or after`, () =>
      expectQuality('edge', { mode }, { in: '0?1?0' }, { out: '0?0?0' }));
  }

  it('starts an on-delay again, fires no pulse, and is not added up', async () => {
    const preset = { preset: constant(0.02) };
    await expectQuality('timer', { mode: 'TON' }, { in: '11?111' }, { out: '00?001' }, preset);
    await expectQuality('timer', { mode: 'TP' }, { in: '0?1101' }, { out: '0?0001' }, preset);
    await expectQuality(
      'timer',
      { mode: 'TONR' },
      { in: '1????01' },
      { elapsed: [0, BAD, BAD, BAD, BAD, 0.01, 0.01] },
      preset,
    );
  });

  it('is not integrated by a PID, whose manual mode still works', async () => {
    const pins = { setpoint: constant(10), integralTime: constant(0.01), manualValue: constant(7) };
    await expectQuality(
      'pid',
      {},
      { actual: [9, BAD, BAD, BAD, 9, BAD], manual: '000001' },
      { out: [2, BAD, BAD, BAD, 3, 7] },
      pins,
    );
  });

  it('matters to a select only while it is chosen', () =>
    expectQuality('select', {}, { choice: '01?', in0: [1, 1, 1], in1: [BAD, BAD, 2] }, { out: [1, BAD, BAD] }));

  it('neither raises an alarm nor ends one', () =>
    expectQuality('alarm', { text: 'Low', latching: false }, { condition: '0?1?0' }, { active: '0?110' }));

  describe('in a sequence', () => {
    const settings = {
      steps: [
        { name: 'Wait' },
        { name: 'Fill', outputs: 'valve', timeoutS: 0.03, onTimeout: 'Late' },
        { name: 'Late' },
      ].map((step) => ({ outputs: '', timeoutS: 0, onTimeout: '', ...step })),
      transitions: [
        { from: 'Wait', when: 'start and not full', to: 'Fill' },
        { from: 'Fill', when: 'full', to: 'Wait' },
        { from: 'Fill', when: 'stop', to: 'Wait' },
      ],
    };
    const steps = (letters) => [...letters].map((letter) => ({ W: 'Wait', F: 'Fill', L: 'Late' })[letter]);

    it('fires no transition and no timeout, and switches the outputs of an undecided step off', () =>
      expectQuality(
        'sequence',
        settings,
        { start: '011000000', full: '??0?????0', stop: '000000000' },
        { valve: '0?1?????1', step: steps('WWFFFFFFF') },
      ));

    it('leaves Stop working', () =>
      expectQuality('sequence', settings, { start: '1000', full: '0??0', stop: '0010' }, { valve: '1?00' }));

    it('halts it as `run` or `reset`, and it does not carry on by itself', async () => {
      const quiet = { full: constant(false), stop: constant(false) };
      await expectQuality('sequence', settings, { start: '10000', run: '1??11' }, { valve: '1??00' }, quiet);
      await expectQuality('sequence', settings, { start: '10000', run: '1??01' }, { valve: '1??11' }, quiet);
      await expectQuality('sequence', settings, { start: '1000', reset: '0?00' }, { valve: '1?00' }, quiet);
    });
  });

  it('starts no command of an axis, and stops one', async () => {
    const axis = wire('axis', 'axis');
    const command = (type, pins) =>
      block(
        type,
        type,
        {},
        { axis, ...pins },
        { writes: type === 'axis-move' ? { error: 'failed', busy: 'moving' } : {} },
      );
    const deployed = await deploy([
      block('drive', 'drive'),
      block('axis', 'axis', {}, {}, { wires: [['axis-power', 'axis-move', 'axis-stop']] }),
      command('axis-power', { enable: constant(true) }),
      {
        ...command('axis-move', { execute: signal('go'), position: signal('distance'), velocity: constant(10) }),
        settings: { mode: 'relative' },
      },
      command('axis-stop', { execute: signal('stop') }),
    ]);
    assert.deepEqual(deployed.run(0.5).errors(), {});
    feed(deployed, { distance: BAD, go: true }).scan(3).expect({ failed: true, moving: false });
    feed(deployed, { distance: 90, go: false }).scan().set({ go: true }).scan(5).expect({ moving: true });
    feed(deployed, { stop: BAD }).run(3).expect({ moving: false, 'axis1.state': 'stopping' });
    assert.ok(deployed.get('axis1.position') < 5);
  });

  it('can be asked for, and replaced by a substitute for one signal', async () => {
    const asker = source('ask', 'level', [], { writes: { good: 'isGood' } });
    Object.assign(asker.settings, { valueType: 'number', quality: true });
    const flow = (substitute) => [
      cell({ signals: [{ name: 'level', type: 'number', substitute }] }),
      asker,
      block('compare', 'low', { operation: 'LT' }, { a: signal('level'), b: constant(1) }, { writes: { out: 'low' } }),
    ];
    const deployed = feed(await deploy(flow('')), { level: BAD }).scan();
    assert.deepEqual([read(deployed, 'low'), read(deployed, 'isGood')], [BAD, false]);
    assert.equal(deployed.status('low').text, 'bad input: a');
    (await deployed.redeploy(flow('0.5'))).scan();
    assert.deepEqual([read(deployed, 'level'), read(deployed, 'low'), read(deployed, 'isGood')], [0.5, true, false]);
    feed(deployed, { level: 2 }).scan().expect({ low: false, isGood: true });
  });

  it('reaches an ordinary node as the stop state, marked as bad', async () => {
    const deployed = await deploy([
      block('gate', 'not', { operation: 'NOT' }, { in1: signal('door') }, { wires: [['relay']] }),
      node('helper', 'relay'),
    ]);
    await feed(deployed.scan(), { door: BAD }).scan(3).turns();
    assert.deepEqual(deployed.received, [
      { to: 'relay', topic: 'out', payload: true },
      { to: 'relay', topic: 'out', payload: false, quality: 'bad' },
    ]);
  });

  it('leaves a retained signal its last good value', async () => {
    const deployed = await deploy([
      cell({ signals: [{ name: 'total', type: 'number', retain: true }] }),
      block('arithmetic', 'add', {}, { a: signal('x'), b: constant(1) }, { writes: { out: 'total' } }),
    ]);
    feed(feed(deployed, { x: 41 }).scan(), { x: BAD }).scan(2);
    assert.deepEqual([read(deployed, 'total'), deployed.engine.retained().signals], [BAD, { total: 42 }]);
  });

  it('needs no line in a block that does not care', () => {
    const plain = ['compare', 'scale', 'arithmetic', 'signal-out'].map((type) => catalog.get(`takt-${type}`));
    for (const { create } of plain) assert.doesNotMatch(String(create), /good|needs/);
  });

  it('is what a block leaves when it throws, and the blocks after it keep their scan', async () => {
    const deployed = await deploy([
      block('gate', 'broken', {}, { in1: constant(true) }, { x: 0, writes: { out: 'first' } }),
      block('counter', 'count', {}, { up: signal('part') }, { x: 200, writes: { count: 'parts' } }),
    ]);
    deployed.scan();
    Object.defineProperty(deployed.engine.find('broken').inputSlots.in1, 'value', { get: () => assert.fail('bug') });
    deployed.pulse('part').expect({ parts: 1 });
    assert.deepEqual([read(deployed, 'first'), deployed.errors()], [BAD, { broken: 'internal error' }]);
  });
});

describe('a press before the first scan', () => {
  const axis = wire('axis', 'axis');
  const stopBy = (execute) => [
    block('drive', 'drive'),
    block('axis', 'axis', {}, {}, { wires: [['axis-power', 'axis-stop']] }),
    block('axis-power', 'axis-power', {}, { axis, enable: constant(true) }),
    block('axis-stop', 'axis-stop', {}, { axis, execute }),
  ];
  const gate = (more) => block('gate', 'gate', {}, { in1: signal('press') }, more);
  const ways = {
    directly: stopBy(signal('press')),
    'over a wire': [gate({ wires: [['axis-stop']] }), ...stopBy(wire('gate'))],
    'over another signal': [gate({ writes: { out: 'passed' } }), ...stopBy(signal('passed'))],
  };
  for (const [way, flow] of Object.entries(ways)) {
    it(`starts a command ${way}`, async () => {
      const deployed = await deploy(flow);
      deployed.set({ press: true }).run(0.5).expect({ 'axis1.state': 'stopping' });
    });
  }
});

describe('a loop that a bad value has entered', () => {
  for (const by of ['signal', 'wire']) {
    const back = (name, key) => (by === 'signal' ? signal(name) : wire(key));

    it(`by ${by}: a self-holding circuit drops out, turns good again, and waits for Start`, async () => {
      const deployed = await deploy([
        block(
          'gate',
          'hold',
          { operation: 'OR' },
          { in1: signal('start'), in2: back('run', 'and') },
          { x: 0, wires: [['and']] },
        ),
        block(
          'gate',
          'and',
          {},
          { in1: wire('hold'), in2: signal('stop', true) },
          { writes: { out: 'run' }, wires: [by === 'wire' ? ['hold'] : []] },
        ),
      ]);
      assert.equal(read(deployed.pulse('start').scan(), 'run'), true);
      assert.equal(read(feed(deployed, { stop: BAD }).scan(50), 'run'), BAD);
      feed(deployed, { stop: false });
      for (let scan = 0; scan < 5; scan++) deployed.scan().expect({ run: false });
      assert.equal(read(deployed, 'run'), false);
      assert.equal(read(deployed.pulse('start').scan(), 'run'), true);
    });

    it(`by ${by}: a sum goes on from where it was`, async () => {
      const wires = [by === 'wire' ? ['add'] : []];
      const deployed = await deploy([
        block(
          'arithmetic',
          'add',
          {},
          { a: back('total', 'add'), b: signal('flow') },
          { writes: { out: 'total' }, wires },
        ),
      ]);
      assert.equal(read(feed(deployed, { flow: 2 }).scan(5), 'total'), 10);
      assert.equal(read(feed(deployed, { flow: BAD }).scan(20), 'total'), BAD);
      assert.equal(read(feed(deployed, { flow: 0 }).scan(5), 'total'), 10);
    });
  }

  it('stays bad exactly as long as its cause, in any network of signals', async () => {
    const count = 6;
    const names = ['x', ...Array.from({ length: count }, (_, index) => `s${index}`)];
    const network = fc.array(fc.uniqueArray(fc.constantFrom(...names), { minLength: 1, maxLength: 3 }), {
      minLength: count,
      maxLength: count,
    });
    const property = fc.asyncProperty(network, fc.integer({ min: 1, max: 30 }), async (gates, badScans) => {
      // No input decides an XOR, so all that can be reached from x depends on it.
      const reached = new Set(['x']);
      for (const name of reached) gates.forEach((read, index) => read.includes(name) && reached.add(`s${index}`));
      const deployed = await deploy([
        source('keep', 'x', ['y']),
        sink('y', 'y'),
        ...gates.map((read, index) => {
          const pins = Object.fromEntries(read.map((name, pin) => [`in${pin + 1}`, signal(name)]));
          return block('gate', `g${index}`, { operation: 'XOR' }, pins, { writes: { out: `s${index}` } });
        }),
      ]);
      const bad = () => new Set(names.filter((name) => read(deployed, name) === BAD));
      feed(deployed.scan(), { x: BAD });
      for (let scan = 1; scan <= badScans; scan++)
        if (deployed.scan() && scan >= count) assert.deepEqual(bad(), reached);
      feed(deployed, { x: false }).scan(count * count);
      assert.deepEqual(bad(), new Set());
    });
    await fc.assert(property, { numRuns: 60 });
  });
});
