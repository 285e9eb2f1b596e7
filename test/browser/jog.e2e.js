const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { cableTo } = require('../support/cable');
const { dashboardPage, widget } = require('../support/dashboard');
const { block, signal, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { Client } = require('../support/users');

const flow = [
  tab,
  ...dashboardPage(),
  widget('jog', 'jog', { label: 'Forward', signal: 'jog' }),
  block('counter', 'starts', {}, { up: signal('jog') }, { writes: { count: 'starts' } }),
];

describe('a jog button (report: a momentary button stays pressed)', function () {
  const openPage = useBrowser();

  it('is ended by the server within 300 ms when the pointer, tab or connection goes, and never starts by itself', async () => {
    const lab = await startLab({ flow });
    const [cable, watcher] = [await cableTo(lab.url), new Client(lab.url)];
    const trace = () => watcher.online([], { traces: [{ signal: 'jog', run: '', afterUs: -1 }] });
    await trace();
    const page = await openPage(`${cable.url}/dashboard`, undefined, { hasTouch: true });
    const devices = await page.context().newCDPSession(page);
    const button = page.getByRole('button', { name: 'Forward' });
    const { x, y } = await button.boundingBox();
    const touch = (type, ...touchPoints) => devices.send('Input.dispatchTouchEvent', { type, touchPoints });
    const finger = () => touch('touchStart', { x: x + 20, y: y + 20 });
    const mouse = async () => {
      await page.mouse.up();
      await button.hover();
      await page.mouse.down();
    };
    const setHidden = (hidden) =>
      page.evaluate((value) => {
        Object.defineProperty(document, 'hidden', { value, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'));
      }, hidden);
    const reconnect = async () => {
      await page.getByText(/This page is stale/).waitFor();
      cable.plug();
      cable.plugAndDeliver();
      await page.getByText(/This page is stale/).waitFor({ state: 'detached' });
    };

    await button.click({ button: 'right', delay: 150 });
    await button.click({ button: 'middle', delay: 150 });
    await watcher.scans(5);
    assert.equal(await watcher.signal('starts'), 0);

    const ways = {
      'letting go': [mouse, () => page.mouse.up()],
      'moving off': [mouse, () => page.mouse.move(x + 20, y + 300)],
      'letting go of the key': [() => button.focus().then(() => page.keyboard.down(' ')), () => page.keyboard.up(' ')],
      'a cancelled touch': [finger, () => touch('touchCancel')],
      'a finger that slides off': [
        finger,
        () => touch('touchMove', { x: x + 20, y: y + 300 }),
        () => touch('touchEnd'),
      ],
      'a hidden tab': [mouse, () => setHidden(true), () => setHidden(false)],
      'silently dropped traffic': [mouse, () => cable.pull(), reconnect],
      'a broken connection': [mouse, () => cable.cut(), reconnect],
      'a closed tab': [mouse, () => page.close()],
    };
    for (const [index, [way, [hold, lose, restore]]] of Object.entries(ways).entries()) {
      await hold();
      await until(() => watcher.signal('jog'), `the jog before ${way}`);
      await watcher.scans(30);
      assert.equal(await watcher.signal('jog'), true, `it outlasts one hold, before ${way}`);
      await lose();
      const lostAtUs = (await trace()).scope.nowUs;
      await until(async () => !(await watcher.signal('jog')), `the end after ${way}`);
      const [endedAtUs] = (await trace()).scope.traces[0].changes.at(-1);
      assert.ok(endedAtUs - lostAtUs <= 300_000, `${way}: ${endedAtUs - lostAtUs} µs`);
      await restore?.();
      await watcher.scans(20);
      assert.deepEqual([await watcher.signal('jog'), await watcher.signal('starts')], [false, index + 1], way);
    }
  });
});
