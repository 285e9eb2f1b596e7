const assert = require('node:assert/strict');
const { downloadOf, press, useBrowser } = require('../support/browser');
const { reading } = require('../support/dashboard');
const { readFlow } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client, PASSWORD } = require('../support/users');

const HOSTILE = '<img src=x onerror="document.title=1">';
const TABLET = { width: 820, height: 1180 };

function liftFlow() {
  const nodes = ['operator-panel', 'home'].flatMap((name) => readFlow(`examples/pages/${name}.json`));
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}

const force = (client, signal, value) =>
  client.post('/taktline/online/command', { cell: 'lift', action: 'force', signal, value });
const shows = (page, label, text) =>
  until(async () => (await reading(page, label)) === text, `${label} to show ${text}`);
const csvLines = (text) => text.replace('\uFEFF', '').trim().split('\r\n');

async function logIn(page, name, password = PASSWORD) {
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
}

describe('the operator panel', function () {
  const openPage = useBrowser();

  it('works by keyboard, says why a button is disabled, and marks what is forced or wrong', async () => {
    const lab = await startLab({ flow: liftFlow() });
    const [page, editor] = [await openPage(`${lab.url}/dashboard/lift`, TABLET), new Client(lab.url)];
    const up = page.getByRole('button', { name: 'Up', exact: true });
    await shows(page, 'Lift', 'Drive off');
    assert.deepEqual([await up.isDisabled(), await up.innerText()], [true, 'Up\nThe drive is off']);
    await page.getByRole('button', { name: 'Drive' }).press('Enter');
    await shows(page, 'Lift', 'Ready');
    await up.getByText('hold to run').waitFor();

    const [shelf, speed] = ['Shelf', 'Speed'].map((name) => page.getByRole('form', { name }));
    await speed.getByRole('textbox').fill('301');
    await page.keyboard.press('Enter');
    await speed.getByText('301 is not allowed; give a value from 10 to 300.').waitFor();
    await page.keyboard.press('Escape');
    assert.equal(await speed.getByRole('textbox').inputValue(), '150');
    await press(speed, 'More');
    await speed.getByText('Not set yet; it is 150 mm/s').waitFor();
    await press(speed, 'Set');
    await until(async () => (await editor.signal('lift.speed')) === 160);
    const lamp = page.getByRole('group', { name: 'At shelf' });
    await lamp.getByRole('img', { name: 'off' }).waitFor();
    await shelf.getByRole('textbox').fill('1');
    await page.keyboard.press('Enter');
    await lamp.getByRole('img', { name: 'on' }).waitFor();

    await force(editor, 'lift.height', 980);
    await page.getByRole('group', { name: 'Height' }).getByText('980 mmforced').waitFor();
    await page.locator('.takt-header').getByText('The lift is too high1 forced').waitFor();
    await page.locator('.takt-alarm').getByText('Jog it down below 950 mm.').waitFor();
    await page.locator('.takt-legend').getByText('Lift980', { exact: true }).waitFor();
    const trend = csvLines(await downloadOf(page, page.locator('.takt-trend').getByRole('button')));
    assert.deepEqual(
      [trend[0], trend.at(-1)],
      ['seconds,Lift lowest,Lift highest,Shelf lowest,Shelf highest', '0,980,980,0,0'],
    );
    assert.equal(await page.getByAltText('Camera').evaluate((image) => image.naturalWidth), 320);

    const lightness = () =>
      page
        .locator('.nrdb-ui-group .v-card')
        .first()
        .evaluate((card) => Number(/\d+/.exec(getComputedStyle(card).backgroundColor)));
    assert.equal(await lightness(), 255);
    await page.getByLabel('Theme').selectOption('Dark');
    await until(async () => (await lightness()) < 60);
    const tooSmall = await page
      .locator('.takt-widget :is(button, select, input[type=text]):visible')
      .evaluateAll((all) =>
        all.filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44).map((each) => each.outerHTML),
      );
    assert.deepEqual(tooSmall, []);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));

    await page.goto(`${lab.url}/dashboard`);
    await page.getByRole('link', { name: /Lift table.*Too high.*980 mm.*The lift is too high/ }).click();
    await shows(page, 'Lift', 'Too high');
    page.assertNoFaults();
  });

  it('says on the page which edit to the first rows is not in use, until the table is saved', async () => {
    const flow = liftFlow();
    const lab = await startLab({ flow });
    const table = (await openPage(`${lab.url}/dashboard/lift`)).locator('.takt-table');
    await table.getByLabel('height, row 2').fill('500');
    await press(table, 'Save');
    await table.getByText('Saved', { exact: true }).waitFor();

    const { rows } = flow.find(({ type }) => type === 'takt-data-table').settings;
    rows.splice(1, 2, { values: 'Conveyor; 460' }, { values: 'Top shelf; 910' });
    await lab.deploy(flow, 'nodes');
    await table.getByText(/Your change to row 2 of "First rows" is not in use/).waitFor();
    const heightOf = (row) => table.getByLabel(`height, row ${row}`).inputValue();
    assert.deepEqual([await heightOf(2), await heightOf(3)], ['500', '910']);
    await press(table, 'Save');
    await table.getByText('Saved', { exact: true }).waitFor();
  });

  it('edits a table, imports it as spreadsheets save it, and keeps what is typed as text', async () => {
    const lab = await startLab({ flow: liftFlow() });
    const page = await openPage(`${lab.url}/dashboard/lift`);
    const table = page.locator('.takt-table');
    await table.getByLabel('height, row 2').fill('1001');
    await press(table, 'Save');
    await table.getByText('Row 2: height: 1001 is not allowed').waitFor();
    await table.getByLabel('height, row 2').fill('500');
    await table.getByLabel('name, row 1').fill('=1+1');
    await table.getByLabel('name, row 2').fill(HOSTILE);
    await press(table, 'Move row 3 up');
    await press(table, 'Add row');
    await press(table, 'Delete row 4');
    await press(table, 'Save');
    await shows(page, 'Shelf at', '900 mm');
    const exported = await downloadOf(page, table.getByRole('button', { name: 'Export' }));
    assert.deepEqual(csvLines(exported), [
      'name,height (mm)',
      `"'=1+1",0`,
      'Top shelf,900',
      '"<img src=x onerror=""document.title=1"">",500',
    ]);

    const open = (buffer) =>
      table.locator('input[type=file]').setInputFiles({ name: 'shelves.csv', mimeType: 'text/csv', buffer });
    const cells = () => table.getByRole('textbox').evaluateAll((all) => all.map(({ value }) => value));
    await open(Buffer.from('Regale 2026\r\n\r\nHEIGHT;Name\r\n12,5;Tür\r\n\r\n', 'latin1'));
    await table.getByText(/has 1 row.*Windows-1252/).waitFor();
    assert.deepEqual(await cells(), ['Tür', '12.5']);
    await open(Buffer.from('name,height\nlow,deep'));
    await table.getByText(/Row 2: height: got "deep".*unchanged/).waitFor();
    await open(Buffer.from(exported));
    await table.getByText(/has 3 rows/).waitFor();
    assert.deepEqual(await cells(), ['=1+1', '0', 'Top shelf', '900', HOSTILE, '500']);
    assert.equal(await table.locator('img').count(), 0);
    page.assertNoFaults();
  });

  it('leads through the first admin, a login, a role and a removal, with names that stay text', async () => {
    const lab = await startLab({ flow: liftFlow() });
    const admin = await openPage(`${lab.url}/dashboard/lift`);
    await admin.getByRole('link', { name: /No login/ }).click();
    for (const [name, role] of [
      ['=1+1', 'admin'],
      [HOSTILE, 'viewer'],
    ]) {
      const form = admin.locator('form', { hasText: 'Password again' });
      await form.getByLabel('Name').fill(name);
      await form.getByLabel('Role').selectOption(role);
      for (const field of await form.locator('[type=password]').all()) await field.fill(PASSWORD);
      await press(form, 'Add');
      await admin.getByRole('rowheader', { name }).waitFor();
    }
    await force(await new Client(lab.url).logIn('=1+1'), 'lift.height', 990);

    const page = await openPage(`${lab.url}/dashboard/lift`, TABLET);
    await logIn(page, HOSTILE, 'a wrong guess');
    await page.getByText('The name or the password is wrong.').waitFor();
    await logIn(page, HOSTILE);
    await page.locator('.takt-header').getByText(`${HOSTILE}viewer`).waitFor();
    await page.getByRole('button', { name: 'Drive' }).getByText('Needs the operator role').waitFor();
    await page.getByText('Needs the service role to edit').waitFor();

    const row = admin.getByRole('row', { name: HOSTILE });
    await row.getByLabel('Role').selectOption('operator');
    await press(row, 'Set role');
    await press(page, 'Acknowledge');
    await page.getByText('History').click();
    await page.getByText(`acknowledged by ${HOSTILE}`).waitFor();
    assert.match(
      await downloadOf(page, page.locator('.takt-alarms').getByRole('button', { name: 'CSV' })),
      /Z,acknowledged,The lift is too high,"<img/,
    );

    await admin.getByRole('link', { name: 'Command log' }).click();
    await admin.getByRole('row', { name: /<img src=x.*operator.*lift.*acknowledge alarm/ }).waitFor();
    assert.match(await downloadOf(admin, admin.getByRole('link', { name: /CSV/ })), /Z,"'=1\+1",admin,editor/);
    for (const each of [admin, page]) assert.equal(await each.locator('img[src=x]').count(), 0);
    await admin.getByRole('link', { name: 'Accounts' }).click();
    await row.getByRole('link', { name: /Remove/ }).click();
    await press(admin, 'Remove');
    await page.getByRole('heading', { name: 'Log in' }).waitFor();
    for (const each of [admin, page]) each.assertNoFaults();
  });

  it('lets a user change their own password and log out', async () => {
    const dataDir = tempDir();
    await addAccounts(dataDir);
    const lab = await startLab({ flow: liftFlow(), dataDir });
    const page = await openPage(`${lab.url}/taktline/account`);
    await logIn(page, 'operator');
    await page.getByLabel('Present password').fill(PASSWORD);
    for (const field of await page.getByLabel('New password').all()) await field.fill('a better one');
    await press(page, 'Change password');
    await page.getByText('Your password is changed').waitFor();
    await press(page, 'Log out');
    await logIn(page, 'operator', 'a better one');
    await page.getByRole('link', { name: /Lift table.*Drive off/ }).waitFor();
  });
});
