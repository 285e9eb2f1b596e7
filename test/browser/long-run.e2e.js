const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { downloadOf, press, useBrowser } = require('../support/browser');
const { reading } = require('../support/dashboard');
const { lineFlow } = require('../support/flow');
const inFull = require('../support/full');
const { tempDir } = require('../support/hooks');
const { program, startServer } = require('../support/lab');

/** Counts what the page holds in WebGL, and what it draws in a frame. It draws no pixel, which in software is slow. */
function countWebGl() {
  const gl = WebGL2RenderingContext.prototype;
  const counts = (window.webGl = { buffers: 0, draws: 0, mostDraws: 0 });
  for (const [name, change] of [
    ['createBuffer', 1],
    ['deleteBuffer', -1],
  ]) {
    const original = gl[name];
    gl[name] = function (...parameters) {
      counts.buffers += change;
      return original.apply(this, parameters);
    };
  }
  gl.clear = () => (counts.draws = 0);
  gl.drawElements = gl.drawArrays = () => (counts.mostDraws = Math.max(counts.mostDraws, ++counts.draws));
}

describe('a page that stays open (report: charts keep growing)', function () {
  const openPage = useBrowser();

  const [earlyHours, lateHours] = inFull([1, 8], [0.5, 2]);

  it(`holds no more after ${lateHours} simulated hours of trend and 3D view than after ${earlyHours}`, async () => {
    const userDir = tempDir();
    fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(lineFlow({ periodMs: 20 })));
    const lab = await startServer([...program('test/support/fast-lab.js'), userDir], /is ready at (\S+)/);
    const page = await openPage(`${lab.url}/dashboard/line`, { width: 1020, height: 700 }, { initScript: countWebGl });
    const browser = await page.context().newCDPSession(page);
    await page.locator('.takt-labels button').first().waitFor({ state: 'attached' });
    await press(page, 'Start');

    async function after(hours, clock) {
      lab.child.stdin.write(`${hours * 3600}\n`);
      await page.locator('.takt-clock', { hasText: clock }).waitFor({ timeout: 200_000 });
      const csv = await downloadOf(page, page.locator('.takt-trend').getByRole('button', { name: 'CSV' }));
      await browser.send('HeapProfiler.collectGarbage');
      return {
        heapBytes: (await browser.send('Runtime.getHeapUsage')).usedSize,
        elements: (await browser.send('Memory.getDOMCounters')).nodes,
        points: csv.trim().split('\n').length - 1,
        finished: Number(await reading(page, 'Finished')),
        ...(await page.evaluate(() => window.webGl)),
      };
    }

    const [early, late] = [
      await after(earlyHours, inFull('1:00:00', '0:30:00')),
      await after(lateHours - earlyHours, `${lateHours}:00:00`),
    ];
    const seen = JSON.stringify({ early, late });
    assert.ok(
      late.finished > (lateHours / earlyHours - 1) * early.finished &&
        early.finished > 100 * earlyHours &&
        early.mostDraws > 100,
      seen,
    );
    assert.deepEqual([early.points, late.points], [600, 600]);
    for (const what of ['heapBytes', 'elements', 'buffers', 'mostDraws'])
      assert.ok(late[what] <= 1.1 * early[what], `${what}: ${seen}`);
    page.assertNoFaults();
  });
});
