// `npm run soak`. Unlike the other tests it runs by the clock: SOAK_MINUTES long, and 30 by default.
const assert = require('node:assert/strict');
const { setTimeout: pause } = require('node:timers/promises');
const { useBrowser } = require('../support/browser');
const { afterTest } = require('../support/hooks');
const until = require('../support/until');
const { MACHINES } = require('./additions');
const { growth, sample, table } = require('./growth');
const { Rig } = require('./rig');
const { pagesOf, view } = require('./viewers');

const MINUTES = Number(process.env.SOAK_MINUTES ?? 30);
/** Each has two deploys and a cut of all links. In 30 minutes they make 90 deploys, and the kills another 10. */
const ROUNDS = Math.max(3, Math.round(1.5 * MINUTES));
const KILLS = Math.max(2, Math.round(MINUTES / 3));
const STEP_MS = (MINUTES * 60_000) / (ROUNDS + KILLS);
const VIEWERS = 6;
/** Retained data is saved every second. The rest is for the disk. */
const SAVED_AFTER_S = 2;
const NAMES = Object.keys(MACHINES);
/** What a cut link may say. Anything else in the log fails the run. */
const EXPECTED = /\[takt-(modbus-client|opcua-client|unipi-in|ur-state): (modbus|opcua|inputs|state)\]/;

async function forEachCell(work) {
  return Object.fromEntries(await Promise.all(NAMES.map(async (name) => [name, await work(name)])));
}

describe(`the whole lab for ${MINUTES} minutes`, function () {
  this.timeout(3 * MINUTES * 60_000 + 600_000);
  const openPage = useBrowser();

  it('does not crash, lose a retained value or grow, under viewers, deploys, cut links and kills', async () => {
    const rig = await Rig.open();
    const pages = pagesOf(rig.shipped);
    const [tally, leave] = [{ views: 0, presses: 0 }, new AbortController()];
    afterTest(() => leave.abort());
    for (let index = 0; index < VIEWERS; index++) void view(rig.lab.url, pages, 3 * index, tally, leave.signal);
    const browser = await openPage(`${rig.lab.url}/dashboard`, { width: 480, height: 400 });

    const startMs = Date.now();
    let steps = 0;
    async function endStep(what) {
      const { path } = pages[steps++ % pages.length];
      await browser.goto(`${rig.lab.url}/dashboard${path}`);
      const { views } = tally;
      await until(() => tally.views > views, 'the viewers to be served');
      console.log(`    ${((Date.now() - startMs) / 60_000).toFixed(1)} min: ${what}`);
      await pause(Math.max(0, startMs + steps * STEP_MS - Date.now()));
    }

    const presses = (name) => rig.read(name, ['witness.presses']).then((values) => values['witness.presses']);
    async function pressWitnesses() {
      tally.presses++;
      await forEachCell(async (name) => {
        assert.equal(await presses(name), tally.presses - 1, `${name} has lost count`);
        await rig.press(name, 'witness');
        await until(async () => (await presses(name)) === tally.presses, `${name} to count`);
      });
    }

    const [samples, progress] = [[], []];
    for (let round = 1; round <= ROUNDS; round++) {
      await pressWitnesses();
      await rig.operate();
      await rig.deploy();
      await rig.cutLinks(round % 2 === 0);
      await rig.dropClients();
      await rig.deploy();
      await endStep(`round ${round} of ${ROUNDS}`);
      samples.push(await sample(rig.lab));
      progress.push(
        await forEachCell(async (name) => Object.values(await rig.read(name, [MACHINES[name].progress]))[0]),
      );
    }
    const lost = await forEachCell(async (name) => (await rig.client.online([], { name })).time.lostScans);
    const rows = growth(samples);
    console.table(table(rows));
    console.table({ progress: progress.at(-1), 'lost scans': lost });

    const retainedOf = (name) =>
      rig.shipped
        .find(({ type, settings }) => type === 'takt-cell' && settings.name === name)
        .settings.signals.flatMap((signal) => (signal.retain ? signal.name : []));
    const readRetained = () => forEachCell((name) => rig.read(name, ['witness.beats', ...retainedOf(name)]));
    for (let kill = 1; kill <= KILLS; kill++) {
      await pressWitnesses();
      await rig.operate();
      const saved = await readRetained();
      await forEachCell((name) => rig.runFor(name, SAVED_AFTER_S));
      // Each kill comes a little later in a deploy, and the last ones after it.
      const deploying = rig.deploy().catch(() => undefined);
      await pause((kill - 1) * 200);
      assert.equal(rig.lab.child.exitCode, null);
      await rig.lab.stop('SIGKILL');
      await deploying;
      await rig.start();
      for (const [name, { 'witness.beats': beats, ...settings }] of Object.entries(await readRetained())) {
        const { 'witness.beats': savedBeats, ...savedSettings } = saved[name];
        assert.ok(beats >= savedBeats, `${name} fell back from ${savedBeats} to ${beats}`);
        assert.deepEqual(settings, savedSettings);
      }
      await rig.linksAre(true);
      await endStep(`kill ${kill} of ${KILLS}`);
    }
    await pressWitnesses();
    assert.equal(await rig.lab.stop(), 0);
    console.log(`    ${rig.deploys} deploys, ${ROUNDS} cuts of four links, ${KILLS} kills, ${tally.views} views`);

    const logged = rig.labs.flatMap(({ output }) => output.split('\n'));
    const problems = logged.filter((line) => !/^(probe |Taktline is ready| {2}[A-Z]\w+: |Press Ctrl|$)/.test(line));
    const lastHalf = progress.slice(Math.floor(-ROUNDS / 2));
    assert.deepEqual(
      {
        growing: rows.filter(({ grows }) => grows),
        idle: NAMES.filter((name) => new Set(lastHalf.map((each) => each[name])).size === 1),
        logged: [...new Set(problems.filter((line) => !EXPECTED.test(line)))],
        browser: browser.faults,
      },
      { growing: [], idle: [], logged: [], browser: [] },
    );
  });
});
