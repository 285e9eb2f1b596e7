const assert = require('node:assert/strict');
const inFull = require('../support/full');
const { deployWhole } = require('./support/cells');
const { assertKept } = require('./support/kept');
const { declarations, playScenario, readScenarios } = require('./support/product');
const { Release } = require('./support/release');

/** Of each cell's scenarios, a short one. */
const QUICK = {
  line: /stuck sensor/,
  manipulator: /restart in mid-cycle/,
  robot: /gives up when the cube/,
  energy: /protective stop/,
  juggler: /swapped drive/,
  cnc: /stalled spindle/,
};

async function play(flow, scenario) {
  const chosen = { seed: scenario.seed, periodMs: scenario.scan && scenario.scan / 1000 };
  const { settings } = flow.find(({ type }) => type === 'takt-cell');
  for (const [key, value] of Object.entries(chosen)) settings[key] = value ?? settings[key];
  const { engine } = await deployWhole(flow);
  return playScenario(scenario, { engine, scan: () => engine.scan() });
}

for (const release of Release.all()) {
  describe(`the flows of release ${release.name}`, () => {
    for (const cell of release.cells()) {
      it(`${cell}: runs, and passes its scenarios`, async () => {
        const all = release.files(`flows/${cell}`, '.yaml').flatMap((file) => readScenarios(release.path(file)));
        const quick = all.find(({ name }) => QUICK[cell]?.test(name)) ?? all[0];
        for (const scenario of inFull(all, [quick])) {
          const { failures, simulatedSeconds } = await play(release.json(`flows/${cell}.json`), scenario);
          assert.deepEqual(failures, [], scenario.name);
          assert.ok(simulatedSeconds > 0);
        }
      });
    }

    it('a recorded run of the line passes', async () => {
      const [recorded] = readScenarios(release.path('files/recorded.yaml'));
      assert.ok(recorded.steps.some((step) => step.expect));
      assert.deepEqual((await play(release.json('flows/line.json'), recorded)).failures, []);
    });

    it('every example runs with no node in error', async () => {
      const files = release.files('examples', '.json');
      assert.ok(files.length > 30);
      for (const file of files) {
        const flow = release.json(file);
        const blocks = flow.filter(({ type }) => declarations.get(type)?.inputs);
        if (blocks.length > 0) assert.deepEqual((await deployWhole(flow)).scanAll(inFull(100, 3)).errors(), {}, file);
      }
    });

    it('an MQTT link understands that release, and sends what that release understands', async () => {
      const { sender, receiver, values, message } = release.json('files/mqtt-link.json');
      const receiving = (await deployWhole(receiver)).scan();
      await receiving.send('link', { payload: message });
      receiving.scan(2).expect(values);

      const sending = (await deployWhole(sender)).scan(3);
      await sending.turns();
      const sent = JSON.parse(sending.received.at(-1).payload);
      assertKept(
        { ...JSON.parse(message), at: 'number', echo: 'number' },
        { ...sent, at: typeof sent.at, echo: typeof sent.echo },
      );
    });
  });
}
