const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { deploy } = require('../support/deploy');
const { block, signal } = require('../support/flow');

const level = { name: 'tank.level', valueType: 'number' };
const recorder = (settings, pins) => [
  block('recorder', 'log', { file: 'log', columns: [level], ...settings }, pins, { writes: { error: 'failed' } }),
];

async function linesOf(cell, name = 'log.csv') {
  await cell.cell.recordings.idle();
  return fs.readFileSync(path.join(cell.dataDir, 'recordings/default', name), 'utf8').split('\r\n');
}

const lastColumns = (lines) => lines.slice(1, -1).map((line) => line.split(',').slice(1).join());

describe('CSV recorder', () => {
  it('writes a row at each interval', async () => {
    const cell = (await deploy(recorder({ intervalS: 0.5 }))).scan(20).set({ 'tank.level': -1.5 }).scan(81);
    assert.deepEqual(await linesOf(cell), [
      '\uFEFFtime,seconds,tank.level',
      '1970-01-01T00:00:00.000Z,0,0',
      '1970-01-01T00:00:00.500Z,0.5,-1.5',
      '1970-01-01T00:00:01.000Z,1,-1.5',
      '',
    ]);
  });

  it('writes on a change, and not while disabled', async () => {
    const cell = await deploy(recorder({ mode: 'change' }, { enable: signal('off', true) }));
    cell.scan(3).set({ 'tank.level': 1 }).scan(3).set({ off: true, 'tank.level': 2 }).scan(3);
    assert.deepEqual(lastColumns(await linesOf(cell)), ['0,0', '0.03,1']);
  });

  it('writes on a trigger, and keeps text as text', async () => {
    const columns = [{ name: 'part.name', valueType: 'text' }];
    const cell = await deploy(recorder({ mode: 'trigger', columns }, { trigger: signal('now') }));
    for (const name of ['=1+1', 'a,"b"', '=1\n2']) cell.set({ 'part.name': name }).pulse('now');
    assert.deepEqual(lastColumns(await linesOf(cell)), [`0,"'=1+1"`, '0.02,"a,""b"""', `0.04,"'=1\n2"`]);
  });

  it('sets the file aside when the columns change', async () => {
    const cell = (await deploy(recorder())).scan();
    await cell.redeploy(recorder({ columns: [level, { name: 'tank.flow' }] }));
    cell.run(1);
    assert.equal((await linesOf(cell))[0], '\uFEFFtime,seconds,tank.level,tank.flow');
    assert.deepEqual(lastColumns(await linesOf(cell, 'log-1.csv')), ['0,0']);
  });

  it('reports a file that cannot be written', async () => {
    const cell = await deploy(recorder());
    fs.mkdirSync(path.join(cell.dataDir, 'recordings/default/log.csv'), { recursive: true });
    await cell.scan().cell.recordings.idle();
    await cell.turns();
    assert.match(cell.scan().expect({ failed: true }).logged('log').join(), /Rows cannot be recorded/);
  });

  it('refuses a file name that leaves its folder', async () => {
    assert.deepEqual((await deploy(recorder({ file: '../log' }))).errors(), { log: 'bad setting' });
  });
});
