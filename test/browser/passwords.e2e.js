// 0.1.0 saved the OPC UA client's password in the flow.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, root, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab, startNodeRed } = require('../support/lab');
const { plc } = require('../support/opcua');
const until = require('../support/until');

async function lockedPlc() {
  const logins = [];
  const userManager = { isValidUser: (_, password) => logins.push(password) > 0 };
  const { port } = await plc({ level: ['Double', 4] }, { userManager, allowAnonymous: false });
  const settings = {
    ...{ endpoint: `opc.tcp://127.0.0.1:${port}`, security: 'encrypted', user: 'ada', password: 'old secret' },
    points: [{ signal: 'level', nodeId: 'ns=1;s=level', type: 'number' }],
  };
  const logsInWith = async (password) => {
    await until(() => logins.includes(password));
    logins.length = 0;
  };
  return { logins, logsInWith, flow: [tab, block('opcua-client', 'client', settings, {}, { x: 200, outputs: 1 })] };
}

const filesWith = (folder, text) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => fs.statSync(path.join(folder, file)).isFile())
    .filter((file) => fs.readFileSync(path.join(folder, file), 'utf8').includes(text));

describe("the OPC UA client's password", function () {
  const openPage = useBrowser();

  it('leaves every file when taktline starts, and goes on working', async () => {
    const { flow, logins, logsInWith } = await lockedPlc();
    const first = await startLab({ flow });
    assert.doesNotMatch(JSON.stringify(await first.flows()), /old secret/);
    await first.stop();
    assert.deepEqual(filesWith(first.dataDir, 'old secret'), []);
    logins.length = 0;
    await startLab({ dataDir: first.dataDir });
    await logsInWith('old secret');
  });

  it('is in no export of a plain Node-RED, leaves the flow with its next deploy, and can be changed', async () => {
    const { flow, logins, logsInWith } = await lockedPlc();
    const userDir = tempDir();
    const stored = () => fs.readFileSync(path.join(userDir, 'flows.json'), 'utf8');
    fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flow));
    const red = await startNodeRed(userDir, { nodesDir: [root] });
    await logsInWith('old secret');
    assert.match(red.output, /Its password is still in the flow file/);
    const editor = await Editor.open(openPage, red.url);
    const exported = await editor.page.evaluate(() => window.RED.nodes.createCompleteNodeSet({ credentials: false }));
    assert.doesNotMatch(JSON.stringify(exported), /secret/);
    await editor.deploy();
    assert.doesNotMatch(stored(), /secret/);

    const reopened = await Editor.open(openPage, red.url);
    logins.length = 0;
    await reopened.edit('client', async (dialog) => {
      await dialog.getByRole('button', { name: 'browse' }).click();
      await logsInWith('old secret');
      await dialog.getByLabel('Password').fill('new secret');
    });
    await reopened.deploy();
    await logsInWith('new secret');
    assert.doesNotMatch(stored(), /secret/);
  });
});
