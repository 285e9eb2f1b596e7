const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { downloadOf, drawNothing, pixelsWhere, press, useBrowser } = require('../support/browser');
const { enter, goTo, reading, reads } = require('../support/dashboard');
const { shippedFlow } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client } = require('../support/users');

const VIEW = { width: 1280, height: 1300 };

describe("the robot's pages", function () {
  const openPage = useBrowser();

  it('Home and Robot: enable, jog, call a function with a pause in it, and chart the joints', async () => {
    const { url } = await startLab({ flow: shippedFlow('robot') });
    const page = await openPage(`${url}/dashboard/robot`, VIEW, { initScript: drawNothing });
    await press(page, 'Info');
    await page.getByRole('dialog').getByText('2 goes home').waitFor();
    await press(page, 'Close');
    await press(page, 'Enable');
    await reads(page, 'Program', 'Idle');
    await page.getByRole('button', { name: /^J1 \+/, disabled: false }).hover();
    await until(async () => {
      await page.mouse.down();
      await until(async () => Number(await reading(page, 'Base (°)')) > 20, 'the jog', 3000).catch(() => undefined);
      await page.mouse.up();
      return Number(await reading(page, 'Base (°)')) > 20;
    });
    await reads(page, 'Arm', 'Connected');
    await enter(page, 'Function', 2);
    await enter(page, 'Speed', 2);
    await press(page, 'Execute');
    await reads(page, 'Program', 'Started');
    await press(page, 'Pause');
    await reads(page, 'Program', 'Paused');
    assert.ok(Number(await reading(page, 'Base (°)')) > 5);
    await enter(page, 'Speed', 100);
    await press(page, 'Start');
    await reads(page, 'Base (°)', '0.0');
    await goTo(page, 'Robot');
    await until(async () => (await page.locator('.takt-trend').count()) === 4);
    const [heading, ...rows] = (await downloadOf(page, page.getByRole('button', { name: 'CSV' }).first()))
      .trim()
      .split('\n');
    assert.match(heading, /Base.*Shoulder.*Elbow.*Wrist 1.*Wrist 2.*Wrist 3/);
    assert.ok(rows.length > 10 && rows.length <= 51 && rows.at(-1).includes('-90'), rows.join('\n'));
    page.assertNoFaults();
  });

  it('Applications and Camera: show the arm, pick and place, and show the real file of each picture', async () => {
    const { url, dataDir } = await startLab({ flow: shippedFlow('robot') });
    const page = await openPage(`${url}/dashboard/robot-applications`, VIEW);
    await until(
      async () => (await pixelsWhere(page, (r, g, b) => g > 150 && g > 1.6 * r && g > 1.4 * b)).length > 200,
      'the target',
    );
    await page.evaluate(drawNothing);
    await press(page, 'Enable');
    await press(page, 'Pick and place');
    await reads(page, 'Pictures', '1');
    await goTo(page, 'Camera');
    const folder = path.join(dataDir, 'taktline/pictures/robot');
    const [file] = fs.readdirSync(folder);
    await page.getByText(file).waitFor();
    const colours = await page.getByRole('img', { name: 'Wrist camera' }).evaluate(async (image) => {
      await image.decode();
      const context = new OffscreenCanvas(480, 360).getContext('2d');
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, 480, 360).data.buffer);
      return [...new Set(pixels)].map((pixel) => pixel.toString(16));
    });
    assert.ok(colours.includes('ff2828d6') && colours.includes('ff5aaf32'), 'no red mark, or no green target');
    await press(page, 'Take a picture');
    await reads(page, 'Pictures taken', '2');
    await page.getByText(fs.readdirSync(folder).sort()[1]).waitFor();
    page.assertNoFaults();
  });

  it('Errors: gives the remedy and a history that outlives a restart; a viewer commands nothing, and an admin clears it', async () => {
    const dataDir = tempDir();
    await addAccounts(dataDir);
    let lab = await startLab({ flow: shippedFlow('robot'), dataDir });
    async function as(role, route) {
      const { headers } = await new Client(lab.url).logIn(role);
      return openPage(`${lab.url}/dashboard/${route}`, VIEW, { initScript: drawNothing, extraHTTPHeaders: headers });
    }
    const page = await as('operator', 'robot');
    await press(page, 'Enable');
    await enter(page, 'Function', 99);
    await press(page, 'Execute');
    await goTo(page, 'Errors');
    await reads(page, 'Error id', '6');
    await page.locator('.takt-alarms').getByText("add it in the function block's dialog").waitFor();
    const viewer = await as('viewer', 'robot');
    await reads(viewer, 'Program', 'Error');
    assert.equal(
      await viewer
        .getByRole('button', { name: /Enable|Disable|Execute|Stop|Reset error|gripper|J1/, disabled: false })
        .count(),
      0,
    );
    await press(page, 'Reset error');
    await reads(page, 'Program', 'Offline');
    await page.getByText('History').click();
    await until(async () => (await page.locator('.takt-history tr').count()) === 2);
    assert.equal(await page.getByRole('button', { name: /Clear/ }).count(), 0);

    await lab.stop();
    lab = await startLab({ dataDir });
    const admin = await as('admin', 'robot-errors');
    await admin.getByText('History').click();
    await until(async () => (await admin.locator('.takt-history tr', { hasText: 'Unknown function' }).count()) === 2);
    admin.on('dialog', (dialog) => dialog.accept());
    await admin.getByRole('button', { name: /Clear/ }).click();
    await until(async () => (await admin.locator('.takt-history tr', { hasText: 'Unknown function' }).count()) === 0);
  });
});
