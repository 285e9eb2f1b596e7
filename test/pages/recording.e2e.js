const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Player } = require('../../dist/cli/scenario/player');
const { readScenarios } = require('../../dist/cli/scenario/format');
const { scenarioText } = require('../../dist/nodes/host/online/scenario-text');
const { deploy } = require('../support/deploy');
const { block, cell, constant, message, node, signal, sink, tab } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { startLab, taktline } = require('../support/lab');
const { Client } = require('../support/users');

const machine = [
  cell({ seed: 5, signals: [{ name: 'go' }, { name: 'level', type: 'number' }, { name: 'note', type: 'text' }] }),
  node('inject', 'reset', { props: [], wires: [['counter']] }),
  block('counter', 'counter', {}, { up: signal('go'), reset: message }, { writes: { count: 'count' } }),
  block('timer', 'timer', {}, { in: signal('go'), preset: constant(0.03) }, { writes: { out: 'late' } }),
  block('alarm', 'alarm', { text: 'Late' }, { condition: signal('late') }, { writes: { active: 'alarm' } }),
  block('data-table', 'data', {}, {}, { writes: { value: 'recipe' } }),
  block('belt', 'belt', { part: 'belt' }),
  sink('run', 'belt.run', { pins: { value: constant(true) } }),
];

describe('a recorded run', () => {
  it('replays with the same change of every signal at the same scan, whatever was done', async () => {
    const deployed = await deploy(machine);
    const { service, engine } = deployed;
    assert.deepEqual(deployed.errors(), {});
    const origin = { via: 'test' };
    const texts = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 12 }),
      fc.constantFrom('pulse', 'true', '007', ' a\u00A0b ', '\n\tx', 'contains y', '# no'),
    );
    const action = fc.oneof(
      fc.constantFrom(true, false, 'pulse', 'on').map((value) => ['write', 'go', value, origin]),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => ['write', 'level', value, origin]),
      texts.map((value) => ['write', 'note', value, origin]),
      fc.tuple(fc.constantFrom('go', 'late'), fc.boolean()).map((force) => ['force', ...force]),
      fc.constantFrom('go', 'late', undefined).map((name) => ['release', name]),
      fc.boolean().map((value) => ['message', 'counter', 'reset', value]),
      fc.constantFrom('none', '1').map((fault) => ['command', 'twin', { action: 'fault', part: 'belt', fault }]),
      fc.nat(100).map((value) => ['command', 'tables', { action: 'save', table: 'recipes', rows: [{ value }] }]),
      fc.constant(['command', 'alarms', { action: 'acknowledge', user: '=1+1' }]),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(action, fc.nat(5)), { maxLength: 30, size: 'max' }), async (script) => {
        service.startRecording();
        service.scan();
        for (const [[method, ...parameters], scans] of script) {
          service[method](...parameters);
          for (let scan = 0; scan < scans; scan++) service.scan();
        }
        const run = service.stopRecording();
        const [scenario] = readScenarios(tempFile('run.yaml', scenarioText('default', run)));
        service.discardRecording();
        service.startOver(false);
        const { failures, traceHash } = await new Player(scenario, { engine, scan: () => engine.scan() }).play();
        assert.deepEqual([failures, traceHash, engine.clock.scan], [[], run.traceHash, run.scans]);
      }),
    );
  });

  it('passes taktline check with its hash, though an ordinary node fed the cell, and fails on a changed flow', async () => {
    const ticker = node('inject', 'ticker', {
      props: [],
      once: true,
      onceDelay: 0.001,
      repeat: '0.02',
      wires: [['operate']],
    });
    const flow = [tab, ...machine, ticker, block('operate', 'operate', { signal: 'go', action: 'toggle' })];
    const client = new Client((await startLab({ flow })).url);
    const command = async (action, more) =>
      (await (await client.post('/taktline/online/command', { cell: 'default', action, ...more })).json()).result;
    await client.scans(20);
    await command('record');
    await client.scans(30);
    await command('force', { signal: 'late', value: 'true' });
    await client.scans(10);
    const text = await command('saveRecording');
    const check = (nodes) =>
      taktline('check', tempFile('flow.json', JSON.stringify(nodes)), tempFile('run.yaml', text), '--json');

    const { status, stdout, stderr } = check(flow);
    const { traceHash, signals } = JSON.parse(stdout);
    assert.deepEqual([status, stderr, traceHash], [0, '', /traceHash (\w+)/.exec(text)[1]]);
    assert.ok(signals.count > 0 && signals.alarm);
    assert.equal(
      check(
        flow.map((each) => (each.id === 'counter' ? { ...each, pins: { ...each.pins, up: signal('late') } } : each)),
      ).status,
      1,
    );
  });
});
