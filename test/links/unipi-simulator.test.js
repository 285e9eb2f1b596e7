const assert = require('node:assert/strict');
const { answer } = require('../../dist/nodes/links/modbus/io/pdu');
const { parsePoint } = require('../../dist/nodes/links/unipi/models');
const { SimulatedUnipi } = require('../../dist/nodes/links/unipi/simulated-unipi');
const { startSimulator, taktline } = require('../support/lab');
const { bytes, rawClient, spaced } = require('../support/modbus');
const until = require('../support/until');

/** Every address here is from Unipi's published maps, through unit 0 unless it says otherwise. */
function simulated(model) {
  const device = new SimulatedUnipi(model);
  const attempt = (act) => {
    try {
      return act() ?? 'done';
    } catch ({ code }) {
      return `exception ${code}`;
    }
  };
  return {
    device,
    registers: (address, count = 1, unit = 0) => attempt(() => device.read(unit, 'holding', address, count)),
    coils: (address, count = 1) => attempt(() => device.read(0, 'coil', address, count)),
    setRegisters: (address, ...values) => attempt(() => device.write(0, 'holding', address, values)),
    setCoil: (address, value = 1) => attempt(() => device.write(0, 'coil', address, [value])),
    output: (label) => device.output(parsePoint(label)),
    input(label, value, thenMs = 5) {
      device.setInput(parsePoint(label), value);
      device.advance(thenMs);
    },
  };
}

