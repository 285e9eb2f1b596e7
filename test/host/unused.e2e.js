const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { block, node, root, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startNodeRed } = require('../support/lab');
const until = require('../support/until');

/** Answers `/loaded` with the files that the process has loaded. */
const reporter = [
  tab,
  node('http in', 'in', { url: '/loaded', method: 'get', wires: [['list']] }),
  node('function', 'list', {
    func: "return { ...msg, payload: Object.keys(modules.createRequire('/').cache) };",
    libs: [{ var: 'modules', module: 'module' }],
    outputs: 1,
    wires: [['out']],
  }),
  node('http response', 'out'),
];

describe('the pack in a Node-RED that does not use it', () => {
  it('loads only its entry, and the rest with the first block', async () => {
    const userDir = tempDir();
    fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(reporter));
    const red = await startNodeRed(userDir, { nodesDir: [root], functionExternalModules: true });
    const dist = path.join(root, 'dist');
    const loaded = async () =>
      (await (await fetch(`${red.url}/loaded`)).json()).filter((file) => file.startsWith(dist));
    assert.deepEqual(
      (await loaded()).map((file) => path.basename(file)),
      ['taktline.js', 'dashboard-check.js', 'dashboard-package.js', 'node-types.json'],
    );

    await red.deploy([...reporter, block('signal-in', 'block', { signal: 'lamp' })], 'nodes');
    await until(() => /Nothing writes signal "lamp"/.test(red.output));
    assert.ok((await loaded()).some((file) => file.endsWith('catalog.js')));
    assert.equal((await fetch(`${red.url}/taktline/assets/lamp.js`)).status, 200);
  });
});
