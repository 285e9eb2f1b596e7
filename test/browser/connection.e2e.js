const assert = require('node:assert/strict');
const { press, useBrowser } = require('../support/browser');
const { cableTo } = require('../support/cable');
const { dashboardPage, reading, stockWidget, widget } = require('../support/dashboard');
const { block, node, signal, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { Client } = require('../support/users');

const flow = [
  tab,
  ...dashboardPage(),
  node('inject', 'overheat', { props: [{ p: 'payload' }], payload: 'true', payloadType: 'bool', wires: [['hot']] }),
  block('operate', 'hot', { signal: 'hot', action: 'pulse' }, {}, { wires: [[]] }),
  block('alarm', 'alarm', { text: 'Too hot' }, { condition: signal('hot') }),
  block('counter', 'heats', {}, { up: signal('hot') }, { wires: [[], ['heatsText']] }),
  stockWidget('ui-text', 'heatsText', { label: 'Heats' }),
  stockWidget('ui-button', 'button', { label: 'Stock', wires: [['press']] }),
  block('operate', 'press', { signal: 'pressed', action: 'pulse' }),
  widget('button', 'ours', { label: 'Ours', signal: 'pressed' }),
  block('counter', 'presses', {}, { up: signal('pressed') }, { writes: { count: 'presses' } }),
  widget('readout', 'readout', { label: 'Presses', signal: 'presses' }),
  widget('alarm-list', 'list'),
];

describe('a page whose connection is lost (report: the HMI looks alive but is stale or deaf)', function () {
  const openPage = useBrowser();
  const staleBanner = (page) => page.getByText(/This page is stale/);

  it('is marked stale in three browsers, shows what it missed within 2 s of its return, and sends one command per click', async () => {
    const lab = await startLab({ flow });
    const [cable, watcher] = [await cableTo(lab.url), new Client(lab.url)];
    const pages = [];
    for (let count = 0; count < 3; count++) pages.push(await openPage(`${cable.url}/dashboard`));
    for (const page of pages)
      for (const text of ['No active alarms.', 'Ours', 'Presses', 'Connected']) await page.getByText(text).waitFor();

    cable.cut();
    for (const page of pages) {
      await staleBanner(page).waitFor();
      const { x, y } = await page.getByRole('button', { name: 'Stock' }).boundingBox();
      await page.mouse.click(x + 20, y + 20);
      for (const name of ['Stock', 'Ours'])
        await page
          .getByRole('button', { name })
          .evaluate((button) => button.focus())
          .then(() => page.keyboard.press('Enter'));
    }
    await fetch(`${lab.url}/inject/overheat`, { method: 'POST' });
    await lab.deploy(flow);
    // Long enough for Dashboard 2 to slow its own attempts down.
    await watcher.scans(300);
    const { scans } = (await watcher.online()).time;
    cable.plug();
    await Promise.all(pages.map((page) => page.locator('.takt-alarm', { hasText: 'Too hot' }).waitFor()));
    assert.ok((await watcher.online()).time.scans - scans <= 200);

    let clicks = 0;
    for (const [index, page] of pages.entries()) {
      await staleBanner(page).waitFor({ state: 'detached' });
      await page.locator('.nrdb-ui-text-value').getByText('1', { exact: true }).waitFor();
      await lab.deploy(flow, ['full', 'flows', 'nodes'][index]);
      for (const name of ['Ours', 'Stock']) {
        await press(page, name);
        clicks++;
        await until(async () => Number(await reading(page, 'Presses')) >= clicks);
      }
    }
    await watcher.scans(5);
    assert.equal(await watcher.signal('presses'), 6);
    for (const page of pages) page.assertNoFaults();
  });

  it('is marked stale when its traffic is silently dropped, and a press that arrives much later does nothing', async () => {
    const lab = await startLab({ flow });
    const [cable, watcher] = [await cableTo(lab.url), new Client(lab.url)];
    const page = await openPage(`${cable.url}/dashboard`);
    const button = page.getByRole('button', { name: 'Ours' });
    await button.focus();
    cable.pull();
    await page.keyboard.press('Enter');
    await staleBanner(page).waitFor();
    assert.match(
      await page
        .locator('.nrdb-ui-widget')
        .first()
        .evaluate((each) => getComputedStyle(each).filter),
      /grayscale/,
    );
    await watcher.scans(200);
    cable.plugAndDeliver();
    await staleBanner(page).waitFor({ state: 'detached' });
    await watcher.scans(5);
    assert.equal(await watcher.signal('presses'), 0);
  });

  it('carries out no press on a stock button that was held up on the way', async () => {
    const lab = await startLab({ flow });
    const cable = await cableTo(lab.url);
    const watcher = new Client(lab.url);
    const page = await openPage(`${cable.url}/dashboard`);
    await page.getByText('Connected').waitFor();
    await press(page, 'Stock');
    await until(async () => (await watcher.signal('presses')) === 1);
    cable.pull();
    await press(page, 'Stock');
    await watcher.scans(230);
    cable.plugAndDeliver();
    await until(async () => /use ui-button.*too late/.test(await (await watcher.fetch('/taktline/log.csv')).text()));
    assert.equal(await watcher.signal('presses'), 1);
  });

  it('cannot be framed by another site', async () => {
    const { url } = await startLab({ flow });
    for (const route of ['/', '/dashboard/line'])
      assert.equal((await fetch(url + route)).headers.get('content-security-policy'), "frame-ancestors 'self'");
  });
});
