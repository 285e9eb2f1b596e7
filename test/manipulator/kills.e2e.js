const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const readline = require('node:readline');
const { nextRandom } = require('../../dist/nodes/core/random');
const { tempDir, tempFile } = require('../support/hooks');
const { program } = require('../support/lab');
const { startArm } = require('../support/manipulator');
const inFull = require('../support/full');

const KILLS = inFull(200, 20);

describe('taught steps', () => {
  it(`are never lost once acknowledged, though the process is killed ${KILLS} times while it saves`, async function () {
    this.timeout(600_000);
    const programFile = tempFile('program.json', JSON.stringify((await startArm()).engine.program));
    const retainedFile = path.join(tempDir(), 'manipulator.json');
    const acknowledged = Array(15).fill(0);
    const stream = { random: 5 };
    let killedInMidSave = 0;

    // Whether a kill meets a save is luck, so it goes on until enough have.
    for (let round = 0; round <= KILLS || killedInMidSave < Math.floor(KILLS / 20); round++) {
      assert.ok(round < 500, `only ${killedInMidSave} kills met a file that was being written`);
      const index = round % 15;
      const parameters = [...program('test/support/teach-forever.js'), programFile, retainedFile, index + 1];
      const child = spawn(process.execPath, parameters, { stdio: ['ignore', 'pipe', 'inherit'], env: {} });
      const exited = once(child, 'exit');
      let linesToGo = 1 + Math.floor(2 * nextRandom(stream));
      const spinMs = 3 * nextRandom(stream);
      for await (const line of readline.createInterface({ input: child.stdout })) {
        const said = JSON.parse(line);
        if (typeof said === 'number') acknowledged[index] = said;
        else {
          assert.deepEqual(said.notices, []);
          said.found.forEach((waits, each) => {
            assert.ok(waits.length >= acknowledged[each], `round ${round}: sequence ${each + 1} has lost a step`);
            assert.deepEqual(
              waits,
              [...waits.keys()].map((step) => step + 1),
            );
          });
        }
        if (linesToGo-- !== 0) continue;
        // Timers are too coarse to pick a moment within a save.
        for (const startMs = performance.now(); performance.now() - startMs < spinMs;);
        child.kill('SIGKILL');
      }
      assert.deepEqual(await exited, [null, 'SIGKILL']);
      if (fs.existsSync(`${retainedFile}.tmp`)) killedInMidSave++;
    }
  });
});
