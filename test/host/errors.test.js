const assert = require('node:assert/strict');
const { catalog } = require('../../dist/nodes/host/catalog');
const { deploy } = require('../support/deploy');
const { block, cell, constant, message, node, signal, sink, source, wire } = require('../support/flow');
const { afterTest } = require('../support/hooks');

const on = { in1: constant(true) };
const volts = block('signal-in', 'volts', { signal: 'v', valueType: 'number' }, {}, { wires: [['bad']] });

describe('an error shows on the node', () => {
  for (const [summary, text, flow] of [
    [
      'two writers',
      /Signal "lamp" is also written by "other"/,
      ['bad', 'other'].map((id) => block('gate', id, {}, on, { name: id, writes: { out: 'lamp' } })),
    ],
    [
      'two writers',
      /Signal "lamp" is also written/,
      [
        cell({ signals: [{ name: 'lamp', address: 'Q0.1' }] }),
        block('gate', 'a', {}, on, { writes: { out: 'lamp' } }),
        block('gate', 'bad', {}, on, { writes: { out: '%q0.1' } }),
      ],
    ],
    ['type mismatch', /carries number, but pin "in" takes bool/, [volts, block('edge', 'bad')]],
    [
      'type mismatch',
      /Pin "in" is bool, but its wire carries number/,
      [volts, block('edge', 'bad', {}, { in: wire('volts', 'value') })],
    ],
    [
      'type mismatch',
      /signal "v" is number/,
      [cell({ signals: [{ name: 'v', type: 'number' }] }), block('edge', 'bad', {}, { in: signal('v') })],
    ],
    ['unbound pin: in', /Pin "in" is not bound. Draw a wire/, [block('timer', 'bad')]],
    ['unbound pin: in1', /Pin "in1" is not bound/, [block('gate', 'bad')]],
    ['unbound pin: in', /has lost its wire/, [block('timer', 'bad', {}, { in: message })]],
    [
      'unbound pin: in2',
      /has lost its wire/,
      [source('door', 'door', ['bad'], { d: true }), block('gate', 'bad', {}, { ...on, in2: wire('door', 'value') })],
    ],
    [
      'ambiguous wires',
      /not clear which pins take the wires/,
      [source('a', 'a', ['bad']), source('b', 'b', ['bad']), block('latch', 'bad')],
    ],
    [
      'wire without a pin',
      /feeds no pin/,
      [source('a', 'a', ['bad']), block('timer', 'bad', {}, { in: constant(true) })],
    ],
    [
      'bad setting',
      /Input from: got "ten"; give a number/,
      [block('scale', 'bad', { inLow: 'ten' }, { in: constant(1) })],
    ],
    ['bad setting', /The input range is empty/, [block('scale', 'bad', { inLow: 10 }, { in: constant(1) })]],
    [
      'bad binding',
      /Pin "preset": got "soon"/,
      [block('timer', 'bad', {}, { in: constant(true), preset: constant('soon') })],
    ],
    ['unknown pin', /Did you mean "preset"/, [block('timer', 'bad', {}, { in: constant(true), prest: constant(1) })]],
    ['newer version', /update Taktline/, [block('gate', 'bad', {}, on, { version: 2 })]],
    ['cell is missing', /Its cell was deleted/, [block('gate', 'bad', {}, on, { cell: 'gone' })]],
    [
      'error in its cell',
      /Scan period: 0 is not allowed/,
      [cell({ name: 'c', periodMs: 0 }), block('gate', 'bad', {}, on, { cell: 'cell' })],
    ],
    [
      'error in its cell',
      /row 1: "X1" is no address/,
      [cell({ name: 'c', signals: [{ name: 'a', address: 'X1' }] }), block('gate', 'bad', {}, on, { cell: 'cell' })],
    ],
    ['error in its cell', /Scan period: 0 is not allowed/, [cell({ periodMs: 0 }), block('gate', 'bad', {}, on)]],
    [
      'wire between cells',
      /from cell "other"/,
      [cell({ name: 'other' }), source('a', 'a', ['bad'], { cell: 'cell' }), block('edge', 'bad')],
    ],
    ['name in use', /Another part is named "belt"/, [block('belt', 'a', {}, {}, { x: 0 }), block('belt', 'bad')]],
    ['no lift', /A drill needs a lift/, [block('tool', 'bad', { kind: 'drill' })]],
  ]) {
    it(`${summary}: ${text.source}`, async () => {
      const deployed = await deploy(flow);
      assert.deepEqual(deployed.status('bad'), { fill: 'red', shape: 'ring', text: summary });
      assert.match(deployed.logged('bad').join(), text);
    });
  }

  it('stops what is wired behind it, so that an inverted input moves nothing, and lets the rest run', async () => {
    const flow = (settings) => [
      block('timer', 'bad', settings, { in: constant(false) }, { wires: [['invert']] }),
      block('gate', 'invert', { operation: 'NOT' }, {}, { wires: [['motor']] }),
      sink('motor', 'motor'),
      block('gate', 'apart', {}, on, { writes: { out: 'lamp' } }),
    ];
    const deployed = (await deploy(flow({ mode: '?' }))).scan(3).expect({ motor: false, lamp: true });
    assert.deepEqual(deployed.status('motor'), { fill: 'yellow', shape: 'ring', text: 'waits for a block' });
    await deployed.redeploy(flow({}), 'nodes');
    assert.equal(deployed.scan().expect({ motor: true }).status('motor').text, 'true');
  });

  it('warns of a signal that nothing writes', async () => {
    const deployed = await deploy([
      source('typo', 'lmap', []),
      source('ok', 'start', []),
      block('operate', 'button', { signal: 'start' }),
    ]);
    assert.deepEqual(
      [deployed.status('typo').text, deployed.scan().status('ok').text],
      ['signal has no writer', 'false'],
    );
  });

  it('takes out a block that throws, and scans on', async () => {
    const edge = catalog.get('takt-edge');
    const { create } = edge;
    afterTest(() => (edge.create = create));
    edge.create = () => ({ step: () => assert.fail('a bug') });
    const deployed = await deploy([
      block('edge', 'bad', {}, { in: constant(true) }),
      block('gate', 'apart', {}, on, { writes: { out: 'lamp' } }),
      node('helper', 'h'),
    ]);
    assert.deepEqual(deployed.scan(2).expect({ lamp: true }).errors(), { bad: 'internal error' });
  });
});
