const assert = require('node:assert/strict');
const { press, useBrowser } = require('../support/browser');
const { dashboardPage, widget } = require('../support/dashboard');
const { doorFlow, MOTOR } = require('../support/door-cell');
const { Editor } = require('../support/editor');
const { block, constant, signal, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const { mockDevice } = require('../support/modbus');
const until = require('../support/until');

const shot = (page, name) => process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/${name}.png` });

describe('failing safe, in the editor and on a page', () => {
  const openPage = useBrowser();

  async function openDoorCell(runs) {
    const inputs = await mockDevice();
    const outputs = await mockDevice();
    const blocks = [
      ...doorFlow({ cellSettings: { runs, watchdogMs: 2000 }, ports: { inputs: inputs.port, outputs: outputs.port } }),
      block(
        'cylinder',
        'door',
        { part: 'door' },
        { extend: constant(false), retract: constant(true) },
        { writes: { out: 'door.open' } },
      ),
      block(
        'scale',
        'metres',
        { inHigh: 1000, outHigh: 4 },
        { in: signal('level') },
        { writes: { out: 'tank.level' } },
      ),
    ].map((node, index) => (node.z ? { ...node, cell: 'cell', x: 200, y: 150 + 65 * index, outputs: 1 } : node));
    const widgets = [
      widget('readout', 'level', { label: 'Level', signal: 'tank.level', unit: 'm', decimals: 2 }),
      widget('alarm-list', 'alarms'),
      widget('scene', 'scene'),
    ].map((node, index) => ({ ...node, cell: 'cell', x: 500, y: 215 + 65 * index, order: index }));
    const lab = await startLab({ flow: [tab, ...dashboardPage(), ...blocks, ...widgets] });
    const editor = await Editor.open(openPage, lab.url);
    await editor.page.addStyleTag({ content: '#red-ui-notifications { display: block !important }' });
    const page = await openPage(`${lab.url}/dashboard/line`);
    const motorIs = (value) => until(() => outputs.bits[MOTOR] === value, `the motor to be ${value}`);
    return { inputs, outputs, lab, editor, page, motorIs };
  }

  it('shows the side that runs, and changes it by the switch in the dialog', async () => {
    const { inputs, outputs, editor, page, motorIs } = await openDoorCell('twin');
    await editor.page.locator('.takt-cell-state', { hasText: 'Twin' }).waitFor();
    await page.locator('.takt-header .takt-side', { hasText: 'Twin' }).waitFor();
    await editor.expectStatus('outputs', 'idle on the twin');
    assert.deepEqual([...inputs.requests, ...outputs.requests], []);
    await shot(editor.page, 'twin');

    await press(editor.page, 'Twin');
    await editor.page.getByLabel('Runs').selectOption('machine');
    await shot(editor.page, 'dialog');
    await editor.page.locator('#node-config-dialog-ok').click();
    await editor.page.locator('.red-ui-tray').waitFor({ state: 'detached' });
    await editor.deploy();
    await motorIs(1);
    await editor.page.locator('.takt-cell-state', { hasText: 'Machine: default' }).waitFor();
    await page.locator('.takt-header .takt-side', { hasText: 'Machine' }).waitFor();
    await page.getByText('This cell runs the machine, so its twin is idle.').waitFor();

    inputs.answer = () => undefined;
    await motorIs(0);
    await page.getByRole('group', { name: 'Level' }).getByText('?', { exact: true }).waitFor();
    await page.locator('.takt-header').getByText('Link "inputs": no answer').waitFor();
    await editor.expectStatus('run', 'bad input: in1');
    await shot(page, 'silent-page');
    await shot(editor.page, 'silent');
    for (const each of [page, editor.page]) each.assertNoFaults();
  });

  it('says why a deploy was not taken and why the cell is halted, and goes on when asked to', async () => {
    const { outputs, lab, editor, page, motorIs } = await openDoorCell('machine');
    await motorIs(1);
    lab.child.kill('SIGSTOP');
    // The process must really stand still for longer than its watchdog time.
    await new Promise((resolve) => setTimeout(resolve, 2500));
    lab.child.kill('SIGCONT');
    await motorIs(0);
    await page.locator('.takt-header').getByText('could not scan').waitFor();
    await editor.page.getByText('Cell "default" is halted').waitFor();
    await shot(page, 'halted-page');
    await shot(editor.page, 'halted');
    await editor.page.getByRole('button', { name: 'Reset the cell' }).dblclick();
    await motorIs(1);

    await editor.select('interlock');
    await editor.action('core:delete-selection');
    await editor.deploy();
    const why = '"interlock" would no longer write the signal "blocked", which "run" reads';
    await editor.page.getByText(why).waitFor();
    await page.getByText(why).waitFor();
    assert.equal(outputs.bits[MOTOR], 1);
    await shot(page, 'refused-page');
    await shot(editor.page, 'refused');

    await press(editor.page.locator('#red-ui-notifications'), 'Close');
    await press(editor.page, 'default: deploy not taken');
    editor.page.once('dialog', (question) => question.accept());
    await press(editor.page, 'Apply anyway');
    await motorIs(0);
    await page.locator('.takt-header').getByText('Nothing writes the signal "blocked"').waitFor();
    for (const each of [page, editor.page]) each.assertNoFaults();
  });
});
