const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { deploy, helper, stopCurrent } = require('../support/deploy');
const { block, cell, constant, lineFlow, message, node, withoutPages } = require('../support/flow');
const until = require('../support/until');

const paced = { virtualTime: false };
const timeOf = (deployed, command) => deployed.cell.runner.call('time', command);

async function recordedRows(deployed, cellName) {
  await stopCurrent();
  const lines = fs
    .readFileSync(path.join(deployed.dataDir, 'recordings', cellName, 'recording.csv'), 'utf8')
    .trim()
    .split('\r\n');
  return lines.slice(1).map((line) => line.split(','));
}

describe('a cell on its worker', () => {
  it('gives the same trace as in virtual time', async () => {
    const line = withoutPages(lineFlow({ seed: 5 }));
    const { id, settings } = line.find(({ type }) => type === 'takt-cell');
    settings.signals.find(({ name }) => name === 'line.start').initial = 'true';
    const columns = settings.signals.map(({ name, type }) => ({ name, valueType: type }));
    line.push(block('recorder', 'trace', { mode: 'change', columns }, {}, { cell: id, z: line[0].id }));
    const firstMinute = (rows) => rows.map((row) => row.slice(1)).filter(([seconds]) => Number(seconds) < 60);

    const virtual = firstMinute(await recordedRows((await deploy(line)).run(60), 'line'));
    const real = await deploy(line, paced);
    await timeOf(real, { action: 'speed', speed: 20 });
    await until(async () => (await timeOf(real)).seconds >= 60);
    assert.ok(virtual.length > 500);
    assert.deepEqual(firstMinute(await recordedRows(real, 'line')), virtual);
  });

  it('loses no scan while a function node blocks the main thread for 2 s', async () => {
    const func = 'const from = Date.now(); while (Date.now() < from + 2000); return { payload: from };';
    const deployed = await deploy(
      [
        block('recorder', 'scans', { intervalS: 0.01, columns: [] }),
        node('function', 'hog', { func, outputs: 1, wires: [['done']] }),
        node('helper', 'done'),
      ],
      paced,
    );
    await deployed.send('hog', {});
    const { payload: fromMs } = await until(() => deployed.received[0]);
    const { scans, lostScans } = await timeOf(deployed);
    const rows = await recordedRows(deployed, 'default');
    const meanwhile = rows.filter(([time]) => Date.parse(time) > fromMs + 100 && Date.parse(time) < fromMs + 1900);
    assert.ok(meanwhile.length > 0, 'no scan ran while the main thread was blocked');
    assert.deepEqual([lostScans, scans >= 190], [0, true]);
    assert.deepEqual(
      rows.map(([, seconds]) => Number(seconds)),
      rows.map((_, scan) => scan / 100),
    );
  });

  it('lives on through a deploy, talks to ordinary nodes, and shows status', async () => {
    const flow = [
      node('helper', 'from', { wires: [['count']] }),
      block('counter', 'count', {}, { up: message }, { wires: [[], ['to']] }),
      node('helper', 'to'),
    ];
    const deployed = await deploy(flow, paced);
    const { runner } = deployed.cell;
    await deployed.send('count', { payload: 'pulse' });
    await deployed.redeploy(flow);
    await deployed.send('count', { payload: 'pulse' });
    await until(() => deployed.received.at(-1)?.payload === 2 && deployed.status('count')?.text === '2 of 10');
    assert.equal(deployed.cell.runner, runner);
  });

  it('refuses a flood of messages beyond 1,000, and takes the next one again', async () => {
    const deployed = await deploy(
      [block('operate', 'set', { signal: 'n', valueType: 'number' }, {}, { wires: [['to']] }), node('helper', 'to')],
      paced,
    );
    for (let payload = 1; payload <= 1500; payload++) helper.getNode('set').receive({ payload });
    await until(() => deployed.received.at(-1)?.payload === 1000);
    assert.equal(deployed.logged('set').filter((text) => /1000 messages are on their way/.test(text)).length, 500);
    await deployed.send('set', { payload: -1 });
    await until(() => deployed.received.at(-1)?.payload === -1);
  });

  it('can be paused and stepped only if nothing real can depend on it', async () => {
    const simulated = await deploy([cell({ signals: [{ name: 'belt.run' }] }), block('belt', 'belt')], paced);
    const { scans } = await timeOf(simulated, { action: 'pause' });
    assert.equal((await timeOf(simulated, { action: 'step' })).scans, scans + 1);
    const gateTo = (type) => [
      block('gate', 'gate', {}, { in1: constant(true) }, { wires: [['next']] }),
      node(type, 'next'),
    ];
    await simulated.redeploy(gateTo('debug'));
    assert.equal((await timeOf(simulated, { action: 'pause' })).paused, true);
    await simulated.redeploy(gateTo('function'));
    await assert.rejects(timeOf(simulated, { action: 'pause' }), /Only a simulated cell/);
    await until(async () => (await timeOf(simulated)).scans > scans + 5);
  });
});
