const assert = require('node:assert/strict');
const { dashboardPage, widget } = require('../support/dashboard');
const { block, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const { rawClient } = require('../support/modbus');
const { connect } = require('../support/opcua');
const { freePort } = require('../support/ports');
const until = require('../support/until');

describe('a server', () => {
  it("refuses a client's value that its set-point does not allow", async () => {
    const port = await freePort();
    const opcuaPort = await freePort();
    const lab = await startLab({
      portOffset: 0,
      flow: [
        tab,
        ...dashboardPage(),
        block('opcua-server', 'opcua', { port: opcuaPort }),
        widget('setpoint', 'speed', { signal: 'speed', min: 10, max: 300 }),
        block('modbus-server', 'server', { port, points: [{ signal: 'speed', address: 0, access: 'write' }] }),
      ],
    });
    const client = await rawClient(port);
    assert.deepEqual([await client.ask('06 0000 012C'), await client.ask('06 0000 012D')], ['06 00 00 01 2C', '86 03']);
    await until(() => /was refused. Signal "speed" cannot be 301/.test(lab.output));
    assert.equal(await (await connect(opcuaPort)).write('default/speed', 'Double', 70_000), 'BadOutOfRange');
    await until(() => /OPC UA client .* cannot be 70000/.test(lab.output));
    assert.equal(await client.ask('03 0000 0001'), '03 02 01 2C');
  });
});
