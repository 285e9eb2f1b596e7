const { once } = require('node:events');
const net = require('node:net');

// All below the range from which the system picks ports, so that no client's socket gets in a server's way.
// Mocha's workers, and the lanes of the end-to-end tests, run side by side, so each has a range of its own.
const lane = Number(process.env.MOCHA_WORKER_ID ?? process.env.TEST_LANE ?? 0);
let lastPort = 11_000 + 3000 * lane;
let offsets = 0;

/** A loopback port that is free now, and that no other test gets. */
async function freePort() {
  for (;;) {
    const [port, probe] = [++lastPort, net.createServer()];
    const isFree = await once(probe.listen(port, '127.0.0.1'), 'listening').then(
      () => true,
      () => false,
    );
    await new Promise((resolve) => probe.close(resolve));
    if (isFree) return port;
  }
}

/** No two of the shipped ports are a multiple of this apart, so labs can be interleaved. */
const OFFSET_STEP = 28;
const OFFSETS_PER_LANE = 5;

/**
 * Moves the shipped ports clear of a lab that the developer has running and of the last tests'.
 * It is small, because the robots' ports begin just below the system's range.
 */
const freshPortOffset = () => OFFSET_STEP * (7 + OFFSETS_PER_LANE * lane + (offsets++ % OFFSETS_PER_LANE));

let robots = 0;

/** For a robot on real ports. Its gripper has none beyond an offset of 2183, so one lane alone may use these. */
const freshRobotOffset = () => 1400 + 50 * (robots++ % 15);

module.exports = { freePort, freshPortOffset, freshRobotOffset };
