const { once } = require('node:events');
const net = require('node:net');

// All below the range from which the system picks ports, so that no client's socket gets in a server's way.
// Lanes of tests run side by side, so each has a range of its own.
const firstPort = 10_000 + 4000 * Number(process.env.TEST_LANE ?? 0);
let lastPort = firstPort;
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

/** Moves the shipped ports, 4840 to 5030, clear of a lab that the developer has running and of the last tests'. */
const freshPortOffset = () => firstPort + 1000 - 4840 + 200 * (offsets++ % 15);

let robots = 0;

/** For a robot on real ports. Its gripper has none beyond an offset of 2183, so one lane alone may use these. */
const freshRobotOffset = () => 1000 + 100 * (robots++ % 11);

module.exports = { freePort, freshPortOffset, freshRobotOffset };
