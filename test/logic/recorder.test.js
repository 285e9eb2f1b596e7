const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { deploy } = require('../support/deploy');
const { block, root, signal } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { skipFor } = require('../support/peers');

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

  it('raises an alarm when the disk is full', async function () {
    if (!fs.existsSync('/dev/full')) skipFor(this, 'It needs /dev/full. Run it on Linux.');
    const cell = await deploy(recorder());
    fs.mkdirSync(path.join(cell.dataDir, 'recordings/default'), { recursive: true });
    fs.symlinkSync('/dev/full', path.join(cell.dataDir, 'recordings/default/log.csv'));
    await cell.scan().cell.recordings.idle();
    await cell.turns();
    assert.equal(cell.scan().alarms().active[0].text, 'log.csv cannot be written');
    assert.match(cell.logged('log').join(), /no space left/);
  });

  it('keeps the whole rows that it wrote when the room ends within a row', function () {
    if (process.platform === 'win32') skipFor(this, 'It needs ulimit. Run it on Linux or macOS.');
    const folder = tempDir();
    const script = `
      const recordings = new (require('./dist/nodes/host/cell/recordings').Recordings)(process.argv[1], (_, why) => console.log(why));
      for (let n = 0; n < 100; n++) {
        recordings.add([{ file: 'log', header: ['n', 'text'], row: [n, 'x'.repeat(94)] }]);
        await recordings.idle();
      }`;
    const limited = [
      '-c',
      'ulimit -f 1; exec "$@"',
      'bash',
      process.execPath,
      '-e',
      `(async () => {${script}})()`,
      folder,
    ];
    assert.match(execFileSync('bash', limited, { cwd: root, encoding: 'utf8' }), /Rows cannot be recorded \(EFBIG/);
    // 1,024 bytes hold the heading's 11 and ten rows of 98.
    const rows = Array.from({ length: 10 }, (_, n) => `${n},${'x'.repeat(94)}\r\n`);
    assert.equal(fs.readFileSync(path.join(folder, 'log.csv'), 'utf8'), `\uFEFFn,text\r\n${rows.join('')}`);
  });

  it('writes angles in radians or degrees, with the unit in the heading and the name', async () => {
    const columns = [
      { name: 'arm.base', unit: 'rad' },
      { name: 'arm.power', unit: 'W' },
    ];
    for (const [angles, written] of [
      ['rad', Math.PI / 2],
      ['deg', 90],
    ]) {
      const cell = (await deploy(recorder({ columns, angles })))
        .set({ 'arm.base': Math.PI / 2, 'arm.power': 5 })
        .scan();
      const lines = await linesOf(cell, `log-${angles}.csv`);
      assert.deepEqual(
        [lines[0], ...lastColumns(lines)],
        [`\uFEFFtime,seconds,arm.base (${angles}),arm.power (W)`, `0,${written},5`],
      );
    }
  });

  it('refuses a file name that leaves its folder', async () => {
    assert.deepEqual((await deploy(recorder({ file: '../log' }))).errors(), { log: 'bad setting' });
  });
});
