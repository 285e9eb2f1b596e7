const assert = require('node:assert/strict');
const fs = require('node:fs');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, cell, tab } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { startLab } = require('../support/lab');
const { declared } = require('../support/live');
const { mockDevice } = require('../support/modbus');
const { freePort } = require('../support/ports');
const until = require('../support/until');

describe('the dialogs of links', function () {
  const openPage = useBrowser();
  async function open(flow) {
    const lab = await startLab({ flow, portOffset: 0 });
    return Editor.open(openPage, lab.url);
  }

  it('takes a table from a spreadsheet, keeps it when the next is bad, and exports it', async () => {
    const device = await mockDevice();
    device.words[1] = 215;
    const editor = await open([
      tab,
      block('signal-in', 'shown', { signal: 'oven.heat', valueType: 'number' }, {}, { x: 200, y: 300 }),
    ]);
    const id = await editor.dragIn('takt-modbus-client', 200, 100);
    await editor.edit(id, async (dialog) => {
      await dialog.getByLabel('Port', { exact: true }).fill(String(device.port));
      await dialog.getByLabel('Addresses').selectOption('reference');
      assert.equal(await dialog.getByRole('columnheader', { name: 'Table' }).count(), 0);
      await dialog.getByRole('button', { name: 'spreadsheet' }).click();
      const sheet = Buffer.from(
        '\ufeffOven\r\nSignal;Address;Scale;Note\r\noven.heat;40002;0,1;<b>hot</b>\r\n',
        'utf16le',
      );
      await dialog.locator('input[type=file]').setInputFiles(tempFile('oven.csv', sheet));
      await dialog.getByText('The table now has 1 row. Columns that it does not have were left out: Note.').waitFor();
      await dialog.getByLabel('Points as text').fill('Signal\tAddress\na\t40001\nb\tnowhere');
      await dialog.getByLabel('Points as text').blur();
      await dialog.getByText(/Row 3: Address: "nowhere" is no address.*The table is unchanged/).waitFor();
      const download = editor.page.waitForEvent('download');
      await dialog.getByRole('button', { name: 'save CSV' }).click();
      const expected =
        '\ufeffSignal,Direction,Unit,Address,Type,Order,Scale,Offset,On stop\r\noven.heat,read,1,40002,uint16,ABCD,0.1,0,off\r\n';
      assert.equal(fs.readFileSync(await (await download).path(), 'utf8'), expected);
    });
    await editor.deploy();
    await editor.expectStatus('shown', '21.5');
    editor.page.assertNoFaults();
  });

  it('offers only the points of the chosen Unipi, and marks one that it lacks', async () => {
    const port = await freePort();
    const editor = await open([
      tab,
      block('unipi-sim', 'sim', { model: 'S103', port, points: [] }, {}, { x: 200, y: 300, outputs: 1 }),
    ]);
    const id = await editor.dragIn('takt-unipi-in', 200, 100);
    const { page } = editor;
    await editor.edit(id, async (dialog) => {
      await dialog.getByLabel('Point', { exact: true }).selectOption('DI 3.1');
      await page.locator('#node-input-btn-device-add').click();
      const config = page.locator('#node-config-dialog-edit-form');
      await config.getByLabel('Model').selectOption('S103');
      await config.getByLabel('Port', { exact: true }).first().fill(String(port));
      await page.locator('#node-config-dialog-ok').click();
      await config.waitFor({ state: 'detached' });
      await dialog.getByText('the S103 has no DI 3.1; choose from DI 1.1 to 1.4.').waitFor();
      await dialog.getByLabel('Point', { exact: true }).selectOption('DI 1.2');
      assert.equal(await dialog.getByRole('option', { name: /^(DI 2|RO)/ }).count(), 0);
    });
    await editor.deploy();
    await editor.expectStatus(id, 'false');
    const second = await editor.dragIn('takt-unipi-out', 400, 100);
    assert.equal((await editor.node(second)).device, (await editor.node(id)).device);
    page.assertNoFaults();
  });

  it('browses an OPC UA server, and subscribes to what is picked', async () => {
    const port = await freePort();
    const editor = await open([
      tab,
      cell({ name: 'press', signals: declared({ 'press.force': 12.5 }) }),
      block('opcua-server', 'server', { port }, {}, { cell: 'cell', x: 200, y: 400, outputs: 2 }),
      block('opcua-client', 'client', {}, {}, { x: 200, y: 100, outputs: 1 }),
      block('signal-in', 'shown', { signal: 'press.force', valueType: 'number' }, {}, { x: 200, y: 200 }),
    ]);
    await editor.edit('client', async (dialog) => {
      const browse = () => dialog.getByRole('button', { name: 'browse' }).click();
      await dialog.getByLabel('Endpoint').fill(`opc.tcp://127.0.0.1:${await freePort()}`);
      await browse();
      await dialog.getByText(/refuses the connection/).waitFor();
      await dialog.getByLabel('Endpoint').fill(`opc.tcp://127.0.0.1:${port}`);
      await browse();
      await browse();
      await dialog.locator('summary', { hasText: /^press$/ }).click();
      await dialog.getByTitle('Add press.force').click();
    });
    await until(async () => (await editor.node('client')).settings.points[0].nodeId === 'ns=1;s=press/press.force');
    await editor.deploy();
    await editor.expectStatus('shown', '12.5');
    editor.page.assertNoFaults();
  });
});
