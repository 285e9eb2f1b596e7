const assert = require('node:assert/strict');
const { downloadOf, drawNothing, pixelsWhere, press, useBrowser } = require('../support/browser');
const { goTo, reading, reads } = require('../support/dashboard');
const { shippedFlow } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');

describe("the juggler's pages", function () {
  const openPage = useBrowser();

  it('Machine: shows the reach, the trip with its trace, and the crash that the guard prevents', async () => {
    const { url } = await startLab({ flow: shippedFlow('juggler') });
    const page = await openPage(`${url}/dashboard/juggler`, { width: 1280, height: 1000 });
    const reachPixels = async () => (await pixelsWhere(page, (r, g, b) => b > 200 && g > 170 && r < 0.65 * g)).length;
    await page.getByText('looks 9.6 ms ahead').waitFor();
    assert.equal(await page.getByLabel('Margin of arms').textContent(), '–');
    await press(page, 'Crash test');
    await until(async () => (await reachPixels()) > 50, 'the reach of the homed axes');
    await page.evaluate(drawNothing);
    await reads(page, 'Juggler', 'Tripped');
    await page.getByText('Rule "arms" was about to break').waitFor();
    await until(async () => {
      const [heading, ...rows] = (await downloadOf(page, page.getByRole('button', { name: 'CSV' }))).trim().split('\n');
      assert.match(heading, /ms,margin,leftArm position,leftArm low,leftArm high/);
      return parseFloat(rows.at(-1)) > 90;
    }, 'the moments after the trip');
    assert.equal(await reading(page, 'Collisions'), '0');

    await press(page, 'Reset');
    await press(page, 'Switch guard off');
    await page.getByRole('button', { name: 'Switch guard on' }).waitFor();
    await press(page, 'Crash test');
    await reads(page, 'Collisions', '1');
    await page.getByText('The arms hit each other').waitFor();
    await page.getByText('Off, and would have stopped it').waitFor();
    page.assertNoFaults();
  });

  it('Cams, on a tablet: refuses a bad cam, runs an edited one, and brings back the original', async () => {
    const { url } = await startLab({ flow: shippedFlow('juggler') });
    const page = await openPage(`${url}/dashboard/juggler`, { width: 820, height: 1180 }, { initScript: drawNothing });
    await press(page, 'One ball');
    await page.getByRole('button', { name: 'One ball', pressed: true }).waitFor();
    await goTo(page, 'Cams');
    await page.getByLabel('Cam', { exact: true }).selectOption('oneBall');
    await page.getByRole('table', { name: 'Cam oneBall' }).waitFor();
    await page.getByText('Position, from -60 to 78').waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 820);

    await page.getByLabel('Velocity, row 1', { exact: true }).fill('5');
    await page.getByText(/"leftArm" begins or ends in motion/).waitFor();
    await press(page, 'Discard');
    await page.getByLabel('Position, row 3', { exact: true }).fill('95');
    await page.getByText('Position, from -60 to 95').waitFor();
    await press(page, 'Save');
    await page.getByRole('button', { name: 'Original' }).waitFor();
    await press(page, 'Start');
    await until(async () =>
      /"leftArm" would go up to 95, but its highest position is 90/.test(await reading(page, 'Last error')),
    );

    await press(page, 'Original');
    await press(page, 'Save');
    await page.getByRole('button', { name: 'Original' }).waitFor({ state: 'hidden' });
    await press(page, 'Reset');
    await press(page, 'Start');
    await goTo(page, 'Machine');
    await until(async () => Number(await reading(page, 'Catches')) >= 2, 'two catches');
    page.assertNoFaults();
  });
});
