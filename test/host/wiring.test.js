const assert = require('node:assert/strict');
const fc = require('fast-check');
const { traceWires } = require('../../dist/nodes/host/flow/wiring');
const { deploy, helper } = require('../support/deploy');
const { block, node, signal, sink, source, tab, wire } = require('../support/flow');
const { afterTest } = require('../support/hooks');

const subflow = (id, into, outOf) => ({
  id,
  type: 'subflow',
  name: id,
  in: [{ wires: into.map((to) => ({ id: to })) }],
  out: [{ wires: outOf.map((from) => ({ id: from, port: 0 })) }],
});
const instance = (of, id, to, more) => node(`subflow:${of}`, id, { wires: [to], ...more });
const not = (id, to, more) => block('gate', id, { operation: 'NOT' }, {}, { wires: [to], ...more });

describe('wires between blocks', () => {
  it('act within one scan through junctions, link nodes, tabs and nested subflows', async () => {
    const cell = await deploy([
      tab,
      { id: 'other', type: 'tab' },
      sink('end', 'b', { z: 'other' }),
      instance('outer', 'use', ['end'], { z: 'other' }),
      node('link in', 'linkIn', { z: 'other', wires: [['use']] }),
      node('link out', 'linkOut', { mode: 'link', links: ['linkIn'] }),
      node('junction', 'joint', { wires: [['linkOut']] }),
      not('first', ['joint']),
      source('start', 'a', ['first']),
      subflow('outer', ['nested'], ['nested']),
      instance('inner', 'nested', [], { z: 'outer' }),
      subflow('inner', ['second'], ['second']),
      not('second', [], { z: 'inner' }),
    ]);
    cell.scan().expect({ b: false }).set({ a: true }).scan().expect({ b: true });
  });

  it('end where Node-RED itself delivers messages, for any maze of relays', async () => {
    const onwards = (ids) => fc.subarray(ids);
    const maze = fc.record({
      from: onwards(['j', 'out', 'use1', 'use2', 'h1']),
      j: onwards(['out', 'use1', 'h1', 'h2']),
      in: onwards(['use1', 'use2', 'h2']),
      use1: onwards(['use2', 'h1', 'h3']),
      use2: onwards(['h2', 'h3']),
      inside: onwards(['innerJoint']),
      exits: onwards(['innerJoint', 'sub']),
    });
    const property = fc.asyncProperty(maze, async (to) => {
      const flow = [
        node('helper', 'from', { wires: [to.from] }),
        node('junction', 'j', { wires: [to.j] }),
        node('link out', 'out', { links: ['in'] }),
        node('link in', 'in', { wires: [to.in] }),
        instance('sub', 'use1', to.use1),
        instance('sub', 'use2', to.use2),
        subflow('sub', to.inside, to.exits),
        node('junction', 'innerJoint', { z: 'sub', wires: [[]] }),
        ...['h1', 'h2', 'h3'].map((id) => node('helper', id)),
      ];
      const running = await deploy(flow);
      helper.getNode('from').send({ payload: 1 });
      for (let hops = 0; hops < 3; hops++) await running.turns();
      const traced = traceWires(flow)
        .get('from')
        .targets[0].map(({ id }) => id);
      assert.deepEqual(traced.sort(), [...new Set(running.received.map((msg) => msg.to))].sort());
    });
    await fc.assert(property, { numRuns: 60 });
  });

  it('give a joining block both paths at once, with no glitch', async () => {
    const cell = await deploy([
      source('start', 'a', ['n1', 'join']),
      not('n1', ['n2']),
      not('n2', ['join']),
      block('gate', 'join', { operation: 'XOR' }, {}, { wires: [['watch']] }),
      node('helper', 'watch'),
    ]);
    assert.deepEqual(cell.scan().pulse('a').scan().received, [{ to: 'watch', topic: 'out', payload: false }]);
  });

  it('carry the previous scan round a loop', async () => {
    const cell = await deploy([not('blink', ['blink'], { writes: { out: 'lamp' } })]);
    assert.deepEqual(
      [1, 2, 3, 4].map(() => cell.scan().get('lamp')),
      [true, false, true, false],
    );
  });

  it('bind by key among the arriving wires, so a copy with new ids and the same keys works', async () => {
    const group = (n) => [
      source(`stop${n}`, `stop${n}`, [`latch${n}`], { key: 'stop' }),
      source(`start${n}`, `start${n}`, [`latch${n}`], { key: 'start' }),
      block(
        'latch',
        `latch${n}`,
        {},
        { set: wire('start', 'value'), reset: wire('stop', 'value') },
        { writes: { out: `run${n}` } },
      ),
    ];
    (await deploy([...group(1), ...group(2)]))
      .pulse('start2')
      .expect({ run1: false, run2: true })
      .pulse('stop2')
      .expect({ run2: false });
  });

  describe('in a subflow used twice', () => {
    const counting = [
      subflow('sub', ['count'], ['count']),
      block(
        'counter',
        'count',
        {},
        { up: wire('a', 'value'), reset: signal('${STATION}.reset') },
        { z: 'sub', wires: [[], [], []], writes: { count: '${STATION}.count' } },
      ),
    ];
    const station = (value) => ({ env: [{ name: 'STATION', type: 'str', value }] });

    it('keep a state each, and name signals by their variables', async () => {
      const cell = await deploy([
        ...counting,
        source('a', 'a', ['one']),
        source('b', 'b', ['two']),
        instance('sub', 'one', [], station('left')),
        instance('sub', 'two', [], station('right')),
      ]);
      cell.pulse('a').pulse('b').pulse('b').expect({ 'left.count': 1, 'right.count': 2 });
      cell.pulse('right.reset').expect({ 'left.count': 1, 'right.count': 0 });
    });

    it('show an unset variable as an error on the instance', async () => {
      const statuses = [];
      const listener = ({ id, status }) => id === 'one' && status && statuses.push(status);
      helper._events.on('node-status', listener);
      afterTest(() => helper._events.off('node-status', listener));
      const cell = await deploy([...counting, source('a', 'a', ['one']), instance('sub', 'one', [])]);
      assert.match(cell.logged('one-count')[0], /variable \$\{STATION\} is not set/);
      assert.deepEqual(statuses.at(-1), { fill: 'red', shape: 'ring', text: 'CTU: bad binding' });
    });

    it('tell the instances apart by name where both feed one block', async () => {
      const via = (name) => ({ ...wire('inner'), via: name });
      const cell = await deploy([
        subflow('sub', ['inner'], ['inner']),
        block('gate', 'inner', {}, {}, { z: 'sub', wires: [[]] }),
        source('a', 'a', ['one']),
        source('b', 'b', ['two']),
        instance('sub', 'one', ['latch'], { name: 'off' }),
        instance('sub', 'two', ['latch'], { name: 'on' }),
        block('latch', 'latch', {}, { set: via('on'), reset: via('off') }, { writes: { out: 'q' } }),
      ]);
      cell.pulse('b').expect({ q: true }).pulse('a').expect({ q: false });
    });
  });
});
