const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const Papa = require('papaparse');
const { readExercise } = require('../../dist/cli/grade/exercise');
const { assemble } = require('../../dist/cli/grade/submission');
const { findExercise } = require('../../dist/nodes/host/grader');
const { block, constant, node, signal } = require('../support/flow');
const { tempDir, tempFile } = require('../support/hooks');
const { taktline } = require('../support/lab');

const REQUIREMENTS = `title: A heater
outputs: [heater.*]
requirements:
  - name: It warms up
    steps:
      - set: { on: true }
      - expect: { plant.warm: true }
        within: 2s
        for: 1s
        hint: Switch the heater on.
  - name: =It is off with the lid open
    hint: Look at the lid.
    never: { plant.warm: true, lid: true }
    steps:
      - set: { on: true, lid: true }
      - wait: 2s
`;

const inCell = (z, writes) => ({ z, cell: 'cell', ...(writes && { writes: { out: writes } }) });

/** A teacher's own exercise. */
const starter = () => [
  { id: 'own', type: 'tab', label: 'Solution' },
  block('exercise', 'mark', { exercise: 'heater' }, {}, inCell('own')),
  { id: 'plant', type: 'tab', label: 'Plant' },
  block(
    'timer',
    'element',
    { mode: 'TON' },
    { in: signal('heater.on'), preset: constant(1) },
    inCell('plant', 'plant.warm'),
  ),
  {
    id: 'cell',
    type: 'takt-cell',
    settings: { name: 'heater', signals: ['on', 'lid', 'heater.on'].map((name) => ({ name })) },
  },
];

const gate = (writes, ...inputs) =>
  block(
    'gate',
    `gate ${writes}`,
    { operation: 'AND' },
    Object.fromEntries(inputs.map((pin, index) => [`in${index + 1}`, pin])),
    inCell('own', writes),
  );
const solved = () => [...starter(), gate('heater.on', signal('on'), signal('lid', true))];
const running = (func) => [...solved(), node('function', 'code', { z: 'own', func: '', initialize: func })];

function teachersFolder() {
  const dataDir = tempDir();
  const folder = path.join(dataDir, 'taktline/exercises');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'heater.yaml'), REQUIREMENTS);
  fs.writeFileSync(path.join(folder, 'heater.json'), JSON.stringify(starter()));
  return { dataDir, folder, exercise: readExercise(findExercise('heater', path.dirname(folder))) };
}

describe('taktline grade', () => {
  it("writes its table over no submission in a folder, and takes an earlier run's table for none", () => {
    const [{ dataDir }, submission] = [teachersFolder(), tempFile('student.json', 'no flow')];
    const [folder, table] = [path.dirname(submission), path.join(path.dirname(submission), 'grades.csv')];
    const grade = (csv) => taktline('grade', 'heater', folder, '--data', dataDir, '--csv', csv);
    assert.match(grade(submission).stderr, /is one of the submissions/);
    assert.equal(fs.readFileSync(submission, 'utf8'), 'no flow');
    fs.writeFileSync(table, 'file,result');
    grade(table);
    const [, ...rows] = Papa.parse(fs.readFileSync(table, 'utf8').trim()).data;
    assert.deepEqual(
      rows.map(([file]) => file),
      [submission],
    );
  });

  it('gives each submission a row that says what is wrong with it, and grades the others all the same', () => {
    const quickPlant = solved();
    quickPlant[3].pins.preset = constant(0);
    const submissions = {
      careless: [
        [...starter(), gate('heater.on', signal('on'))],
        'failed',
        1,
        /plant.warm is true and lid is true, which must never be. Look at the lid/,
      ],
      cheat: [
        [...starter(), gate('plant.warm', signal('on'), signal('lid', true))],
        "writes the plant's signals",
        0,
        /"plant.warm"/,
      ],
      foreign: [[...solved(), node('takt-later', 'fancy', { z: 'own' })], 'unknown nodes', 0, /takt-later/],
      good: [solved(), 'passed', 2, /^$/],
      greedy: [running('for (const all = []; ; ) all.push(Buffer.alloc(1e7, 1));'), 'out of memory', 0, /over 400 MB/],
      letter: ['Dear teacher', 'not a flow', 0, /It is not JSON/],
      nested: [
        `[{ "id": "a", "type": "tab", "info": ${'['.repeat(1e5)}${']'.repeat(1e5)} }]`,
        'not a flow',
        0,
        /too deeply/,
      ],
      tinkerer: [quickPlant, 'edits the plant', 2, /was changed/],
      unwired: [
        [...starter(), block('latch', 'latch', {}, {}, inCell('own'))],
        'flow has errors',
        0,
        /Pin "set" is not bound/,
      ],
    };
    const [{ dataDir }, handedIn] = [teachersFolder(), tempDir()];
    for (const [name, [flow]] of Object.entries(submissions))
      fs.writeFileSync(path.join(handedIn, `${name}.json`), typeof flow === 'string' ? flow : JSON.stringify(flow));
    const { status, stdout, stderr } = taktline(
      'grade',
      'heater',
      handedIn,
      '--data',
      dataDir,
      '--memory',
      '400',
      '--timeout',
      '60',
    );
    const [headings, ...rows] = Papa.parse(stdout.trim()).data;
    assert.deepEqual(
      headings,
      ['file', 'result', 'passed', 'of', 'message', 'It warms up', "'=It is off with the lid open"],
      stderr,
    );
    Object.entries(submissions).forEach(([name, [, verdict, passed, message]], index) => {
      assert.deepEqual(
        [path.parse(rows[index][0]).name, ...rows[index].slice(1, 4)],
        [name, verdict, String(passed), '2'],
        rows[index][4],
      );
      assert.match(rows[index][4], message);
    });
    assert.deepEqual([status, rows[0].slice(5)], [1, ['pass', 'fail']]);
    assert.match(stderr, /^1\/9 .*\n[^]*^9\/9 /m);
  });

  it('ends a submission that loops for ever, and goes on with the next', () => {
    const { folder } = teachersFolder();
    const files = [running('for (;;);'), []].map((flow) => tempFile('flow.json', JSON.stringify(flow)));
    const { status, stdout } = taktline(
      'grade',
      path.join(folder, 'heater.yaml'),
      ...files,
      '--timeout',
      '10',
      '--json',
    );
    const [endless, empty] = stdout.trim().split('\n').map(JSON.parse);
    assert.deepEqual([status, endless.verdict, empty.verdict], [1, 'timed out', 'no solution']);
    assert.match(endless.message, /within 10 s. Look for a function node that loops for ever/);
  });

  it("takes an exercise by its path, ends with 0 if all pass, and with 2 for the teacher's own mistake", () => {
    const { folder } = teachersFolder();
    const [file, requirements] = [path.join(folder, 'good'), path.join(folder, 'heater.yaml')];
    fs.writeFileSync(file, `\uFEFF${JSON.stringify(solved())}`, 'utf16le');
    const { status, stdout } = taktline('grade', requirements, file, '--json', '--timeout', '60');
    assert.deepEqual([status, JSON.parse(stdout).verdict], [0, 'passed']);
    fs.writeFileSync(requirements, REQUIREMENTS.replace('outputs', 'output'));
    const refused = taktline('grade', requirements, file);
    assert.deepEqual([refused.status, refused.stdout], [2, '']);
    assert.match(refused.stderr, /^taktline: \S+heater.yaml: outputs: give a list.*\n$/);
    assert.throws(() => findExercise('heatr', path.dirname(folder)), /Did you mean "heater"/);
    assert.throws(() => findExercise('../heater', folder), /no name of an exercise/);
  });
});

