const assert = require('node:assert/strict');
const { Twin } = require('../../dist/nodes/core/twin');

describe('the twin', () => {
  it('reads channels that parts share once in each frame', () => {
    const twin = new Twin();
    let reads = 0;
    const channels = () => [++reads];
    for (const name of ['first', 'second']) twin.addPart({ name, channels });
    twin.addPart({ name: 'still' });
    const frame = () => twin.ask({ action: 'frame' }).parts.map((part) => part.channels);
    assert.deepEqual(frame(), [[1], [1], []]);
    assert.deepEqual(frame(), [[2], [2], []]);
  });
});
