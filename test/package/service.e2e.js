const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { needs } = require('../support/peers');

describe('the manual', () => {
  it('shows a unit in which systemd finds no fault', function () {
    needs(this, 'systemd');
    const [, unit] = /```ini\n([^`]+)```/.exec(fs.readFileSync(path.join(root, 'docs/service.md'), 'utf8'));
    // It wants the program to be there.
    const here = unit.replace('/opt/taktline/node_modules/.bin/taktline', process.execPath);
    const { status, stderr } = spawnSync('systemd-analyze', ['verify', tempFile('taktline.service', here)]);
    assert.doesNotMatch(String(stderr), /taktline\.service/);
    assert.equal(status, 0, String(stderr));
  });
});
