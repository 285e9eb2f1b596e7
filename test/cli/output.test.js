const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { root, source } = require('../support/flow');
const { tempDir, tempFile } = require('../support/hooks');
const { program } = require('../support/lab');
const { skipFor } = require('../support/peers');

/** With a pipe for its output, the reader has gone before the command prints. */
async function run(stdout, ...parameters) {
  const options = { cwd: root, stdio: ['ignore', stdout, 'pipe'] };
  const child = spawn(process.execPath, [...program('dist/cli/main.js'), ...parameters], options);
  child.stdout?.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  return { status, stderr };
}

describe('a command whose output is not read', () => {
  it('finishes its check, writes the report and gives the verdict', async () => {
    const flow = tempFile('flow.json', JSON.stringify([source('in', 'go', [])]));
    const scenarios = tempFile('two.yaml', '- steps: [wait: 1s]\n- steps: [expect: { go: true }]');
    const junit = path.join(tempDir(), 'report.xml');
    assert.deepEqual(await run('pipe', 'check', flow, scenarios, '--junit', junit), { status: 1, stderr: '' });
    assert.match(fs.readFileSync(junit, 'utf8'), /tests="2" failures="1"/);
  });

  for (const parameters of [
    () => ['--help'],
    () => ['user', 'log', '--data', tempDir()],
    () => ['gcode', tempFile('part.nc', 'G21 G90\nG1 X10 F100\nM30\n')],
  ]) {
    it(`ends quietly: ${parameters()[0]}`, async () =>
      assert.deepEqual(await run('pipe', ...parameters()), { status: 0, stderr: '' }));
  }

  it('fails in one line if the output or a report goes to a full disk', async function () {
    if (!fs.existsSync('/dev/full')) skipFor(this, 'It needs /dev/full. Run it on Linux.');
    const part = tempFile('part.nc', 'G21 G90\nG1 X10 F100\nM30\n');
    const full = fs.openSync('/dev/full', 'w');
    const outcomes = [await run(full, 'gcode', part), await run('ignore', 'gcode', part, '--svg', '/dev/full')];
    fs.closeSync(full);
    for (const { status, stderr } of outcomes) {
      assert.match(stderr, /^taktline: .* cannot be written \(no space left on device\).*\n$/);
      assert.equal(status, 2);
    }
  });
});
