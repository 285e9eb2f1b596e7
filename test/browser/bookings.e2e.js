const assert = require('node:assert/strict');
const { once } = require('node:events');
const { FrontDoor } = require('../../dist/cli/front-door');
const { RemoteRoutes } = require('../../dist/cli/remote/routes');
const { at, startClassLab, virtualLab } = require('../classroom/remote-support');
const { downloadOf, press, useBrowser } = require('../support/browser');
const { dashboardPage, widget } = require('../support/dashboard');
const { block, tab } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { PASSWORD } = require('../support/users');

const bookable = block('bookable', 'bookable', { aheadDays: 366, signals: [{ signal: 'run', access: 'write' }] });
const says = (page, text) => page.getByText(text).waitFor();
const follow = async (page, name) =>
  page.goto(new URL(await page.getByRole('link', { name }).getAttribute('href'), page.url()).href);

/** The lab's door and account pages, in front of a lab in this process. */
async function serve({ lab, cell: { host } }) {
  const door = new FrontDoor();
  const handle = (request, response) => host.accountSite.serve(request.url.split(/[/?]/)[2], request, response);
  door.lab = { host, remote: new RemoteRoutes(lab), handle };
  afterTest(() => door.close().closeAllConnections());
  await once(door.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${door.address().port}`;
}

async function book(page, start) {
  await page.getByLabel('Start').fill(start);
  await press(page, 'Book');
}

describe('the page Bookings', () => {
  const openPage = useBrowser();

  async function visit(url, name, timezoneId, viewport) {
    const page = await openPage(`${url}/taktline/bookings`, viewport, { timezoneId });
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Password').fill(PASSWORD);
    await press(page, 'Log in');
    await says(page, `Start (${timezoneId})`);
    return page.on('dialog', (dialog) => dialog.accept());
  }

  it("books in the viewer's time zone, across both changes of the clocks, and leads through a slot", async () => {
    const lab = await virtualLab([bookable], { nowMs: Date.parse('2031-03-01T12:00Z') });
    const url = await serve(lab);
    const eve = await visit(url, '<i>eve', 'Europe/Prague');
    await book(eve, '2031-03-30T02:30');
    await says(eve, 'There is no 2031-03-30 02:30 in Europe/Prague: the clocks skip it.');
    await book(eve, '2031-10-26T02:15');
    await says(eve, 'comes twice, since the clocks go back');
    await eve.getByLabel('Which one').selectOption({ label: 'After the change (UTC+01:00)' });
    await press(eve, 'Book');
    await says(eve, 'Booked: default on Sun 26 Oct 2031, 02:15 (UTC+01:00) to 02:45 (UTC+01:00).');

    const bob = await visit(url, 'bob', 'America/New_York', { width: 768, height: 1024 });
    await bob.getByRole('row', { name: 'Sat 25 Oct 2031, 21:15 to 21:45 default <i>eve', exact: true }).waitFor();
    await book(bob, '2031-10-25T21:30');
    await says(bob, '<i>eve has default on Sat 25 Oct 2031, 21:15 to 21:45 (America/New_York). Choose another time.');
    await book(bob, '2031-10-25T21:45');
    await press(bob, 'Cancel');
    await says(bob, 'The slot is given up.');
    assert.equal(await bob.evaluate(() => document.documentElement.scrollWidth), 768);

    await lab.goTo(Date.parse('2031-10-26T01:15Z'));
    await lab.settle();
    await says(bob, '<i>eve has it until 21:45');
    await says(eve, 'You have it until 02:45, for 30 more min. The machine is ready.');
    const editorLinks = (page) => page.getByRole('link', { name: 'Open my editor' }).count();
    assert.deepEqual([await editorLinks(eve), await editorLinks(bob)], [1, 0]);
    await press(eve, 'Restart workspace');
    await says(eve, 'Its flow stays stopped until the next deploy.');
    assert.equal(lab.workspaces.length, 2);
    await press(eve, 'End now');
    assert.match(await downloadOf(eve, eve.getByRole('link', { name: 'Download flow' })), /takt-lab-machine/);
    for (const page of [eve, bob]) page.assertNoFaults();
  });

  it('leads the student to a working editor, and others to a page that says who has the machine', async () => {
    const flow = [tab, bookable, ...dashboardPage(), widget('button', 'run', { label: 'Run', signal: 'run' })];
    const { url } = await startClassLab(flow, at('08:00'));
    const eve = await visit(url, '<i>eve', 'Europe/Prague');
    await press(eve, 'Book from now');
    await says(eve, 'The machine is ready.');

    const bob = await visit(url, 'bob', 'America/New_York');
    await follow(bob, 'Watch the machine');
    await bob.getByRole('link', { name: /^<i>eve has default until 4:3/ }).waitFor();
    await press(bob, 'Run');
    await says(bob, 'Watch, or book a slot.');

    await follow(eve, 'Open my editor');
    await eve.locator('.red-ui-flow-node-status-label', { hasText: /^ready$/ }).waitFor();
    const callLab = () => fetch('/taktline/api/bookings').then(({ status }) => status, String);
    assert.match(await eve.evaluate(callLab), /Failed to fetch/);
    for (const page of [eve, bob]) page.assertNoFaults();
  });
});
