const assert = require('node:assert/strict');
const { deployBlock, expectTiming } = require('../support/deploy');
const { constant } = require('../support/flow');

describe('compare', () => {
  for (const [operation, out] of Object.entries({ GT: '001', GE: '011', EQ: '010', NE: '101', LE: '110', LT: '100' })) {
    it(operation, () => expectTiming('compare', { operation }, { b: constant(2) }, { a: [1, 2, 3] }, { out }));
  }
  it('has a hysteresis', () =>
    expectTiming('compare', { tolerance: 1 }, { b: constant(5) }, { a: [4.5, 5.1, 4.5, 4, 4.5] }, { out: '01100' }));
  it('has a tolerance', () =>
    expectTiming(
      'compare',
      { operation: 'EQ', tolerance: 0.5 },
      { b: constant(5) },
      { a: [4.4, 4.5, 5.6] },
      { out: '010' },
    ));
  it('compares texts', () =>
    expectTiming(
      'compare',
      { operation: 'EQ', valueType: 'text' },
      { b: constant('red') },
      { a: ['red', 'Red'] },
      { out: '10' },
    ));
});

describe('scale', () => {
  const loop = { inLow: 4, inHigh: 20, outLow: 100, outHigh: 0 };
  it('maps and clamps', () =>
    expectTiming('scale', loop, {}, { in: [4, 8, 20, 24] }, { out: [100, 75, 0, 0], outside: '0001' }));
  it('goes on beyond its range unclamped', () =>
    expectTiming('scale', { ...loop, clamp: false }, {}, { in: [0] }, { out: [125] }));
});

describe('arithmetic', () => {
  const results = {
    ADD: -5.5,
    SUB: -9.5,
    MUL: -15,
    DIV: -3.75,
    MOD: -1.5,
    EXPT: 56.25,
    MIN: -7.5,
    MAX: 2,
    ABS: 7.5,
    TRUNC: -7,
  };
  for (const [operation, result] of Object.entries(results)) {
    it(operation, () => expectTiming('arithmetic', { operation }, {}, { a: [-7.5], b: [2] }, { out: [result] }));
  }
  it('holds its result through a division by zero', () =>
    expectTiming(
      'arithmetic',
      { operation: 'DIV' },
      {},
      { a: [6, 6, 6], b: [3, 0, 2] },
      { out: [2, 2, 3], error: '010' },
    ));
  it('has no root of a negative number', () =>
    expectTiming('arithmetic', { operation: 'SQRT' }, {}, { a: [9, -1] }, { out: [3, 3], error: '01' }));
});

describe('select', () => {
  const values = { in0: constant(10), in1: constant(11) };
  it('SEL chooses by a condition', () => expectTiming('select', {}, values, { choice: '010' }, { out: [10, 11, 10] }));
  it('MUX chooses by a number, and holds when there is no such input', () =>
    expectTiming(
      'select',
      { mode: 'MUX' },
      { ...values, in2: constant(12) },
      { choice: [2, 3, 0.5, -1, 0] },
      { out: [12, 12, 12, 12, 10], error: '01110' },
    ));
});

describe('PID', () => {
  const near = (seen, expected, tolerance = 1e-6) =>
    assert.ok(Math.abs(seen - expected) <= tolerance, `${seen} is not ${expected}`);
  const pid = (values, limits = {}) => deployBlock('pid', limits, Object.keys(values)).then((cell) => cell.set(values));

  it('repeats the proportional part once per integral time', async () => {
    const cell = await pid({ actual: 0, setpoint: 5, gain: 2, integralTime: 4 });
    near(cell.run(4).get('out.out'), 20);
  });

  it('answers a ramp with gain × derivative time × slope, and a set-point step with no kick', async () => {
    const cell = await pid({ actual: 0, setpoint: 0, gain: 2, integralTime: 0, derivativeTime: 0.5 }, { outMin: -100 });
    near(cell.scan().set({ setpoint: 10 }).scan().get('out.out'), 20);
    for (let scan = 1; scan <= 200; scan++) cell.set({ actual: scan * 0.03, setpoint: scan * 0.03 }).scan();
    near(cell.get('out.out'), -2 * 0.5 * 3);
  });

  it('closes the loop on a lag as theory says: with the integral time of the lag, a lag of T ÷ gain', async () => {
    const cell = await pid({ actual: 0, setpoint: 10, gain: 4, integralTime: 8 });
    let actual = 0;
    for (let scan = 0; scan < 200; scan++) actual += ((cell.set({ actual }).scan().get('out.out') - actual) * 0.01) / 8;
    near(actual, 10 * (1 - Math.exp(-1)), 0.03);
  });

  it('does not wind up at a limit', async () => {
    const cell = await pid({ actual: 0, setpoint: 60, integralTime: 1 });
    cell.run(100).expect({ 'out.out': 100, 'out.limited': true });
    near(cell.set({ actual: 60 }).scan().get('out.out'), 40);
  });

  it('leaves manual with no jump', async () => {
    const cell = await pid({ actual: 3, setpoint: 10, manual: true, manualValue: 55 });
    near(cell.run(1).expect({ 'out.out': 55 }).set({ manual: false }).scan().get('out.out'), 55, 0.01);
  });
});
