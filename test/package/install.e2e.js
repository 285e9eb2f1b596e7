/* global RED */
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { WebSocket } = require('ws');
const { widgets } = require('../../dist/nodes/hmi');
const { catalog } = require('../../dist/nodes/host/catalog');
const { pixelsWhere, press, useBrowser } = require('../support/browser');
const { ownDashboard, reads } = require('../support/dashboard');
const { expectQuietDialogs, oneNodeOfEachType } = require('../support/dialogs');
const { Editor } = require('../support/editor');
const { block, constant, exampleFiles, node, onPort, readFlow, root, tab } = require('../support/flow');
const { afterTest, tempDir } = require('../support/hooks');
const { DASHBOARD, gitUrl, nodeRed4, nodeRed5, tarball } = require('../support/installs');
const { startNodeRed } = require('../support/lab');
const { connect } = require('../support/opcua');
const { freePort } = require('../support/ports');
const until = require('../support/until');

const INSTALL_MS = 900_000;
const SOURCES = { tarball: () => tarball().file, 'git URL': () => gitUrl };

const isBinYellow = (red, green, blue) => red > 150 && green > 0.65 * red && blue < 0.3 * red;
const isWidget = ({ type }) => widgets.some((each) => each.type === type);

/** A cell that falls behind tells of a busy computer, not of a bad install. */
const withoutDelays = (output) => output.replace(/.* behind and skipped .*\n/g, '');

/** Until the test ends, it is as if the package had not been installed. */
function hide(folder, name) {
  const [place, away] = [path.join(folder, 'node_modules', name), path.join(tempDir(), 'hidden')];
  fs.renameSync(place, away);
  afterTest(() => fs.renameSync(away, place));
}

/** The latest status of each node by its id, as the editor gets them. */
async function statusesOf(red) {
  const [socket, statuses] = [new WebSocket(`${red.url.replace('http', 'ws')}/comms`), new Map()];
  afterTest(() => socket.terminate());
  socket.on('message', (text) => {
    for (const { topic, data } of JSON.parse(text))
      if (topic.startsWith('status/') && data.fill) statuses.set(topic.slice('status/'.length), data);
  });
  await once(socket, 'open');
  socket.send(JSON.stringify({ subscribe: 'status/#' }));
  return statuses;
}

/** As after an import: the example's pages join the user's dashboard. */
const besideOwnDashboard = (example) => [
  ...ownDashboard(),
  ...example.filter(({ type }) => type !== 'ui-base').map((each) => (each.ui ? { ...each, ui: 'base' } : each)),
];

/** The port offset moves servers only. No broker runs, so its port is just a free one. */
function withClientsShifted(flow, portOffset, brokerPort) {
  return flow.flatMap((each) => {
    if (each.type === 'mqtt-broker') return onPort([each], brokerPort);
    if (!/^takt-(modbus|opcua)-client$/.test(each.type)) return each;
    return onPort([each], Number(each.settings.port ?? new URL(each.settings.endpoint).port) + portOffset);
  });
}

describe('the tarball', () => {
  it('holds the examples and the manual, and no tests, solutions or benchmarks', () => {
    const { files } = tarball();
    const manual = fs
      .readdirSync(path.join(root, 'docs'), { recursive: true })
      .filter(path.extname)
      .map((file) => `docs/${file}`);
    assert.deepEqual(
      [...exampleFiles(), ...manual].filter((file) => !files.includes(file)),
      [],
    );
    assert.deepEqual(
      files.filter((file) => /(^|\/)(test|solutions|bench|scripts)\/|\.(test|e2e)\.|solution/.test(file)),
      [],
    );
  });
});

