const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { lineFlow, settingsOf, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');

const FAULTS = [
  { part: 'feed.ejector', fault: 'slow' },
  { part: 'feed.belt', fault: '' },
];

async function drilledLine(faults = FAULTS, options = undefined) {
  const flow = withoutPages(lineFlow());
  settingsOf(flow, 'fault-drill').faults = faults;
  const line = (await deploy(flow, options)).scan();
  line.drill = (action, more) => line.engine.command('fault drill', { action, user: 'Ada', ...more });
  /** All that a page or the editor is told about faults. */
  line.shown = () => {
    // A large cell reports its statuses a part at a time.
    for (let poll = 0; poll < 5; poll++) line.status(flow.find(({ type }) => type === 'takt-belt').id);
    const statuses = line.engine.running
      .filter(({ definition }) => definition.simulated)
      .map(({ spec }) => line.status(spec.id));
    return [line.drill('view'), line.engine.ask('twin', { action: 'frame' }), line.service.signals(), statuses];
  };
  return line;
}

describe('a fault drill', () => {
  it('tells the same whichever fault it hides, until that shows in the machine', async () => {
    const shown = [];
    for (const chance of [0, 0.99]) {
      const line = await drilledLine();
      line.drill('start', { chance });
      shown.push(line.run(1).shown());
      assert.throws(() => line.fault('feed.belt', 'none'), /A fault drill is running/);
    }
    assert.deepEqual(shown[0], shown[1]);
    assert.deepEqual(new Set(shown[0][3].map(({ text }) => text)), new Set(['fault drill']));
  });

  it('drops no score to make room, but starts no drill until a full list is cleared', async () => {
    const line = await drilledLine();
    for (let round = 0; round < 200; round++) {
      line.drill('start', { chance: 0 });
      line.drill('giveUp');
    }
    assert.throws(() => line.drill('start', { chance: 0 }), /The list is full with 200 scores/);
    assert.equal(line.drill('view').results.length, 200);
    assert.deepEqual(line.drill('clearResults').results, []);
    assert.equal(line.drill('start', { chance: 0 }).isRunning, true);
  });

  it('has symptoms, outlasts a restart and a start over, and scores time and attempts', async () => {
    const options = { retain: true, dataDir: tempDir() };
    (await drilledLine(FAULTS, options)).drill('start', { chance: 0 });
    const line = await drilledLine(FAULTS, options);
    line.service.startOver();
    line.scan().pulse('line.start').run(35);
    assert.match(line.get('line.alarm.text'), /feed.ejector/);

    const wrong = { part: 'feed.belt', fault: line.drill('view').choices['feed.belt'][0] };
    assert.deepEqual(line.drill('answer', wrong).wrong, [wrong]);
    assert.throws(() => line.drill('answer', wrong), /tried already/);
    assert.throws(() => line.drill('answer', { part: 'feed.ejector', fault: 'sad' }), /not on offer/);
    assert.throws(() => line.drill('start', { chance: 0 }), /A drill is running/);
    const [{ atMs, ...result }] = line.drill('answer', FAULTS[0]).results;
    assert.deepEqual(result, {
      ...FAULTS[0],
      user: 'Ada',
      seconds: 35,
      attempts: 2,
      isSolved: true,
      score: 100 - 20 - 3,
    });
    assert.ok(
      line
        .scan()
        .shown()[1]
        .parts.every(({ fault }) => fault === 'none'),
    );

    line.drill('start', { chance: 0.99 });
    const [{ part, score }] = line.drill('giveUp').results;
    assert.deepEqual([part, score], ['feed.belt', 0]);
  });

  it('names a row whose part is not there', async () => {
    const line = await drilledLine([{ part: 'feed.ejectr', fault: '' }]);
    assert.throws(() => line.drill('start', { chance: 0 }), /Did you mean "feed.ejector"/);
  });
});
