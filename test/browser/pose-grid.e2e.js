const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, tab } = require('../support/flow');
const { startLab } = require('../support/lab');

describe("the anticollision node's grid", function () {
  const openPage = useBrowser();

  it('edits the table, checks it exhaustively, and renumbers it for another motor', async () => {
    const lab = await startLab({ flow: [tab, block('anticollision', 'guard', {}, {}, { x: 200, outputs: 5 })] });
    const editor = await Editor.open(openPage, lab.url);
    await editor.edit('guard', async (dialog) => {
      const tick = (name) => dialog.getByLabel(name, { exact: true }).click();
      const findings = () => dialog.locator('.takt-survey > div').allTextContents();
      await tick('Forbidden pose, pose 3');
      assert.equal((await findings())[2], 'These forbidden poses can be entered: 3.');
      assert.match(await dialog.getByRole('alert').textContent(), /B can move from pose 2 into the forbidden pose 3/);
      for (const name of ['B, pose 2', 'A, pose 1', 'B, pose 1']) await tick(name);
      assert.deepEqual(await findings(), [
        '3 of 4 poses can be reached from home, and not 3.',
        'These have no way home: 1.',
        'No forbidden pose can be entered.',
      ]);
      await dialog.getByLabel('Forbidden from').nth(1).fill('2');
      assert.equal((await findings())[1], 'Each of them has a way home.');
      await dialog.getByTitle('Add a row to Motors').click();
      await dialog.getByLabel('Motor', { exact: true }).nth(2).fill('C');
      assert.equal(await dialog.getByLabel('Forbidden poses').inputValue(), '6, 7');
    });
    const { settings } = await editor.node('guard');
    assert.deepEqual(
      settings.rules.map(({ motor, forbiddenFrom }) => `${motor}: ${forbiddenFrom}`),
      ['A: 2, 3', 'B: 4, 5', 'C: '],
    );
    assert.equal(await editor.errorsOf('guard'), '');
    editor.page.assertNoFaults();
  });
});
