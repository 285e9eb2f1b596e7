import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import readline from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { deployFlows } from '../cli/node-red';
import { TAB } from './chain';
import { block, freePort, openNodeRed, percentile, report } from './tools';

const REGISTERS = 10;
const READING_MS = 3000;
const PERIOD_MS = 10;
const TOGGLES = 600;

const REQUEST = Buffer.from('00010000000601030000000a', 'hex');
/** Each register holds its address. */
const REPLY = Buffer.from('0001000000170103140000000100020003000400050006000700080009', 'hex');

/** Each client has one request under way, as a PLC has. They are bare sockets, so that the server is what is measured. */
async function readsPerSecond(port: number, clients: number): Promise<number> {
  let reads = 0;
  const sockets = Array.from({ length: clients }, () => net.connect({ port, host: '127.0.0.1', noDelay: true }));
  for (const socket of sockets) {
    socket.write(REQUEST);
    socket.on('data', (reply) => {
      if (!reply.equals(REPLY)) throw new Error(`port ${port} answers ${reply.toString('hex')}`);
      reads++;
      socket.write(REQUEST);
    });
  }
  await pause(READING_MS);
  for (const socket of sockets) socket.destroy();
  return (1000 * reads) / READING_MS;
}

/** On a thread of its own, as ours is. The code calls `ready` once it listens on `port`. */
async function serverThread(code: string): Promise<number> {
  const port = await freePort();
  const prelude = `const port = ${port}, ready = () => require('node:worker_threads').parentPort.postMessage('');`;
  await once(new Worker(prelude + code, { eval: true }), 'message');
  return port;
}

export async function modbusServerRate(): Promise<void> {
  const ourPort = await freePort();
  const addresses = Array.from({ length: REGISTERS }, (_, address) => address);
  const signals = addresses.map((address) => ({ name: `r${address}`, type: 'number', initial: address }));
  const points = addresses.map((address) => ({ signal: `r${address}`, address }));
  const red = await openNodeRed(false);
  const cell = { id: 'cell', type: 'takt-cell', settings: { name: 'default', signals } };
  await deployFlows(red, [TAB, cell, block('modbus-server', 'server', { port: ourPort, points })]);
  await red.host.opened();
  const peerPort =
    await serverThread(`const { ServerTCP } = require(${JSON.stringify(require.resolve('modbus-serial'))});
    new ServerTCP({ getHoldingRegister: (address) => address }, { host: '127.0.0.1', port }).on('initialized', ready).on('socketError', () => {});`);
  // It does no work at all, and so shows the most that this machine's round trip allows.
  const barePort = await serverThread(`const reply = Buffer.from('${REPLY.toString('hex')}', 'hex');
    require('node:net').createServer({ noDelay: true }, (socket) => socket.on('error', () => {}).on('data', () => socket.write(reply)))
      .listen(port, '127.0.0.1', ready);`);
  for (const clients of [1, 4]) {
    const ours = await readsPerSecond(ourPort, clients);
    const [theirs, bare] = [await readsPerSecond(peerPort, clients), await readsPerSecond(barePort, clients)];
    const measured = `${ours.toFixed(0)} a second against ${theirs.toFixed(0)}: ${(ours / theirs).toFixed(1)} times. A socket that only sends a fixed reply makes ${bare.toFixed(0)}`;
    report(
      `Modbus server against modbus-serial's, ${clients} at a time reading ${REGISTERS} registers`,
      measured,
      '10 times',
      ours >= 10 * theirs,
    );
  }
}

/** From a line typed into `taktline sim unipi` to the line that it prints, so its own pipes and debounce count too. */
export async function unipiLatency(): Promise<void> {
  const port = await freePort();
  const simulator = spawn(process.execPath, [require.resolve('../cli/main'), 'sim', 'unipi', '--port', String(port)]);
  process.on('exit', () => simulator.kill());
  const lines = readline.createInterface({ input: simulator.stdout })[Symbol.asyncIterator]();
  const printed = async (text: string): Promise<void> => {
    while (!String((await lines.next()).value).includes(text));
  };
  await printed('is ready');
  await deployFlows(await openNodeRed(false), [
    TAB,
    { id: 'unipi', type: 'takt-unipi', settings: { port } },
    block('unipi-in', 'in', { points: [{ point: 'DI 2.1', signal: 'sensor' }] }, { device: 'unipi' }),
    block('gate', 'logic', {}, { pins: { in1: { from: 'signal', signal: 'sensor' } }, writes: { out: 'valve' } }),
    block('unipi-out', 'out', { points: [{ point: 'RO 2.1', signal: 'valve' }] }, { device: 'unipi' }),
  ]);
  await pause(1000);

  const latenciesMs: number[] = [];
  for (let toggle = 0; toggle < TOGGLES; toggle++) {
    // Spreads the changes over the whole period.
    await pause(1 + ((7 * toggle) % PERIOD_MS));
    const [word, startMs] = [toggle % 2 === 0 ? 'on' : 'off', performance.now()];
    simulator.stdin.write(`DI 2.1 ${word}\n`);
    await printed(`RO 2.1 ${word}`);
    latenciesMs.push(performance.now() - startMs);
  }
  const [median = NaN, p99 = NaN, worst = NaN] = [0.5, 0.99, 1].map(
    (share) => percentile(latenciesMs, share) / PERIOD_MS,
  );
  const measured = `median ${median.toFixed(2)}, p99 ${p99.toFixed(2)}, worst ${worst.toFixed(2)} scans of ${PERIOD_MS} ms, over ${TOGGLES} changes`;
  report('Simulated Unipi, from an input to its output, with 5 ms of debounce', measured, '3 scans at p99', p99 <= 3);
}
