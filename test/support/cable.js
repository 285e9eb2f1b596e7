const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { afterTest, tempFile } = require('./hooks');
const { runPeer } = require('./peers');
const { freePort } = require('./ports');

/** A cable to a loopback port, which can be pulled. It also records what passes, unless told not to. */
async function cable(targetPort, { records = true } = {}) {
  const pairs = new Set();
  const farEnds = new Set();
  const recordings = [];
  let isPulled = false;
  let isCut = false;

  const server = net.createServer({ noDelay: true }, (near) => {
    if (isCut) return near.destroy();
    const far = net.connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    const pair = { near, far, isDead: isPulled, held: [] };
    const recording = [];
    pairs.add(pair);
    farEnds.add(far.on('close', () => farEnds.delete(far)));
    recordings.push(recording);
    for (const [from, to, direction] of [
      [near, far, 'I'],
      [far, near, 'O'],
    ]) {
      from.on('error', () => undefined);
      from.on('data', (chunk) => {
        if (pair.isDead) return pair.held.push([to, chunk]);
        if (records) recording.push([direction, chunk]);
        to.write(chunk);
      });
      from.on('close', () => {
        if (!pair.isDead) to.end();
        if (from === near) pairs.delete(pair);
        afterTest(() => to.destroy());
      });
    }
  });
  await once(server.listen(await freePort(), '127.0.0.1'), 'listening');
  afterTest(() => {
    for (const { near } of pairs) near.destroy();
    server.close();
  });

  return {
    port: server.address().port,
    /** The connections that the client has not closed. */
    open: () => pairs.size,
    everOpened: () => recordings.length,
    /** No byte passes any more, and neither end is told. */
    pull() {
      isPulled = true;
      for (const pair of pairs) pair.isDead = true;
    },
    /** Every connection ends, and so does each new one. */
    cut() {
      isCut = true;
      for (const end of [...[...pairs].map(({ near }) => near), ...farEnds]) end.destroy();
    },
    /** New connections work again. */
    plug() {
      isPulled = isCut = false;
    },
    /** So do those that the client has kept open, and what was sent meanwhile arrives, as TCP would have it. */
    plugAndDeliver() {
      isPulled = false;
      for (const pair of pairs) {
        pair.isDead = false;
        for (const [to, chunk] of pair.held.splice(0)) to.write(chunk);
      }
    },
    /** Has tshark decode the traffic as that of a server on `port`. Returns the values of `field`. */
    async decode(port, field) {
      const values = [];
      for (const recording of recordings.filter((chunks) => chunks.length > 0)) {
        const lines = recording.map(
          ([direction, chunk]) => `${direction} 000000 ${chunk.toString('hex').replace(/../g, '$& ')}\n`,
        );
        const text = tempFile('traffic.txt', lines.join(''));
        await runPeer('text2pcap', [
          '-q',
          '-D',
          '-4',
          '127.0.0.2,127.0.0.1',
          '-T',
          `40000,${port}`,
          text,
          `${text}.pcapng`,
        ]);
        const fields = ['_ws.malformed', field].flatMap((name) => ['-e', name]);
        const { stdout } = await runPeer('tshark', ['-n', '-r', `${text}.pcapng`, '-T', 'fields', ...fields]);
        const frames = stdout
          .split('\n')
          .slice(0, -1)
          .map((line) => line.split('\t'));
        assert.equal(frames.length, recording.length);
        assert.deepEqual(
          frames.filter(([malformed]) => malformed !== ''),
          [],
        );
        values.push(...frames.flatMap(([, value]) => (value === '' ? [] : value.split(','))));
      }
      return values;
    },
  };
}

/** A cable in front of a lab's pages. */
async function cableTo(url) {
  const line = await cable(Number(new URL(url).port));
  return Object.assign(line, { url: `http://127.0.0.1:${line.port}` });
}

module.exports = { cable, cableTo };
