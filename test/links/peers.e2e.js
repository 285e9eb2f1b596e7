const assert = require('node:assert/strict');
const path = require('node:path');
const { cable } = require('../support/cable');
const { block, cell, readFlow, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { startServer, startSimulator } = require('../support/lab');
const { declared, live } = require('../support/live');
const { mbpoll, needs, PYTHON, runPeer } = require('../support/peers');
const { freePort, freshPortOffset } = require('../support/ports');
const until = require('../support/until');

const script = path.join(__dirname, 'pymodbus_peer.py');

async function pymodbus(port, ...calls) {
  return JSON.parse((await runPeer(PYTHON, [script, 'call', port, JSON.stringify(calls)])).stdout);
}

describe('independent Modbus peers', () => {
  it('mbpoll reads the line at byte × 8 + bit, starts it, and drives the plant once the control is disabled', async function () {
    needs(this, 'mbpoll');
    const flow = withoutPages(readFlow('flows/line.json')).filter(({ type }) => type !== 'takt-opcua-server');
    const portOffset = freshPortOffset();
    const [line, port] = [await live(flow, { portOffset }), 5020 + portOffset];
    await line.reach({ 'feed.ejector.home': true });
    // I0.2 and I0.3, then I4.6 to I5.1.
    assert.deepEqual(await mbpoll(port, '-t 1 -r 2 -c 2'), [1, 0]);
    assert.deepEqual(await mbpoll(port, '-t 1 -r 38 -c 4'), [1, 0, 1, 0]);
    await assert.rejects(mbpoll(port, '-t 0 -r 1', 1), /Illegal data address/);
    await mbpoll(port, '-t 0 -r 100', 1);
    await line.reach({ 'line.running': true, 'line.start': false, 'sort.belt.run': true });
    assert.deepEqual(await mbpoll(port, '-t 0 -r 22'), [1]);

    await line.call('time', { action: 'speed', speed: 5 });
    await until(
      async () =>
        (await line.read(['sort.height.volts']))['sort.height.volts'] > 1 && line.call('time', { action: 'pause' }),
    );
    const millivolts = Math.round((await line.read(['sort.height.volts']))['sort.height.volts'] * 1000);
    assert.deepEqual(
      [await mbpoll(port, '-t 3 -r 136'), await mbpoll(port, '-t 3 -r 272')],
      [[millivolts], [millivolts]],
    );
    await line.call('time', { action: 'resume' });

    await line.deployed.redeploy(
      flow.map((node) => (node.label === 'Line control' ? { ...node, disabled: true } : node)),
    );
    await mbpoll(port, '-t 0 -r 32', 0, 0, 1);
    await line.reach({ 'work.drillLift.extend': true, 'work.drillLift.out': true });
  });

  it('pymodbus uses every function of our server, and tshark finds no malformed frame', async function () {
    needs(this, 'python3-pymodbus', 'tshark');
    const port = await freePort();
    const points = [
      ...['a', 'b'].map((signal, address) => ({ signal, address, area: 'coil', type: 'bit', access: 'write' })),
      { signal: 'b', area: 'discrete', address: 0, type: 'bit' },
      ...['x', 'y'].map((signal, address) => ({ signal, address, access: 'write' })),
      { signal: 'y', area: 'input', address: 0, type: 'float32' },
    ];
    const server = await live([block('modbus-server', 'server', { port, points })]);
    const line = await cable(port);
    const calls = [
      ['write_coils', { address: 0, values: [true, true] }, 'done'],
      ['write_coil', { address: 0, value: false }, 'done'],
      ['read_coils', { address: 0, count: 2 }, [0, 1]],
      ['read_discrete_inputs', { address: 0, count: 1 }, [1]],
      ['write_registers', { address: 0, values: [1, 2] }, 'done'],
      ['write_register', { address: 0, value: 65535 }, 'done'],
      ['read_holding_registers', { address: 0, count: 2 }, [65535, 2]],
      ['readwrite_registers', { read_address: 0, read_count: 2, write_address: 1, write_registers: [5] }, [65535, 5]],
      ['read_input_registers', { address: 0, count: 2 }, [0x40a0, 0]],
      ['read_holding_registers', { address: 2, count: 1 }, 'exception 2'],
    ];
    assert.deepEqual(
      await pymodbus(line.port, ...calls.map((call) => call.slice(0, 2))),
      calls.map((call) => call[2]),
    );
    await server.reach({ a: false, b: true, x: 65535, y: 5 });
    const functions = [15, 5, 1, 2, 16, 6, 3, 23, 4, 3].flatMap((code) => [code, code]);
    assert.deepEqual((await line.decode(502, 'modbus.func_code')).map(Number), functions);
  });

  it('mbpoll and pymodbus work the simulated Unipi', async function () {
    needs(this, 'mbpoll', 'python3-pymodbus');
    const unipi = await startSimulator('M203');
    unipi.type('AI 1.1 4.5');
    unipi.type('di_2_03 = on');
    await until(async () => (await mbpoll(unipi.port, '-a 2 -t 4 -r 0'))[0] === 4);
    // mbpoll takes the low word first, as the Unipi has it.
    assert.deepEqual(await mbpoll(unipi.port, '-a 1 -t 4:float -r 3002'), [4.5]);
    assert.deepEqual(await mbpoll(unipi.port, '-a 2 -t 4:int -r 7'), [1]);
    await mbpoll(unipi.port, '-a 2 -t 0 -r 13', 1);
    const results = await pymodbus(
      unipi.port,
      ['write_registers', { address: 3000, values: [0, 0x40a0], slave: 0 }],
      ['read_holding_registers', { address: 100, count: 2, slave: 0 }],
    );
    assert.deepEqual(results, ['done', [4, 0x2000]]);
    await until(() => /RO 2.14 on\nAO 1.1 5\n/.test(unipi.output));
  });

  async function expectPymodbusServed(peer, transport) {
    const row = (signal, area, address, type, more) => ({
      signal,
      area,
      address,
      type,
      unit: 7,
      order: 'CDAB',
      ...more,
    });
    const points = [
      row('float', 'input', 0, 'float32'),
      row('long', 'input', 2, 'int32'),
      row('short', 'input', 4, 'int16'),
      ...[0, 1].map((address) => row(`bit${address}`, 'discrete', address, 'bit')),
      row('coil', 'coil', 2, 'bit'),
      row('word', 'holding', 2, 'uint16'),
      ...['a', 'a', 'b'].map((signal, address) => row(signal, 'coil', address, 'bit', { direction: 'write' })),
      row('x', 'holding', 0, 'uint32', { direction: 'write' }),
      row('y', 'holding', 2, 'uint16', { direction: 'write' }),
    ];
    const client = await live([
      cell({ signals: declared({ a: true, b: false, x: 70000, y: 0 }) }),
      block('modbus-client', 'client', { ...transport, points }),
    ]);
    await client.reach({ float: -1234.5, long: -70000, short: -2, bit0: false, bit1: true });
    await until(() => peer.output.includes('{"coils": [1, 1, 0], "words": [4464, 1, 0]}'));
    await client.set({ b: true, y: 9 });
    await client.reach({ coil: true, word: 9 });
    return client;
  }

  it('our client works against a pymodbus server, and tshark finds no malformed frame', async function () {
    needs(this, 'python3-pymodbus', 'tshark');
    const port = await freePort();
    const peer = await startServer([script, 'serve', 'tcp', port], /ready on (\d+)[\s\S]*coils[\s\S]*coils/, PYTHON);
    const line = await cable(port);
    await expectPymodbusServed(peer, { port: line.port });
    line.pull();
    const functions = new Set((await line.decode(502, 'modbus.func_code')).map(Number));
    assert.deepEqual(
      [...functions].sort((a, b) => a - b),
      [1, 2, 3, 4, 5, 6, 15, 16],
    );
  });

  it('our client works against pymodbus over RTU, and recovers when the serial port comes back', async function () {
    needs(this, 'python3-pymodbus', 'socat');
    const folder = tempDir();
    const [ours, theirs] = ['ours', 'theirs'].map((name) => path.join(folder, name));
    async function plugIn() {
      const ends = [ours, theirs].map((end) => `pty,raw,echo=0,link=${end}`);
      const pair = await startServer(['-d', '-d', ...ends], /(starting) data transfer/, 'socat');
      return [await startServer([script, 'serve', 'rtu', theirs], /ready on (\S+)/, PYTHON), pair];
    }
    const [peer, pair] = await plugIn();
    const client = await expectPymodbusServed(peer, { transport: 'rtu', path: ours, framing: '8N1', timeoutMs: 500 });
    await peer.stop();
    await pair.stop();
    await client.reach({ float: 'bad 0' });
    await client.showsStatus('client', /serial port failed/);
    await plugIn();
    await client.reach({ float: -1234.5, coil: true, word: 9 });
  });
});
