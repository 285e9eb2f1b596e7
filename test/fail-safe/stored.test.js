const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { claimRetainedFiles, retainedFile } = require('../../dist/nodes/host/cell/retained-files');
const { seal } = require('../../dist/nodes/core/sealed-file');
const { deploy, expectTiming } = require('../support/deploy');
const { doorCell, doorFlow } = require('../support/door-cell');
const { block, cell, constant, node, signal, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');

const retaining = () => ({ retain: true, dataDir: tempDir() });
const counter = (id, cellId, more) =>
  block('counter', id, { retain: true }, { up: signal('part') }, { cell: cellId, writes: { count: 'count' }, ...more });

describe('retained data', () => {
  it('follows a cell that is renamed, online or while Node-RED is down', async () => {
    const options = retaining();
    const flow = (name) => [
      cell({ name, signals: [{ name: 'speed', type: 'number', retain: true }] }),
      counter('c', 'cell'),
    ];
    const deployed = (await deploy(flow('first'), options)).set({ speed: 3 }).pulse('part');
    (await deployed.redeploy(flow('second'))).pulse('part').expect({ count: 2, speed: 3 });
    (await deploy(flow('third'), options)).scan().expect({ count: 2, speed: 3 });
    assert.deepEqual(
      fs.readdirSync(path.join(options.dataDir, 'retained')).filter((name) => name.endsWith('.json')),
      ['third.json'],
    );
  });

  it('follows two cells that swap names, and the default cell when it gets one', async () => {
    const flow = (one, other) => [
      cell({ name: one }, 'x'),
      cell({ name: other }, 'y'),
      counter('cx', 'x'),
      counter('cy', 'y'),
    ];
    const deployed = (await deploy([counter('cx', '')], retaining())).pulse('part');
    (await deployed.redeploy(flow('a', 'b'))).in('a').pulse('part').expect({ count: 2 });
    (await deployed.redeploy(flow('b', 'a'))).scanAll().in('b').expect({ count: 2 }).in('a').expect({ count: 0 });
  });

  it('goes to a subflow instance that replaces one of the same name, and to no other', async () => {
    const flow = (id, name) => [
      tab,
      { id: 'station', type: 'subflow', name: 'station', in: [], out: [] },
      counter('c', '', { z: 'station' }),
      node('subflow:station', id, { name }),
    ];
    const deployed = (await deploy(flow('old', 'left'), retaining())).pulse('part');
    (await deployed.redeploy(flow('other', 'right'))).scan().expect({ count: 0 });
    (await deployed.redeploy(flow('new', 'left'))).scan().expect({ count: 1 });
  });

  it('belongs to one Node-RED project: the first that opens what 0.1.0 stored', async () => {
    const dataDir = tempDir();
    const program = { cellId: 'cell', blocks: [{ id: 'c' }] };
    const shared = retainedFile(dataDir, undefined, 'line');
    fs.mkdirSync(path.dirname(shared));
    fs.writeFileSync(
      shared,
      seal(JSON.stringify({ blocks: { c: { type: 'takt-counter', state: { count: 4 } } }, models: {}, signals: {} })),
    );
    for (const project of ['pumps', 'doors'])
      await claimRetainedFiles(new Map([['line', program]]), new Set(), dataDir, project);
    assert.equal(JSON.parse(fs.readFileSync(retainedFile(dataDir, 'pumps', 'line'))).data.blocks.c.state.count, 4);
    assert.deepEqual([shared, retainedFile(dataDir, 'doors', 'line')].map(fs.existsSync), [false, false]);
  });

  it('that cannot be saved is an alarm, until a save works again', async () => {
    const options = retaining();
    const deployed = (await deploy([counter('c', '')], options)).pulse('part');
    const obstacle = path.join(options.dataDir, 'retained');
    const texts = () => deployed.alarms().active.map(({ text }) => text);
    fs.writeFileSync(obstacle, '');
    await deployed.service.save();
    assert.match(texts().join(), /^Retained data cannot be saved \(.+\)$/);
    fs.rmSync(obstacle);
    await deployed.service.save();
    assert.deepEqual(texts(), []);
  });
});

describe('a force', () => {
  it('keeps a motor off through a restart, and is said to be there', async () => {
    const options = retaining();
    const first = await (await doorCell(doorFlow(), options)).pass(500);
    first.service.force('motor', false);
    const second = await doorCell(doorFlow(), options, first.bench);
    await second.pass(1000, () => assert.equal(second.bench.isMotorOn, false));
    assert.match(second.logged().join(), /still forced: motor/);
    second.service.release();
    assert.equal((await second.pass(200)).bench.isMotorOn, true);
  });
});

describe('the engine', () => {
  it('clears the signals that are not retained when the control restarts', async () => {
    const signals = [
      { name: 'kept', retain: true },
      { name: 'speed', type: 'number', initial: '2' },
    ];
    const selfHold = block(
      'gate',
      'hold',
      { operation: 'OR' },
      { in1: signal('start'), in2: signal('run') },
      { writes: { out: 'run' } },
    );
    const deployed = (await deploy([cell({ signals }), selfHold])).set({ kept: true, speed: 9, start: true }).scan();
    deployed.engine.restartControl();
    deployed.scan(2).expect({ kept: true, speed: 2, start: false, run: false });
  });

  it('fires no pulse when the reset of a TP ends while `in` is true', () =>
    expectTiming(
      'timer',
      { mode: 'TP' },
      { preset: constant(0.02) },
      { in: '111101', reset: '010000' },
      { out: '100001' },
    ));

  it('counts two toggles within one scan as two', async () => {
    const deployed = await deploy([block('operate', 'toggle', { signal: 'part', action: 'toggle' }), counter('c', '')]);
    await deployed.send('toggle', {});
    await deployed.send('toggle', {});
    deployed.scan(3).expect({ part: false, count: 1 });
  });

  it('gives a message whose topic names a pin to that pin, although the block takes other messages', async () => {
    const deployed = await deploy([block('cnc-decoder', 'block')]);
    await deployed.send('block', { topic: 'blockDelete', payload: true });
    assert.equal(deployed.scan().engine.find('block').inputSlots.blockDelete.value, true);
  });

  it("holds every writer to the range of a signal's set-point", async () => {
    const { engine } = await deploy([block('scale', 's', {}, { in: signal('speed') })]);
    const range = (min, max) => ({ name: 'speed', type: 'number', range: { min, max, integer: true } });
    engine.deploy({ ...engine.program, operated: [range(10, 200), range(50, 300)] });
    for (const via of ['OPC UA', 'Modbus', 'flow']) {
      for (const value of [70_000, 9, 10.5])
        assert.throws(() => engine.write('speed', value, { via }), /Give a whole number from 10 to 300/);
      engine.write('speed', 300, { via });
    }
  });
});
