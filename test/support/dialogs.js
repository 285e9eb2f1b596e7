/* global RED */
const assert = require('node:assert/strict');
const { exampleFiles, isCopiedTab, readFlow, tab } = require('./flow');

function allExamples() {
  const all = exampleFiles().flatMap(readFlow);
  const copiedTabs = exampleFiles().flatMap((file) => readFlow(file).filter((each) => isCopiedTab(file, each)));
  const copies = new Set(copiedTabs.map(({ id }) => id));
  const own = all.filter(({ id, z }) => !copies.has(id) && !copies.has(z));
  return [...new Map(own.map((each) => [each.id, each])).values()];
}

/** A node of each of our types from the examples, and a flow that holds them. */
function oneNodeOfEachType() {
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
  const stopped = kept.map(({ g, ...each }) => (each.type === 'tab' ? { ...each, disabled: true } : each));
  return { oneOfEach, flow: [tab, ...stopped] };
}

/** Each dialog opens without an error, has its help, and saves without a change. */
async function expectQuietDialogs(page, nodes) {
  // Nobody looks, and drawing is a quarter of the cost.
  await page.addStyleTag({
    content: '#red-ui-workspace, #red-ui-sidebar { content-visibility: hidden } body { opacity: 0 }',
  });
  for (const { type, id } of nodes) {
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
}

module.exports = { expectQuietDialogs, oneNodeOfEachType };
