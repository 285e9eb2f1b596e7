const { setTimeout: pause } = require('node:timers/promises');

/** Waits for something that another thread or process does. The time limit only ends a test that has hung. */
module.exports = async function until(look, what = String(look), patienceMs = Number(process.env.TEST_PATIENCE_MS ?? 100_000)) {
  for (const startMs = Date.now(); Date.now() - startMs < patienceMs; await pause(20)) {
    const seen = await look();
    if (seen) return seen;
  }
  throw new Error(`Gave up waiting for: ${what}`);
};
