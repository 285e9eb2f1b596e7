const { setTimeout: pause } = require('node:timers/promises');

const PATIENCE_MS = Number(process.env.TEST_PATIENCE_MS ?? 100_000);

/** Waits for something that another thread or process does. The time limit only ends a test that has hung. */
async function until(look, what = String(look), patienceMs = PATIENCE_MS) {
  for (const startMs = Date.now(); Date.now() - startMs < patienceMs; await pause(20)) {
    const seen = await look();
    if (seen) return seen;
  }
  throw new Error(`Gave up waiting for: ${what}`);
}

module.exports = Object.assign(until, { PATIENCE_MS });
