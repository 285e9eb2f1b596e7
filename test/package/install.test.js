const assert = require('node:assert/strict');
const path = require('node:path');
const { exampleFiles, readFlow, root } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { npm, startNodeRed, userFolderWith } = require('../support/lab');
const until = require('../support/until');

describe('the packed release (report: one stray config node stops every flow)', function () {
  this.timeout(400_000);
  let userDir;
  let files;

  before(() => {
    const folder = tempDir();
    const [packed] = JSON.parse(npm(root, 'pack', '--json', '--pack-destination', folder));
    files = packed.files.map((file) => file.path);
    userDir = userFolderWith(path.join(folder, packed.filename));
  });

  it('holds the examples, and no tests or benchmarks', () => {
    assert.deepEqual(
      exampleFiles().filter((file) => !files.includes(file)),
      [],
    );
    assert.deepEqual(
      files.filter((file) => /(^|\/)(test|bench|scripts)\//.test(file)),
      [],
    );
  });

  it('offers and starts each example in an empty user folder, with no unknown type and no error', async () => {
    const red = await startNodeRed(userDir);
    const starts = () => red.output.split('Started flows').length;
    for (const file of exampleFiles()) {
      const entry = file.replace(/^examples\/|\.json$/g, '');
      const flow = await (await fetch(`${red.url}/library/examples/flows/@taktline/node-red-taktline/${entry}`)).json();
      const startsBefore = starts();
      await red.deploy(flow);
      await until(() => starts() > startsBefore || /missing types/.test(red.output));
    }
    assert.equal((await fetch(`${red.url}/taktline/assets/scene.js`)).status, 200);
    await red.stop();
    assert.doesNotMatch(red.output, /\[error\]|missing types|\[warn\] \[takt/);
  });

  it('says what is missing when a config node is deleted', async () => {
    const red = await startNodeRed(userDir);
    const flow = readFlow('examples/line/stamping-line.json');
    await red.deploy(flow.filter(({ type }) => type !== 'takt-cell'));
    await until(
      () =>
        /\[takt-belt:.*Its cell was deleted/.test(red.output) && /\[takt-scene:.*Its cell was deleted/.test(red.output),
    );
    await red.deploy(flow.filter(({ type }) => type !== 'ui-group'));
    await until(() => /\[takt-scene:.*Its dashboard group is missing/.test(red.output));
  });
});
