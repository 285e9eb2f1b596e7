const assert = require('node:assert/strict');
const { doorFlow, MOTOR } = require('../support/door-cell');
const { live } = require('../support/live');
const { mockDevice } = require('../support/modbus');
const until = require('../support/until');

async function runningMotor(cellSettings) {
  const inputs = await mockDevice();
  const outputs = await mockDevice();
  const cell = await live(doorFlow({ cellSettings, ports: { inputs: inputs.port, outputs: outputs.port } }));
  await until(() => outputs.bits[MOTOR] === 1, 'the motor to run');
  return Object.assign(cell, {
    outputs,
    thread: () => cell.deployed.cell.runner.runner,
    /** The motor's coil is written off after `fault`. Returns the alarm that tells why. */
    async stopsAfter(fault) {
      outputs.requests.length = 0;
      fault();
      await until(() => outputs.writes().includes('05 00 08 00 00'), 'the stop state');
      return (await cell.call('health')).worstAlarm;
    },
  });
}

describe("a linked cell's thread", () => {
  it('that dies is replaced three times, and the fourth time the cell stays off until a reset', async () => {
    const cell = await runningMotor();
    for (let death = 1; death <= 4; death++) {
      await until(() => cell.outputs.bits[MOTOR] === 1, 'the restart');
      const { text, remedy } = await cell.stopsAfter(() => cell.thread().worker.emit('error', new Error('No memory')));
      assert.match(text, death < 4 ? /switched its outputs off and restarted/ : /failed 4 times, and stays off/);
      assert.match(remedy, /^No memory\. Check the machine/);
    }
    await cell.scans(150);
    assert.equal(cell.outputs.bits[MOTOR], 0);
    await cell.call('reset');
    await until(() => cell.outputs.bits[MOTOR] === 1, 'the reset');
  });

  it('that does not answer within the watchdog time is replaced', async () => {
    const cell = await runningMotor({ watchdogMs: 1000 });
    await until(() => cell.deployed.cell.runner.watchdogMs === 1000);
    const { remedy } = await cell.stopsAfter(() => (cell.thread().call = () => new Promise(() => undefined)));
    assert.match(remedy, /Its thread did not answer for 1250 ms/);
  });
});