function describeLab(pair, source) {
  describe(`${pair.name}: the ${source} in an empty folder`, function () {
    this.timeout(INSTALL_MS);
    const openPage = useBrowser();
    let folder;

    before(function () {
      pair.require(this);
      folder = pair.besideNodeRed(SOURCES[source]());
    });

    it('runs the lab with npx: its page, its OPC UA server and its editor', async () => {
      const lab = await pair.startLab(folder);
      assert.equal((await (await fetch(`${lab.url}/settings`)).json()).version, pair.nodeRedVersion);
      const page = await openPage(`${lab.url}/dashboard/line`, { width: 1120, height: 760 });
      await until(async () => (await pixelsWhere(page, isBinYellow)).length > 300, 'the yellow bin');
      await press(page, 'Start');
      await reads(page, 'Line', 'Running');
      page.assertNoFaults();
      await page.close();
      const plc = await connect(4840 + lab.portOffset);
      assert.equal(await plc.read('line/line.running'), true);
      await plc.client.disconnect();

      const { page: editor } = await Editor.open(openPage, lab.url);
      await editor.locator('.takt-opener').click();
      await editor.locator('.takt-signal').first().waitFor();
      await editor.evaluate(() => RED.editor.edit(RED.nodes.filterNodes({ type: 'takt-sequence' })[0]));
      await editor.locator('.takt-form .takt-table').first().waitFor();
      await editor.locator('#node-dialog-ok').click();
      await editor.locator('.red-ui-tray').waitFor({ state: 'detached' });
      assert.equal(await editor.evaluate(() => RED.nodes.dirty()), false);
      editor.assertNoFaults();
      assert.match(withoutDelays(lab.output), /^Taktline is ready at .*\n(.*\n){3}.*to stop.\n$/);
      assert.ok(fs.existsSync(path.join(folder, 'taktline-data/flows.json')));
    });

    for (const peer of ['node-red', DASHBOARD]) {
      it(`says in one line how to get ${peer} when it is missing`, () => {
        hide(folder, peer);
        const { status, stderr } = pair.taktline(
          folder,
          'start',
          '--port',
          '0',
          '--cells',
          'line',
          '--data',
          tempDir(),
        );
        assert.match(stderr, new RegExp(`^taktline: ${peer} is not installed. Run: npm install ${peer}\\S*\n$`));
        assert.equal(status, 2);
      });
    }

    it('runs blocks in plain Node-RED without Dashboard 2, and says how to get it', async () => {
      hide(folder, DASHBOARD);
      const red = await startNodeRed(tempDir(), {}, { node: pair.node, folder });
      await red.deploy([
        tab,
        block('counter', 'counter', {}, { up: constant(true) }, { wires: [[], ['debug']] }),
        node('debug', 'debug', { active: true, console: true, complete: 'payload' }),
      ]);
      await until(() => /\[debug:debug\] 1$/m.test(red.output), 'the count');
      assert.match(
        red.output,
        /\[warn\] Taktline: .*"npm install @flowfuse\/node-red-dashboard", and restart Node-RED.$/m,
      );
      assert.doesNotMatch(red.output, /\[error\]/);
    });
  });
}

