const assert = require('node:assert/strict');
const { deploy, helper } = require('../support/deploy');
const { changed, doorCell, doorFlow, without } = require('../support/door-cell');
const { block, cell: cellNode, constant, node, readFlow, signal, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const until = require('../support/until');

const listed = { cellSettings: { signals: [{ name: 'blocked' }, { name: 'door.open' }] } };
const second = block('gate', 'copy', {}, { in1: constant(false) }, { writes: { out: 'blocked' } });

const BREAKS = {
  'has a bad setting': (flow) => changed(flow, 'interlock', { settings: { operation: 'XYZ' } }),
  'has an unbound pin': (flow) => changed(flow, 'interlock', { pins: {} }),
  'is disabled': (flow) => changed(flow, 'interlock', { d: true }),
  'is deleted': (flow) => without(flow, 'interlock'),
  'has a second writer beside it': (flow) => [...flow, second],
  'reads a link with a bad setting': (flow) => {
    const { settings } = flow.find(({ id }) => id === 'inputs');
    return changed(flow, 'inputs', { settings: { ...settings, port: -1 } });
  },
};

const staysOff = (cell) => cell.pass(1000, () => assert.equal(cell.bench.isMotorOn, false));

describe('a linked cell whose interlock block', () => {
  for (const [what, broken] of Object.entries(BREAKS)) {
    it(`${what}: refuses that deploy, applies it on purpose, and is off after a restart`, async () => {
      const options = { retain: true, dataDir: tempDir() };
      const cell = await (await doorCell(doorFlow(listed), options)).pass(500);
      const { bench } = cell;
      bench.outputs.writes.length = 0;
      await (await cell.redeploy(broken(doorFlow(listed)))).pass(500);
      assert.deepEqual([bench.isMotorOn, bench.outputs.writes], [true, []]);
      assert.match(cell.service.health().refusal, /"(interlock|inputs|gate)"/);
      assert.match(cell.logged().join(), /has not taken the deploy/);
      bench.isDoorOpen = true;
      await staysOff(await cell.pass(200));

      const restarted = await staysOff(await doorCell(broken(doorFlow(listed)), options, bench));
      assert.equal(restarted.alarmTexts().length, 1);
      bench.isDoorOpen = false;
      assert.equal((await (await restarted.redeploy(doorFlow(listed))).pass(500)).bench.isMotorOn, true);
      await restarted.redeploy(broken(doorFlow(listed)));
      await restarted.host.applyAnyway(restarted.cell);
      await staysOff(await restarted.pass(50));
      assert.equal(restarted.service.health().refusal, undefined);
    });

    it(`${what}: keeps the motor off at a first start`, async () => {
      await staysOff(await doorCell(broken(doorFlow())));
    });
  }

  it('is replaced through a new signal: the output does not flicker', async () => {
    const cell = await (await doorCell()).pass(500);
    const relay = block('gate', 'relay', {}, { in1: signal('blocked') }, { writes: { out: 'barred' } });
    cell.bench.outputs.writes.length = 0;
    await (
      await cell.redeploy([...changed(doorFlow(), 'run', { pins: { in1: signal('barred', true) } }), relay])
    ).pass(500);
    assert.deepEqual([cell.bench.outputs.writes, cell.get('barred'), cell.quality('barred')], [[], false, 'good']);
  });
});

describe('a linked cell', () => {
  it('runs on, and takes commands, when its own dialog has an error', async () => {
    const cell = await (await doorCell()).pass(500);
    await (await cell.redeploy(doorFlow({ cellSettings: { periodMs: -1 } }))).pass(500);
    assert.match(cell.service.health().refusal, /Its cell has an error. Scan period/);
    assert.deepEqual([cell.bench.isMotorOn, cell.host.findCell('cell')], [true, cell.cell]);
  });

  it('takes a deploy that leaves an old error as it was', async () => {
    const stray = block('gate', 'stray');
    const cell = await (await doorCell([...doorFlow(), stray])).pass(500);
    await (await cell.redeploy([...changed(doorFlow(), 'run', { pins: { in1: constant(false) } }), stray])).pass(100);
    assert.deepEqual([cell.bench.isMotorOn, cell.alarmTexts()], [false, []]);
  });

  it('is not disturbed by a deploy that it only prepares: a job goes on as it would have', async () => {
    const ends = [];
    for (const isPrepared of [false, true]) {
      const flow = withoutPages(readFlow('examples/cnc/a-head-of-your-own.json'));
      const table = (await deploy(flow)).scan(50);
      table.engine.message(flow.find(({ type }) => type === 'takt-cnc-path').id, 'start', 'pulse');
      const other = structuredClone(table.engine.program);
      for (const { type, settings } of other.blocks) if (type === 'takt-axis') settings.axis += '2';
      for (let round = 0; round < 40; round++) if (table.run(0.25) && isPrepared) table.engine.prepare(other);
      ends.push(table.service.signals());
    }
    assert.ok(ends[0].some(({ name, value }) => name.endsWith('.runTime') && value > 0));
    assert.deepEqual(ends[1], ends[0]);
  });

  it('clears what was latched by hand when it gets its first link', async () => {
    const latch = block(
      'latch',
      'run',
      {},
      { set: signal('start'), reset: constant(false) },
      { writes: { out: 'motor' } },
    );
    const start = cellNode({ signals: [{ name: 'start' }] });
    const cell = (await doorCell([start, latch])).pulse('start').expect({ motor: true });
    await staysOff(await cell.redeploy([start, latch, doorFlow().at(-1)]));
  });
});

describe('a deploy', () => {
  it('keeps the unacknowledged alarm of a block in error', async () => {
    const alarm = (text) => block('alarm', 'alarm', { text }, { condition: signal('hot') });
    const cell = (await deploy([alarm('Too hot')])).pulse('hot');
    const texts = () =>
      cell
        .scan()
        .alarms()
        .active.map(({ text }) => text);
    await cell.redeploy([alarm('')]);
    assert.deepEqual([cell.errors(), texts()], [{ alarm: 'bad setting' }, ['Too hot']]);
    await cell.redeploy([alarm('Too hot')]);
    assert.deepEqual(texts(), ['Too hot']);
  });

  it('of modified nodes starts the cells again after one with an unknown type', async () => {
    const gate = block('gate', 'gate', {}, { in1: constant(true) }, { writes: { out: 'q' } });
    const cell = await deploy([gate]);
    await helper._redNodes.setFlows([{ id: 'tab', type: 'tab' }, gate, node('unknown-type', 'unknown')], {}, 'nodes');
    await until(() => cell.host.cells.size === 0);
    (await cell.redeploy([gate], 'nodes')).scan().expect({ q: true });
  });

  it("leaves a force alone when the signal's Initial is edited", async () => {
    const flow = (initial) => [
      cellNode({ signals: [{ name: 'speed', type: 'number', initial }] }),
      block('scale', 's', {}, { in: signal('speed') }),
    ];
    const cell = await deploy(flow('1'));
    cell.engine.force('speed', 5);
    (await cell.scan().redeploy(flow('2'))).scan().expect({ speed: 5 }).engine.release('speed');
    cell.scan().expect({ speed: 2 });
  });
});
