const assert = require('node:assert/strict');
const fs = require('node:fs');
const { gcode } = require('../../dist/cli/gcode');
const { linesOf } = require('../support/cnc');
const { tempFile } = require('../support/hooks');
const { taktline } = require('../support/lab');

const fileOf = (program) => tempFile('part.nc', linesOf(program));

describe('taktline gcode', () => {
  it('gives lengths, box, end, holes and warnings as JSON, and draws the path', () => {
    const picture = tempFile('part.svg', '');
    const file = fileOf('G0 X5|G3 I-5 F100|G10 L1 P2 R1.5|T2 M6|G0 Z3|G81 X1 Y2 Z-4 R1|M70');
    const { status, stdout, stderr } = taktline('gcode', file, '--json', '--svg', picture, '--units', 'mm');
    assert.deepEqual([status, stderr], [0, '']);
    const { warnings, rapidLength, ...result } = JSON.parse(stdout);
    assert.deepEqual(result, {
      feedLength: Number((10 * Math.PI + 5).toFixed(6)),
      dwellSeconds: 0,
      feedBox: { min: [-5, -5, -4], max: [5, 5, 1] },
      finalPosition: [1, 2, 1],
      holes: [{ x: 1, y: 2, depth: 4, diameter: 3 }],
    });
    assert.match(warnings.join(), /^Line 1: No G20 or G21.*Line 7: M70 is no standard function/);
    assert.match(
      fs.readFileSync(picture, 'utf8'),
      /viewBox="-5.4 -5.[34]\d* 10.8 10.[78]\d*"[^]*<circle cx="1" cy="-2" r="1.5"\/>/,
    );
  });

  it('reads a drill file, in the format that its flags give', () => {
    const file = fileOf('M48|INCH,TZ|T1C0.04|%|T1|X1500Y250|M30');
    const { holes, feedBox } = JSON.parse(
      taktline('gcode', file, '--json', '--drill-digits', '2:3', '--drill-depth', '1.6').stdout,
    );
    assert.deepEqual([holes, feedBox.max], [[{ x: 38.1, y: 6.35, depth: 1.6, diameter: 1.016 }], [38.1, 6.35, 0]]);
  });

  it('refuses in one line, with status 2', () => {
    const { status, stdout, stderr } = taktline('gcode', fileOf('G21|G41'), '--json');
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^taktline: \S+part.nc: Line 2: G41 .*\n$/);
    const own = fileOf('G0 X1');
    const cases = [
      [[own, '--svg', own], /is one of the inputs/],
      [[], /Give one file/],
      [[fileOf(' |')], /is empty/],
      [['missing.nc'], /cannot be read/],
      [[fileOf('G0 X1'), '--units', 'feet'], /--units: "feet" is no option/],
      [[fileOf('G0 X1'), '--drill-digits', 'many'], /--drill-digits/],
    ];
    for (const [parameters, cause] of cases) assert.throws(() => gcode.run(parameters), cause);
  });
});
