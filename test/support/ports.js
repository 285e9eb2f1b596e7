const { once } = require('node:events');
const net = require('node:net');

// All below the range from which the system picks ports, so that no client's socket gets in a server's way.
let lastPort = 20_000;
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
const freshPortOffset = () => 17_000 + 200 * (offsets++ % 50);

module.exports = { freePort, freshPortOffset };
