const assert = require('node:assert/strict');
const { downloadOf, drawNothing, press, useBrowser } = require('../support/browser');
const { reading, reads } = require('../support/dashboard');
const { shippedFlow } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');

describe("the energy cell's page", function () {
  const openPage = useBrowser();

  it('assigns a timing file, runs the demonstration, and shows states, power, the saving and the plan', async () => {
    const { url } = await startLab({ flow: shippedFlow('energy') });
    const page = await openPage(`${url}/dashboard/energy`, { width: 1280, height: 1800 }, { initScript: drawNothing });
    const upload = (text) =>
      page
        .locator('input[type=file]')
        .setInputFiles({ name: 'times.csv', mimeType: 'text/csv', buffer: Buffer.from(text, 'utf16le') });
    const timesOf = async (name) =>
      (
        await page
          .getByRole('row')
          .filter({ has: page.getByRole('checkbox', { name }) })
          .getByRole('cell')
          .allTextContents()
      )
        .slice(1)
        .join(' ');
    const current = () => page.locator('.takt-states [data-current] text').first().textContent();

    await upload('timeToPsaving;1\ntimeToSleep;<img src=x>');
    await page.getByText('Line 2: timeToSleep: got "<img src=x>"').waitFor();
    assert.equal(await timesOf('robot'), '5 0 20 50 10 50');
    await upload('\uFEFFČasy\ntimeToPsaving;0,5\ntimeToReadyFromPsaving;1\ntimeToSleep;2\ntimeToReadyFromSleep;3');
    await page.getByText('timeMustSleep is missing').waitFor();
    await page.getByRole('checkbox', { name: 'conveyor' }).uncheck();
    await press(page, 'Assign');
    await until(async () => (await timesOf('robot')) === '0.5 0 1 2 0 3');
    assert.deepEqual([await timesOf('press'), await timesOf('conveyor')], ['0.5 0 1 2 0 3', '1 0 2 5 5 15']);
    await page.getByRole('cell', { name: '09:14:57' }).first().waitFor();
    assert.match(
      await downloadOf(page, page.getByRole('button', { name: 'CSV', exact: true })),
      /robot,Sleep,09:00,09:14:57,09:15/,
    );

    await press(page, 'Demonstration');
    await until(async () => (await current()) === '1');
    await press(page, 'Start_Pause');
    await page.getByText('It is operating (0x53)').waitFor();
    await until(async () => (await current()) === '4');
    await reads(page, 'Power', `${150 + 250 + 45 + 180} W`);
    await until(async () => parseFloat(await reading(page, 'Saved by standby')) > 0);
    await page.locator('[aria-label="State timeline"] [aria-label="robot"] [data-look="Saving"]').waitFor();
    assert.equal(await page.locator('[aria-label="Stacked power"] [data-layer]').count(), 4);
    await page.getByRole('combobox', { name: 'Device', exact: true }).selectOption('conveyor');
    await page.getByText('45 W · mode 1, Drive off').waitFor();

    await press(page, 'Restore');
    await until(async () => (await timesOf('robot')) === '5 0 20 50 10 50');
    page.assertNoFaults();
  });
});
