// However a process ends, short of a kill, the motor goes off and the retained data is saved.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { cable } = require('../support/cable');
const { block, cell, constant, node, root, tab } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startLab, startNodeRed } = require('../support/lab');
const { mockDevice } = require('../support/modbus');
const { plc } = require('../support/opcua');
const until = require('../support/until');

const BUSY = 6;

/** The cell keeps a register that it reads. A request to /end runs the code. */
const flowOf = (port, code = '', more = []) => [
  tab,
  cell({ signals: [{ name: 'level', type: 'number', retain: true, onStop: 'hold' }] }),
  block('gate', 'logic', {}, { in1: constant(true), in2: constant(true) }, { writes: { out: 'motor' } }),
  block('modbus-client', 'client', {
    port,
    pollMs: 10,
    timeoutMs: 500,
    points: [
      { signal: 'motor', direction: 'write', area: 'coil', type: 'bit', address: 0 },
      { signal: 'level', address: 0 },
    ],
  }),
  node('http in', 'request', { url: '/end', method: 'get', wires: [['code']] }),
  node('function', 'code', { func: code, outputs: 0, libs: [{ var: 'own', module: 'process' }] }),
  ...more,
];

const SLOW_NODE = `module.exports = (RED) => RED.nodes.registerType('slow-to-close', function (saved) {
  RED.nodes.createNode(this, saved);
  this.on('close', (done) => { this.warn('closing slowly'); setTimeout(done, 3000); });
});`;

function folderWithSlowNode() {
  const dataDir = tempDir();
  fs.mkdirSync(path.join(dataDir, 'nodes'));
  fs.writeFileSync(path.join(dataDir, 'nodes/slow.js'), SLOW_NODE);
  fs.writeFileSync(path.join(dataDir, 'nodes/slow.html'), '<script data-template-name="slow-to-close"></script>');
  return dataDir;
}

const HOSTS = {
  'taktline start': (flow) => startLab({ flow, dataDir: folderWithSlowNode(), isComplete: true }),
  'a plain Node-RED': async (flow) => {
    const dataDir = folderWithSlowNode();
    fs.writeFileSync(path.join(dataDir, 'flows.json'), JSON.stringify(flow));
    return Object.assign(await startNodeRed(dataDir, { nodesDir: [root], functionExternalModules: true }), { dataDir });
  },
};

describe('the end of a process that drives an output over OPC UA', () => {
  it('by process.exit() writes the stop state, on a new connection if the old one has gone silent', async () => {
    const machine = await plc({ motor: ['Boolean', false] });
    const line = await cable(machine.port);
    const points = [{ signal: 'motor', direction: 'write', nodeId: 'ns=1;s=motor' }];
    const client = block('opcua-client', 'client', { endpoint: `opc.tcp://127.0.0.1:${line.port}`, points });
    const flow = flowOf(0, 'own.exit(0);').map((each) => (each.id === 'client' ? client : each));
    const server = await HOSTS['a plain Node-RED'](flow);
    const exited = once(server.child, 'close');
    await until(() => machine.get('motor'));
    line.pull();
    const opened = line.everOpened();
    fetch(`${server.url}/end`).catch(() => undefined);
    await until(() => line.everOpened() > opened);
    line.plugAndDeliver();
    assert.deepEqual([(await exited)[0], machine.get('motor')], [0, false], server.output);
  });
});

for (const [host, start] of Object.entries(HOSTS)) {
  describe(`the end of ${host}`, () => {
    async function running(code, more) {
      const device = await mockDevice();
      const flow = flowOf(device.port, code, more);
      const server = await start(flow);
      const exited = once(server.child, 'close');
      await until(() => device.bits[0] === 1);
      // Just before the end, so that the save of every second is unlikely to have it.
      device.words[0] = 4711;
      device.requests.length = 0;
      await until(() => device.requests.length > 4);
      const expectSafeEnd = async () => {
        const [status] = await exited;
        assert.equal(device.bits[0], 0, server.output);
        const retained = path.join(server.dataDir, 'taktline/retained');
        const files = fs.readdirSync(retained, { recursive: true }).filter((file) => file.endsWith('.json'));
        assert.match(files.map((file) => fs.readFileSync(path.join(retained, file), 'utf8')).join(), /4711/);
        return status;
      };
      return { device, server, flow, expectSafeEnd };
    }

    for (const signal of ['SIGHUP', 'SIGQUIT']) {
      it(`by ${signal}`, async () => {
        const { server, expectSafeEnd } = await running();
        server.child.kill(signal);
        await expectSafeEnd();
      });
    }

    for (const [what, code, status] of [
      ['an asynchronous throw', 'own.nextTick(() => { throw new Error("late"); });', 1],
      ['an unhandled rejection', 'Promise.reject(new Error("late"));', 1],
      ['process.exit()', 'own.exit(7);', 7],
    ]) {
      it(`by ${what} in a function node`, async () => {
        const { server, expectSafeEnd } = await running(code);
        fetch(`${server.url}/end`).catch(() => undefined);
        assert.equal(await expectSafeEnd(), status);
      });
    }

    it('by SIGTERM during a deploy that a node holds up', async () => {
      // A node of the user's own, as a driver that takes its time to close would be.
      const { server, flow, expectSafeEnd } = await running('', [node('slow-to-close', 'slow')]);
      server.deploy(flow).catch(() => undefined);
      await until(() => server.output.includes('closing slowly'));
      server.child.kill('SIGTERM');
      assert.equal(await expectSafeEnd(), 0);
    });

    it('by SIGINT, when a reply has just been lost and the first stop write is lost too', async () => {
      const { device, server, expectSafeEnd } = await running();
      const serve = device.answer;
      device.answer = ({ code }) => (code === 5 ? (device.answer = serve) : server.child.kill('SIGINT'));
      assert.equal(await expectSafeEnd(), 0);
    });

    for (const [how, end] of Object.entries({
      SIGTERM: (server) => server.child.kill('SIGTERM'),
      'process.exit(0)': (server) => fetch(`${server.url}/end`).catch(() => undefined),
    })) {
      it(`by ${how} fails, and names the output, if the device refuses the stop state`, async () => {
        const { device, server } = await running('own.exit(0);');
        device.answer = ({ code, socket, reply }) => socket.write(reply(code === 5 && BUSY));
        const exited = once(server.child, 'close');
        end(server);
        assert.equal((await exited)[0], 1);
        assert.match(server.output, /The stop state could not be written to motor\./);
      });
    }
  });
}
