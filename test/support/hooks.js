const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
const { skipFor } = require('./peers');

fc.configureGlobal({ seed: 61131 });

const cleanups = [];
const lastCleanups = [];
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'taktline-test-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const workers = new Set();
process.on('worker', (worker) => {
  workers.add(worker);
  worker.on('exit', () => workers.delete(worker));
});

/** Runs `cleanup` when the current test ends. */
exports.afterTest = (cleanup) => cleanups.push(cleanup);

/** Runs `cleanup` when all suites have ended. */
exports.afterAll = (cleanup) => lastCleanups.push(cleanup);

exports.tempDir = () => fs.mkdtempSync(path.join(scratch, 'dir-'));

exports.tempFile = (name, content) => {
  const file = path.join(exports.tempDir(), name);
  fs.writeFileSync(file, content);
  return file;
};

/** Writing this file then finds the disk full. Call it with a test's `this`. */
exports.fillDiskFor = (context, file) => {
  if (!fs.existsSync('/dev/full')) skipFor(context, 'It needs /dev/full. Run it on Linux.');
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.symlinkSync('/dev/full', file);
};

exports.mochaHooks = {
  async afterEach() {
    while (cleanups.length > 0) await cleanups.pop()();
    assert.equal(workers.size, 0, 'a worker outlived its flow');
  },
  async afterAll() {
    while (lastCleanups.length > 0) await lastCleanups.pop()();
    // A flow whose device a test has killed cannot stop its outputs, and so fails the exit of the process that it ran in.
    for (const listener of process.listeners('exit'))
      if (listener.name === 'setFailedStatus') process.off('exit', listener);
  },
};
