const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { readScenarios } = require('../../dist/cli/scenario/format');
const { InputError } = require('../../dist/nodes/core/errors');
const { tempFile } = require('../support/hooks');

const read = (content) =>
  readScenarios(tempFile('drill.yaml', content)).map(({ file: _file, ...scenario }) => scenario);
const clean =
  'name: Größe\nsteps:\n  - pulse: line.start\n  - wait: 1.5s\n  - expect: { line.alarm: false }\n    within: 2min\n';
const meaning = [
  {
    name: 'Größe',
    always: {},
    steps: [{ pulse: ['line.start'] }, { wait: 1.5e6 }, { expect: { 'line.alarm': false }, within: 120e6 }],
  },
];

describe('scenario files', () => {
  for (const [form, content] of Object.entries({
    clean,
    'with a byte-order mark and CRLF': `\uFEFF${clean.replaceAll('\n', '\r\n')}`,
    'in UTF-16': Buffer.from(`\uFEFF${clean}`, 'utf16le'),
    'in big-endian UTF-16 with no mark': Buffer.from(clean, 'utf16le').swap16(),
    'with tabs and no-break spaces': clean.replaceAll('  ', '\t').replaceAll(': ', ':\u00A0'),
    'in a Windows code page': Buffer.from(clean, 'latin1'),
    'with capitals, a decimal comma and an empty step': clean
      .replace('steps', 'Steps')
      .replace('wait: 1.5s', 'WAIT: 1,5 S\n  -'),
    'as JSON with tabs': JSON.stringify(
      {
        name: 'Größe',
        steps: [{ pulse: 'line.start' }, { wait: '1500ms' }, meaning[0].steps[2]].map((step) =>
          step.within ? { ...step, within: '120s' } : step,
        ),
      },
      undefined,
      '\t',
    ),
  })) {
    it(`read alike ${form}`, () => assert.deepEqual(read(content), meaning));
  }

  for (const [content, error] of [
    ['', /holds no scenario/],
    ['stpes: [wait: 1s]', /Unknown key "stpes". Did you mean "steps"/],
    ['steps: [wait: 1s, epxect: { a: 1 }]', /step 2: Unknown key "epxect". Did you mean "expect"/],
    ['steps: [wait: 5]', /step 1: wait: 5 is no time; give a number with its unit/],
    ['steps: [wait: -1s]', /is no time/],
    ['steps: [wait: 200h]', /keep to 7 days/],
    ['steps: [{ wait: 1s, pulse: a }]', /exactly one action/],
    ['steps: [{ wait: 1s, within: 1s }]', /belongs to an "expect"/],
    ['steps: [expect: {}]', /at least one name/],
    ['steps:\n  - wait: 1s\n - wait: 2s', /line 3/],
    ['steps:\n  - expect: { a: >= 1 }', /quotes/],
    ['steps:\n  - expect: { a: != 150 }', /line 2: YAML drops "!="/],
    ['steps:\n  - expect:\n      a: !=150', /line 3: YAML drops "!=150"/],
    ['never: { a: ! true }\nsteps: [wait: 1s]', /line 1: YAML drops "!"/],
    ['always: !not { a: 1 }\nsteps: [wait: 1s]', /line 1: YAML drops "!not"/],
    ['steps:\n  - expect:\n      a: >5\n  - wait: 1s', /line 3: YAML takes ">5" for an empty text/],
    ['steps:\n  - expect:\n      a: contains bin #3', /line 3: YAML drops "#3" as a comment/],
    ['steps:\n  - set: { a: &more text }', /line 2: YAML drops "&more"/],
    ['steps:\n  - expect: { a: 1,5 }', /step 1: expect: 5: give true, false, a number or a text/],
    ['steps:\n  - expect: { a: 1 }\n    Expect: { b: 1 }', /"expect" is there twice/],
    [`steps: ${'['.repeat(20_000)}`, /drill.yaml: /],
    [`a: &a [x,x,x,x,x,x,x,x,x]\nb: &b [${'*a,'.repeat(20)}]\nc: [${'*b,'.repeat(20)}]`, /alias count/],
    ['#'.repeat(6e6), /larger than 5 MB/],
  ]) {
    it(`are refused with: ${error.source}`, () =>
      assert.throws(
        () => read(content),
        (thrown) => thrown instanceof InputError && error.test(thrown.message),
      ));
  }

  it('give scenarios or a clear error, however they are mangled', () => {
    const file = tempFile('mangled.yaml', '');
    const edit = fc.tuple(
      fc.nat(clean.length),
      fc.nat(6),
      fc.string({ unit: fc.constantFrom(...'{}[]:,-&*!|>"\'#\n\t a1'), maxLength: 3 }),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      fs.writeFileSync(
        file,
        edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), clean),
      );
      try {
        return readScenarios(file).length > 0;
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });
});
