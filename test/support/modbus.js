// Both ends of Modbus TCP, written from the standard and sharing no code with the product.
const { once } = require('node:events');
const net = require('node:net');
const { afterTest } = require('./hooks');
const { freePort } = require('./ports');

const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const spaced = (buffer) =>
  buffer
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');

function frame(pdu, transaction = 1, unit = 1) {
  return Buffer.concat([
    Buffer.of(transaction >> 8, transaction, 0, 0, (pdu.length + 1) >> 8, pdu.length + 1, unit),
    pdu,
  ]);
}

function onFrames(socket, take) {
  let rest = Buffer.alloc(0);
  socket.on('error', () => undefined);
  socket.on('data', (chunk) => {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length >= 6 && rest.length >= 6 + rest.readUInt16BE(4)) {
      const end = 6 + rest.readUInt16BE(4);
      take({ transaction: rest.readUInt16BE(0), unit: rest[6], pdu: rest.subarray(7, end) });
      rest = rest.subarray(end);
    }
  });
}

/** A client that speaks in hex. */
async function rawClient(port, localAddress) {
  const socket = net.connect({ port, host: '127.0.0.1', localAddress, noDelay: true });
  const waiting = [];
  onFrames(socket, (reply) => waiting.shift()(reply));
  afterTest(() => socket.destroy());
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'connect');
  const next = () => new Promise((resolve) => waiting.push(resolve));
  return {
    socket,
    closed,
    next,
    async ask(hex, unit) {
      socket.write(frame(bytes(hex), 1, unit));
      return spaced((await next()).pdu);
    },
  };
}

function serve({ bits, words }, pdu) {
  const [code, address, count] = [pdu[0], pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
  if (code <= 2) {
    const data = Buffer.alloc(Math.ceil(count / 8));
    for (let n = 0; n < count; n++) data[n >> 3] |= bits[address + n] << (n % 8);
    return Buffer.of(code, data.length, ...data);
  }
  if (code <= 4)
    return Buffer.of(
      code,
      2 * count,
      ...[...words.slice(address, address + count)].flatMap((word) => [word >> 8, word]),
    );
  if (code === 5) bits[address] = count >> 15;
  if (code === 6) words[address] = count;
  for (let n = 0; code === 15 && n < count; n++) bits[address + n] = (pdu[6 + (n >> 3)] >> (n % 8)) & 1;
  for (let n = 0; code === 16 && n < count; n++) words[address + n] = pdu.readUInt16BE(6 + 2 * n);
  return pdu.subarray(0, 5);
}

/** A device with one table of bits and one of words. Replace its `answer` to make it misbehave. */
async function mockDevice() {
  const sockets = new Set();
  const device = {
    port: await freePort(),
    bits: new Uint8Array(65_536),
    words: new Uint16Array(65_536),
    requests: [],
    keepsLog: true,
    sockets,
    answer: ({ socket, reply }) => socket.write(reply()),
    writes: () => device.requests.filter(({ code }) => code > 4).map(({ hex }) => hex),
    start: () => once(server.listen(device.port, '127.0.0.1'), 'listening'),
    stop() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  const server = net.createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    onFrames(socket, ({ transaction, unit, pdu }) => {
      const request = { unit, code: pdu[0], address: pdu.readUInt16BE(1), count: pdu.readUInt16BE(3) };
      if (device.keepsLog) device.requests.push({ ...request, hex: spaced(pdu) });
      const reply = (exception) =>
        frame(exception ? Buffer.of(pdu[0] | 0x80, exception) : serve(device, pdu), transaction, unit);
      device.answer({ ...request, socket, reply });
    });
  });
  await device.start();
  afterTest(device.stop);
  return device;
}

module.exports = { bytes, frame, mockDevice, rawClient, spaced };
