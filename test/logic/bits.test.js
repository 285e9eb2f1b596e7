const assert = require('node:assert/strict');
const { deployBlock, expectTiming } = require('../support/deploy');
const { constant, signal } = require('../support/flow');

describe('gate', () => {
  const inputs = { in1: '01010101', in2: '00110011', in3: '00001111' };
  for (const [operation, out] of Object.entries({
    AND: '00000001',
    OR: '01111111',
    XOR: '01101001',
    NAND: '11111110',
    NOR: '10000000',
    XNOR: '10010110',
  })) {
    it(`${operation} has its truth table`, () => expectTiming('gate', { operation }, {}, inputs, { out }));
  }
  it('NOT inverts', () => expectTiming('gate', { operation: 'NOT' }, {}, { in1: '01' }, { out: '10' }));
  it('can invert an input', () =>
    expectTiming('gate', {}, { in2: signal('in2', true) }, { in1: '0101', in2: '0011' }, { out: '0100' }));
});

describe('edge', () => {
  for (const [mode, out] of Object.entries({ rising: '1000100', falling: '0010010', any: '1010110' })) {
    it(`finds ${mode} edges`, () => expectTiming('edge', { mode }, {}, { in: '1100100' }, { out }));
  }

  it('sees no edge in a restart when retained', async () => {
    const cell = (await deployBlock('edge', { retain: true }, ['in'])).set({ in: true }).scan(2);
    cell.engine.restartControl();
    cell.scan().expect({ 'out.out': false });
  });
});

describe('latch', () => {
  const inputs = { set: '0100010', reset: '0001010' };
  it('RS lets reset win', () => expectTiming('latch', { mode: 'RS' }, {}, inputs, { out: '0110000' }));
  it('SR lets set win', () => expectTiming('latch', { mode: 'SR' }, {}, inputs, { out: '0110011' }));
});

describe('counter', () => {
  const preset = { preset: constant(2) };

  it('CTU counts edges past its preset, and reset wins', () =>
    expectTiming(
      'counter',
      {},
      preset,
      { up: '11010101', reset: '00000001' },
      { count: [1, 1, 1, 2, 2, 3, 3, 0], out: '00011110' },
    ));

  it('CTD loads its preset and counts down', () =>
    expectTiming(
      'counter',
      { mode: 'CTD' },
      preset,
      { down: '0101010', load: '1000000' },
      { count: [2, 1, 1, 0, 0, -1, -1], out: '0001111' },
    ));

  it('CTUD cancels edges in the same scan, and lets reset win over load', () =>
    expectTiming(
      'counter',
      { mode: 'CTUD' },
      preset,
      { up: '1010100', down: '0010010', load: '0000001', reset: '0000001' },
      { count: [1, 1, 1, 1, 2, 1, 0], out: '0000100', zero: '0000001' },
    ));

  it('stops at the limit of 32 bits', async () => {
    const cell = await deployBlock('counter', {}, ['up', 'load'], { preset: constant(2 ** 31 - 1) });
    assert.equal(cell.pulse('load').pulse('up').get('out.count'), 2_147_483_647);
  });
});
