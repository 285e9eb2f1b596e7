const assert = require('node:assert/strict');
const fc = require('fast-check');
const { InputError } = require('../../dist/nodes/core/errors');
const { migrateSettings, parseSettings, setting } = require('../../dist/nodes/core/settings');
const { parseBool, parseNumber } = require('../../dist/nodes/core/values');
const { catalog } = require('../../dist/nodes/host/catalog');
const { readBlock } = require('../../dist/nodes/host/flow/reading');

const schema = {
  speed: setting.number({ label: 'Speed', initial: 5, min: 1, max: 10 }),
  mode: setting.choice({ label: 'Mode', options: { AND: '', OR: '' }, initial: 'AND' }),
  rows: setting.table({ label: 'Rows', maxRows: 2, columns: { name: setting.name({ label: 'Name' }) }, initial: [] }),
};

describe('settings', () => {
  it('reads values as people type them', () => {
    assert.deepEqual(parseSettings(schema, { speed: ' 2,5 ', mode: 'or' }), { speed: 2.5, mode: 'OR', rows: [] });
    assert.deepEqual(['TRUE', ' on', 1, '0', 'Off'].map(parseBool), [true, true, true, false, false]);
  });

  it('refuses a number that could mean two things', () => {
    assert.throws(() => parseNumber('1,500'), /can be read two ways/);
    assert.equal(parseNumber('0,500'), 0.5);
  });

  for (const [raw, error] of [
    [{ speed: 11 }, /Speed: 11 is not allowed; give a value from 1 to 10/],
    [{ speed: '' }, /Speed: got ""; give a number/],
    [{ speed: '0x2' }, /give a number/],
    [{ mode: 'XOR' }, /Mode: "XOR" is no option; choose AND, OR/],
    [{ sped: 2 }, /Unknown setting "sped". Did you mean "speed"/],
    [{ rows: [{}, {}, {}] }, /3 rows are too many; keep to 2/],
    [{ rows: [{ name: 'a' }, { name: '2 b' }] }, /Rows: row 2: Name: "2 b" is no valid name/],
  ]) {
    it(`refuses ${JSON.stringify(raw)}`, () => assert.throws(() => parseSettings(schema, raw), error));
  }

  it('migrates older versions step by step, and refuses newer ones', () => {
    const migrations = [({ ms }) => ({ seconds: ms / 1000 }), ({ seconds }) => ({ delayS: seconds })];
    assert.deepEqual(migrateSettings({ version: 1, settings: { ms: 500 } }, migrations), { delayS: 0.5 });
    assert.deepEqual(migrateSettings({ version: 3, settings: { delayS: 2 } }, migrations), { delayS: 2 });
    assert.throws(() => migrateSettings({ version: 4, settings: {} }, migrations), /update Taktline/);
  });

  it('answers any value in any setting of any block with a result or a clear error', () => {
    const fields = [...catalog.values()].flatMap((block) => Object.keys(block.settings).map((key) => [block, key]));
    const property = fc.property(fc.constantFrom(...fields), fc.jsonValue(), ([block, key], value) => {
      assert.notEqual(readBlock(block, { settings: { [key]: value } }, String).problem?.summary, 'internal error');
    });
    fc.assert(property, { numRuns: 3000 });
    assert.throws(() => parseSettings(schema, []), InputError);
  });
});
