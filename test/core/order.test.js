const assert = require('node:assert/strict');
const fc = require('fast-check');
const { scanOrder } = require('../../dist/nodes/core/order');

const spec = (id, x, sources) => ({
  id: String(id),
  position: [x, 0],
  inputs: Object.fromEntries(sources.map((from) => [`in${from}`, { from: 'wire', block: String(from) }])),
});
const ids = (specs) => scanOrder(specs).map(({ id }) => id);

const graphs = fc
  .array(fc.record({ x: fc.nat(5), sources: fc.uniqueArray(fc.nat(11), { maxLength: 3 }) }), {
    minLength: 12,
    maxLength: 12,
  })
  .map((nodes) => nodes.map(({ x, sources }, id) => spec(id, x, sources)));

function dependsOn(specs, from, on) {
  const reached = new Set([from]);
  for (const id of reached) for (const { block } of Object.values(specs[id].inputs)) reached.add(block);
  return reached.has(on);
}

describe('scan order', () => {
  it('runs every block once, and after its sources unless the wire closes a loop', () => {
    fc.assert(
      fc.property(graphs, (specs) => {
        const order = ids(specs);
        assert.deepEqual(order.toSorted(), specs.map(({ id }) => id).sort());
        for (const { id, inputs } of specs) {
          for (const { block } of Object.values(inputs)) {
            assert.ok(order.indexOf(block) < order.indexOf(id) || dependsOn(specs, block, id));
          }
        }
      }),
    );
  });

  it('does not depend on the order of the flow file', () => {
    fc.assert(fc.property(graphs, (specs) => assert.deepEqual(ids(specs.toReversed()), ids(specs))));
  });

  it('begins a loop at its leftmost block, wherever it is tapped', () => {
    const loop = [spec('c', 200, ['b']), spec('tap', 0, ['b']), spec('b', 300, ['a']), spec('a', 100, ['c'])];
    assert.deepEqual(ids(loop), ['a', 'b', 'c', 'tap']);
  });

  it('copes with a chain of 20,000 blocks', () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => spec(n, -n, n === 0 ? [] : [n - 1]));
    assert.deepEqual(
      ids(chain),
      chain.map(({ id }) => id),
    );
  });
});
