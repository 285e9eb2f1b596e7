const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, constant, dawdling, readFlow, tab, withoutPages } = require('../support/flow');
const { afterTest, fillDiskFor, tempDir } = require('../support/hooks');
const { startLab, taktline } = require('../support/lab');
const { freshPortOffset } = require('../support/ports');
const until = require('../support/until');

describe('taktline start', () => {
  const openPage = useBrowser();

  it('serves the editor and the page once it says it is ready, and says nothing else', async () => {
    const lab = await startLab({ isComplete: true });
    for (const route of ['/', '/dashboard/line', '/taktline/assets/scene.js'])
      assert.equal((await fetch(lab.url + route)).status, 200);
    assert.equal((await fetch(`${lab.url}/taktline/assets/..%2Fcli%2Fmain.js`)).status, 404);
    assert.equal(await lab.stop('SIGINT'), 0);
    assert.match(lab.output, /^Taktline is ready at .*\n.*Editor.*\n.*Data.*\n.*Login.*\n.*to stop.\n$/);
  });

  it("keeps the user's edits, a deleted cell included, and what is retained through a kill", async () => {
    const flow = [tab, block('counter', 'count', { retain: true }, { up: constant(true) })];
    const first = await startLab({ flow });
    const file = path.join(first.dataDir, 'taktline/retained/default.json');
    const count = () => fs.existsSync(file) && JSON.parse(fs.readFileSync(file, 'utf8')).data.blocks.count.state.count;
    await until(count);
    await first.stop('SIGKILL');
    const second = await startLab({ dataDir: first.dataDir });
    assert.deepEqual(await second.flows(), flow);
    await second.stop();
    assert.equal(count(), 1);
  });

  it('refuses a data folder that another lab uses, under any name, and takes it over after a kill', async () => {
    const first = await startLab({ flow: [tab] });
    const link = path.join(tempDir(), 'link');
    fs.symlinkSync(first.dataDir, link, 'junction');
    const { status, stderr } = taktline('start', '--port', '0', '--data', link);
    assert.match(stderr, /^taktline: The data folder .* is in use by another Taktline.*\n$/);
    assert.equal(status, 2);
    await first.stop('SIGKILL');
    assert.deepEqual(await (await startLab({ dataDir: link })).flows(), [tab]);
  });

  it('runs the last deploy again when flows.json is cut short, and tells the terminal and the editor', async () => {
    const first = await startLab({ flow: [tab] });
    const flow = [{ ...tab, label: 'Deployed last' }];
    await first.deploy(flow);
    await first.stop('SIGKILL');
    fs.truncateSync(path.join(first.dataDir, 'flows.json'), 20);
    const second = await startLab({ dataDir: first.dataDir, isComplete: true });
    assert.deepEqual(await second.flows(), flow);
    assert.match(second.output, /flows.json was damaged. The copy from the last deploy was restored/);
    const { page } = await Editor.open(openPage, second.url);
    await page
      .locator('.red-ui-notification', { hasText: /\/flows.json was damaged. The copy/ })
      .waitFor({ state: 'attached' });
  });

  it('refuses a deploy on a full disk with its remedy, and keeps the flows that run', async function () {
    const lab = await startLab({ flow: [tab] });
    fillDiskFor(this, path.join(lab.dataDir, 'flows.json.tmp'));
    await assert.rejects(lab.deploy([]), /flows.json cannot be saved \(no space left on device\). Free some space/);
    assert.deepEqual(await lab.flows(), [tab]);
    assert.deepEqual(JSON.parse(fs.readFileSync(path.join(lab.dataDir, 'flows.json'), 'utf8')), [tab]);
  });

  it('refuses a port that is in use, before it touches the data folder', async () => {
    const [{ url }, dataDir] = [await startLab({ flow: [tab] }), tempDir()];
    const { status, stderr } = taktline('start', '--port', new URL(url).port, '--data', dataDir);
    assert.match(
      stderr,
      /^taktline: Port \d+ on 127.0.0.1 is in use. Choose another with --port; a second lab also needs its own --port-offset and --data.\n$/,
    );
    assert.deepEqual([status, fs.readdirSync(dataDir)], [2, []]);
  });

  it('starts although the ports of its servers are in use, and gives the remedy for each in a line', async () => {
    const portOffset = freshPortOffset();
    const ports = { 'modbus-server': 5020, 'opcua-server': 4840, 'ur-sim': 30_054, 'wake-on-lan': 9009 };
    for (const [type, port] of Object.entries(ports)) {
      const holder =
        type === 'wake-on-lan'
          ? dgram.createSocket('udp4').bind(port + portOffset, '127.0.0.1')
          : net.createServer().listen(port + portOffset, '127.0.0.1');
      afterTest(() => void holder.close());
      await once(holder, 'listening');
    }
    const flow = dawdling(withoutPages(['line', 'energy'].flatMap((cell) => readFlow(`flows/${cell}.json`))));
    const lab = await startLab({ flow, portOffset });
    for (const [type, port] of Object.entries(ports)) {
      const line = new RegExp(
        `\\[takt-${type}: .*Port ${port + portOffset} on 127.0.0.1 is in use.*--port-offset.$`,
        'm',
      );
      await until(() => line.test(lab.output), `a line about ${type}`);
    }
    assert.doesNotMatch(lab.output, /EADDRINUSE|^\s+at /m);
  });

  for (const [parameters, error] of [
    [['start', '--port', '0', '--cells', 'lien'], /Unknown cell "lien". Did you mean "line"/],
    [['start', '--port', 'eighty'], /--port: got "eighty"/],
    [['start', '--port', '0', '--host', '0.0.0.0'], /has no admin. Add one: taktline user add/],
    [['strat'], /Unknown command "strat". Did you mean "start"/],
  ]) {
    it(`refuses: ${parameters.join(' ')}`, () => {
      const { status, stderr } = taktline(...parameters, '--data', tempDir());
      assert.match(stderr, error);
      assert.equal(status, 2);
    });
  }
});
