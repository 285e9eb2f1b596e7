/* global RED */
const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { dawdling, exampleFiles, readFlow, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');

function allExamples() {
  const all = exampleFiles().flatMap(readFlow);
  // The linked lines repeat the line's two large tabs, which need looking at only once.
  const copies = new Set(
    exampleFiles()
      .filter((file) => file.includes('linked-line'))
      .flatMap(readFlow)
      .filter(({ label }) => / (plant|control)$/.test(label))
      .map(({ id }) => id),
  );
  const own = all.filter(({ id, z }) => !copies.has(id) && !copies.has(z));
  return [...new Map(own.map((each) => [each.id, each])).values()];
}

describe('the examples in the editor', function () {
  const openPage = useBrowser();
  async function open(flow) {
    const lab = await startLab({ flow: [tab, ...flow] });
    return Object.assign(await Editor.open(openPage, lab.url), { lab });
  }

  it('run side by side, with no node unknown, invalid or overlapping', async () => {
    const nodes = dawdling(allExamples());
    const editor = await open(nodes);
    const { page, lab } = editor;
    await until(() =>
      page.evaluate(() => RED.nodes.filterNodes({ type: 'takt-sequence' }).every(({ status }) => status?.text)),
    );
    // The editor keeps their last statuses.
    await lab.stop('SIGKILL');
    for (const { id, label } of nodes.filter(({ type }) => type === 'tab')) {
      await page.evaluate((shown) => RED.workspaces.show(shown), id);
      await editor.settle();
      const flaws = await page.evaluate((z) => {
        const all = RED.nodes.filterNodes({ z });
        const overlap = (a, b) =>
          a !== b && Math.abs(a.x - b.x) < (a.w + b.w) / 2 + 10 && Math.abs(a.y - b.y) < (a.h + b.h) / 2 + 12;
        return all
          .filter((a) => a.type === 'unknown' || !a.valid || !(a.w > 0) || all.some((b) => overlap(a, b)))
          .map((a) => `${a.type} ${a.name} ${a.validationErrors}`);
      }, id);
      assert.deepEqual(flaws, [], label);
      const overlappingGroups = await page.evaluate((z) => {
        const all = RED.nodes.groups(z).filter(({ g }) => !g);
        const overlap = (a, b) => a !== b && a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
        return all.filter((a) => all.some((b) => overlap(a, b))).map(({ name }) => name);
      }, id);
      assert.deepEqual(overlappingGroups, [], label);
    }
    page.assertNoFaults();
  });

  it('have dialogs that open without an error and save without a change', async () => {
    const nodes = allExamples();
    const oneOfEach = [...new Map(nodes.map((each) => [each.type, each])).values()].filter(({ type }) =>
      type.startsWith('takt-'),
    );
    // Only those nodes and their neighbours, on tabs that do not run: every dialog costs more in a large flow.
    const chosen = new Set(oneOfEach.map(({ id }) => id));
    const isLinked = (each) => each.wires?.flat().some((id) => chosen.has(id));
    const isPlumbing = ({ type, x }) => x === undefined || /^(junction|link )/.test(type);
    const plumbing = new Set(nodes.filter(isPlumbing).map(({ id }) => id));
    const feedsPlumbing = (each) => each.wires?.flat().some((id) => plumbing.has(id));
    const neighbours = new Set([...oneOfEach.flatMap(({ wires = [] }) => wires.flat()), ...chosen, ...plumbing]);
    const kept = nodes.filter(
      (each) => each.type !== 'group' && (neighbours.has(each.id) || isLinked(each) || feedsPlumbing(each)),
    );
    const { page } = await open(
      kept.map(({ g, ...each }) => (each.type === 'tab' ? { ...each, disabled: true } : each)),
    );
    // Node-RED would lay out all its tabs anew after each dialog.
    await page.evaluate(() => void (RED.workspaces.refresh = () => undefined));
    await page.addStyleTag({ content: '#red-ui-workspace, #red-ui-sidebar { content-visibility: hidden }' });
    for (const { type, id } of oneOfEach) {
      await page.evaluate(
        (each) =>
          RED.nodes.getType(each.type).category === 'config'
            ? RED.editor.editConfig('', each.type, each.id)
            : RED.editor.edit(RED.nodes.node(each.id)),
        { type, id },
      );
      // The browser's own queries: locators walk the whole editor, which adds up over so many dialogs.
      const error = await page.waitForFunction(() => document.querySelector('.red-ui-tray .takt-error'));
      assert.equal(await error.textContent(), '', type);
      // The handle would keep the whole dialog in memory.
      await error.dispose();
      assert.match(await page.evaluate((shown) => RED.nodes.getNodeHelp(shown), type), /<h3>Details/);
      await page.evaluate(() => document.querySelector('#node-dialog-ok, #node-config-dialog-ok').click());
      await page.waitForFunction(() => !document.querySelector('.red-ui-tray'));
      assert.equal(await page.evaluate(() => RED.nodes.dirty()), false, type);
    }
    page.assertNoFaults();
  });
});
