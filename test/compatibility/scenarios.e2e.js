const assert = require('node:assert/strict');
const { deployWhole } = require('./support/cells');
const { playScenario, readScenarios } = require('./support/product');
const { Release } = require('./support/release');

async function play(flow, scenario) {
  const chosen = { seed: scenario.seed, periodMs: scenario.scan && scenario.scan / 1000 };
  const { settings } = flow.find(({ type }) => type === 'takt-cell');
  for (const [key, value] of Object.entries(chosen)) settings[key] = value ?? settings[key];
  const { engine } = await deployWhole(flow);
  return playScenario(scenario, { engine, scan: () => engine.scan() });
}

for (const release of Release.all()) {
  describe(`the scenarios of release ${release.name}`, () => {
    for (const cell of release.cells()) {
      it(`${cell}: runs, and passes its scenarios`, async () => {
        const all = release.files(`flows/${cell}`, '.yaml').flatMap((file) => readScenarios(release.path(file)));
        for (const scenario of all) {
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
  });
}
