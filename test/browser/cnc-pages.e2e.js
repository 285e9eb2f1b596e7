const assert = require('node:assert/strict');
const { drawNothing, pixelsWhere, press, useBrowser } = require('../support/browser');
const { enter, goTo, reading, reads } = require('../support/dashboard');
const { shippedFlow } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');

/** How many pixels of the tool path have the colour of a hole that is done. */
const drilledPixels = (page) =>
  page.getByRole('img', { name: 'The tool path' }).evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, index) => index % 4 === 0 && red === 0xa3 && data[index + 1] === 0x4f).length;
  });

describe("the CNC table's pages", function () {
  const openPage = useBrowser();

  it('mark errors on their lines, run a typed program, open a large file, jog, and set the head', async () => {
    const { url } = await startLab({ flow: shippedFlow('cnc') });
    const page = await openPage(`${url}/dashboard/cnc`, { width: 820, height: 1180 }, { initScript: drawNothing });
    const typeIn = async (program) => {
      await press(page, 'Edit');
      await page.getByRole('textbox', { name: 'Program' }).fill(program);
      await press(page, 'Load');
    };
    await page.getByText(/34 lines, 6 holes, about 0:\d\d/).waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 820);
    await typeIn('G21\nG0 X5000\nG0 X1\n<img src=x>');
    await page.getByText('Refused: 2 errors').waitFor();
    const marked = page.locator('.takt-rows [data-remark=error]');
    assert.deepEqual(await marked.allTextContents(), ['2G0 X5000', '4<img src=x>']);
    await page.getByRole('button', { name: /Line 2: It leaves the table/ }).waitFor();

    await page.getByRole('combobox', { name: /speed/i }).selectOption('10');
    await typeIn('G21 G10 L1 P1 R6.5\nT1 M6\nFOR #1 = 0 TO 3\nG0 X[20 * #1] Y-60 M60\nENDFOR\nG0 X400 Y200');
    await page.getByText(/6 lines, 4 holes/).waitFor();
    assert.equal(await drilledPixels(page), 0);
    await press(page, 'Start');
    await reads(page, 'Jobs', '1');
    await until(async () => (await drilledPixels(page)) > 100, 'the holes in the tool path');
    const darkPixels = async () =>
      (await pixelsWhere(page, (r, g, b) => r === 0x15 && g === 0x11 && b === 0x0d)).length;
    await page.evaluate(() => window.drawAgain());
    await press(page, 'Labels');
    await until(async () => (await darkPixels()) > 10, 'the holes in the sheet');
    await page.evaluate(drawNothing);

    const buffer = Buffer.from(
      `G21 G1 F600\r\n${'X0.000 Y1.000\r\nX1.000 Y0.000\r\n'.repeat(12_000)}G41 (café)\r\n`,
      'latin1',
    );
    await page
      .locator('.takt-program input[type=file]')
      .setInputFiles({ name: 'long.nc', mimeType: 'text/plain', buffer });
    await until(async () => (await marked.allTextContents()).join() === '24002G41 (café)', 'the error far down');
    assert.ok(await page.getByRole('button', { name: 'Edit' }).isDisabled());

    await page.getByRole('button', { name: 'Y −' }).hover();
    await page.mouse.down();
    await until(async () => parseFloat(await reading(page, 'Y')) < 199, 'the jog');
    await page.mouse.up();

    await goTo(page, 'Head');
    await page.getByRole('button', { name: 'Find height', disabled: false }).waitFor();
    await enter(page, 'Search speed', 50);
    await press(page, 'Find height');
    await until(async () => Math.abs(parseFloat(await reading(page, 'Work height')) + 150) < 0.05, 'the height');
    page.assertNoFaults();
  });
});
