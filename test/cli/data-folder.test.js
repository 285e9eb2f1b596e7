const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { prepareDataFolder, shippedCells } = require('../../dist/cli/data-folder');
const { editionOf } = require('../../dist/cli/data-folder/shipped-part');
const { keepSpareCopies } = require('../../dist/cli/data-folder/spare-copies');
const { storageFor } = require('../../dist/cli/data-folder/storage');
const { Release } = require('../compatibility/support/release');
const { block, node, readFlow, tab } = require('../support/flow');
const { fillDiskFor, tempDir } = require('../support/hooks');

const [FIRST_RELEASE] = Release.all();
const OWN = [tab, node('comment', 'mine')];

/** A data folder, by the names of its files. */
function folderAt(dir) {
  const at = (file) => path.join(dir, file);
  const text = (file) => fs.readFileSync(at(file), 'utf8');
  const write = (file, content) => fs.writeFileSync(at(file), content);
  return {
    dir,
    at,
    text,
    write,
    flow: () => JSON.parse(text('flows.json')),
    deploy: (flow) => write('flows.json', JSON.stringify(flow)),
    cut: (file) => write(file, text(file).slice(0, 15)),
    start: async (cells = shippedCells()) => (await prepareDataFolder(dir, cells)).join('\n'),
  };
}

async function withOwnFlow() {
  const folder = folderAt(tempDir());
  await folder.start(['line']);
  folder.deploy(OWN);
  fs.rmSync(folder.at('taktline/copies'), { recursive: true });
  return folder;
}

const robotOf = (flow) => flow.find(({ type, settings }) => type === 'takt-cell' && settings.name === 'robot');
const cameraOf = (flow) => flow.find(({ type }) => type === 'takt-ur-camera');

describe('the shipped cells in a data folder', () => {
  it('are added once, without a word, and stay away once they are deleted', async () => {
    const folder = folderAt(tempDir());
    assert.equal(await folder.start(['line']), '');
    assert.equal(await folder.start(), '');
    assert.equal(folder.flow().filter(({ type }) => type === 'takt-cell').length, shippedCells().length);
    folder.deploy(OWN);
    assert.deepEqual([await folder.start(), folder.flow()], ['', OWN]);
  });

  it("of release 0.1.0 become today's, and the user's own tab and all retained data stay", async () => {
    const folder = folderAt(FIRST_RELEASE.copyOfData());
    const before = folder.text('flows.json');
    const retained = folder.text('taktline/retained/robot.json');
    const notices = await folder.start();
    assert.match(notices, /has updated the cells .*"robot"/);
    assert.doesNotMatch(notices, /newer version/);

    const fresh = folderAt(tempDir());
    await fresh.start();
    const own = JSON.parse(before).filter(({ id, z }) => ['workshop', 'workshopTab'].includes(z ?? id));
    const byId = (flow) => Object.fromEntries(flow.map((each) => [each.id, each.path ? { ...each, order: 0 } : each]));
    assert.deepEqual(byId(folder.flow()), byId([...fresh.flow(), ...own]));
    assert.deepEqual(
      [folder.text('.flows.json.backup'), folder.text('taktline/retained/robot.json')],
      [before, retained],
    );
    assert.equal(await folder.start(), '');
  });

  it('count as unedited after a deploy, in which the editor rewrites some keys', async () => {
    const folder = folderAt(FIRST_RELEASE.copyOfData());
    const rewritten = { group: { x: 1, w: 2 }, 'ui-page': { order: 77 }, 'takt-info': { cell: undefined } };
    const reversed = (each) => Object.fromEntries(Object.entries({ ...each, ...rewritten[each.type] }).reverse());
    folder.deploy(folder.flow().map(reversed).reverse());
    assert.doesNotMatch(await folder.start(), /newer version/);
    assert.ok(cameraOf(folder.flow()).pins.save);
    assert.equal(folder.flow().find((each) => each.path === '/robot').order, 77);
  });

  for (const [edit, apply] of Object.entries({
    'a setting': (flow) => void (cameraOf(flow).settings.keep = 7),
    "a node's place": (flow) => void (cameraOf(flow).x += 20),
    'a disabled tab': (flow) => void (flow.find(({ id }) => id === cameraOf(flow).z).disabled = true),
    'a node on its tab': (flow) => flow.push(node('comment', 'note', { z: cameraOf(flow).z })),
    'a block of its cell on another tab': (flow) =>
      flow.push(tab, block('gate', 'g', {}, {}, { cell: robotOf(flow).id })),
    'a deleted node': (flow) => flow.splice(flow.indexOf(cameraOf(flow)), 1),
  })) {
    it(`stay as they are with ${edit}, and the user hears of the newer one`, async () => {
      const folder = folderAt(FIRST_RELEASE.copyOfData());
      const flow = folder.flow();
      apply(flow);
      folder.deploy(flow);
      assert.match(await folder.start(), /There is a newer version of the cells? .*"robot"/);
      const ofRobot = (nodes) => nodes.filter(({ cell }) => cell === robotOf(flow).id);
      assert.deepEqual(ofRobot(folder.flow()), ofRobot(flow));
    });
  }

  it('are told apart in one flow, so that an edit to one does not hold back another', () => {
    const shipped = shippedCells().map((cell) => readFlow(`flows/${cell}.json`));
    const rootsApart = shipped.flatMap((flow) => editionOf(flow).roots);
    assert.deepEqual(editionOf(shipped.flat()).roots.sort(), rootsApart.sort());
  });

  it('stay whole on a full disk, and are updated once there is room', async function () {
    const folder = folderAt(FIRST_RELEASE.copyOfData());
    const before = folder.text('flows.json');
    fillDiskFor(this, folder.at('flows.json.tmp'));
    assert.match(await folder.start(), /^The shipped cells cannot be brought up to date: .*no space left.*$/);
    assert.equal(folder.text('flows.json'), before);
    assert.match(await folder.start(), /has updated the cells .*"robot"/);
  });
});

