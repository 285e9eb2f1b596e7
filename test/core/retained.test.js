const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { RetainedStore } = require('../../dist/nodes/core/retained-store');
const { deploy, stopCurrent } = require('../support/deploy');
const { block, cell, signal, lineFlow, withoutPages } = require('../support/flow');
const { afterTest, tempDir } = require('../support/hooks');

const chart = {
  steps: [{ name: 'One' }, { name: 'Two' }, { name: 'Three' }],
  transitions: [
    { from: 'One', when: 'in.next', to: 'Two' },
    { from: 'Two', when: 'in.last', to: 'Three' },
  ],
};
const flow = [
  cell({ signals: [{ name: 'in.next' }, { name: 'in.last' }, { name: 'recipe', type: 'number', retain: true }] }),
  block('counter', 'kept', { retain: true }, { up: signal('in.next') }, { writes: { count: 'kept' } }),
  block('counter', 'lost', {}, { up: signal('in.next') }, { writes: { count: 'lost' } }),
  block('sequence', 'steps', { ...chart, retain: true }, {}, { writes: { step: 'step' } }),
  block('latch', 'motor', {}, { set: signal('in.next'), reset: signal('in.last') }, { writes: { out: 'motor' } }),
];

/** Saves twice: first a count of 1 in step Two, then a count of 2 in step Three. */
async function savedTwice() {
  const dataDir = tempDir();
  const first = await deploy(flow, { dataDir, retain: true });
  await first.pulse('in.next').service.save();
  first.pulse('in.last').pulse('in.next').set({ recipe: 42 }).scan();
  await stopCurrent();
  const restart = async (changed = flow) => (await deploy(changed, { dataDir, retain: true })).scan();
  return { dataDir, file: path.join(dataDir, 'retained/default.json'), restart };
}

describe('retained data', () => {
  it('keeps what is retained through a restart, and nothing else', async () => {
    const { restart } = await savedTwice();
    (await restart()).expect({ kept: 2, step: 'Three', recipe: 42, lost: 0, motor: false });
  });

  it('keeps the data of a node that is disabled for a while', async () => {
    const { restart } = await savedTwice();
    await restart(flow.map((node) => (node.id === 'kept' ? { ...node, d: true } : node)));
    (await restart()).expect({ kept: 2 });
  });

  it('keeps the data of a node whose settings are bad for a while', async () => {
    const { restart } = await savedTwice();
    await restart(flow.map((node) => (node.id === 'kept' ? { ...node, settings: { mode: '?' } } : node)));
    (await restart()).expect({ kept: 2 });
  });

  it('reads format 1 as first released', async () => {
    const data =
      '{"blocks":{"kept":{"type":"takt-counter","state":{"count":7,"wasUp":false,"wasDown":false}}},"models":{},"signals":{"recipe":3}}';
    const sha256 = require('node:crypto').createHash('sha256').update(data).digest('hex');
    const { file, restart } = await savedTwice();
    fs.writeFileSync(file, `{"format":1,"sha256":"${sha256}","data":${data}}`);
    (await restart()).expect({ kept: 7, recipe: 3 });
  });

  it('refuses to run on data of a later format, and leaves it as it is', async () => {
    const { dataDir, file } = await savedTwice();
    fs.writeFileSync(file, '{"format":3}');
    const refused = await deploy(flow, { dataDir, retain: true });
    assert.match(refused.logged('kept')[0], /has format 3. Update Taktline/);
    await stopCurrent();
    assert.equal(fs.readFileSync(file, 'utf8'), '{"format":3}');
  });

  it('says once that it cannot save, and runs on', async () => {
    const dataDir = tempDir();
    const running = await deploy(flow, { dataDir, retain: true });
    fs.writeFileSync(path.join(dataDir, 'retained'), 'a file in the way of the folder');
    for (let save = 0; save < 2; save++) await running.pulse('in.next').service.save();
    assert.equal(
      running
        .scan()
        .expect({ kept: 2 })
        .logged()
        .filter((text) => /cannot be saved/.test(text)).length,
      1,
    );
  });

  it('brings the line back as it stood, stopped, and Start carries on with nothing spoiled', async () => {
    const [options, line] = [{ dataDir: tempDir(), retain: true }, withoutPages(lineFlow())];
    const before = (await deploy(line, options)).pulse('line.start').run(50);
    before.runUntil(() => before.get('work.crane.turned'), 60);
    const fed = before.get('plant.fed');
    const after = (await deploy(line, options))
      .run(5)
      .expect({ 'line.running': false, 'plant.fed': fed, 'work.crane.turned': true });
    after.pulse('line.start').run(120).expect({ 'plant.spoiled': 0, 'line.alarm': false });
    assert.ok(after.get('plant.fed') >= fed + 8);
  });

  describe('report: a power cut destroys saved state and blocks start-up', () => {
    for (const [damage, spoil] of Object.entries({
      emptied: () => '',
      truncated: (bytes) => bytes.subarray(0, bytes.length / 2),
      'zero-filled': (bytes) => Buffer.alloc(bytes.length),
      'changed in one digit': (bytes) => bytes.toString().replace('"count":2', '"count":9'),
    })) {
      it(`starts from the copy before, warns and moves nothing when the newest file is ${damage}`, async () => {
        const { file, restart } = await savedTwice();
        fs.writeFileSync(file, spoil(fs.readFileSync(file)));
        const restarted = (await restart()).expect({ kept: 1, step: 'Two', motor: false });
        assert.match(restarted.logged().join(), /default.json is damaged.*The copy before it was loaded/);
      });
    }

    it('starts afresh, with a warning, when both copies are damaged', async () => {
      const { file, restart } = await savedTwice();
      for (const copy of [file, `${file}.bak`]) fs.writeFileSync(copy, '');
      assert.match((await restart()).expect({ kept: 0 }).logged().join(), /no good copy/);
    });

    it('syncs the new file before it renames it, and the folder afterwards', async () => {
      const folder = tempDir();
      const calls = [];
      const { open, rename } = fs.promises;
      afterTest(() => Object.assign(fs.promises, { open, rename }));
      fs.promises.rename = (from, to) => calls.push(`rename to ${path.basename(to)}`) && rename(from, to);
      fs.promises.open = async (file, flags) => {
        const handle = await open(file, flags);
        const sync = handle.sync.bind(handle);
        handle.sync = () => sync().then(() => calls.push(`synced ${path.relative(folder, file) || 'folder'}`));
        return handle;
      };
      await new RetainedStore(path.join(folder, 'a.json')).save({ count: 1 });
      assert.deepEqual(calls, ['synced a.json.tmp', 'rename to a.json.bak', 'rename to a.json', 'synced folder']);
    });
  });
});
