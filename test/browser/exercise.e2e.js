/* global RED */
const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { readFlow, tab } = require('../support/flow');
const { startLab } = require('../support/lab');

describe('an exercise in the editor', function () {
  const openPage = useBrowser();

  it('is imported, fails its Check with a hint and a timing diagram, is mended, and passes', async () => {
    const editor = await Editor.open(openPage, (await startLab({ flow: [tab] })).url);
    const { page } = editor;
    await editor.action('core:show-examples-import-dialog');
    const examples = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
    for (const name of [/taktline/, 'exercises', '01-start-stop'])
      await examples.getByText(name, { exact: true }).click();
    await page.locator('#red-ui-clipboard-dialog-ok').click();
    const starter = readFlow('examples/exercises/01-start-stop.json');
    await page.locator(`#red-ui-tab-${starter[0].id}`).click();
    const idOf = (wanted) => starter.find(({ settings }) => (settings?.exercise ?? settings?.signal) === wanted).id;

    const panel = page.locator('.takt-check');
    await editor.inject(idOf('01-start-stop'));
    await panel.getByText('1 of 5 requirements are met').waitFor();
    const failure = panel.locator('details[open]');
    assert.match(
      await failure.innerText(),
      /runs on after Start is let go[^]*has to remember[^]*expected motor.run to be true/,
    );
    const diagram = failure.getByRole('img', { name: 'Timing diagram' });
    await diagram.locator('.takt-moment').waitFor({ state: 'attached' });
    assert.deepEqual(await diagram.locator('g > text').allTextContents(), ['start', 'false', 'motor.run', 'false']);
    // The motor goes on and off again.
    assert.match(await diagram.locator('.takt-culprit path').getAttribute('d'), /^M\d+ (\d+)H\d+V\d+H\d+V\1H\d+$/);

    const { x, y, width, height } = await page.locator('.red-ui-flow-link-background').boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
    await editor.action('core:delete-selection');
    const [gate, latch] = [await editor.dragIn('takt-gate', 330, 450), await editor.dragIn('takt-latch', 530, 390)];
    await editor.edit(gate, (dialog) => dialog.getByLabel('Operation').selectOption('OR'));
    await editor.wire(idOf('stop'), gate);
    await editor.wire(idOf('door.open'), gate);
    await editor.wire(idOf('start'), latch);
    await editor.wire(gate, latch);
    await editor.wire(latch, idOf('motor.run'));
    await page.evaluate(() => RED.sidebar.show('taktline-check'));
    await panel.getByRole('button', { name: 'Check' }).click();
    await panel.getByText('All 5 requirements are met').waitFor();
    assert.equal(await panel.getByRole('img', { name: 'passed' }).count(), 5);
    page.assertNoFaults();
  });
});
