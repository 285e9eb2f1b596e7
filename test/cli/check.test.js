const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { block, cell, constant, message, node, root, signal, sink, source } = require('../support/flow');
const { tempDir, tempFile } = require('../support/hooks');
const { program, taktline } = require('../support/lab');

const LINE = 'flows/line.json';
const flowFile = (flow) => tempFile('flow.json', JSON.stringify(flow));
const yaml = (text) => tempFile('scenario.yaml', text);
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const delay = flowFile([
  source('in', 'go', ['timer']),
  block('timer', 'timer', {}, { preset: constant(2) }, { wires: [['out']] }),
  sink('out', 'done'),
]);

describe('taktline check', () => {
  it('passes the scenarios of the line, with no warning', () => {
    const files = fs.readdirSync(path.join(root, 'flows/line')).map((file) => `flows/line/${file}`);
    const { status, stdout, stderr } = taktline('check', LINE, ...files);
    assert.deepEqual([status, stderr], [0, ''], stdout);
    assert.match(stdout, /^7 passed, 0 failed$/m);
  });

  it('starts each scenario afresh, with its seed and scan period, and repeats exactly', () => {
    const run = (head) => `${head}\nsteps: [pulse: line.start, wait: 40s]\n`;
    const { stdout } = taktline(
      'check',
      LINE,
      yaml(['seed: 7', 'seed: 8', 'seed: 7', 'seed: 7\nscan: 5ms'].map(run).join('---\n')),
      '--json',
    );
    const [first, other, again, faster] = jsonLines(stdout);
    assert.deepEqual(Object.keys(first), [
      'name',
      'passed',
      'failures',
      'simulatedSeconds',
      'wallSeconds',
      'traceHash',
      'signals',
    ]);
    assert.deepEqual([again.traceHash, again.signals], [first.traceHash, first.signals]);
    assert.notEqual(other.traceHash, first.traceHash);
    assert.deepEqual([first.simulatedSeconds, faster.simulatedSeconds], [40.02, 40.01]);
  });

  it('gives the time, signal, expected and seen of a failure, in JSON, JUnit and the trace', () => {
    const [junit, trace] = ['report.xml', 'trace.jsonl'].map((name) => path.join(tempDir(), name));
    const scenarios = yaml(`
- { name: in time, steps: [set: { go: true }, { expect: { done: true }, within: 2s }] }
- { name: 'too <early> & "late"', steps: [set: { go: true }, { expect: { done: true }, within: 1990ms }] }
- { name: always, always: { done: false }, steps: [set: { go: true }, wait: 1min] }`);
    const { status, stdout } = taktline('check', delay, scenarios, '--json', '--junit', junit, '--trace', trace);
    const results = jsonLines(stdout);
    assert.deepEqual([status, ...results.map(({ passed }) => passed)], [1, true, false, false]);
    const { message: text, ...failure } = results[1].failures[0];
    assert.deepEqual(failure, { time: 2, step: 2, signal: 'done', expected: true, seen: false });
    assert.equal(text, 'at 2 s, step 2: expected done to be true within 1.99 s, but saw false');
    assert.equal(results[2].failures[0].time, 2.01);
    assert.match(
      fs.readFileSync(junit, 'utf8'),
      /tests="3" failures="2"[\s\S]*name="too &#60;early&#62; &#38; &#34;late&#34;"/,
    );
    assert.deepEqual(jsonLines(fs.readFileSync(trace, 'utf8'))[2], {
      scenario: 'in time',
      seconds: 2.01,
      signal: 'done',
      value: true,
    });
  });

  it('says so when it has to guess a code page', () => {
    const { stdout, stderr } = taktline(
      'check',
      delay,
      yaml(Buffer.from('name: Größe\nseed: "3"\nsteps: [wait: 1s]', 'latin1')),
    );
    assert.match(stdout, /^pass {2}Größe/);
    assert.match(stderr, /is not UTF-8, and was read as Windows-1252/);
  });

  it('restarts the control with what it retains, forces signals, and picks a cell', () => {
    const count = (id, retain) =>
      block('counter', id, { retain }, { up: signal('tick') }, { cell: 'cell', writes: { count: id } });
    const flow = flowFile([
      cell({ name: 'counting' }),
      count('kept', true),
      count('lost', false),
      source('other', 'elsewhere', []),
    ]);
    const steps =
      '[pulse: tick, restart: cell, expect: { kept: 1, lost: 0 }, force: { kept: 9 }, expect: { kept: 8..10 }, release: kept, expect: { kept: "<2" }]';
    assert.equal(taktline('check', flow, yaml(`cell: counting\nsteps: ${steps}`)).status, 0);
    assert.match(taktline('check', flow, yaml(`steps: ${steps}`)).stderr, /several cells/);
  });

  it('runs ordinary nodes and warns of them, opens no port, and keeps standard output for JSON', () => {
    const flow = flowFile([
      source('in', 'go', ['invert']),
      node('function', 'invert', {
        func: 'console.log("noise"); return { payload: !msg.payload };',
        outputs: 1,
        wires: [['out']],
      }),
      block('signal-out', 'out', { signal: 'done' }, { value: message }),
      node('tcp in', 'server', { server: 'server', port: 0, wires: [[]] }),
    ]);
    const { stdout, stderr } = taktline(
      'check',
      flow,
      yaml('steps: [{ expect: { done: true }, within: 1s }]'),
      '--json',
    );
    assert.equal(jsonLines(stdout)[0].passed, true);
    assert.match(
      stderr,
      /type tcp in do not run[\s\S]*"done" is fed by a node of type function, which runs on wall time/,
    );
  });

  it('runs no node with outside effects and no unknown one, and lets a scenario expect their messages', () => {
    const folder = tempDir();
    const write = `fs.writeFileSync(${JSON.stringify(path.join(folder, 'by-function'))}, '')`;
    const pass = (id, to, more) => node('function', id, { func: 'return msg', outputs: 1, wires: [to], ...more });
    const flow = flowFile([
      source('in', 'go', ['first']),
      node('switch', 'first', { property: 'payload', rules: [{ t: 'true' }], wires: [['second']] }),
      pass('second', ['third'], { libs: [{ var: 'path', module: 'path' }] }),
      pass('third', ['mail', 'shell', 'log', 'writer', 'instance'], {
        func: 'return { topic: "Alarm", payload: { text: "jam at 3", level: 2.5 } }',
      }),
      node('e-mail', 'mail', { name: 'Mail to the shift', server: 'account' }),
      { id: 'account', type: 'mail-account' },
      node('exec', 'shell', { command: `echo > "${path.join(folder, 'by-exec')}"` }),
      node('file', 'log', { filename: path.join(folder, 'by-file'), filenameType: 'str' }),
      pass('writer', [], { libs: [{ var: 'fs', module: 'fs' }], initialize: write }),
      { id: 'sub', type: 'subflow', in: [{ wires: [{ id: 'inner' }] }], out: [] },
      node('file', 'inner', { z: 'sub', filename: path.join(folder, 'by-subflow'), filenameType: 'str' }),
      node('subflow:sub', 'instance'),
    ]);
    const scenarios = yaml(`
- steps:
  - expect: { sent.mail.count: 0 }
  - set: { go: true }
  - expect:
      sent.Mail to the shift.topic: Alarm
      sent.mail.payload: contains jam
      sent.mail.payload.level: 2..3
      sent.shell.count: 1
      sent.log.count: 1
      sent.writer.count: 1
      sent.inner.count: 1
- { isolated: true, always: { sent.shell.count: 0 }, steps: [wait: 1s, set: { go: true }] }
- steps: [expect: { sent.mail.topic: '!= Alarm' }]`);
    const { stdout, stderr } = taktline('check', flow, scenarios, '--json');
    assert.deepEqual(
      jsonLines(stdout).map(({ failures }) => failures.map(({ message: text }) => text)),
      [
        [],
        ['at 1.01 s, step 2: expected sent.shell.count to be 0 always, but saw 1'],
        ['at 0.01 s, step 1: expected sent.mail.topic to differ from Alarm, but saw nothing'],
      ],
    );
    assert.match(stderr, /Nodes of type e-mail do not run in a check/);
    assert.deepEqual(fs.readdirSync(folder), []);
  });

  it('takes a text as it is spelled, a number by its value, and != for every type', () => {
    const signals = [
      { name: 'code', type: 'text' },
      { name: 'level', type: 'number' },
    ];
    const flow = flowFile([cell({ signals }), source('in', 'go', [], { cell: 'cell' })]);
    const scenarios = yaml(`
- name: 1.10
  steps:
  - set: { code: 007, level: 0x10 }
  - expect: { code: '007', level: 16.0, go: '!= true' }
  - expect: { code: '!= 7', level: '!= 17' }
- steps: [set: { code: '1.1' }, expect: { code: 1.10, level: 2.0, go: '!= false' }]`);
    const [first, second] = jsonLines(taktline('check', flow, scenarios, '--json').stdout);
    assert.deepEqual([first.name, first.failures], ['1.10', []]);
    assert.deepEqual(
      second.failures.map(({ expected }) => expected),
      ['1.10', 2, '!= false'],
    );
  });

  it('does not start a flows.json that lies in the current folder', () => {
    const stray = [node('function', 'noisy', { func: '', initialize: 'console.log("started")' })];
    const cwd = path.dirname(tempFile('flows.json', JSON.stringify([{ id: 'tab', type: 'tab' }, ...stray])));
    const parameters = [...program('dist/cli/main.js'), 'check', delay, yaml('steps: [wait: 1s]')];
    const { status, stderr } = spawnSync(process.execPath, parameters, { cwd, encoding: 'utf8' });
    assert.deepEqual([status, stderr], [0, '']);
  });

  it('names a scenario that is refused in the JUnit report, after those that ran', () => {
    const junit = path.join(tempDir(), 'report.xml');
    const scenarios = yaml('- steps: [wait: 1s]\n- { name: typo, steps: [pulse: og] }');
    assert.equal(taktline('check', delay, scenarios, '--junit', junit).status, 2);
    assert.match(
      fs.readFileSync(junit, 'utf8'),
      /tests="2" failures="0" errors="1"[^]*"typo".*\s*<error .*Unknown signal/,
    );
  });

  for (const [parameters, error] of [
    [
      () => [LINE, yaml('steps: [wait: 1h, expect: { plant.finshed: 1 }]')],
      /step 2: Unknown signal "plant.finshed". Did you mean "plant.finished"/,
    ],
    [
      () => [LINE, yaml('steps: [fault: { feed.ejecter: slow }]')],
      /Unknown part "feed.ejecter". Did you mean "feed.ejector"/,
    ],
    [() => [LINE, yaml('steps: [set: { Q0.1: true }]')], /Signal "feed.belt.run" is written by/],
    [() => [LINE, yaml('steps: [pulse: plant.beltSpeed]')], /cannot pulse/],
    [() => [delay, yaml('steps: [expect: { done: maybe }]')], /Signal "done": got "maybe"/],
    [() => [delay, yaml('scan: 0ms\nsteps: [wait: 1s]')], /Scan period: 0 is not allowed/],
    [
      () => [flowFile([block('timer', 'loose')]), yaml('steps: [wait: 1s]')],
      /node "TON" \(loose\): Pin "in" is not bound/,
    ],
    [() => [flowFile([node('takt-later', 'stray')]), yaml('steps: [wait: 1s]')], /unknown node types: takt-later/],
    [() => [tempFile('flow.json', '[{'), yaml('steps: [wait: 1s]')], /it is not JSON/],
    [() => [delay, yaml('steps: [expect: { sent.mail.count: 1 }]')], /Unknown stand-in "sent.mail.count"/],
    [() => [LINE, yaml('never: { plant.spoiled: 9..1 }\nsteps: [wait: 1s]')], /give the lower end first/],
    [() => [LINE, 'missing.yaml'], /missing.yaml cannot be read/],
    [() => [LINE], /Give a flow and a scenario/],
    [() => [LINE, '--jsno'], /Unknown option '--jsno'/],
    [() => [delay, yaml('steps: [wait: 1s]'), '--trace', delay], /is one of the inputs/],
  ]) {
    it(`refuses in one line, with status 2: ${error.source}`, () => {
      const { status, stdout, stderr } = taktline('check', '--json', ...parameters());
      assert.match(stderr, error);
      assert.deepEqual([status, stdout, stderr.split('\n').length], [2, '', 2]);
    });
  }
});
