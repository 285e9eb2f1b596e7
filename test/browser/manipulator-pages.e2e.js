const assert = require('node:assert/strict');
const { downloadOf, drawNothing, pixelsWhere, press, useBrowser } = require('../support/browser');
const { enter, goTo, reading, reads } = require('../support/dashboard');
const { shippedFlow } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab } = require('../support/lab');
const { addAccounts, Client } = require('../support/users');

const card = (page, motor) => page.getByRole('group', { name: `arm.${motor}`, exact: true });

/** `moves` is such as `A Pick-up, C Out`. */
async function move(page, moves) {
  for (const [motor, name] of moves.split(', ').map((each) => each.split(' '))) {
    await press(card(page, motor), name);
    await card(page, motor).getByRole('button', { name, pressed: true, disabled: false }).waitFor();
  }
}

describe("the manipulator's pages", function () {
  const openPage = useBrowser();
  const flow = () => shippedFlow('manipulator');

  it('teach a cycle, edit a step in its middle, refuse a bad file, and play it a set number of times', async () => {
    const { url } = await startLab({ flow: flow() });
    const page = await openPage(
      `${url}/dashboard/manipulator-teach`,
      { width: 1280, height: 1300 },
      { initScript: drawNothing },
    );
    await page.getByText('Choose the Teach-in mode to edit').waitFor();
    await press(page, 'Teach-in mode');
    await enter(page, 'Sequence to teach', 3);
    // The third step forgets to grip.
    for (const [index, moves] of [
      'F1 Open',
      'F1 Shut, F2 Open, A Pick-up',
      'C Out',
      'E Grip, B Up, D Aside, A Inlet',
      'E Open, F2 Shut',
    ].entries()) {
      await move(page, moves);
      await press(page, 'Append step');
      await reads(page, 'Steps', String(index + 1));
    }
    const table = page.locator('.takt-table');
    await table.getByLabel('D, step 2').check();
    await press(table, 'Save');
    await table.getByText('Step 2: pose 11 cannot be reached').waitFor();
    await table.getByLabel('D, step 2').uncheck();
    await table.getByLabel('E, step 2').check();
    await table.getByLabel('Await ball, step 1').selectOption('on');
    await table.getByLabel('Name of the sequence').fill('=1+1 <img src=x>');
    await press(table, 'Save');
    await table.getByText('Saved', { exact: true }).waitFor();
    const exported = (name) => downloadOf(page, table.getByRole('button', { name }));
    const rows = [
      '0,0,0,0,0,0,0,1,0,none,0',
      '1,8,1,0,0,0,0,0,1,on,0',
      '2,10,1,0,1,0,1,0,1,none,0',
      '3,7,0,1,1,1,1,0,1,none,0',
      '4,7,0,1,1,1,0,0,0,none,0',
    ];
    assert.deepEqual((await exported('CSV')).trim().split('\r\n').slice(1), rows);

    const json = await exported('JSON');
    const upload = (text) =>
      table
        .locator('input[type=file]')
        .setInputFiles({ name: 'cycle.json', mimeType: 'text/plain', buffer: Buffer.from(text, 'utf16le') });
    await upload(json.replace('"pose":7,"A":0,"B":1,"C":1,"D":1', '"pose":6'));
    await table.getByText(/Step 3: pose 6 cannot be reached.*unchanged/).waitFor();
    assert.equal(await exported('JSON'), json);
    await enter(page, 'Sequence to teach', 4);
    await table.getByText('Sequence 4').waitFor();
    await upload(json);
    await press(table, 'Save');
    await reads(page, 'Steps', '5');
    await press(page, 'Teach-in mode');
    await reads(page, 'Mode', 'Idle');

    await goTo(page, 'Automatic');
    await enter(page, 'Sequence to play', 4);
    await enter(page, 'Cycle target', 3);
    await reads(page, 'Name', '=1+1 <img src=x>');
    const before = Number(await reading(page, 'Delivered'));
    await page.getByLabel('Speed', { exact: true }).selectOption('5');
    await press(page, 'Start');
    await reads(page, 'Cycles', '3');
    await reads(page, 'Mode', 'Idle');
    await reads(page, 'Delivered', String(before + 3));
    page.assertNoFaults();
  });

  it('show the arm on a tablet, say why a move is blocked, and keep Service to its role', async () => {
    const dataDir = tempDir();
    await addAccounts(dataDir);
    const { url } = await startLab({ flow: flow(), dataDir });
    const [viewer, operator, service] = await Promise.all(
      ['viewer', 'operator', 'service'].map((role) => new Client(url).logIn(role)),
    );
    const open = (route, { headers }, more) =>
      openPage(url + route, { width: 820, height: 1100 }, { extraHTTPHeaders: headers, ...more });

    const page = await open('/dashboard/manipulator', operator);
    await move(page, 'B Up');
    await card(page, 'C').getByText('It would collide from pose 4').waitFor();
    assert.equal(await card(page, 'C').getByRole('button', { name: 'Out' }).isDisabled(), true);
    assert.ok(
      (await pixelsWhere(page, (red, green, blue) => red > 200 && green > 0.7 * red && blue < 0.5 * red)).length > 200,
      'no balls',
    );
    await page.evaluate(drawNothing);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 820);
    assert.deepEqual(await page.locator('.takt-page-links a').allTextContents(), ['Manual', 'Automatic', 'Teach-in']);

    const idOf = (test) => flow().find(test).id;
    const scene = idOf(({ type }) => type === 'takt-scene');
    await Promise.all([viewer.connect(), operator.connect()]);
    assert.match((await viewer.ask(scene, { action: 'press', key: 1 })).error, /operator role/);
    assert.match((await operator.ask(scene, { action: 'press', key: 5 })).error, /would collide/);
    assert.match((await operator.ask(scene, { action: 'press', key: 'length' })).error, /no button/);
    assert.match(
      (
        await operator.ask(
          idOf(({ settings }) => settings?.signal === 'arm.service'),
          { action: 'press' },
        )
      ).error,
      /service role/,
    );
    await press(page, 'Emergency stop');
    await reads(page, 'Mode', 'Error');
    page.assertNoFaults();
    await page.close();

    const bench = await open('/dashboard/manipulator-service', service, { initScript: drawNothing });
    await press(bench, 'Reset emergency stop');
    await press(bench, 'Bypass anticollision');
    await move(bench, 'C Out');
    await bench.getByText('Collision 1: the gripper hit the track.').waitFor();
    await enter(bench, 'New for A', 1500);
    await press(bench, 'Apply watchdogs');
    await reads(bench, 'A in force', '1500 ms');
    await press(bench, 'Service mode');
    await reads(bench, 'Mode', 'Idle');
    bench.assertNoFaults();
  });
});
