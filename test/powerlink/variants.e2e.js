const assert = require('node:assert/strict');
const { tshark } = require('../support/captures');
const { tempFile } = require('../support/hooks');
const { needs } = require('../support/peers');
const { EXPECTED, PCAPNG_VARIANTS } = require('./variants');

describe('the capture reader', () => {
  it('is tested with pcapng variants in which tshark finds the same frames', async function () {
    needs(this, 'tshark');
    const variants = Object.values(PCAPNG_VARIANTS);
    const frames = await tshark(tempFile('all.pcapng', Buffer.concat(variants)));
    assert.deepEqual(
      frames.map(({ type, payload }) => [Number(type), type === '4' && Buffer.from(payload, 'hex').readInt32LE(16)]),
      variants.flatMap(() => EXPECTED.map(({ type, position = false }) => [type, position])),
    );
  });
});
