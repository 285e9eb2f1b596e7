const assert = require('node:assert/strict');
const path = require('node:path');
const { Client } = require('../support/users');
const { deployWhole, flowOfCell, taughtSequence } = require('./support/cells');
const { outcomesOf } = require('./support/commands');
const { assertKept, varying } = require('./support/kept');
const { contentsOfPages, openLab, repliesTo } = require('./support/lab');
const { readSequence } = require('./support/product');
const { Release } = require('./support/release');

function openCell(release, name) {
  const options = { retain: true, dataDir: path.join(release.copyOfData(), 'taktline') };
  return deployWhole(flowOfCell(release.json('data/flows.json'), name), options);
}

/** What the frozen data has, and a fresh cell has no place for. A cell carries that along unused. */
function homeless(frozen, fresh) {
  return ['blocks', 'models', 'signals'].flatMap((kind) =>
    Object.keys(frozen[kind]).flatMap((name) => (name in fresh[kind] ? [] : `${kind}: ${name}`)),
  );
}

for (const release of Release.all()) {
  describe(`what users stored with release ${release.name}`, () => {
    for (const file of release.files('data/taktline/retained', '.json')) {
      const { name } = path.parse(file);
      it(`${name}: every retained value arrives in its block, model or signal`, async () => {
        const [cell, { data }] = [await openCell(release, name), release.json(file)];
        assert.ok(Object.keys(data.blocks).length > 0);
        assertKept(data, JSON.parse(JSON.stringify(cell.engine.retained())));
        assert.deepEqual(cell.scan(10).errors(), {});
        cell.engine.startOver(false);
        assert.deepEqual(homeless(data, cell.engine.retained()), []);
      });
    }

    it('an exported sequence comes back as it was taught, from JSON and from CSV', async () => {
      const { name, steps, layout } = taughtSequence((await openCell(release, 'manipulator')).scan(10));
      const read = (file) => readSequence(release.text(file).replace(/^\uFEFF/, ''), layout);
      assert.ok(name !== '' && steps.length > 1);
      assert.deepEqual(read('files/sequence.json'), { name, steps, ignored: [], missing: [] });
      assert.deepEqual(read('files/sequence.csv'), { steps, ignored: [], missing: [] });
    });

    it('the commands read its accounts, log, sheets, recordings, exercise and recorded scenario as it did', () => {
      const frozen = release.json('outcomes.json');
      // A scenario says by itself what must stay as it was.
      const rules = varying('wallSeconds', 'traceHash', 'signals');
      assertKept(frozen, outcomesOf(release, Object.keys(frozen)), rules);
    });

    it('its lab starts with the newest cells, and logins, pages, bookings and routes are as they were', async () => {
      const { frozenAtMs, accounts, pages, requests, replies } = release.json('lab.json');
      const lab = await openLab(release, frozenAtMs);
      const admin = accounts.find(({ role }) => role === 'admin');
      const ownTab = (flow) => flow.filter(({ z }) => z === 'workshopTab');
      assert.deepEqual(ownTab(lab.flow), ownTab(release.json('data/flows.json')));
      assertKept(pages, await contentsOfPages(lab, admin, frozenAtMs));
      for (const { name, role, password } of accounts) {
        const page = await (await new Client(lab.url).logIn(name, password)).fetch('/taktline/account');
        assert.match(await page.text(), new RegExp(`role is ${role}`));
      }
      assertKept(replies, await repliesTo(lab, admin, requests));
      assert.doesNotMatch(lab.output, /does not run|damaged|\[ui-/);
    });
  });
}
