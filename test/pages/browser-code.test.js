const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../support/flow');

describe("the widgets' browser code", () => {
  // A sheet stays in the document when the user goes to another page.
  it('styles no class in two sheets', () => {
    const folder = path.join(root, 'dashboards');
    const sheets = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.css'));
    const classes = sheets.flatMap((file) => [
      ...new Set(fs.readFileSync(path.join(folder, file), 'utf8').match(/^\.takt-[\w-]+(?= \{|,)/gm)),
    ]);
    assert.ok(classes.includes('.takt-rows'));
    assert.deepEqual(
      classes.filter((name, index) => classes.indexOf(name) < index),
      [],
    );
  });

  it('finds the private method of three.js that keeps the reflections small', async () => {
    const { prototype } = (await import('three')).PMREMGenerator;
    const generator = {};
    prototype._setSize.call(generator, 64);
    assert.deepEqual(generator, { _cubeSize: 256 }, 'see whether dashboards/scene/stage.ts can do without it now');
    assert.match(String(prototype.fromScene), /this\._setSize\(/);
  });
});
