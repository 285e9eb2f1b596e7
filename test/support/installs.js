// Installs as a user makes them, with npm and a Node.js of each supported pair.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { devDependencies } = require('../../package.json');
const { root } = require('./flow');
const { tempDir } = require('./hooks');
const { npm, startServer } = require('./lab');
const { env, skipFor } = require('./peers');
const { freshPortOffset } = require('./ports');

const DASHBOARD = '@flowfuse/node-red-dashboard';

class Pair {
  constructor(name, node, nodeRedVersion) {
    Object.assign(this, { name, node, nodeRedVersion });
  }

  /** Call it with a hook's `this`. */
  require(context) {
    if (!this.node)
      skipFor(context, 'Node.js 22 was not found. Set TAKTLINE_NODE22 to its program, with npm and npx beside it.');
  }

  /** For `spawn`: npm, npx and what they start all find this Node.js first. */
  optionsIn(cwd) {
    return { cwd, encoding: 'utf8', env: { ...env, PATH: path.dirname(this.node) + path.delimiter + env.PATH } };
  }

  /** One `npm install`, with the packages' scripts. */
  install(folder, ...packages) {
    const flags = ['--prefix', folder, '--prefer-offline', '--no-audit', '--no-fund'];
    const { status, stderr } = spawnSync('npm', ['install', ...flags, ...packages], this.optionsIn(folder));
    if (status !== 0) throw new Error(`npm install ${packages.join(' ')} failed:\n${stderr}`);
    return folder;
  }

  /** A folder that was empty, and now has Node-RED and these packages. */
  besideNodeRed(...packages) {
    return this.install(tempDir(), `node-red@${this.nodeRedVersion}`, ...packages);
  }

  /** A user folder that has Dashboard 2. */
  userFolder() {
    return this.install(tempDir(), `${DASHBOARD}@${devDependencies[DASHBOARD]}`);
  }

  /** Runs `npx taktline` to its end. With `--no`, npx never asks a registry for a package of that name. */
  taktline(folder, ...parameters) {
    return spawnSync('npx', ['--no', 'taktline', ...parameters], this.optionsIn(folder));
  }

  async startLab(folder, ...flags) {
    const portOffset = freshPortOffset();
    const lab = await startServer(
      ['--no', 'taktline', 'start', '--port', 0, '--port-offset', portOffset, ...flags],
      /is ready at (http:\/\/[\d.:]+)/,
      'npx',
      { ...this.optionsIn(folder), detached: true },
    );
    return Object.assign(lab, { portOffset });
  }
}

const nodeRed4 = new Pair(
  `Node.js ${parseInt(process.versions.node)} with Node-RED 4`,
  process.execPath,
  devDependencies['node-red'],
);
const nodeRed5 = new Pair('Node.js 22 with Node-RED 5', process.env.TAKTLINE_NODE22, '5.0.7');

let packed;

/** The path of the release, and the files in it. */
function tarball() {
  if (!packed) {
    const folder = tempDir();
    const [{ filename, files }] = JSON.parse(npm(root, 'pack', '--json', '--pack-destination', folder));
    packed = { file: path.join(folder, filename), files: files.map((file) => file.path) };
  }
  return packed;
}

/** npm takes the last commit from it, and builds that. */
const gitUrl = `git+${pathToFileURL(root)}`;

module.exports = { DASHBOARD, gitUrl, nodeRed4, nodeRed5, tarball };
