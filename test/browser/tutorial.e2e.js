const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { pixelsWhere, press, useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { readFlow, root } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { startLab, taktline } = require('../support/lab');
const until = require('../support/until');

const tutorial = fs.readFileSync(path.join(root, 'docs/tutorial.md'), 'utf8');
const [, scenario] = /```yaml\n([^`]+)```/.exec(tutorial);
const [, faultStep] = /add `(- fault: .+?)` as the first step/.exec(tutorial);
const [, route] = /<http:\/\/127\.0\.0\.1:1880(\/dashboard.+?)>/.exec(tutorial);

/** The rows of the page's tables: a node's name in the palette, and what to type under which label. */
const tableRows = () =>
  [...tutorial.matchAll(/^\| \*\*(.+?)\*\* \|.*\|(.*)\|$/gm)].map(([, title, typing]) => ({
    title,
    fields: [...typing.matchAll(/\*\*(.+?)\*\* `(.+?)`/g)].map(([, label, text]) => [label, text]),
  }));

/** Our nodes on tabs, with their settings and the types that they are wired to, whatever their ids and places. */
function essence(flow) {
  const typeOf = (id) => flow.find((node) => node.id === id).type;
  return flow
    .filter(({ type, z }) => z && type.startsWith('takt-'))
    .map(({ type, settings, wires = [] }) => JSON.stringify([type, settings, wires.map((ids) => ids.map(typeOf))]))
    .sort();
}

/** Steps 1 to 3. */
async function build(editor) {
  const { page } = editor;
  const rows = tableRows();
  const field = (label) => page.locator('.takt-form').getByLabel(label, { exact: true });
  async function addNextRow(x, y) {
    const { title, fields } = rows.shift();
    const id = await editor.dragInByName(title, x, y);
    if (fields.length > 0)
      await editor.editByMouse(id, async () => {
        for (const [label, text] of fields) await field(label).fill(text);
      });
    return id;
  }

  await page.locator('#red-ui-workspace .red-ui-tab-button.red-ui-tabs-add a').click();
  const belt = await editor.dragInByName('belt', 120, 90);
  await editor.editByMouse(belt, async () => {
    await page.locator('#node-input-btn-cell-add').click();
    await field('Name').fill('conveyor');
    await page.locator('#node-config-dialog-ok').click();
  });
  const [magazine, cylinder, sensor] = [
    await addNextRow(320, 60),
    await addNextRow(520, 60),
    await addNextRow(320, 120),
  ];
  await editor.wire(belt, magazine);
  await editor.wire(magazine, cylinder);
  await editor.wire(belt, sensor);

  const inputs = [await addNextRow(120, 220), await addNextRow(120, 280)];
  const latch = await addNextRow(320, 240);
  const outputs = [await addNextRow(520, 220), await addNextRow(520, 280)];
  for (const input of inputs) await editor.wire(input, latch);
  for (const output of outputs) await editor.wire(latch, output);

  const scene = await editor.dragInByName('3D scene', 120, 380);
  await editor.editByMouse(scene, (dialog) => dialog.getByRole('button', { name: 'new page' }).click());
  await addNextRow(320, 380);
  assert.deepEqual(rows, []);
  await editor.deploy();
  return { latch };
}

const isTable = (red, green, blue) => red < 140 && Math.abs(red - green) < 15 && Math.abs(green - blue) < 20;

describe('the tutorial', function () {
  const openPage = useBrowser();

  it('leads from an empty flow to a conveyor that stops at its sensor, which is the shipped example', async () => {
    const lab = await startLab({ isComplete: true });
    const editor = await Editor.open(openPage, lab.url, { isComplete: true });
    const { latch } = await build(editor);

    const page = await openPage(lab.url + route, { width: 800, height: 900 });
    await page.getByLabel('Find a part').selectOption('part');
    await press(page, 'Start');
    await page.locator('.takt-inspector tr', { hasText: 'part.presenttrue' }).waitFor();
    await until(async () => (await pixelsWhere(page, isTable)).length > 5000, 'the machine to be drawn');
    page.assertNoFaults();
    await page.close();
    await editor.expectStatus(latch, 'false');
    editor.page.assertNoFaults();
    await editor.page.close();
    const flow = await lab.flows();
    await lab.stop();
    assert.doesNotMatch(lab.output, /\[(takt|ui)-/);

    const broken = scenario.replace('steps:\n', `steps:\n  ${faultStep}\n`);
    const files = [path.join(lab.dataDir, 'flows.json'), tempFile('conveyor.yaml', `${scenario}---\n${broken}`)];
    const { stdout, stderr } = taktline('check', ...files, '--json');
    assert.equal(stderr, '');
    const results = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    assert.deepEqual(
      results.map(({ failures }) => failures[0]?.signal),
      [undefined, 'part.present'],
    );

    const { z } = flow.find(({ id }) => id === latch);
    assert.deepEqual(essence(flow.filter((node) => node.z === z)), essence(readFlow('examples/line/conveyor.json')));
  });
});