describe('the simulated Unipi', () => {
  for (const [model, blocks, identities] of [
    ['S103', [], []],
    [
      'M103',
      [
        [100, 19],
        [1100, 21],
      ],
      [[0x0808, 1]],
    ],
    [
      'M203',
      [
        [100, 35],
        [1100, 29],
      ],
      [[0x100e, 8]],
    ],
    [
      'M205',
      [
        [100, 35],
        [1100, 29],
      ],
      [[0x100e, 8]],
    ],
    [
      'L203',
      [
        [100, 35],
        [1100, 29],
        [200, 35],
        [1200, 29],
      ],
      [
        [0x100e, 8],
        [0x100e, 8],
      ],
    ],
  ]) {
    it(`${model}: serves the blocks that EVOK reads and no more, and identifies its boards`, () => {
      const { registers } = simulated(model);
      for (const [start, count] of [[0, 21], [1000, 32], [3000, 6], ...blocks]) {
        assert.equal(registers(start, count).length, count);
        assert.equal(registers(start, count + 1), 'exception 2');
      }
      const all = [[0x0404, 0], ...identities];
      assert.deepEqual(
        all.map((_, n) => [registers(1001 + 100 * n)[0], registers(1003 + 100 * n)[0] >> 8]),
        all,
      );
      assert.equal(registers(100 * all.length), 'exception 2');
    });
  }

  for (const [model, label, coil, register, bitmap] of [
    ['S103', 'DI 1.4', 7, 0, 8],
    ['S103', 'DO 1.2', 1, 1, 2],
    ['S103', 'LED 1.1', 8, 20, 1],
    ['M103', 'DI 2.1', 108, 100, 1],
    ['M103', 'RO 2.8', 107, 101, 0x80],
    ['M203', 'DI 2.16', 129, 100, 0x8000],
    ['L203', 'RO 3.14', 213, 201, 0x2000],
    ['L203', 'DI 3.1', 214, 200, 1],
  ]) {
    it(`${model}: ${label} is coil ${coil} and a bit of register ${register}`, () => {
      const unipi = simulated(model);
      const isInput = label.startsWith('DI');
      assert.equal(unipi.setCoil(coil), isInput ? 'exception 2' : 'done');
      if (isInput) unipi.input(label, true);
      else assert.equal(unipi.output(label), true);
      assert.deepEqual([unipi.coils(coil), unipi.registers(register)], [[1], [bitmap]]);
    });
  }

  it('routes by unit, and refuses what the real one does', () => {
    const { device, input, registers, setCoil } = simulated('M203');
    input('DI 2.2', true);
    assert.deepEqual([registers(0, 1, 2), registers(0, 1, 1), registers(100, 1, 1)], [[2], [0], 'exception 2']);
    for (const unit of [3, 4, 255]) assert.match(registers(0, 1, unit), /exception/);
    for (const coil of [1004, 1005, 1006]) assert.equal(setCoil(coil), 'exception 2');
    assert.equal(spaced(answer(bytes('04 0064 0001'), 0, device)), '04 02 00 02');
    assert.equal(spaced(answer(bytes('17 0001 0001 0001 0001 02 0001'), 0, device)), '97 01');
  });

  it('debounces in units of 100 µs, and counts rising edges low word first, wrapping at 32 bits', () => {
    const { input, registers, setRegisters } = simulated('M203');
    setRegisters(1110, 200);
    setRegisters(103, 0x116f, 0x0001, 0xffff, 0xffff);
    input('DI 2.1', true, 19);
    input('DI 2.1', false, 19);
    assert.deepEqual(registers(103, 2), [0x116f, 0x0001]);
    input('DI 2.1', true, 20);
    input('DI 2.2', true);
    assert.deepEqual(registers(103, 4), [0x1170, 0x0001, 0, 0]);
  });

  it('has analog values as floats and as raw counts', () => {
    const { input, output, registers, setRegisters } = simulated('S103');
    input('AI 1.1', 5);
    setRegisters(3000, 0x0000, 0x40a0);
    assert.deepEqual([registers(3002, 2), output('AO 1.1')], [[0x0000, 0x40a0], 5]);
    const voltsPerCount = (3 * 3.3 * registers(1009)[0]) / registers(5)[0] / 4096;
    assert.ok(Math.abs(registers(3)[0] * voltsPerCount - 5) < 0.002);
    input('AI 1.1', -1);
    assert.deepEqual(registers(3002, 2), [0, 0]);
  });

  it('ties an input to its output by DirectSwitch, which then takes no write', () => {
    const { input, output, setCoil, setRegisters } = simulated('S103');
    setRegisters(1014, 1);
    input('DI 1.1', true);
    setCoil(0, 0);
    assert.equal(output('DO 1.1'), true);
  });

  it('reboots a group into its stored defaults when its I/O is not read, and leaves the others', () => {
    const { device, output, registers, setCoil, setRegisters, coils } = simulated('M203');
    for (const coil of [101, 1103, 100, 0]) setCoil(coil);
    setCoil(101, 0);
    setRegisters(1108, 500);
    setRegisters(102, 1);
    const relays = () => ['RO 2.1', 'RO 2.2', 'DO 1.1'].map(output);
    device.advance(500);
    registers(100);
    device.advance(500);
    assert.deepEqual(relays(), [true, false, true]);
    registers(1108);
    registers(0);
    device.advance(1);
    assert.deepEqual([relays(), registers(102), coils(1100), registers(1108)], [[false, true, true], [2], [1], [2500]]);
  });

  it('runs as `taktline sim unipi`, and explains a bad line without ending', async () => {
    const unipi = await startSimulator('m103');
    for (const line of ['RO 2.1 on', 'DI 2.9 on', 'DI 2.8 maybe', 'DI 2.8 on']) unipi.type(line);
    const client = await rawClient(unipi.port);
    await until(async () => (await client.ask('03 0064 0001', 0)) === '03 02 00 80');
    await until(() =>
      /RO 2.1 is an output.*\n.*the M103 has no DI 2.9; choose from DI 1.1 to 1.4, DI 2.1 to 2.8.\n.*"maybe"/.test(
        unipi.output,
      ),
    );
    const second = taktline('sim', 'unipi', '--port', String(unipi.port));
    assert.match(second.stderr, /^taktline: .*port \d+ is in use. Choose another with --port.\n$/);
    assert.deepEqual([second.status, await unipi.stop()], [2, 0]);
    assert.match(taktline('sim', 'unipi', '--model', 'X1').stderr, /--model: "X1" is no option; choose S103/);
  });
});
