const assert = require('node:assert/strict');
const { Layout } = require('../../dist/nodes/robot/protocol/values');

describe("a robot's packages", () => {
  it('keep their values while later ones are made, whatever their size', () => {
    const layouts = [new Layout(['INT32', 'BOOL', 'DOUBLE']), new Layout(Array(10_000).fill('DOUBLE'))];
    const made = Array.from({ length: 12_000 }, (_, n) => {
      const isLarge = n === 6000;
      const values = isLarge ? Array(10_000).fill(0.5) : [n - 100, n % 2, n / 4];
      const layout = layouts[Number(isLarge)];
      return { layout, values, bytes: layout.pack(values) };
    });
    for (const { layout, values, bytes } of made) assert.deepEqual(layout.unpack(bytes), values);
  });
});
