const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { assertNear, device, metered, recording, TRUTH } = require('../support/energy');
const { settingsOf, tab } = require('../support/flow');
const { startLab } = require('../support/lab');

describe('the dialogs of an energy device and its meter', function () {
  const openPage = useBrowser();

  it('take a timing file and a recording, and keep their settings after a bad one', async () => {
    const [machine, meter] = metered(device('m'), { source: 'motion' });
    const lab = await startLab({ flow: [tab, { ...machine, outputs: 7 }, { ...meter, x: 400, outputs: 3 }] });
    const editor = await Editor.open(openPage, lab.url);
    const open = (dialog, text) =>
      dialog
        .locator('input[type=file]')
        .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await editor.edit('m', async (dialog) => {
      await open(dialog, 'timeToSleep;7,5');
      await dialog.getByText('timeMustSleep is missing').waitFor();
      await open(dialog, 'timeToSleep;-1');
      await dialog.getByText('Line 1: timeToSleep: -1 is not allowed').waitFor();
    });
    await editor.edit('meter', async (dialog) => {
      await open(dialog, recording());
      await dialog.getByText('Fitted to 5998 rows').waitFor();
      assertNear(Number(await dialog.getByLabel('Idle').inputValue()), TRUTH.idleW, 1);
    });
    await editor.deploy();
    const flow = await lab.flows();
    assert.equal(settingsOf(flow, 'energy-device').modes[1].toPauseS, 7.5);
    assertNear(settingsOf(flow, 'energy-meter').joints[1].viscousNmS, TRUTH.viscous[1], 1);
  });
});
