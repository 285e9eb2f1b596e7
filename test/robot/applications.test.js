const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { readFlow, shippedFlow, withoutPages } = require('../support/flow');
const inFull = require('../support/full');
const { taktline } = require('../support/lab');
const { assertNear } = require('../support/robot');

async function robotApplications() {
  const cell = (await deploy(withoutPages(shippedFlow('robot')))).set({ 'robot.enable': true }).run(0.5);
  return Object.assign(cell, {
    perform: (name) => cell.pulse(`${name}.start`).runUntil(() => cell.get(`${name}.idle`), 60) && cell.run(0.1),
  });
}

describe("the robot's applications", () => {
  it('pass the shipped scenarios, the same way every time', () => {
    const files = ['flows/robot/interruptions.yaml', 'flows/robot/applications.yaml'];
    const check = (...scenarios) => taktline('check', '--json', 'flows/robot.json', ...scenarios);
    const [first, second] = [check(...files), check(...inFull(files, files.slice(0, 1)))];
    assert.deepEqual([first.status, first.stderr], [0, ''], first.stdout);
    const hashes = ({ stdout }) =>
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).traceHash);
    assert.equal(new Set(hashes(first)).size, 8);
    assert.deepEqual(hashes(second), hashes(first).slice(0, inFull(8, 4)));
  });

  it('find the cube within 1.5 mm wherever it lies, from the picture alone', async () => {
    const cell = await robotApplications();
    const places = new Set();
    for (let round = 0; round < 10; round++) {
      const truth = [cell.pulse('plant.putBack').get('cube.x'), cell.get('cube.y')];
      places.add(truth.join());
      const found = cell.perform('place').get('locator.cube').split(',');
      assertNear(
        [1000 * found[0], 1000 * found[1], cell.get('cube.x'), cell.get('cube.y')],
        [...truth, 820, -320],
        1.5,
      );
    }
    assert.equal(places.size, 10);
  });

  it('report an object as present exactly when it did not slip, with its width', async () => {
    const cell = (await robotApplications()).set({ 'plant.slipPercent': 50 });
    const results = [1, 2, 3, 1, 2, 3, 1, 2].map((object) => {
      const before = cell.get(`object${object}.drops`);
      const isKept = cell.set({ 'check.object': object }).perform('check').get(`object${object}.drops`) === before;
      cell.expect({ 'check.present': isKept, 'check.missing': !isKept });
      assertNear([cell.get('check.widthMm')], [25 + 15 * object], 0.3);
      return isKept;
    });
    assert.equal(new Set(results).size, 2);
  });

  it('give up with an alarm for an object that is not listed, and report nothing through a dead sensor', async () => {
    const cell = (await robotApplications()).set({ 'check.object': 4, 'plant.slipPercent': 0 }).perform('check');
    assert.deepEqual(
      cell.alarms().active.map(({ text }) => text),
      ['Object check has failed'],
    );
    cell.set({ 'check.object': 1 }).fault('sensor', 'dead').perform('check').expect({ 'check.missing': true });
  });
});

describe("the robot's examples", () => {
  it('two robots carry their pieces at the same time', async () => {
    const cell = await deploy(withoutPages(readFlow('examples/robot/two-robots.json')));
    cell.set({ 'both.enable': true }).run(0.5).pulse('both.go');
    cell.runUntil(
      () => ['leftPiece.held', 'rightPiece.held', 'leftArm.moving', 'rightArm.moving'].every((name) => cell.get(name)),
      20,
    );
    cell.run(10).expect({ 'leftPiece.x': 700, 'leftPiece.y': -200, 'rightPiece.x': 500, 'rightPiece.y': -1200 });
    cell.expect({
      'leftPiece.held': false,
      'rightPiece.held': false,
      'left.programState': 'Idle',
      'right.tcp.z': 0.18,
    });
  });

  it('first steps: each button does what it says', async () => {
    const flow = readFlow('examples/robot/robot-first-steps.json');
    const idOf = (wanted) => flow.find(({ name }) => name === wanted).id;
    const cell = (await deploy(flow.map((node) => (node.type === 'debug' ? { ...node, type: 'helper' } : node)))).run(
      1,
    );
    for (const name of ['Aside', 'To 30 mm', 'On', 'Ask']) await cell.send(idOf(name), {});
    const last = (name) => cell.received.findLast(({ to }) => to === idOf(name)).payload;
    const pose = cell.run(4) && last('pose').split(',').map(Number);
    assertNear(
      [cell.get('robot.base.position'), ...pose.slice(0, 2)],
      [(40 * Math.PI) / 180, cell.get('robot.tcp.x'), cell.get('robot.tcp.y')],
      1e-4,
    );
    assert.deepEqual([Math.round(last('width')), last('output'), last('reply')], [30, true, 'RUNNING']);
  });
});
