const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { csvLines } = require('../../dist/nodes/core/csv');
const { InputError } = require('../../dist/nodes/core/errors');
const { readSequence, sequenceCells, sequenceJson } = require('../../dist/nodes/manipulator/teach/sequence-file');
const { stepColumns } = require('../../dist/nodes/manipulator/teach/steps');
const { root } = require('../support/flow');
const { BIT, GUARDED, MOTORS, POSSIBLE_POSES, describeStep, startArm } = require('../support/manipulator');

const layout = { columns: stepColumns(MOTORS, 'ball'), guarded: GUARDED, safePoses: POSSIBLE_POSES };
const read = (text) => readSequence(text, layout).steps.map(describeStep);
const HEAD = 'Step,Pose,A,B,C,D,E,F1,F2,Await ball,Wait (ms)';
const csv = (...rows) => [HEAD, '0,8,1,0,0,0,0,0,1,on,300', ...rows].join('\n');
const json = (step) => JSON.stringify({ steps: [{ pose: 0, E: 0, F1: 0, F2: 0 }, step] });

const anyStep = fc
  .record({
    pose: fc.constantFrom(...POSSIBLE_POSES),
    ...{ E: fc.boolean(), F1: fc.boolean(), F2: fc.boolean() },
    awaits: fc.constantFrom('none', 'on', 'off'),
    waitMs: fc.nat(600_000),
  })
  .map(({ pose, ...rest }) => ({
    ...Object.fromEntries(GUARDED.map((motor) => [motor, (pose & BIT[motor]) > 0])),
    ...rest,
  }));

describe('sequence files', () => {
  it('bring back what was exported, as JSON and as CSV', () =>
    fc.assert(
      fc.asyncProperty(fc.array(anyStep, { minLength: 1 }), fc.string({ maxLength: 80 }), async (steps, name) => {
        assert.deepEqual(readSequence(sequenceJson(name, steps, layout), layout), {
          name: name.trim(),
          steps,
          ignored: [],
          missing: [],
        });
        assert.deepEqual(readSequence(await csvLines(sequenceCells(steps, layout)), layout).steps, steps);
      }),
    ));

  it('include the shipped sequence, to bring it back with', async () => {
    const file = fs.readFileSync(path.join(root, 'flows/manipulator/carry-balls.csv'), 'utf8');
    assert.deepEqual(read(file), (await startArm()).taught());
  });

  for (const [kind, text] of Object.entries({
    'semicolons, a title and empty rows': `My cycle;;\r\n\r\n${csv('', '1,10,1,0,1,0,1,0,0,none,0').replaceAll(',', ';')}\r\n;;;\r\n`,
    'crosses and blanks, in another order and case':
      'wait\tAWAIT BALL\tf2\tf1\te\td\tc\tb\ta\tNote\n300\tON\tx\t\t\t\t\t\tTRUE\tfirst\n0\t\t\t\tyes\t\t1\t\t1\t',
    'poses alone, counted from 1': 'Step,Pose,E,F1,F2,Await ball,Wait\n1,8,0,0,1,on,300\n2,10,1,0,0,,0',
    'no headings': csv('1,,1,0,1,0,1,0,0,none,0').replace(HEAD, ''),
    'a bare JSON list in a fence':
      '```json\n[{"pose":8,"e":false,"F1":0,"f2":"1","Awaits":"On","waitMs":"300"},{"pose":10,"E":1,"F1":0,"F2":0}]\n```',
  }))
    it(`read with ${kind}`, () => assert.deepEqual(read(text), ['A F2 on 300', 'A C E']));

  for (const [text, error] of [
    [csv('1,6,0,1,1,0,0,0,0,none,0'), /^Step 1: pose 6 cannot be reached/],
    [csv('1,2,1,0,1,0,0,0,0,none,0'), /^Step 1: it says pose 2, but A, B, C, D make pose 10/],
    [csv('', '1,0,0,2,0,0,0,0,0,none,0'), /^Step 1 \(row 4\): B: got "2"/],
    [csv('1,0,0,0,0,0,0,0,0,soon,0'), /^Step 1 \(row 3\): Await ball: "soon" is no option/],
    [csv('1,0,0,0,0,0,0,0,0,none,-1'), /^Step 1 \(row 3\): Wait: -1 is not allowed/],
    [csv('0,0,0,0,0,0,0,0,0,none,0'), /^Step 1: Its number: "0" is out of order/],
    [csv('1,0,0.0,1.0,0,0,0,0,0,none,1.000'), /"1.000" can be read two ways/],
    [csv('1,10,1,0,1,0,1,0,0,none,'), /^Step 1 \(row 3\): Wait: it is empty/],
    [csv('1,10,1,0,1,0,,0,0,none,0'), /^Step 1 \(row 3\): E: it is empty/],
    [csv('1,10,1,0,1,0,1,0,0,none,0', '2,10,1,0,1,0,1,0,0,,0'), /^Step 2 \(row 4\): Await ball: it is empty/],
    [json({ pose: 0, E: 0, F1: 0, F2: 0, waitMs: null }), /^Step 1: Wait: it is empty/],
    [csv('1,10,1,0,1'), /^Step 1 \(row 3\): it is cut short/],
    [csv().replace('(ms)', '(s)'), /"Wait \(s\)" must be in ms/],
    [csv().replace('ball', 'part'), /"Await part" is for another sensor/],
    ['A,B,C,E,F1,F2\n0,0,0,0,0,0', /^Step 0: it has no end for D/],
    ['Pose,E,F1,F2\n16,0,0,0', /^Step 0: it says pose 16/],
    [csv(...Array(200).fill(',,0,0,0,0,0,0,0,none,0')), /201 rows are too many/],
    [json({ pose: 11, E: 0, F1: 0, F2: 0 }), /^Step 1: pose 11 cannot be reached/],
    [json({ pose: 1, E: 0, F1: 0 }), /^Step 1: it has no end for F2/],
    [json({ pose: 1, E: 0, F1: 0, F2: 0, G: 1 }), /^Step 1: Unknown setting "G"/],
    [json('up'), /^Step 1: got "up"/],
    [json({}).slice(0, -3), /no valid JSON/],
    ['{"format":2,"steps":[]}', /format 2. Update Taktline/],
    ['[]', /It has no steps/],
    ['', /It has no rows/],
  ])
    it(`are refused with: ${error.source}`, () => assert.throws(() => read(text), { message: error }));

  it('give safe steps or a clear error, however they are mangled', () => {
    const files = fc
      .array(anyStep, { minLength: 1, maxLength: 4 })
      .chain((steps) => fc.constantFrom(sequenceJson('x', steps, layout), sequenceCells(steps, layout).join('\n')));
    const property = fc.property(files, fc.nat(), fc.nat(6), fc.string({ maxLength: 4 }), (text, at, cut, put) => {
      const start = at % text.length;
      try {
        for (const step of readSequence(text.slice(0, start) + put + text.slice(start + cut), layout).steps)
          assert.ok(POSSIBLE_POSES.includes(GUARDED.reduce((pose, motor) => pose + BIT[motor] * step[motor], 0)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { numRuns: 1500 });
  });
});
