const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { stopCurrent } = require('../../support/deploy');
const { exampleFiles, readFlow, root } = require('../../support/flow');
const { mochaHooks, tempDir } = require('../../support/hooks');
const { deployWhole, describeCell, flowOfCell, taughtSequence } = require('../support/cells');
const { outcomesOf, refusalsOf, runInTurn } = require('../support/commands');
const { contentsOfPages, openLab, repliesTo } = require('../support/lab');
const { describeNodes } = require('../support/nodes');
const { csvLines, declarations, readScenarios, sequenceCells, sequenceJson } = require('../support/product');
const { Release } = require('../support/release');
const { heaterExercise, LINKED, linkEnd } = require('./own-flows');
const { USES } = require('./use-cells');
const { ACCOUNTS, useLab } = require('./use-lab');

/** They read what users have stored. */
const READING_COMMANDS = [
  'user list --json --data data',
  'user log --data data',
  'energy profile flows/energy/timing.csv --json',
  'energy plan flows/energy/devices.csv flows/energy/breaks.csv --json',
  'energy fit data/taktline/recordings/energy/robot_joints-deg.csv --json',
  'grade heater files/heater-solution.json --data data --json --timeout 300',
  'check flows/line.json files/recorded.yaml --json',
];
/** Node-RED's own files, and the OPC UA certificates, which hold a private key and the computer's name. */
const NOT_OURS = /^(?!flows\.json$|taktline\b)|^taktline.opcua/;

async function freezeFlows(release) {
  fs.cpSync(path.join(root, 'flows'), release.path('flows'), { recursive: true });
  // Those of examples/cells are copies.
  const examples = exampleFiles().filter((file) => !/^examples.cells/.test(file));
  const files = [...release.files('flows', '.json'), ...examples];
  for (const file of files) release.writeJson(file, readFlow(file));
  release.writeJson('nodes.json', describeNodes(files.map(readFlow)), 2);
  const cells = {};
  for (const name of release.cells()) {
    const flow = release.json(`flows/${name}.json`);
    cells[name] = describeCell(flow, await deployWhole(flow));
  }
  release.writeJson('cells.json', cells, 3);
}

/** A command is tried with each flag that its help names, to learn whether it takes it, and with a value. */
function freezeFlags(release) {
  const [{ stdout }] = runInTurn([['--help']]);
  const flags = {};
  for (const help of stdout.split('Usage: ').slice(1)) {
    const commands = [...help.matchAll(/^ *taktline ((?:[a-z]+ (?![a-z]*\|))*[a-z]+) /gm)].map(([, name]) => name);
    const named = [...new Set(help.match(/--[a-z][\w-]+/g))].flatMap((flag) => [flag, `${flag}=`]);
    const tries = commands.flatMap((command) => named.map((flag) => [command, [flag]]));
    for (const [index, refusal] of refusalsOf(tries).entries())
      if (refusal === '') (flags[tries[index][0]] ??= []).push(...tries[index][1]);
  }
  release.writeJson('flags.json', flags);
}

async function freezeMessage(release) {
  const sender = (await deployWhole(linkEnd('send'))).scan(3);
  await sender.turns();
  await sender.send('link', { payload: { at: 0, values: {} } });
  await sender.run(0.3).turns();
  const ends = { sender: linkEnd('send'), receiver: linkEnd('receive') };
  release.writeJson('files/mqtt-link.json', { ...ends, values: LINKED, message: sender.received.at(-1).payload });
}

function freezeExercise(release) {
  const { starter, solution } = heaterExercise();
  release.write('data/taktline/exercises/heater.yaml', fs.readFileSync(path.join(__dirname, 'heater.yaml')));
  release.writeJson('data/taktline/exercises/heater.json', starter);
  release.writeJson('files/heater-solution.json', solution);
}

async function freezeSequence(release, arm) {
  const { name, steps, layout } = taughtSequence(arm);
  release.write('files/sequence.json', sequenceJson(name, steps, layout));
  release.write('files/sequence.csv', `\uFEFF${await csvLines(sequenceCells(steps, layout))}`);
}

/** A value that equals a fresh one would pass for retained even if it were lost. */
function requireAllUsed(release) {
  const files = release.files('data/taktline/retained', '.json');
  const blocks = files.flatMap((file) => Object.values(release.json(file).data.blocks));
  const unused = [...declarations.values()].filter(({ type, retained, simulated, state }) => {
    const isUsed = (block) =>
      block.type === type &&
      Object.entries(block.state).some(([key, value]) => !isDeepStrictEqual(value, state()[key]));
    return (retained || simulated) && Object.keys(state?.() ?? {}).length > 0 && !blocks.some(isUsed);
  });
  assert.deepEqual(
    unused.map(({ type }) => type),
    [],
    'These retain nothing of their own yet. Use them in freeze/use-cells.js.',
  );
}

async function freezeData(release) {
  const userDir = tempDir();
  const { recorded, requests } = await useLab(userDir);
  const flow = JSON.parse(fs.readFileSync(path.join(userDir, 'flows.json'), 'utf8'));
  // The run that was recorded, and the booking, have left their cells in some state of their own.
  fs.rmSync(path.join(userDir, 'taktline/retained'), { recursive: true });
  for (const [name, use] of Object.entries(USES)) {
    const options = { retain: true, dataDir: path.join(userDir, 'taktline') };
    const cell = (await deployWhole(flowOfCell(flow, name), options)).scan(10);
    await use(cell);
    if (name === 'manipulator') await freezeSequence(release, cell);
    cell.scan();
    await stopCurrent();
  }
  const filter = (file) => file === userDir || !NOT_OURS.test(path.relative(userDir, file));
  fs.cpSync(userDir, release.path('data'), { recursive: true, filter });
  release.writeJson('data/flows.json', flow);
  release.write('files/recorded.yaml', recorded);
  assert.equal(readScenarios(release.path('files/recorded.yaml')).length, 1);
  requireAllUsed(release);
  return requests;
}

/** What this release shows of the frozen data is what every later one must show. */
async function freezeOutcomes(release, requests) {
  const outcomes = outcomesOf(release, READING_COMMANDS);
  for (const [command, { status, error }] of Object.entries(outcomes)) assert.equal(status, 0, `${command}: ${error}`);
  release.writeJson('outcomes.json', outcomes);
  const [frozenAtMs, admin] = [Date.now(), ACCOUNTS.at(-1)];
  const lab = await openLab(release, frozenAtMs);
  const [pages, replies] = [await contentsOfPages(lab, admin, frozenAtMs), await repliesTo(lab, admin, requests)];
  release.writeJson('lab.json', { frozenAtMs, accounts: ACCOUNTS, pages, requests, replies }, 2);
}

function requireNoLocalPaths(release) {
  for (const file of release.files('.', '').filter((each) => fs.statSync(release.path(each)).isFile())) {
    const local = [root, os.tmpdir() + path.sep, os.homedir() + path.sep].find((text) =>
      release.text(file).includes(text),
    );
    assert.equal(local, undefined, `${file} holds a path of this computer.`);
  }
}

async function freeze(folder) {
  // It takes its place only once it is whole.
  const release = new Release(tempDir());
  try {
    await freezeFlows(release);
    freezeFlags(release);
    await freezeMessage(release);
    const requests = await freezeData(release);
    freezeExercise(release);
    await freezeOutcomes(release, requests);
    requireNoLocalPaths(release);
    fs.cpSync(release.folder, folder, { recursive: true });
  } finally {
    await mochaHooks.afterEach();
    await mochaHooks.afterAll();
  }
}

module.exports = { freeze };
