const assert = require('node:assert/strict');
const { deploy, expectTiming } = require('../support/deploy');
const { block, constant, signal } = require('../support/flow');
const { tempDir } = require('../support/hooks');

describe('deadline monitor', () => {
  const play = (inputs, outputs) => expectTiming('deadline', {}, { limit: constant(0.02) }, inputs, outputs);

  it('allows a stop at exactly the limit', () =>
    play({ start: '10000', stop: '00100' }, { overLimit: '00000', elapsed: [0, 0.01, 0.02, 0.02, 0.02] }));
  it('latches until reset', () =>
    play({ start: '1000000', stop: '0001000', reset: '0000010' }, { overLimit: '0001100' }));
  it('is not put off by a second start', () => play({ start: '1010', stop: '0000' }, { overLimit: '0001' }));
  it('holds its time while disabled', () =>
    play({ start: '100000', stop: '000000', enable: '110011' }, { overLimit: '000001' }));
  it('sees a start that came while disabled and is still there', () =>
    play({ start: '111111', stop: '000000', enable: '001111' }, { overLimit: '000001' }));
  it('finds a lasting fault again after reset', () =>
    play({ start: '11111111', stop: '00000000', reset: '00001000' }, { overLimit: '00010001' }));
  it('is not restarted by a reset that has nothing to clear', () =>
    play({ start: '1111', stop: '0000', reset: '0110' }, { overLimit: '0001' }));
});

describe('alarm', () => {
  const text = 'Too hot';
  it('ends when acknowledged after its cause is gone', () =>
    expectTiming('alarm', { text }, {}, { condition: '01000', acknowledge: '00010' }, { active: '01100' }));
  it('ends with its cause when acknowledged before', () =>
    expectTiming('alarm', { text }, {}, { condition: '11100', acknowledge: '01000' }, { active: '11100' }));
  it('is not silenced by a button that is held', () =>
    expectTiming('alarm', { text }, {}, { condition: '0100', acknowledge: '1111' }, { active: '0111' }));
  it('needs no acknowledgement unless it latches', () =>
    expectTiming('alarm', { text, latching: false }, {}, { condition: '0110' }, { active: '0110' }));

  const flow = [
    block('alarm', 'hot', { text, remedy: 'Cool it' }, { condition: signal('hot') }),
    block('alarm', 'low', { text: 'Oil is low', severity: 'warning', latching: false }, { condition: signal('low') }),
    block(
      'alarm-summary',
      'sum',
      {},
      { acknowledge: signal('reset') },
      { writes: { any: 'any', fault: 'fault', count: 'count', text: 'first' } },
    ),
  ];

  it('is summed up, with the first one named', async () => {
    const cell = (await deploy(flow)).set({ low: true }).scan(2).expect({ any: true, fault: false, count: 1 });
    cell.pulse('hot').expect({ fault: true, count: 2, first: 'Oil is low' });
    cell.set({ low: false }).pulse('reset').scan().expect({ any: false, count: 0, first: '' });
  });

  it('stays active through a restart, with its history and times', async () => {
    const options = { dataDir: tempDir(), retain: true };
    (await deploy(flow, options)).run(1).pulse('hot');
    const { active, history } = (await deploy(flow, options)).run(2).expect({ any: true }).pulse('reset').alarms();
    assert.deepEqual(active, []);
    assert.deepEqual(
      history.map(({ event }) => event),
      ['cleared', 'acknowledged', 'raised'],
    );
    assert.deepEqual(history[2], { atMs: 1000, event: 'raised', text });
  });

  it('keeps 500 events', async () => {
    const cell = await deploy(flow);
    for (let pulse = 0; pulse < 300; pulse++) cell.pulse('low');
    assert.equal(cell.alarms().history.length, 500);
  });
});