function describeUserFolder(pair) {
  describe(`${pair.name}: the tarball in a user folder that has a dashboard`, function () {
    this.timeout(INSTALL_MS);
    const openPage = useBrowser();
    let userDir;
    let folder;
    const start = (settings) => startNodeRed(userDir, settings, { node: pair.node, folder });

    before(function () {
      pair.require(this);
      folder = pair.besideNodeRed();
      userDir = pair.install(pair.userFolder(), tarball().file);
    });

    beforeEach(() => fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(ownDashboard())));

    it('offers each example and runs it alone, with no unknown type and no error', async () => {
      const red = await start();
      const statuses = await statusesOf(red);
      for (const [index, file] of exampleFiles().entries()) {
        const entry = file.replace(/^examples\/|\.json$/g, '');
        const example = await (
          await fetch(`${red.url}/library/examples/flows/@taktline/node-red-taktline/${entry}`)
        ).json();
        // Widgets are checked once the cells run, so one more tells when that is for an example that has none.
        const flow = [...besideOwnDashboard(example), node('takt-tiles', `tiles-${index}`, { group: 'group' })];
        const deployed = withClientsShifted(flow, red.portOffset, await freePort());
        await red.deploy(deployed);
        const isOn = ({ d, z }) => !d && !flow.find(({ id }) => id === z).disabled;
        const shown = flow.filter(isWidget).filter(isOn);
        // A block logs its error as it first shows a status.
        const awaited = [...shown, ...deployed.filter(({ type }) => catalog.has(type)).filter(isOn)];
        await until(() => awaited.every(({ id }) => statuses.has(id)) || /missing types/.test(red.output), file);
        assert.deepEqual(
          shown.filter(({ id }) => statuses.get(id)?.fill !== 'green').map(({ id }) => [file, id, statuses.get(id)]),
          [],
        );
      }
      const body = JSON.stringify({
        exercise: '01-start-stop',
        flow: readFlow('examples/exercises/01-start-stop.json'),
      });
      const checked = await fetch(`${red.url}/taktline/check`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      assert.match((await checked.json()).result.message, /^The motor runs on after Start/);
      await red.stop();
      // Half of a linked pair finds nobody at the other end, and a replay warns until its capture has been recorded.
      const complaints = withoutDelays(red.output).match(/.*(\[error\]|missing types|\[warn\] \[?[tT]akt).*/g) ?? [];
      assert.deepEqual(
        complaints.filter((line) => !/refuses the connection|\[warn\].*Put a capture there/.test(line)),
        [],
      );
    });

    it('opens and saves every dialog', async () => {
      const { flow, oneOfEach } = oneNodeOfEachType();
      fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flow));
      const { page } = await Editor.open(openPage, (await start()).url);
      await expectQuietDialogs(page, oneOfEach);
    });

    it("draws an example's page, and leaves the user's own as it was", async () => {
      const red = await start();
      await red.deploy(besideOwnDashboard(readFlow('examples/line/stamping-line.json')));
      const page = await openPage(`${red.url}/dashboard/mine`, { width: 1120, height: 760 });
      await page.getByText('My own text').waitFor();
      assert.equal(await page.locator('[class*="takt-"]').count(), 0);
      await page.goto(`${red.url}/dashboard/stamping`);
      await until(async () => (await pixelsWhere(page, isBinYellow)).length > 300, 'the yellow bin');
      page.assertNoFaults();
    });

    it('keeps answering the editor while it makes its first certificate and starts an OPC UA server (links report 10)', async () => {
      for (const kept of ['taktline', 'flows.json'])
        fs.rmSync(path.join(userDir, kept), { recursive: true, force: true });
      const red = await start();
      const port = 4840 + red.portOffset;
      let answersWhileStarting = 0;
      await red.deploy(
        readFlow('examples/links/opcua-first-steps.json').filter(({ type }) => type !== 'takt-opcua-client'),
      );
      const isListening = () => {
        const socket = net.connect(port, '127.0.0.1');
        return once(socket, 'connect').then(
          () => socket.destroy(),
          () => false,
        );
      };
      const certificate = path.join(userDir, 'taktline/opcua/server/own/certs/certificate.pem');
      await until(async () => {
        assert.equal((await fetch(`${red.url}/settings`, { signal: AbortSignal.timeout(3000) })).status, 200);
        return (fs.existsSync(certificate) && (await isListening())) || void answersWhileStarting++;
      });
      assert.ok(answersWhileStarting >= 10, `${answersWhileStarting} answers`);
      const client = await connect(port, { isEncrypted: true });
      assert.equal(await client.write('opcuaDrive/drive.setPoint', 'Double', 0), 'Good');
      await until(async () => (await client.read('opcuaDrive/drive.speed')) === 0, 'a good speed');
    });

    it('says what is missing when a config node is deleted', async () => {
      const red = await start();
      const flow = readFlow('examples/line/stamping-line.json');
      await red.deploy(flow.filter(({ type }) => type !== 'takt-cell'));
      await until(
        () =>
          /\[takt-belt:.*Its cell was deleted/.test(red.output) &&
          /\[takt-scene:.*Its cell was deleted/.test(red.output),
      );
      await red.deploy(flow.filter(({ type }) => type !== 'ui-group'));
      await until(() => /\[takt-scene:.*Its dashboard group is missing/.test(red.output));
    });
  });
}

for (const pair of [nodeRed4, nodeRed5]) {
  for (const source of Object.keys(SOURCES)) describeLab(pair, source);
  describeUserFolder(pair);
}
