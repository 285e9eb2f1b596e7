const assert = require('node:assert/strict');
const { downloadOf, drawNothing, press, useBrowser } = require('../support/browser');
const { lineFlow, settingsOf } = require('../support/flow');
const { startLab } = require('../support/lab');
const { addAccounts, Client } = require('../support/users');

describe("the fault drill on the line's page", function () {
  const openPage = useBrowser();

  it("keeps its fault from the student's socket, and scores the answer", async () => {
    const flow = lineFlow();
    settingsOf(flow, 'fault-drill').faults = [{ part: 'feed.ejector', fault: 'slow' }];
    const { url, dataDir } = await startLab({ flow });
    await addAccounts(dataDir);
    const student = await (await new Client(url).logIn('operator')).connect();
    const page = await openPage(`${url}/dashboard/line`, undefined, {
      initScript: drawNothing,
      extraHTTPHeaders: student.headers,
    });
    await press(page, 'Start a drill');
    await page.getByText('name the fault from what you see').waitFor();

    const { frame } = await student.view(flow.find(({ type }) => type === 'takt-scene').id);
    assert.ok(frame.parts.length > 10);
    assert.doesNotMatch(JSON.stringify([frame, student.heard.filter(([event]) => event !== 'ui-config')]), /slow/);
    assert.equal((await student.post('/taktline/check', { exercise: '01-start-stop', flow })).status, 401);

    await press(page, 'Answer');
    await page.getByText(/Right: it was feed.ejector slow. Score (9\d|100)/).waitFor();
    assert.match(
      await downloadOf(page, page.getByRole('button', { name: 'Scores' })),
      /Z,operator,feed.ejector,slow,\d+,1,\d+/,
    );
    page.assertNoFaults();
  });
});