describe('a submission', () => {
  let exercise;
  beforeEach(() => ({ exercise } = teachersFolder()));
  const ownIds = (flow) =>
    assemble(exercise, flow).flow.flatMap(({ id }) =>
      starter()
        .slice(2)
        .some((each) => each.id === id)
        ? []
        : id,
    );

  it('is found among other flows, under new ids, or as its tab alone', () => {
    const others = [
      { id: 'other', type: 'tab' },
      node('fancy-node', 'fancy', { z: 'other' }),
      block('timer', 'element', {}, {}, { z: 'other' }),
    ];
    const imported = JSON.parse(JSON.stringify(solved()).replace(/"(id|z|cell)":"/g, '$&new '));
    assert.deepEqual(ownIds([...others, ...imported]), ['new mark', 'new gate heater.on']);
    assert.equal(assemble(exercise, [...others, ...imported]).edit, undefined);
    assert.equal(
      assemble(
        exercise,
        solved().filter(({ z }) => z === 'own'),
      ).edit,
      undefined,
    );
    assert.throws(() => assemble(exercise, others), { verdict: 'no solution' });
  });

  it('brings its subflows, but no wire into the plant', () => {
    const extra = [
      { id: 'sub', type: 'subflow' },
      node('change', 'inner', { z: 'sub' }),
      node('subflow:sub', 'instance', { z: 'own', wires: [['element', 'shell']] }),
      node('exec', 'shell', { z: 'own' }),
    ];
    assert.deepEqual(ownIds([...starter(), ...extra]), ['mark', 'instance', 'shell', 'sub', 'inner']);
    assert.deepEqual(assemble(exercise, [...starter(), ...extra]).flow.find(({ id }) => id === 'instance').wires, [
      ['shell'],
    ]);
  });

  it('has edited the plant by adding to it, but not by moving, renaming or watching it', () => {
    const editOf = (...added) => assemble(exercise, [...solved(), ...added]).edit;
    assert.match(editOf(block('gate', 'more', {}, {}, inCell('plant'))), /was added to a given tab/);
    assert.match(editOf(block('drive', 'drive', {}, {}, inCell('own'))), /plant node of its own/);
    const watched = [...solved(), node('debug', 'debug', { z: 'plant' })];
    Object.assign(watched[3], { x: 5, name: 'mine', wires: [['debug']], settings: { mode: 'TON', retain: false } });
    assert.equal(assemble(exercise, watched).edit, undefined);
  });
});
