/* global RED */
const assert = require('node:assert/strict');
const { downloadOf, press, useBrowser } = require('../support/browser');
const { dashboardPage, widget } = require('../support/dashboard');
const { Editor } = require('../support/editor');
const { block, cell, constant, node, sink, source, tab } = require('../support/flow');
const { tempDir, tempFile } = require('../support/hooks');
const { startLab, taktline } = require('../support/lab');
const until = require('../support/until');
const { addAccounts, Client } = require('../support/users');

const at = (x, y, more) => ({ x, y, outputs: 1, ...more });
const flow = [
  tab,
  ...dashboardPage(),
  cell({ signals: [{ name: 'start', address: 'I0.3' }] }),
  {
    id: 'not',
    type: 'subflow',
    name: 'not',
    in: [{ x: 40, y: 40, wires: [{ id: 'gate' }] }],
    out: [{ x: 400, y: 40, wires: [{ id: 'gate', port: 0 }] }],
  },
  block('gate', 'gate', { operation: 'NOT' }, {}, at(200, 40, { z: 'not', wires: [[]] })),
  source('in', 'start', ['junction'], at(100, 100)),
  node('junction', 'junction', { x: 220, y: 100, wires: [['timer', 'inverter']] }),
  block(
    'timer',
    'timer',
    {},
    { preset: constant(0.04) },
    at(360, 100, { name: 'delay', outputs: 2, wires: [['motor'], []] }),
  ),
  sink('motor', 'motor', at(560, 100, { name: 'contactor', outputs: 0 })),
  node('subflow:not', 'inverter', { x: 360, y: 200, wires: [['idle']] }),
  sink('idle', 'idle', at(560, 200, { outputs: 0 })),
  widget('lamp', 'lamp', { label: 'Motor runs', signal: 'motor' }, { x: 360, y: 300 }),
];

describe("the editor's online view", function () {
  const openPage = useBrowser();

  it('lights wires, shows timers, forces, steps, draws a diagram, and records a run that check replays', async () => {
    const dataDir = tempDir();
    await addAccounts(dataDir);
    const lab = await startLab({ flow, dataDir });
    const { headers } = await new Client(lab.url).logIn('service');
    const editor = await Editor.open(openPage, lab.url, { extraHTTPHeaders: headers });
    const { page } = editor;
    const sidebar = page.locator('.takt-online');
    const row = (name) => sidebar.getByRole('group', { name, exact: true });
    const litWires = () =>
      page.locator('[data-takt-true]').evaluateAll((all) =>
        all
          .map(({ __data__: { source, target } }) => `${source.id}>${target.id}`)
          .sort()
          .join(' '),
      );
    const lights = (wires) => until(async () => (await litWires()) === wires, `lit wires: ${wires}`);
    await lights('inverter>idle');

    await press(page, 'Signals');
    await sidebar.getByText(/Scan time [\d.]+ ms of 10 ms/).waitFor();
    await sidebar.getByText(/Overruns \d+, lost scans 0/).waitFor();
    await row('motor').locator('summary').click();
    await row('motor').getByText('WritercontactorReadersMotor runs (lamp)').waitFor();
    await sidebar.getByTitle('Timing diagram of motor').click();
    await sidebar.getByLabel('Search signals').fill('i0.3');
    assert.equal(await sidebar.locator('.takt-signal').count(), 1);
    await sidebar.getByTitle('Timing diagram of start').click();
    await sidebar.getByLabel('Span').selectOption('0.2');

    page.once('dialog', (dialog) => dialog.accept());
    await press(sidebar, 'Record');
    await sidebar.getByText(/Recording: [1-9]/).waitFor();
    await press(sidebar, 'Pause');
    await sidebar.getByRole('button', { name: 'Resume' }).waitFor();
    await row('start').locator('summary').click();
    await press(sidebar, 'Force true');
    await sidebar.getByText('1 signal is forced').waitFor();
    await editor.shape('in').getByText('FORCED').waitFor();
    const step = async (count) => {
      for (let done = 0; done < count; done++) {
        const before = await sidebar.locator('.takt-clock').textContent();
        await press(sidebar, 'Step');
        await until(async () => (await sidebar.locator('.takt-clock').textContent()) !== before);
      }
    };
    await step(3);
    await lights('in>junction junction>inverter junction>timer');
    await editor.shape('timer').locator('.takt-live').getByText('0.02').waitFor();
    const [bar, body] = await Promise.all(
      ['.takt-progress', '.red-ui-flow-node'].map(async (part) =>
        Number(await editor.shape('timer').locator(part).getAttribute('width')),
      ),
    );
    assert.equal(bar, (body - 38) / 2);
    await editor.select('timer');
    await sidebar.getByText(/in preset\s*0.04/).waitFor();
    await step(4);
    await lights('in>junction junction>inverter junction>timer timer>motor');

    // The motor follows 40 ms after start: a fifth of the diagram's 0.2 s.
    const edges = await sidebar.locator('.takt-diagram g path').evaluateAll((all) =>
      all.map((path) =>
        path
          .getAttribute('d')
          .match(/(?<=H)\d+/g)
          .map(Number),
      ),
    );
    const [[motorPx, widthPx], [startPx]] = edges;
    assert.ok(Math.abs(motorPx - startPx - widthPx / 5) <= 1, JSON.stringify(edges));

    await press(sidebar, 'Release all');
    await step(1);
    await lights('inverter>idle');
    const scenario = await downloadOf(page, sidebar.getByRole('button', { name: 'Save scenario' }));
    assert.match(scenario, /- force: \{ start: true \}\n {2}- wait: 0.06s\n {2}- release: start\n/);
    const { status, stdout } = taktline(
      'check',
      tempFile('flow.json', JSON.stringify(flow)),
      tempFile('run.yaml', scenario),
      '--json',
    );
    assert.deepEqual([status, JSON.parse(stdout).traceHash], [0, /traceHash (\w+)/.exec(scenario)[1]]);

    await page.evaluate(() => RED.workspaces.show('not'));
    await until(async () => /^gate>\w+$/.test(await litWires()), "the subflow's output to light up");
    await lab.stop();
    await sidebar.getByText('No answer from the server.').waitFor();
    await lights('');
    page.assertNoFaults();
  });
});
