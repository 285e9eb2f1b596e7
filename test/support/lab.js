const { execFileSync, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { prepareDataFolder, shippedCells } = require('../../dist/cli/data-folder');
const { root } = require('./flow');
const { afterTest, tempDir } = require('./hooks');
const { env } = require('./peers');
const { freshPortOffset, freshRobotOffset } = require('./ports');
const until = require('./until');

/** The parameters of Node.js that run one of our programs. */
const program = (file) => ['--require', require.resolve('./quick-start'), path.join(root, file)];
const cli = program('dist/cli/main.js');

function taktline(...parameters) {
  return spawnSync(process.execPath, [...cli, ...parameters], {
    encoding: 'utf8',
    cwd: root,
    maxBuffer: 1e8,
    timeout: 300_000,
  });
}

/**
 * Starts a server that prints its address, and stops it when the test ends. The options are those of `spawn`; a
 * `detached` one is stopped with its children, as Ctrl+C in a terminal does it.
 */
async function startServer(parameters, readyPattern, command = process.execPath, options = {}) {
  const child = spawn(command, parameters.map(String), { env, ...options });
  const exited = once(child, options.detached ? 'close' : 'exit');
  const server = { output: '', child };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (server.output += chunk));
  server.stop = async (signal = 'SIGTERM') => {
    if (options.detached && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
    else child.kill(signal);
    return (await exited)[0];
  };
  afterTest(() => server.stop());
  await until(() => readyPattern.test(server.output) || child.exitCode !== null, 'the server to start');
  [, server.url] = readyPattern.exec(server.output) ?? [];
  if (!server.url) throw new Error(`The server did not start:\n${server.output}`);

  server.flows = async () => (await fetch(`${server.url}/flows`)).json();
  server.deploy = async (flow, type = 'full') => {
    const headers = { 'content-type': 'application/json', 'node-red-deployment-type': type };
    const response = await fetch(`${server.url}/flows`, { method: 'POST', headers, body: JSON.stringify(flow) });
    if (!response.ok) throw new Error(`The deploy failed: ${await response.text()}`);
  };
  return server;
}

/** `taktline start` on a free port. Given a flow, it runs that in place of the shipped cells. A complete one takes none of the shortcuts of `quick-start`. */
async function startLab({
  flow,
  cells = shippedCells().join(),
  dataDir = tempDir(),
  port = 0,
  portOffset = freshPortOffset(),
  isComplete = false,
} = {}) {
  if (flow) {
    await prepareDataFolder(dataDir, shippedCells());
    fs.writeFileSync(path.join(dataDir, 'flows.json'), JSON.stringify(flow));
  }
  const lab = await startServer(
    [
      ...(isComplete ? cli.slice(-1) : cli),
      'start',
      '--cells',
      cells,
      '--port',
      String(port),
      '--data',
      dataDir,
      '--port-offset',
      String(portOffset),
    ],
    /is ready at (http:\/\/[\d.:]+)/,
  );
  return Object.assign(lab, { dataDir, portOffset });
}

/** `taktline sim unipi` on a free port. */
async function startSimulator(model, port = 0) {
  const simulator = await startServer(
    [...cli, 'sim', 'unipi', '--model', model, '--port', String(port)],
    /is ready at [\d.]+:(\d+)/,
  );
  return Object.assign(simulator, {
    port: Number(simulator.url),
    type: (line) => simulator.child.stdin.write(`${line}\n`),
  });
}

/** `taktline sim robot` on ports of its own. */
async function startRobot(...flags) {
  const portOffset = freshRobotOffset();
  const robot = await startServer(
    [...cli, 'sim', 'robot', '--port-offset', portOffset, ...flags],
    /is ready at ([\d.]+)/,
  );
  return Object.assign(robot, { portOffset, type: (line) => robot.child.stdin.write(`${line}\n`) });
}

/** Plain Node-RED, as someone has it already: the project's own, or the one that is installed in a folder. */
async function startNodeRed(userDir, settings = {}, { node = process.execPath, folder = root } = {}) {
  const all = {
    uiHost: '127.0.0.1',
    uiPort: 0,
    flowFile: 'flows.json',
    taktline: { portOffset: freshPortOffset() },
    telemetry: { enabled: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    ...settings,
  };
  fs.writeFileSync(path.join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(all)};`);
  const red = await startServer(
    [path.join(folder, 'node_modules/node-red/red.js'), '--userDir', userDir, '--port', '0'],
    /running at (http:\/\/[^\s]*[^/\s])[\s\S]*Started flows/,
    node,
  );
  return Object.assign(red, all.taktline);
}

function npm(cwd, ...parameters) {
  const options = { cwd, encoding: 'utf8', stdio: 'pipe', shell: process.platform === 'win32' };
  return execFileSync('npm', [...parameters, '--ignore-scripts', '--prefer-offline', '--no-audit'], options);
}

/** A fresh Node-RED user folder with these packages installed. */
function userFolderWith(...packages) {
  const userDir = tempDir();
  fs.writeFileSync(path.join(userDir, 'package.json'), '{ "private": true }');
  if (packages.length > 0) npm(userDir, 'install', ...packages);
  return userDir;
}

module.exports = {
  npm,
  program,
  userFolderWith,
  taktline,
  startLab,
  startNodeRed,
  startRobot,
  startServer,
  startSimulator,
};
