const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { dashboardPage, otherPage, widget } = require('../support/dashboard');
const { block, cell, constant, node, signal, sink, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { Client } = require('../support/users');

const PNG = Buffer.from('89504e470d0a1a0a', 'hex');
const JPEG = Buffer.from('ffd8ffe0', 'hex');

async function open(nodes, dataDir) {
  const lab = await startLab({ flow: [tab, ...dashboardPage(), ...nodes], dataDir });
  return Object.assign(await new Client(lab.url).connect(), { lab });
}

describe('widgets on the server', () => {
  it('check limits, conditions and lateness again, whatever the page sends', async () => {
    const interlocks = [{ signal: 'level', is: '>= 80', reason: 'The tank is full' }];
    const client = await open([
      block('counter', 'counter', {}, { up: signal('fill') }, { writes: { count: 'fills' } }),
      block('gate', 'broken', {}, {}, { writes: { out: 'door' } }),
      widget('setpoint', 'level', { label: 'Level', signal: 'level', min: -5, max: 90, integer: true }),
      widget('button', 'fill', { signal: 'fill', interlocks }),
      widget('jog', 'jog', { signal: 'fill', interlocks }),
      widget('scene', 'scene'),
      widget('button', 'stop', { signal: 'stopped', action: 'set', look: 'stop' }),
      widget('button', 'blind', { signal: 'fill', interlocks: [{ signal: 'door', is: 'true', reason: 'Open' }] }),
      widget('state', 'state', {
        states: [
          { signal: 'level', is: '1..79', text: 'Filling' },
          { signal: 'level', is: '> 0', text: 'Full', tone: 'warning' },
        ],
        otherwise: 'Empty',
      }),
      widget('readout', 'readout', { signal: 'level', unit: '%', decimals: 1 }),
    ]);
    for (const value of [91, -6, 1.5, 'much', null, [3], '1e999'])
      await assert.rejects(client.command('level', 'set', { value }), /^Error: Level: .*give /, String(value));
    assert.deepEqual([(await client.view('state')).text, await client.signal('level')], ['Empty', 0]);

    await client.command('level', 'set', { value: ' 80 ' });
    await until(async () => (await client.view('readout')).text === '80.0 %');
    assert.deepEqual(await client.view('state'), { text: 'Full', tone: 'warning', forced: false });
    assert.equal((await client.view('fill')).reason, 'The tank is full');
    await assert.rejects(client.command('fill', 'press'), /The tank is full/);
    await assert.rejects(client.command('jog', 'start', { press: 'a' }), /The tank is full/);
    await assert.rejects(client.command('scene', 'speed', { speed: 21 }), /Choose from 1 to 20/);
    await assert.rejects(client.command('blind', 'press'), /Signal door has no valid value/);

    await client.command('level', 'set', { value: 40 });
    await until(async () => (await client.view('state')).text === 'Filling');
    const { stampMs } = await client.socket.emitWithAck('taktline-views', []);
    await assert.rejects(client.command('fill', 'press', { stampMs: stampMs - 2001 }), /arrived too late/);
    await assert.rejects(client.command('jog', 'start', { press: 'a', stampMs: stampMs - 401 }), /arrived too late/);
    await client.command('stop', 'press', { stampMs: stampMs - 60_000 });
    await client.scans(3);
    assert.deepEqual([await client.signal('fills'), await client.signal('stopped')], [0, true]);
  });

  it('say on the node and on the page what is wrong with their signals', async () => {
    const wrong = {
      typo: [widget('lamp', 'typo', { signal: 'motr' }), /Unknown signal "motr". Did you mean "motor"/],
      type: [widget('lamp', 'type', { signal: 'level' }), /"level" is number. Choose one of this type: true or false/],
      written: [widget('button', 'written', { signal: 'motor' }), /is written by .*Operate a signal that feeds/],
      retained: [widget('jog', 'retained', { signal: 'kept' }), /a jog could outlast a power cut/],
      condition: [
        widget('state', 'condition', { states: [{ signal: 'level', is: 'high', text: 'x' }] }),
        /Signal "level": got "high"/,
      ],
      pen: [widget('trend', 'pen', { pens: [{ signal: 'note' }] }), /"note" is text/],
    };
    const signals = [
      { name: 'level', type: 'number', address: 'IW2' },
      { name: 'note', type: 'text' },
      { name: 'kept', retain: true },
    ];
    const client = await open([
      cell({ signals }),
      sink('out', 'motor', { pins: { value: constant(true) } }),
      widget('readout', 'byAddress', { signal: 'iw2' }),
      widget('table', 'table', { table: 'none' }),
      ...otherPage('twin').map((each) => (each.path ? { ...each, path: '/line' } : each)),
      ...Object.values(wrong).map(([each]) => each),
    ]);
    for (const [id, [, error]] of Object.entries(wrong)) {
      await assert.rejects(client.view(id), error);
      assert.match(client.lab.output, error);
    }
    assert.match(client.lab.output, /Two pages have the address \/dashboard\/line/);
    await assert.rejects(client.view('table'), /Unknown table "none"/);
    assert.equal((await client.view('byAddress')).text, '0');
  });

  it('save a table whole or not at all, refuse a stale edit, and keep it through a kill', async () => {
    const nodes = [
      block(
        'data-table',
        'data',
        { rows: [{ values: '7' }] },
        { row: constant(2) },
        { writes: { value: 'value', valid: 'valid' } },
      ),
      widget('table', 'table'),
    ];
    const client = await open(nodes);
    const { revision: held, content } = await client.view('table');
    assert.deepEqual([content.rows, await client.signal('valid')], [[{ value: 7 }], false]);
    await assert.rejects(
      client.command('table', 'save', { held, rows: [{ value: 1 }, { value: 101 }] }),
      /Row 2: value: 101 is not allowed/,
    );
    await assert.rejects(client.command('table', 'save', { held, rows: Array(201).fill({ value: 1 }) }), /Keep to 200/);
    assert.equal((await client.view('table')).revision, held);
    await client.command('table', 'save', { held, rows: [{ value: 1 }, { value: '2,5' }] });
    await assert.rejects(client.command('table', 'save', { held, rows: [] }), /Someone else has changed/);
    await client.lab.stop('SIGKILL');
    const again = new Client((await startLab({ dataDir: client.lab.dataDir })).url);
    await again.scans(1);
    assert.deepEqual([await again.signal('value'), await again.signal('valid')], [2.5, true]);
  });

  it("serve a camera's newest picture, from a folder or a message, and nothing that is no picture", async () => {
    const dataDir = tempDir();
    const save = (name, bytes, ageS) => {
      fs.writeFileSync(path.join(dataDir, 'shots', name), bytes);
      fs.utimesSync(path.join(dataDir, 'shots', name), new Date(), Date.now() / 1000 - ageS);
    };
    const inject = (id, payload) =>
      node('inject', id, { props: [{ p: 'payload' }], payload, payloadType: 'str', wires: [['wired']] });
    fs.mkdirSync(path.join(dataDir, 'shots'));
    save('z.png', PNG, 200);
    save('A.JPG', JPEG, 100);
    save('notes.txt', 'newer, but no picture', 0);
    const nodes = [
      widget('camera', 'folder', { folder: 'shots' }),
      widget('camera', 'lost', { folder: 'gone' }),
      widget('camera', 'wired'),
    ];
    const client = await open(
      [...nodes, inject('good', PNG.toString('base64')), inject('svg', btoa('<svg onload="x()"/>'))],
      dataDir,
    );
    const shown = async (id) => {
      const response = await client.fetch((await until(() => client.view(id))).url);
      return [response.headers.get('content-type'), Buffer.from(await response.arrayBuffer())];
    };
    assert.deepEqual(await shown('folder'), ['image/jpeg', JPEG]);
    assert.ok((await client.view('folder')).ageS >= 99);
    save('new.png', PNG, 0);
    await until(async () => (await shown('folder'))[0] === 'image/png');
    await assert.rejects(client.view('lost'), /Its folder cannot be read/);

    await client.post('/inject/good');
    await client.post('/inject/svg');
    await until(() => /It is no JPEG, PNG or WebP/.test(client.lab.output));
    assert.deepEqual(await shown('wired'), ['image/png', PNG]);
    assert.ok(!client.heard.some(([event]) => event === 'msg-input:wired'));
  });
});