describe('a deploy that a full disk has refused', () => {
  it('saves its passwords when it is repeated', async function () {
    const folder = await withOwnFlow();
    const storage = await storageFor(folder.dir, path.dirname(require.resolve('node-red')));
    fillDiskFor(this, folder.at('flows_cred.json.tmp'));
    await assert.rejects(storage.saveCredentials({ $: 'new' }), /no space left/);
    await storage.saveFlows([tab]);
    assert.deepEqual([JSON.parse(folder.text('flows_cred.json')), folder.flow()], [{ $: 'new' }, [tab]]);
  });
});

describe('a damaged file in a data folder', () => {
  it('installed.json: adds nothing to the flows, then or later', async () => {
    const folder = await withOwnFlow();
    folder.cut('taktline/installed.json');
    assert.match(await folder.start(), /installed.json\) was damaged, so no cell was added/);
    assert.deepEqual([await folder.start(), folder.flow()], ['', OWN]);
  });

  for (const content of ['[{"id":"tab","ty', '', '\0\0\0\0', '{}']) {
    it(`flows.json as ${JSON.stringify(content)}: comes back as it was last deployed, and is kept`, async () => {
      const folder = await withOwnFlow();
      folder.write('.flows.json.backup', JSON.stringify([tab]));
      fs.utimesSync(folder.at('.flows.json.backup'), 1, 1);
      await keepSpareCopies(folder.dir);
      folder.write('flows.json', content);
      const [, aside] = /The copy from the last deploy was restored. .* now (\S+)\.$/.exec(
        await folder.start(['line']),
      );
      assert.deepEqual([folder.flow(), folder.text(aside)], [OWN, content]);
    });
  }

  it("flows.json: comes back from Node-RED's backup, which may be one deploy behind", async () => {
    const folder = await withOwnFlow();
    folder.write('.flows.json.backup', JSON.stringify([tab]));
    folder.cut('flows.json');
    assert.match(await folder.start(['line']), /backup from before the last deploy was restored. Check it/);
    assert.deepEqual(folder.flow(), [tab]);
  });

  it('flows.json with no good copy: ends the start, and is left alone', async () => {
    const folder = await withOwnFlow();
    folder.write('.flows.json.backup', '[{');
    folder.write('flows.json', '[{"id"');
    await assert.rejects(folder.start(), /flows.json is damaged, and there is no good copy/);
    assert.equal(folder.text('flows.json'), '[{"id"');
  });

  it('an empty flows_cred.json that never held a password: does not keep the lab from starting', async () => {
    const folder = await withOwnFlow();
    folder.write('flows_cred.json', '');
    assert.equal(await folder.start(['line']), '');
  });

  for (const file of ['flows_cred.json', '.config.runtime.json']) {
    it(`${file}: comes back, so that no password is lost`, async () => {
      const folder = await withOwnFlow();
      const content = JSON.stringify({ secret: 'only for this test' });
      folder.write(file, content);
      await keepSpareCopies(folder.dir);
      folder.cut(file);
      await keepSpareCopies(folder.dir);
      assert.match(await folder.start(['line']), /was damaged/);
      assert.equal(folder.text(file), content);
    });
  }
});
