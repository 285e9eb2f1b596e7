const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { InputError } = require('../../dist/nodes/core/errors');
const { readDevices } = require('../../dist/nodes/energy/planner/plan-files');
const { readTimingFile } = require('../../dist/nodes/energy/timing-file');
const { assertNear } = require('../support/energy');
const { tempDir } = require('../support/hooks');
const { taktline } = require('../support/lab');

const TIMES = {
  timeToPsaving: 5.3,
  timeMustPsaving: 0,
  timeToReadyFromPsaving: 20,
  timeToSleep: 1.25,
  timeMustSleep: 10,
  timeToReadyFromSleep: 1200,
};
const lines = (format) =>
  Object.entries(TIMES)
    .map(([name, value], index) => format(name, value, index))
    .join('\n');
const comma = (value) => String(value).replace('.', ',');
const CLEAN = lines((name, value) => `${name}, ${value}`);

function saved(content, name = 'file.csv') {
  const file = path.join(tempDir(), name);
  fs.writeFileSync(file, content);
  return file;
}

describe('timing files', () => {
  const FORMS = {
    'another order and case': CLEAN.toUpperCase().split('\n').reverse().join('\r'),
    'headings, further columns and empty rows': `name,value,note\n\n${lines((name, value) => `${name},${value},"a, b\nc"\n,,`)}`,
    'a Czech spreadsheet': `sep=;\r\nČasy robota;;\r\nNázev;Hodnota [s]\r\n${lines((name, value) => `${name};${comma(value.toFixed(3))};`)}`,
    'quoted decimal commas': lines((name, value) => `"${name}","${comma(value)}"`),
    'tabs, an index and units': lines((name, value, index) => `${index}\t${name}\t${value} s`),
    'the value in a later column': `Name;Einheit;Wert\n${lines((name, value) => `${name};s;${comma(value)}`)}`,
    'equals signs and a comment': `# timeToSleep = 9\n${lines((name, value) => `${name} = ${value}`)}`,
    spaces: lines((name, value) => `  ${name}    ${value}`),
    'one row of names': `${Object.keys(TIMES)}\n${Object.values(TIMES)}\n`,
  };
  for (const [form, text] of Object.entries(FORMS))
    it(`read alike with ${form}`, () => assert.deepEqual(readTimingFile(text), { timing: TIMES, warnings: [] }));

  it('warn of a missing name, an unknown one and a comma that may be a decimal mark', () => {
    const { timing, warnings } = readTimingFile(CLEAN.replace('timeToPsaving', 'timeToSaving').replace('1.25', '1,25'));
    assert.deepEqual(timing, { ...TIMES, timeToPsaving: 0, timeToSleep: 1 });
    assert.match(
      warnings.join('\n'),
      /^Line 1: "timeToSaving" is no known.*\nLine 4: .*write 1.25.\ntimeToPsaving is missing/,
    );
  });

  for (const [text, error] of [
    [`"A\ntitle"\n\n${CLEAN.replace('20', '-20')}`, /^Line 6: timeToReadyFromPsaving: -20 is not allowed/],
    [CLEAN.replace('1.25', 'long'), /^Line 4: timeToSleep: got "long"/],
    [CLEAN.replace('1.25', ''), /^Line 4: timeToSleep: got ""/],
    [CLEAN.replace('1.25', '2 min'), /^Line 4: timeToSleep: got "2 min"/],
    [CLEAN.replace('1.25', '1e999'), /^Line 4/],
    [CLEAN.replace(', 1.25', ';1.25'), /^Line 4: it has another separator/],
    [`name,value (ms)\n${CLEAN}`, /^Line 1: the unit is "ms"/],
    [`${CLEAN}\ntimeMustSleep,11`, /^Line 7: timeMustSleep has another time on line 5/],
    ['timeToPsaving;5,3\ntimeToSleep;1.200', /^Line 2: .*can be read two ways/],
    ['', /names none of the six times/],
    ['x'.repeat(200_001), /larger than 200 kB/],
  ])
    it(`are refused: ${error}`, () => assert.throws(() => readTimingFile(text), { message: error }));

  it('give six times or a refusal, whatever is done to them', () => {
    const edit = fc.tuple(
      fc.nat(CLEAN.length),
      fc.nat(9),
      fc.constantFrom('', '"', ';', ',', '\n', '-', '.', 'e', '\0', ' ', '('),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 6 }), (edits) => {
        const text = edits.reduce(
          (before, [at, cut, put]) => before.slice(0, at) + put + before.slice(at + cut),
          CLEAN,
        );
        try {
          return (
            Object.values(readTimingFile(text).timing).filter((value) => value >= 0 && value < Infinity).length === 6
          );
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { seed: 7, numRuns: 2000 },
    );
  });
});

