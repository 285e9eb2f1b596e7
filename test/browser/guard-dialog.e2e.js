const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { bareFlow } = require('../support/juggler');
const { startLab } = require('../support/lab');

describe("the guard's dialog", function () {
  const openPage = useBrowser();

  it('tries a rule as it is typed, and the change trips the guard until it is approved', async () => {
    const flow = bareFlow();
    const { id, z } = flow.find(({ type }) => type === 'takt-guard');
    const editor = await Editor.open(openPage, (await startLab({ flow })).url);
    await editor.page.evaluate((shown) => window.RED.workspaces.show(shown), z);
    await editor.expectStatus(id, 'safe');
    await editor.edit(id, async (dialog) => {
      const verdict = () => dialog.getByLabel('Verdict of arms').textContent();
      assert.equal(await dialog.getByLabel('Reach of leftArm').textContent(), '-30.24 to 30.24');
      await dialog.getByLabel('Trial position of leftArm').fill('400');
      await dialog.getByLabel('Trial position of rightArm').fill('500');
      assert.equal(await verdict(), 'trips by 50.2');
      await dialog.getByLabel('To', { exact: true }).nth(1).fill('450');
      assert.equal(await verdict(), 'holds by 19.8');
    });
    await editor.deploy();
    await editor.expectStatus(id, 'tripped: integrity');
  });
});
