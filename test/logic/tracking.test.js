const { expectTiming } = require('../support/deploy');

describe('queue', () => {
  const numbers = { valueType: 'number', capacity: 2 };

  it('is first in, first out', () =>
    expectTiming(
      'queue',
      numbers,
      {},
      { push: '1010000', pop: '0000101', value: [7, 0, 8, 0, 0, 0, 0] },
      {
        front: [7, 7, 7, 7, 8, 8, 0],
        count: [1, 1, 2, 2, 1, 1, 0],
        full: '0011000',
        empty: '0000001',
        error: '0000000',
      },
    ));

  it('pops before it pushes, so a full one takes both', () =>
    expectTiming(
      'queue',
      { ...numbers, capacity: 1 },
      {},
      { push: '101', pop: '001', value: [1, 1, 2] },
      { front: [1, 1, 2], error: '000' },
    ));

  it('refuses a push when full and a pop when empty, until reset', () =>
    expectTiming(
      'queue',
      { ...numbers, capacity: 1 },
      {},
      { push: '101000', pop: '000001', reset: '000010', value: [1, 1, 2, 2, 2, 2] },
      { front: [1, 1, 1, 1, 0, 0], error: '001101' },
    ));

  it('takes false for a value, not for empty', () =>
    expectTiming('queue', {}, {}, { push: '10', pop: '01', value: '00' }, { count: [1, 0], error: '00' }));
});

describe('shift register', () => {
  it('moves a value on with each edge until it drops out', () =>
    expectTiming(
      'shift-register',
      { stages: 2 },
      {},
      { shift: '110101', value: '110000' },
      { stage1: '111000', stage2: '000110', occupied: '111110' },
    ));

  it('is cleared by reset', () =>
    expectTiming('shift-register', {}, {}, { shift: '100', value: '111', reset: '010' }, { stage1: '100' }));
});
