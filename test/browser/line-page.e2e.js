const assert = require('node:assert/strict');
const { drawNothing, pixelsWhere, press, useBrowser, withoutDrawing } = require('../support/browser');
const { reading } = require('../support/dashboard');
const { lineFlow, readFlow } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');

const label = (page, part) => page.locator('.takt-labels').getByRole('button', { name: part, exact: true });

const isRed = (red, green, blue) => red > 150 && green < 0.4 * red && blue < 0.4 * red && Math.abs(green - blue) < 25;
const isBinYellow = (red, green, blue) => red > 150 && green > 0.65 * red && blue < 0.3 * red;

/** The point with the most others around it. */
function middleOf(points) {
  const crowdAt = ({ x, y }) => points.filter((other) => Math.hypot(other.x - x, other.y - y) < 8).length;
  return points.map((point) => [crowdAt(point), point]).sort(([first], [second]) => second - first)[0][1];
}

describe("the line's page", function () {
  const openPage = useBrowser();
  async function open(flow, route = '/dashboard/line', options = {}) {
    const lab = await startLab({ flow });
    const page = await openPage(lab.url + route, { width: 1120, height: 760 }, options);
    await page.locator('.takt-labels button').first().waitFor();
    return { lab, page };
  }

  it('runs the line from Start alone, under time control, and starts over', async () => {
    const { url } = await startLab({ cells: 'line' });
    const page = await openPage(`${url}/dashboard`, { width: 1120, height: 760 }, { initScript: drawNothing });
    await page.getByRole('link', { name: /Handling line.*Stopped/ }).click();
    await page.locator('.takt-labels button').first().waitFor();
    assert.equal(await reading(page, 'Line'), 'Stopped');
    await press(page, 'Start');
    await page.getByLabel('Speed', { exact: true }).selectOption('20');
    await until(async () => Number(await reading(page, 'Finished')) > 0 && Number(await reading(page, 'Rejected')) > 0);
    await press(page, 'Pause');
    await page.getByRole('button', { name: 'Resume' }).waitFor();
    const clockMs = async () =>
      (await page.locator('.takt-clock').textContent())
        .split(':')
        .reduce((sum, part) => sum * 60 + Math.round(part * 1000), 0);
    const pausedAtMs = await clockMs();
    await press(page, 'Step');
    assert.equal(await until(async () => (await clockMs()) - pausedAtMs), 10);
    await press(page, 'Resume');
    await press(page, 'Emergency stop');
    await page.locator('.takt-alarm', { hasText: 'Release the button' }).waitFor();
    assert.equal(await reading(page, 'Spoiled'), '0');
    page.once('dialog', (dialog) => dialog.accept());
    await press(page, 'Start over');
    await until(async () => (await reading(page, 'Fed')) === '0' && (await reading(page, 'Line')) === 'Stopped');
    page.assertNoFaults();
  });

  it('draws the machine, orbits, and lets a click show signals, set a fault and take a puck away', async () => {
    const flow = lineFlow();
    Object.assign(flow.find(({ type }) => type === 'takt-magazine').settings, { mix: 'red', refill: false });
    const { page } = await open(flow);
    await until(async () => (await pixelsWhere(page, isBinYellow)).length > 300, 'the yellow bin');
    const bin = middleOf(await pixelsWhere(page, isBinYellow));
    await page.mouse.click(bin.x, bin.y);
    await page.locator('.takt-inspector', { hasText: 'sort.bin' }).waitFor();

    const healthyRed = (await pixelsWhere(page, isRed)).length;
    await label(page, 'work.crane').click();
    await page.locator('.takt-inspector tr', { hasText: 'I4.6work.crane.uptrue' }).waitFor();
    await press(page, 'dead');
    await press(page, 'Close');
    await until(async () => (await pixelsWhere(page, isRed)).length > healthyRed + 1000, 'the crane to turn red');
    await withoutDrawing(page, async () => {
      await label(page, 'work.crane').click();
      await press(page, 'none');

      // A gate that does not return holds the one puck in view.
      await page.getByLabel('Find a part').selectOption('sort.gate1');
      await press(page, 'noReturn');
      await press(page, 'Start');
      await page.getByLabel('Speed', { exact: true }).selectOption('5');
      await page.locator('.takt-alarm').first().waitFor();
    });
    await press(page, 'none');
    await press(page, 'Close');
    await until(async () => (await pixelsWhere(page, isRed)).length < healthyRed + 700, 'the gate to lose its red');
    const puck = middleOf(await pixelsWhere(page, isRed));
    await page.evaluate(drawNothing);
    await page.mouse.click(puck.x, puck.y);
    await press(page, 'Take it away');
    await page.getByText('red plastic puck was taken away').waitFor();

    const before = await label(page, 'sort.bin').boundingBox();
    await page.mouse.move(400, 130);
    await page.mouse.down();
    await page.mouse.move(460, 130, { steps: 3 });
    await page.mouse.up();
    await until(
      async () => Math.abs(((await label(page, 'sort.bin').boundingBox())?.x ?? 0) - before.x) > 10,
      'the view to turn',
    );
    page.assertNoFaults();
  });

  it('fits a tablet, and shows texts as text', async () => {
    const hostile = '<img src=x onerror="document.title=1">';
    const flow = lineFlow();
    flow.find(({ settings }) => settings?.text === 'Emergency stop').settings.text = hostile;
    const { page } = await open(flow, undefined, { initScript: drawNothing });
    await page.setViewportSize({ width: 820, height: 1180 });
    await press(page, 'Emergency stop');
    await page.locator('.takt-alarm').getByText(hostile).waitFor();
    assert.equal(await page.locator('.takt-widget img').count(), 0);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
    await press(page, 'Release');
    await press(page, 'Acknowledge');
    await page.getByText('No active alarms.').waitFor();
  });

  it('shows a second line, wired from the same parts', async () => {
    const flow = readFlow('examples/line/stamping-line.json');
    const { page } = await open(flow, '/dashboard/stamping');
    const parts = flow.flatMap(({ settings }) => settings?.part ?? []);
    assert.deepEqual((await page.locator('.takt-labels button').allTextContents()).sort(), parts.sort());
    await until(async () => (await pixelsWhere(page, isBinYellow)).length > 300, 'the yellow bin');
    await page.evaluate(drawNothing);
    await press(page, 'Run');
    await page.getByLabel('Speed', { exact: true }).selectOption('20');
    const count = async (name) =>
      Number(await page.locator('.nrdb-ui-text', { hasText: name }).locator('.nrdb-ui-text-value').textContent());
    await until(async () => (await count('Stamped')) >= 3 && (await count('Metal')) >= 1);
    page.assertNoFaults();
  });
});
