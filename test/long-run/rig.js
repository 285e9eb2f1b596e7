// The lab of the long run, with the devices and cables around it.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { prepareDataFolder, shippedCells } = require('../../dist/cli/data-folder');
const { cable } = require('../support/cable');
const { root } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startRobot, startServer, startSimulator } = require('../support/lab');
const { freePort, freshPortOffset } = require('../support/ports');
const until = require('../support/until');
const { Client } = require('../support/users');
const { flowFor, LINK_SIGNALS, MACHINES } = require('./additions');

const SERVER_PORTS = [4840, 5020, 5021, 5022, 29_999, 30_001, 30_002, 30_004, 63_352];
const DEPLOY_TYPES = ['full', 'flows', 'nodes'];

class Rig {
  deploys = 0;
  /** Of every lab so far, the running one last. */
  labs = [];

  static async open() {
    const rig = Object.assign(new Rig(), { dataDir: tempDir(), port: await freePort(), offset: freshPortOffset() });
    rig.robot = await startRobot();
    const targets = [5020 + rig.offset, 4840 + rig.offset, (await startSimulator('S103')).port];
    rig.cables = [];
    for (const target of targets) rig.cables.push(await cable(target, { records: false }));
    const [modbusPort, opcuaPort, unipiPort] = rig.cables.map(({ port }) => port);
    // The lab adds its own offset to that of a robot on loopback.
    rig.ports = { modbusPort, opcuaPort, unipiPort, robotOffset: rig.robot.portOffset - rig.offset };

    const flowFile = path.join(rig.dataDir, 'flows.json');
    await prepareDataFolder(rig.dataDir, shippedCells());
    rig.shipped = JSON.parse(fs.readFileSync(flowFile, 'utf8'));
    fs.writeFileSync(flowFile, JSON.stringify(flowFor(0, rig.shipped, rig.ports)));
    await rig.start();
    return rig;
  }

  async start() {
    const node = ['--expose-gc', '--require', require.resolve('./probe'), path.join(root, 'dist/cli/main.js')];
    const flags = ['--port', this.port, '--port-offset', this.offset, '--data', this.dataDir];
    this.lab = await startServer([...node, 'start', ...flags], /is ready at (http:\/\/[\d.:]+)/);
    this.labs.push(this.lab);
    this.client = new Client(this.lab.url);
  }

  async deploy() {
    const deploy = ++this.deploys;
    const flow = flowFor(deploy, this.shipped, this.ports);
    await this.lab.deploy(flow, DEPLOY_TYPES[deploy % DEPLOY_TYPES.length]);
    const cells = async () => (await (await this.client.post('/taktline/online')).json()).result.cells;
    await until(async () => (await cells()).includes('passing') === (deploy % 2 === 1), `deploy ${deploy} to run`);
  }

  async read(name, signals) {
    const cell = await this.client.online(signals, { name });
    assert.equal(cell?.name, name, `cell ${name} does not run:\n${this.lab.output.slice(-2000)}`);
    assert.equal(cell.signals.length, signals.length, `cell ${name} lacks one of ${signals}`);
    return Object.fromEntries(cell.signals.map((signal) => [signal.name, signal.value]));
  }

  async press(name, signal) {
    const response = await this.client.post(`/inject/press.${name}.${signal}`);
    assert.equal(response.status, 200, `${signal} of ${name}`);
  }

  /** What an operator does to keep all six at work. A machine that is busy ignores it. */
  async operate() {
    for (const [name, { pulses, holds }] of Object.entries(MACHINES)) {
      for (const signal of holds ? [holds, ...pulses] : pulses) {
        await this.press(name, signal);
        await this.runFor(name, 0.1);
      }
    }
  }

  /** In the cell's own time. */
  async runFor(name, seconds) {
    const now = async () => (await this.client.online([], { name })).time.seconds;
    const end = (await now()) + seconds;
    await until(async () => (await now()) >= end, `cell ${name} to scan`);
  }

  linksAre(isUp) {
    const allAre = async () => Object.values(await this.read('links', LINK_SIGNALS)).every((ok) => ok === isUp);
    return until(allAre).catch(async () => assert.fail(JSON.stringify(await this.read('links', LINK_SIGNALS))));
  }

  /** Every link goes down, silently or with a reset, and comes back. */
  async cutLinks(isSilent) {
    for (const each of this.cables) each[isSilent ? 'pull' : 'cut']();
    this.robot.type('linkLoss');
    await this.linksAre(false);
    // The cable's far end would answer a server's keep-alive, which a dead client does not.
    for (const each of this.cables) for (const step of ['cut', 'plug']) each[step]();
    this.robot.type('none');
    await this.linksAre(true);
  }

  /** A client of each server goes away in the middle of a frame. */
  async dropClients() {
    for (const port of SERVER_PORTS) {
      const socket = net.connect(port + this.offset, '127.0.0.1');
      await once(socket, 'connect');
      socket.on('error', () => undefined).write(Buffer.from([0]), () => socket.resetAndDestroy());
    }
  }
}

module.exports = { Rig };
