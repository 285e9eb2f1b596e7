/* global RED */
const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { ownDashboard } = require('../support/dashboard');
const { Editor } = require('../support/editor');
const { dawdling, exampleFiles, readFlow } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client } = require('../support/users');

/** The examples' links stay off, since nothing of this test is at their other ends. */
const offline = (file) =>
  dawdling(readFlow(file)).map((each) => (/mqtt|modbus|opcua|unipi/.test(each.type) ? { ...each, d: true } : each));

/** The nodes and groups of a tab that are unknown, invalid or on top of each other. */
async function flawsOn(editor, tabId) {
  await editor.page.evaluate((z) => RED.workspaces.active() === z || RED.workspaces.show(z), tabId);
  await editor.settle();
  return editor.page.evaluate((z) => {
    const [nodes, groups] = [RED.nodes.filterNodes({ z }), RED.nodes.groups(z).filter(({ g }) => !g)];
    const touch = (a, b) =>
      a !== b && Math.abs(a.x - b.x) < (a.w + b.w) / 2 + 10 && Math.abs(a.y - b.y) < (a.h + b.h) / 2 + 12;
    const overlap = (a, b) => a !== b && a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
    return [
      ...nodes.filter((a) => a.type === 'unknown' || !a.valid || !(a.w > 0) || nodes.some((b) => touch(a, b))),
      ...groups.filter((a) => groups.some((b) => overlap(a, b))),
    ].map(({ type, name, validationErrors }) => `${type} ${name} ${validationErrors}`);
  }, tabId);
}

describe('importing examples (report: importing an example breaks the dashboard)', function () {
  const openPage = useBrowser();

  it("takes all without a conflict or a flaw, keeps one base and unique pages, holds the roles under that base's settings, and warns of a second import", async () => {
    const dataDir = tempDir();
    await addAccounts(dataDir);
    const lab = await startLab({ flow: ownDashboard(), dataDir, isComplete: true });
    const admin = await new Client(lab.url).logIn('admin');
    const editor = await Editor.open(openPage, lab.url, { extraHTTPHeaders: admin.headers });
    const { page } = editor;
    // As the import dialog does it. A conflict throws, unless it is to import a copy.
    const importFlow = async (nodes, generateIds = false) => {
      await page.evaluate(
        ([text, options]) => void RED.view.importNodes(text, options),
        [JSON.stringify(nodes), { generateIds, addFlow: true }],
      );
      await page.waitForFunction(() => {
        let bases = 0;
        RED.nodes.eachConfig(({ type }) => void (bases += type === 'ui-base'));
        return bases === 1;
      });
    };
    const warning = page.getByText(/is here twice now/);
    for (const file of exampleFiles()) {
      const example = offline(file);
      await importFlow(example);
      for (const { id, label } of example.filter((each) => each.type === 'tab'))
        assert.deepEqual(await flawsOn(editor, id), [], `${file}: ${label}`);
    }
    const saved = await page.evaluate(() => RED.nodes.createCompleteNodeSet());
    const ofType = (wanted) => saved.filter(({ type }) => type === wanted);
    const examplePages = exampleFiles()
      .flatMap(readFlow)
      .filter(({ type }) => type === 'ui-page');
    assert.deepEqual(
      ofType('ui-base').map(({ id, includeClientData }) => [id, includeClientData]),
      [['base', false]],
    );
    assert.deepEqual([ofType('unknown'), ofType('ui-theme').length], [[], 2]);
    const savedIds = new Set(saved.map(({ id }) => id));
    assert.deepEqual(
      exampleFiles()
        .flatMap(readFlow)
        .filter(({ id, type }) => type !== 'ui-base' && !savedIds.has(id)),
      [],
    );
    assert.deepEqual(new Set(ofType('ui-page').map(({ ui }) => ui)), new Set(['base']));
    assert.equal(new Set(ofType('ui-page').map(({ path }) => path)).size, examplePages.length + 1);

    const ours = saved.find(({ settings }) => settings?.label === 'Drive');
    const stock = saved.find(({ type, label }) => type === 'ui-button' && label === 'Run');
    await admin.post('/flows', saved);
    const allRun = () => RED.nodes.filterNodes({ type: 'takt-sequence' }).every(({ status }) => status?.text);
    await until(() => page.evaluate(allRun), 'all examples to run side by side');
    for (const role of ['viewer', 'operator']) {
      const client = await (await new Client(lab.url).logIn(role)).connect();
      await until(async () => 'result' in (await client.ask(ours.id, { action: 'view' })));
      client.socket.emit('widget-action', stock.id, {});
      const { error = 'done' } = await client.ask(ours.id, { action: 'press' });
      assert.match(error, role === 'operator' ? /^done$/ : /takes the operator role/);
      assert.equal(
        client.heard.some(([event]) => event === 'taktline-refusal'),
        role === 'viewer',
      );
    }

    assert.equal(await warning.count(), 0);
    const again = offline('examples/pages/operator-panel.json');
    await assert.rejects(importFlow(again), /Imported duplicate nodes/);
    await importFlow(again, true);
    assert.match(await warning.textContent(), /"Operator panel" is here twice now.*Undo the import/);
    page.assertNoFaults();
  });
});
