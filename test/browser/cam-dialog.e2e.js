const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, settingsOf, tab } = require('../support/flow');
const { startLab } = require('../support/lab');

describe('the dialog of a cam', () => {
  const openPage = useBrowser();

  it('draws each track as it is typed, and names a loop that does not close', async () => {
    const lab = await startLab({ flow: [tab, block('cam', 'cam')] });
    const editor = await Editor.open(openPage, lab.url);
    await editor.edit('cam', async (dialog) => {
      const cellOf = (row, column) => dialog.locator('#takt-setting-points input').nth(5 * row + column);
      const drawn = (caption) =>
        dialog.getByRole('img', { name: caption }).locator('.takt-pen').waitFor({ state: 'attached' });
      await cellOf(1, 2).fill('200');
      // The peak of the 3-4-5 polynomial is 15/8 of its mean.
      await drawn('Velocity, up to 375');
      await dialog.getByLabel('Loop to').fill('1');
      await dialog.getByText('would jump where its loop closes').waitFor();
      await dialog.getByLabel('Loop to').fill('0');
      await cellOf(0, 0).fill('axis2');
      await dialog.getByLabel('Drawn track').selectOption('axis2');
      await drawn('Position, from 0 to 0');
      await dialog.getByLabel('Drawn track').selectOption('axis1');
      await drawn('Position, from 0 to 200');
    });
    assert.equal(Number(settingsOf([await editor.node('cam')], 'cam').points[1].position), 200);
    editor.page.assertNoFaults();
  });
});
