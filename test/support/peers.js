const { execFile, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');

/** Debian's own, which is the one that sees Debian's Python packages. */
const PYTHON = '/usr/bin/python3';
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

const PROBES = {
  mbpoll: ['mbpoll', '-V'],
  mosquitto: ['mosquitto', '-h'],
  socat: ['socat', '-V'],
  systemd: ['systemd-analyze', '--version'],
  tshark: ['tshark', '--version'],
  'python3-pymodbus': [PYTHON, '-c', 'import pymodbus.server, serial_asyncio'],
};

/** Skips a test or a suite for want of something, and says how to get it. Under CI that is a failure. */
function skipFor(context, remedy) {
  if (process.env.CI === 'true') throw new Error(remedy);
  console.log(`      Skipped: ${remedy}`);
  context.skip();
}

/** Call it with a test's or a hook's `this`, and the Debian packages that it needs. */
function needs(context, ...packages) {
  for (const name of packages) {
    const [command, ...parameters] = PROBES[name];
    const { error, status } = spawnSync(command, parameters, { env });
    if (error || (command === PYTHON && status !== 0))
      skipFor(
        context,
        `${name} was not found. Install it: apt install ${name}${command === PYTHON ? ' python3-serial-asyncio' : ''}`,
      );
  }
}

/** The path of someone else's file, which is not part of the project. Call it with a test's `this`. */
function dataFile(context, name) {
  const file = path.join(process.env.TAKTLINE_TEST_DATA ?? '', name);
  if (!process.env.TAKTLINE_TEST_DATA || !fs.existsSync(file))
    skipFor(context, `${name} was not found. Set TAKTLINE_TEST_DATA to the folder that holds it.`);
  return file;
}

/** Runs a peer without blocking this thread, where the server may be. */
const runPeer = (command, parameters) => promisify(execFile)(command, parameters.map(String), { env, maxBuffer: 1e8 });

/** mbpoll, once, counting from 0. Returns the values that it prints. */
async function mbpoll(port, options, ...written) {
  const { stdout } = await runPeer('mbpoll', [
    '-1',
    '-0',
    '-o',
    10,
    '-p',
    port,
    ...options.split(' '),
    '127.0.0.1',
    ...written,
  ]);
  return [...stdout.matchAll(/^\[\d+\]:\s+(\S+)/gm)].map(([, value]) => Number(value));
}

module.exports = { PYTHON, dataFile, env, mbpoll, needs, runPeer, skipFor };
