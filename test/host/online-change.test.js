const assert = require('node:assert/strict');
const { Trace } = require('../../dist/nodes/core/trace');
const { deploy, helper } = require('../support/deploy');
const { block, constant, lineFlow, node, withoutPages } = require('../support/flow');

const timer = (presetS, more) =>
  block('timer', 'timer', {}, { in: constant(true), preset: constant(presetS) }, { writes: { out: 'q' }, ...more });

describe('a deploy', () => {
  it('of each kind, in mid-production, changes not one signal of the line in any scan', async () => {
    const line = withoutPages(lineFlow());
    const { z, cell: cellId } = line.find(({ type }) => type === 'takt-sequence');
    async function traceOf(deploys) {
      const cell = (await deploy(line)).pulse('line.start');
      const trace = new Trace(cell.engine.signals);
      for (let round = 0; round < 24; round++) {
        for (let scan = 0; scan < 317; scan++) trace.sample(cell.scan().engine.clock.nowUs);
        // A new block comes and goes, and every other time it is in error.
        const extra = block('timer', `extra${round}`, {}, round % 2 ? {} : { in: constant(true) }, { z, cell: cellId });
        if (deploys) await cell.redeploy([...line, extra], ['full', 'flows', 'nodes'][round % 3]);
      }
      assert.ok(cell.get('plant.finished') > 0);
      return trace.digest();
    }
    assert.equal(await traceOf(true), await traceOf(false));
  });

  it('keeps the pucks on a belt whose speed is edited', async () => {
    const line = withoutPages(lineFlow());
    const cell = (await deploy(line)).pulse('line.start').run(45);
    line.find(({ settings }) => settings?.part === 'sort.belt').settings.speedMmPerS = 80;
    (await cell.redeploy(line, 'nodes')).run(90).expect({ 'plant.spoiled': 0, 'line.alarm': false });
  });

  it('keeps the time of a timer whose preset is edited', async () => {
    const cell = (await deploy([timer(9)])).scan(60);
    (await cell.redeploy([timer(1)])).scan(40).expect({ q: false }).scan().expect({ q: true });
  });

  it('tells only new listeners the present value', async () => {
    const flow = (to) => [timer(0, { wires: [[to]] }), node('helper', 'old'), node('helper', 'new')];
    const cell = (await deploy(flow('old'))).scan();
    (await cell.redeploy(flow('old'))).scan();
    (await cell.redeploy(flow('new'), 'nodes')).scan();
    assert.deepEqual(
      cell.received.map(({ to }) => to),
      ['old', 'new'],
    );
  });

  it('stops both writers of a signal when a copy of one is pasted', async () => {
    const cell = (await deploy([timer(0)])).scan();
    await cell.redeploy([timer(5, { id: 'copy', x: 0 }), timer(0)]);
    assert.deepEqual(cell.scan().expect({ q: false }).errors(), { copy: 'two writers', timer: 'two writers' });
  });

  it('stops a cell whose last block is gone, or whose flow cannot start', async () => {
    const cell = await deploy([timer(1)]);
    assert.equal((await cell.redeploy([])).host.cells.size, 0);
    assert.equal((await cell.redeploy([timer(1)])).host.cells.size, 1);
    await helper._redNodes.setFlows([{ id: 'tab', type: 'tab' }, timer(1), node('not-installed', 'stray')], 'full');
    await cell.turns();
    await cell.host.settled();
    assert.equal(cell.host.cells.size, 0);
  });
});
