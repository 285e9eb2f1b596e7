const assert = require('node:assert/strict');
const fc = require('fast-check');
const { InputError } = require('../../dist/nodes/core/errors');
const { decodeText } = require('../../dist/nodes/core/text');
const { catalog } = require('../../dist/nodes/host/catalog');
const { readSheet, writeSheet } = require('../../dist/nodes/core/sheet');

const { columns } = catalog.get('takt-modbus-server').settings.points;
const read = (text) => readSheet(text, columns, 3);
const usual = { access: 'read', area: 'holding', type: 'uint16', order: 'ABCD', scale: 1, offset: 0 };
const ROWS = [
  { ...usual, signal: 'öl.level', address: '7', scale: 0.1 },
  { ...usual, signal: 'pump', address: '0', area: 'coil', type: 'bit', access: 'watched' },
];
const CLEAN = 'Signal,Table,Address,Type,Scale,Access\nöl.level,holding,7,uint16,0.1,read\npump,coil,0,bit,1,watched\n';

describe('a table from a spreadsheet', () => {
  const { points } = catalog.get('takt-cam').settings;
  const positions = (rows) =>
    readSheet(`Track;Master;Position\n${rows}`, points.columns, 3).rows.map(({ position }) => position);

  it('takes its decimal mark from the cells that leave no doubt', () => {
    assert.deepEqual(positions('a;0;1,125\na;0,5;2'), [1.125, 2]);
    assert.deepEqual(positions('a;0;1.125\na;0.5;2'), [1.125, 2]);
    assert.throws(() => positions('a;0;5.000'), /"5.000" can be read two ways/);
    assert.throws(() => positions('a;0;1.125\na;0,5;2'), /Row 2: Position: "1.125" can be read two ways/);
  });

  it("makes up no cam's position, and no bound of a guard", () => {
    const rules = (row) =>
      readSheet(`Rule,Drive,Its reach,From,To\n${row}`, catalog.get('takt-guard').settings.rules.columns, 3);
    for (const row of ['a;0;', 'a;0']) assert.throws(() => positions(row), /Row 2: Position: it is empty or missing/);
    assert.equal(rules('r,a,stays below,,380').rows[0].to, 380);
    assert.throws(() => rules('r,a,stays outside,,380'), /Row 2: From: it is empty or missing/);
  });

  it('takes no empty cell for a number, in any table of any block, unless empty means none', () => {
    const numbers = [...catalog.values()]
      .flatMap(({ settings }) => Object.values(settings))
      .flatMap((table) => Object.values(table.columns ?? {}))
      .filter(({ kind }) => kind === 'number');
    const name = catalog.get('takt-alarm').settings.text;
    const accepted = numbers.filter((field) => {
      try {
        return readSheet(`name,value\na,\n`, { name, value: { ...field, inRowsWith: undefined } }, 1);
      } catch (error) {
        assert.match(error.message, /^Row 2: .*: it is empty or missing; fill it in/);
        return false;
      }
    });
    assert.deepEqual([...new Set(accepted.map(({ label }) => label))].sort(), [
      'Entering',
      'Leaving',
      'Max stay',
      'Min pause',
      'Min stay',
      'Offset',
      'Scale',
      'Timeout',
    ]);
  });

  for (const [form, content] of Object.entries({
    clean: CLEAN,
    'copied cells': CLEAN.replaceAll(',', '\t').replaceAll('\n', '\r\n'),
    'semicolons and decimal commas': `sep=;\n${CLEAN.replaceAll(',', ';').replace('0.1', '0,1')}`,
    'a title, empty rows and a repeated heading': `Pump station, "rev. 2"\n\n${CLEAN.replace('\npump', `\n,,,,,\n${CLEAN.split('\n')[0]}\npump`)}\n\n`,
    'other case, spaces, labels and empty cells':
      ' SIGNAL ; table;ADDRESS;Type;scale (x);access\nöl.level ;Holding Register;\u00a07;;0.1;\npump;COIL;0;Bit;;"Write, watched"',
    'a Markdown fence and wide brackets': `\`\`\`csv\n${CLEAN.replace('Scale', 'Scale（x）')}\`\`\`\n`,
    'no headings': 'öl.level\t\t\t7\t\t\t0.1\npump\twatched\tcoil\t0\tbit',
    'UTF-8 with a mark': Buffer.from(`\ufeff${CLEAN}`),
    'accents as a Mac may store them': CLEAN.normalize('NFD'),
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'Windows-1252': Buffer.from(CLEAN, 'latin1'),
  })) {
    it(`reads: ${form}`, () => assert.deepEqual(read(decodeText(Buffer.from(content)).text).rows, ROWS));
  }

  it('names the columns that it leaves out, and those that are missing', () => {
    const { ignored, missing } = read('Signal,Access,Table,Address,Type,Order,Scal,Offset,Comment\na,,,1,,,2,,hello');
    assert.deepEqual({ ignored, missing }, { ignored: ['Scal', 'Comment'], missing: ['Scale'] });
  });

  for (const [text, error] of [
    [CLEAN.replace('coil', 'coyl'), /^Row 3: Table: "coyl" is no option/],
    [CLEAN.replace('Address', 'Adress'), /^Row 2: Address: "" is no address/],
    [CLEAN.replace('0.1', '0,1'), /^Row 2: "read" is under no heading/],
    [CLEAN.replace('0.1', '"1,000"'), /^Row 2: Scale: "1,000" can be read two ways/],
    [CLEAN.replace('pump', '"pump'), /^Row 3: a quotation mark/],
    [CLEAN.replace('Access', 'address'), /two columns "address"/],
    [`${CLEAN}a,,1\nb,,2`, /4 rows are too many. Keep to 3/],
    [`${CLEAN}Total,,7,,1.1,`, /^Row 4: it looks like a row of totals/],
    ['Signal,Address\n', /no rows/],
    ['PK\u0003\u0004', /workbook.*Save it as CSV/],
    ['x'.repeat(2_000_001), /larger than 2 MB/],
  ]) {
    it(`refuses with ${error.source}`, () => assert.throws(() => read(text), { message: error }));
  }

  it('comes back from its own export unchanged, with no cell that a spreadsheet would run', () => {
    const { text, remedy } = catalog.get('takt-alarm').settings;
    const cell = fc.string({ unit: fc.constantFrom(...'=+-@";,\t aä1') }).map((raw) => raw.trim());
    const rows = fc.array(fc.record({ text: cell.filter(Boolean), remedy: cell }, { noNullPrototype: true }), {
      minLength: 1,
      maxLength: 3,
    });
    fc.assert(
      fc.property(rows, fc.constantFrom(',', '\t'), (written, delimiter) => {
        const sheet = writeSheet({ text, remedy }, written, delimiter);
        assert.doesNotMatch(sheet, /^"?[=+\-@]/m);
        assert.deepEqual(readSheet(sheet, { text, remedy }, 3).rows, written);
      }),
    );
  });

  it('reads or refuses any damaged sheet, and never crashes', () => {
    const damage = fc.tuple(fc.nat(CLEAN.length), fc.nat(9), fc.string({ unit: fc.constantFrom(...'",;\t\n\r$x0') }));
    const property = fc.property(damage, ([at, length, insert]) => {
      try {
        assert.ok(read(CLEAN.slice(0, at) + insert + CLEAN.slice(at + length)).rows.length <= 3);
      } catch (error) {
        assert.ok(error instanceof InputError, error.stack);
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });
});
