const { useBrowser } = require('../support/browser');
const { expectQuietDialogs, oneNodeOfEachType } = require('../support/dialogs');
const { Editor } = require('../support/editor');
const { startLab } = require('../support/lab');

describe('the examples in the editor', function () {
  const openPage = useBrowser();

  it('have dialogs that open without an error and save without a change', async () => {
    const { flow, oneOfEach } = oneNodeOfEachType();
    const { page } = await Editor.open(openPage, (await startLab({ flow })).url);
    await expectQuietDialogs(page, oneOfEach);
  });
});
