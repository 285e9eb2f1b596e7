const assert = require('node:assert/strict');
const { deploy, deployBlock, expectTiming } = require('../support/deploy');
const { block, constant } = require('../support/flow');

// A column is a scan of 10 ms, and the preset is three of them.
const timing = (mode, presetS, inputs, outputs) =>
  expectTiming('timer', { mode }, { preset: constant(presetS) }, inputs, outputs);
const seconds = (scans) => [...scans].map((count) => Number(count) / 100);

describe('timer (report: basic blocks give wrong answers)', () => {
  for (const [what, mode, presetS, input, out, elapsed] of [
    ['delays switching on', 'TON', 0.03, '01111110', '00001110', '00123330'],
    ['starts on the first scan', 'TON', 0.03, '11111', '00011', '01233'],
    ['starts again when retriggered', 'TON', 0.03, '111011110', '000000010', '012001230'],
    ['follows its input with a preset of 0', 'TON', 0, '10110', '10110', '00000'],
    ['rounds a preset up to whole scans', 'TON', 0.011, '1111', '0011'],
    ['delays switching off', 'TOF', 0.03, '01100000', '01111100', '00001233'],
    ['is off on the first scan', 'TOF', 0.03, '0000', '0000', '0000'],
    ['starts again when retriggered', 'TOF', 0.03, '100100000', '111111100', '001001233'],
    ['follows its input with a preset of 0', 'TOF', 0, '10110', '10110', '00000'],
    ['gives a full pulse for a short input', 'TP', 0.03, '0100000', '0111000', '0012000'],
    ['holds the time while the input stays on', 'TP', 0.03, '1111110', '1110000', '0123330'],
    ['cannot be retriggered', 'TP', 0.03, '10100100', '11100111', '01200012'],
    ['gives no pulse with a preset of 0', 'TP', 0, '0110', '0000', '0000'],
    ['adds up its time and stays on', 'TONR', 0.03, '11001100', '00000111', '01222333'],
  ]) {
    it(`${mode} ${what}`, () =>
      timing(mode, presetS, { in: input }, { out, ...(elapsed && { elapsed: seconds(elapsed) }) }));
  }

  it('is cleared by reset', () => timing('TONR', 0.02, { in: '11101111', reset: '00001000' }, { out: '00110001' }));

  it('stays on when its preset is raised afterwards', () =>
    expectTiming('timer', {}, {}, { in: '11111', preset: [0.02, 0.02, 0.02, 9, 9] }, { out: '00111' }));

  it('is exact after an hour', async () => {
    const cell = await deployBlock('timer', {}, [], { in: constant(true), preset: constant(3600) });
    cell.scan(360_000).expect({ 'out.out': false }).scan().expect({ 'out.out': true });
    assert.deepEqual(cell.status('block'), { fill: 'green', shape: 'dot', text: 'true, 3600.0 of 3600 s' });
  });

  it('takes an option in any case, and an unknown one as an error', async () => {
    const pins = { in: constant(true) };
    const cell = await deploy([
      block('timer', 'lower', { mode: 'tof' }, pins, { writes: { out: 'q' } }),
      block('timer', 'odd', { mode: 'TOFF' }, pins),
    ]);
    assert.deepEqual(cell.scan().expect({ q: true }).errors(), { odd: 'bad setting' });
  });
});
