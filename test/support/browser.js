const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');
const { afterTest } = require('./hooks');
const { skipFor } = require('./peers');
const until = require('./until');

function findChromium() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  return (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find((file) => fs.existsSync(file));
}

/** Call it in a `describe`. Returns a function that opens a page, which fails its test if a script throws. */
function useBrowser() {
  let browser;
  before(async function () {
    const executablePath = findChromium();
    if (!executablePath)
      skipFor(this, 'Chromium was not found. Install it (apt install chromium), or set CHROMIUM to its path.');
    browser = await chromium.launch({ executablePath });
  });
  after(() => browser?.close());

  return async function openPage(url, viewport = { width: 1280, height: 800 }, { initScript, ...options } = {}) {
    const context = await browser.newContext({ viewport, serviceWorkers: 'block', ...options });
    if (initScript) await context.addInitScript(initScript);
    const page = await context.newPage();
    page.setDefaultTimeout(until.PATIENCE_MS);
    page.faults = [];
    page.on('pageerror', (error) => page.faults.push(error.stack));
    // Everything must load without internet.
    await context.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => {
        page.faults.push(`asked for ${route.request().url()}`);
        return route.abort();
      },
    );
    afterTest(() => context.close());
    await page.goto(url);
    page.assertNoFaults = () => assert.deepEqual(page.faults, []);
    return page;
  };
}

/** Clicks what starts a download, and returns the file's text. */
async function downloadOf(page, locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), locator.click()]);
  return fs.readFileSync(await download.path(), 'utf8');
}

/** Where the pixels of the 3D picture that pass a test are, on the page. */
async function pixelsWhere(page, test) {
  const box = await page.locator('.takt-picture').boundingBox();
  const png = (await page.screenshot({ clip: box })).toString('base64');
  const found = await page.evaluate(
    async ([data, source]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const [pixels, passes] = [
        context.getImageData(0, 0, image.width, image.height).data,
        new Function(`return ${source}`)(),
      ];
      const indexes = Array.from({ length: pixels.length / 4 }, (_, n) => n).filter((n) =>
        passes(...pixels.slice(4 * n, 4 * n + 3)),
      );
      return indexes.map((n) => [n % image.width, Math.floor(n / image.width)]);
    },
    [png, String(test)],
  );
  return found.map(([x, y]) => ({ x: box.x + x, y: box.y + y }));
}

/** An init script for a test that does not look at the 3D picture, which is slow to draw in software. */
function drawNothing() {
  const gl = WebGL2RenderingContext.prototype;
  gl.drawElements = gl.drawArrays = () => undefined;
}

const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

module.exports = { downloadOf, drawNothing, pixelsWhere, press, useBrowser };
