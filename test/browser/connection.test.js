const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { useBrowser } = require('../support/browser');
const { dashboardPage, stockWidget } = require('../support/dashboard');
const { block, node, signal, tab } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { startLab } = require('../support/lab');
const until = require('../support/until');

/** A loopback relay in front of the lab, whose cable can be pulled. */
async function cableTo(url) {
  const sockets = new Set();
  const cable = { state: 'connected' };
  const server = net.createServer((browser) => {
    if (cable.state === 'cut') return browser.destroy();
    const lab = net.connect(new URL(url).port, '127.0.0.1');
    for (const [from, to] of [
      [browser, lab],
      [lab, browser],
    ]) {
      sockets.add(from);
      from.on('data', (chunk) => cable.state === 'connected' && to.write(chunk));
      from.on('close', () => to.destroy()).on('error', () => {});
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cable.url = `http://127.0.0.1:${server.address().port}`;
  cable.cut = () => {
    cable.state = 'cut';
    for (const socket of sockets) socket.destroy();
  };
  afterTest(() => {
    cable.cut();
    server.close();
  });
  return cable;
}

const flow = [
  tab,
  ...dashboardPage(),
  node('inject', 'overheat', { props: [{ p: 'payload' }], payload: 'true', payloadType: 'bool', wires: [['hot']] }),
  block('operate', 'hot', { signal: 'hot', action: 'pulse' }, {}, { wires: [[]] }),
  block('alarm', 'alarm', { text: 'Too hot' }, { condition: signal('hot') }),
  block('counter', 'heats', {}, { up: signal('hot') }, { wires: [[], ['heatsText']] }),
  stockWidget('ui-text', 'heatsText', { label: 'Heats' }),
  stockWidget('ui-button', 'button', { label: 'Count', wires: [['press']] }),
  block('operate', 'press', { signal: 'pressed', action: 'pulse' }),
  block('counter', 'presses', {}, { up: signal('pressed') }, { wires: [[], ['pressesText']] }),
  stockWidget('ui-text', 'pressesText', { label: 'Presses' }),
  block('belt', 'belt'),
  node('takt-alarm-list', 'list', { group: 'group', width: 0, height: 0 }),
  node('takt-scene', 'scene', { group: 'group', width: 0, height: 6 }),
];

describe('a page whose connection is lost (report: the HMI looks alive but is stale or deaf)', function () {
  const openPage = useBrowser();
  const reading = (page, label) =>
    page.locator('.nrdb-ui-text', { hasText: label }).locator('.nrdb-ui-text-value').textContent();

  it('is marked stale in three browsers, shows what it missed on return, and sends one command per click', async () => {
    const lab = await startLab({ flow });
    const cable = await cableTo(lab.url);
    const pages = [];
    for (let count = 0; count < 3; count++) pages.push(await openPage(`${cable.url}/dashboard`));
    for (const page of pages) await page.getByText('No active alarms.').waitFor();

    cable.cut();
    for (const page of pages) {
      await page.getByText(/This page is stale/).waitFor();
      const { x, y } = await page.getByRole('button', { name: 'Count' }).boundingBox();
      await page.mouse.click(x + 20, y + 20);
    }
    await fetch(`${lab.url}/inject/overheat`, { method: 'POST' });
    await lab.deploy(flow);
    cable.state = 'connected';

    for (const [index, page] of pages.entries()) {
      await page.locator('.takt-alarm', { hasText: 'Too hot' }).waitFor();
      await page.getByText(/This page is stale/).waitFor({ state: 'detached' });
      await until(async () => (await reading(page, 'Heats')) === '1', 'the stock widget to catch up');
      await lab.deploy(flow, ['full', 'flows', 'nodes'][index]);
      await page.getByRole('button', { name: 'Count' }).click();
      await until(async () => Number(await reading(page, 'Presses')) > index);
    }

    await pages[0].getByRole('button', { name: 'Pause' }).click();
    await pages[2].getByRole('button', { name: 'Resume' }).waitFor();
    const clock = pages[2].locator('.takt-clock');
    const secondsNow = async () =>
      Number((await clock.textContent()).split(':').reduce((sum, part) => sum * 60 + Number(part)));
    const pausedAtS = await secondsNow();
    await pages[1].getByRole('button', { name: 'Step' }).click();
    assert.equal((await until(async () => (await secondsNow()) - pausedAtS)).toFixed(3), '0.010');
    assert.equal(await reading(pages[0], 'Presses'), '3');
  });

  it('is marked stale when its traffic is silently dropped', async () => {
    const cable = await cableTo((await startLab({ flow })).url);
    const page = await openPage(`${cable.url}/dashboard`);
    await page.getByText('No active alarms.').waitFor();
    cable.state = 'silent';
    await page.getByText(/This page is stale/).waitFor();
    assert.match(
      await page
        .locator('.nrdb-ui-widget')
        .first()
        .evaluate((widget) => getComputedStyle(widget).filter),
      /grayscale/,
    );
  });

  it('gets a refusal for a malformed request, and the lab lives on', async () => {
    const page = await openPage(`${(await startLab({ flow })).url}/dashboard`);
    await page.getByText('No active alarms.').waitFor();
    const replies = await page.evaluate(() => {
      const socket = document.querySelector('#app').__vue_app__._context.provides.$socket;
      socket.emit('taktline');
      const requests = [
        [null, null],
        ['nobody', {}],
        ['scene', 7],
        ['scene', { action: 'fly' }],
        ['scene', { action: 'fault', part: {} }],
        ['scene', { action: 'speed', speed: 1e9 }],
        ['list', { action: 'acknowledge' }],
      ];
      return Promise.all(requests.map((request) => socket.emitWithAck('taktline', ...request)));
    });
    assert.deepEqual(
      replies.map((reply) => Object.keys(reply)),
      replies.map(() => ['error']),
    );
    await page.getByRole('button', { name: 'Count' }).click();
    await until(async () => (await reading(page, 'Presses')) === '1');
  });
});