describe('taktline energy', () => {
  it('profile prints the six times, in any encoding, with warnings apart', () => {
    for (const bytes of [
      Buffer.from(`\uFEFF${CLEAN}\nother,1`),
      Buffer.from(`\uFEFF${CLEAN}\nother,1`, 'utf16le'),
      Buffer.from(`Größen\n${CLEAN}\nother,1`, 'latin1'),
    ]) {
      const { status, stdout, stderr } = taktline('energy', 'profile', saved(bytes), '--json');
      assert.deepEqual([status, JSON.parse(stdout)], [0, TIMES]);
      assert.match(stderr, /"other" is no known name/);
    }
  });

  it('plan prints a table, and draws a chart in which names stay text', () => {
    const devices = saved(
      'Device;Ready (W);Mode;Power (W);To pause (s);To ready (s)\n<b>&;220;Sleep;30;50;50\nlamp;20;;;;\n',
    );
    const [breaks, chart] = [saved('Pausen\nBreak,From,To\nLunch,12:00,12:30\n'), path.join(tempDir(), 'plan.svg')];
    const { stdout } = taktline('energy', 'plan', devices, breaks, '--price', '2', '--currency', 'CZK', '--svg', chart);
    assert.match(stdout, /^<b>& +Sleep +12:00 +12:29:10 +12:30 +20.3 +89.7\nlamp +stays ready +10.0 +0.0$/m);
    assert.match(stdout, /kWh +CZK.*\nDoing nothing +0.120 +0.24.*\n.*\nSaved +0.090 +0.18 +0.034/);
    assert.match(fs.readFileSync(chart, 'utf8'), /^<svg [^]*>&#60;b&#62;&#38;<[^]*Sleep, saves 89.7 Wh/);
  });

  it('plan gives a flow the same lunch as the sheets of its devices', () => {
    const [ofFlow, ofSheets] = [['flows/energy.json'], ['flows/energy/devices.csv', 'flows/energy/breaks.csv']].map(
      (files) =>
        JSON.parse(taktline('energy', 'plan', ...files, '--json').stdout)
          .breaks.find(({ name }) => name === 'Lunch')
          .slots.find(({ device }) => device === 'air'),
    );
    assert.deepEqual(ofFlow, ofSheets);
    // The robot takes 50 s to go down, and the press 240 s to come back.
    assertNear(ofFlow.savedWh, ((450 - 15) * (1800 - 50 - 240 - 30 - 90)) / 3600, 1e-9);
  });

  it('names the cause of bad input in one line', () => {
    const sheets = ['flows/energy/devices.csv', 'flows/energy/breaks.csv'];
    const breaks = saved('Break,From,To\nLunch,12:00,12:30\n');
    for (const [parameters, error] of [
      [[], /Give a subcommand/],
      [['plan', sheets[0], breaks, '--svg', breaks], /is one of the inputs/],
      [['profile', saved('timeToSleep,-1'), '--json'], /Line 1: timeToSleep: -1/],
      [['plan', sheets[0]], /Give a flow/],
      [['plan', sheets[0], saved('From,To\n9:00,25:00')], /Row 2: To: "25:00" is no time of day/],
      [['plan', saved('Device,Mode\na,b'), sheets[1]], /no column Ready, Power/],
      [['plan', ...sheets, '--price', 'dear'], /Price: got "dear"/],
      [['plan', 'flows/line.json'], /no pause planner/],
    ]) {
      const { status, stdout, stderr } = taktline('energy', ...parameters);
      assert.deepEqual([status, stdout, stderr.trim().split('\n').length], [2, '', 1], stderr);
      assert.match(stderr, error);
    }
  });

  it('takes no empty power or time of a mode for 0', () => {
    const sheet = (row) => readDevices(`Device,Ready,Mode,Power,To pause,Min stay,To ready\nlamp,40,,,,,\n${row}`);
    assert.equal(sheet('press,900,Sleep,30,5,,20').devices.length, 2);
    assert.throws(() => sheet('press,900,Sleep,,5,0,20'), /Row 3: Power: it is empty/);
    assert.throws(() => sheet('press,900,Sleep,30,,0,20'), /Row 3: To pause: it is empty/);
    assert.throws(() => sheet('press,900,Sleep,30,5,0,'), /Row 3: To ready: it is empty/);
  });

  it("the cell's scenarios pass", () => {
    const { status, stdout } = taktline(
      'check',
      'flows/energy.json',
      'flows/energy/demonstration.yaml',
      'flows/energy/pauses.yaml',
    );
    assert.deepEqual([status, stdout.trim().split('\n').at(-1)], [0, '4 passed, 0 failed'], stdout);
  });
});
