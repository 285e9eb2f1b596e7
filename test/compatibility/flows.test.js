const assert = require('node:assert/strict');
const inFull = require('../support/full');
const { deployWhole } = require('./support/cells');
const { assertKept } = require('./support/kept');
const { declarations } = require('./support/product');
const { Release } = require('./support/release');

for (const release of Release.all()) {
  describe(`the flows of release ${release.name}`, () => {
    it('every example runs with no node in error', async () => {
      const files = release.files('examples', '.json');
      assert.ok(files.length > 30);
      for (const file of files) {
        const flow = release.json(file);
        const blocks = flow.filter(({ type }) => declarations.get(type)?.inputs);
        if (blocks.length > 0) assert.deepEqual((await deployWhole(flow)).scanAll(inFull(100, 3)).errors(), {}, file);
      }
    });

    it('an MQTT link understands that release, and sends what that release understands', async () => {
      const { sender, receiver, values, message } = release.json('files/mqtt-link.json');
      const receiving = (await deployWhole(receiver)).scan();
      await receiving.send('link', { payload: message });
      receiving.scan(2).expect(values);

      const sending = (await deployWhole(sender)).scan(3);
      await sending.turns();
      const sent = JSON.parse(sending.received.at(-1).payload);
      assertKept(
        { ...JSON.parse(message), at: 'number', echo: 'number' },
        { ...sent, at: typeof sent.at, echo: typeof sent.echo },
      );
    });
  });
}
