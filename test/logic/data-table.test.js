const assert = require('node:assert/strict');
const path = require('node:path');
const { RetainedStore } = require('../../dist/nodes/core/retained-store');
const { deploy } = require('../support/deploy');
const { block, cell: cellNode, signal } = require('../support/flow');
const { tempDir } = require('../support/hooks');

const column = (name, type = 'number', more = {}) => ({ name, type, unit: '', min: 0, max: 1000, ...more });
const [NAME, SPEED, HEAT] = [column('name', 'text'), column('speed'), column('heat')];
const FIRST = ['bread; 10; 200', 'cake; 20; 180'];
const SAVED = [
  { name: 'bread', speed: 11, heat: 210 },
  { name: 'cake', speed: 20, heat: 180 },
  { name: 'pie', speed: 33, heat: 190 },
];

function flowOf(columns, first) {
  const writes = Object.fromEntries([...columns, { name: 'valid' }].map(({ name }) => [name, `out.${name}`]));
  const settings = { columns, rows: first.map((values) => ({ values })) };
  const signals = [{ name: 'row', type: 'number', initial: '1' }];
  return [
    cellNode({ signals }),
    block('data-table', 'table', settings, { row: signal('row') }, { writes, cell: 'cell' }),
  ];
}

function tableIn(cell) {
  const view = () => cell.engine.ask('tables', { action: 'view', table: 'recipes' });
  return {
    cell,
    note: () => view().note,
    save: (rows) => cell.engine.command('tables', { action: 'save', table: 'recipes', rows }),
    /** Deploys other settings, and gives what each row then puts out, with `valid` last. */
    async edit(columns, first) {
      await cell.redeploy(flowOf(columns, first));
      return view().content.rows.map((_, index) => {
        cell.set({ row: index + 1 }).scan(2);
        return [...columns, { name: 'valid' }].map(({ name }) => cell.get(`out.${name}`)).join(' ');
      });
    },
  };
}

async function savedTable(first = FIRST, options = {}) {
  const table = tableIn((await deploy(flowOf([NAME, SPEED, HEAT], first), options)).scan());
  table.save(SAVED);
  return table;
}

describe("a data table's saved rows", () => {
  const AS_SAVED = ['bread 11 210 true', 'cake 20 180 true', 'pie 33 190 true'];

  it('keep their values when columns are renamed, moved, removed and added again', async () => {
    const table = await savedTable();
    const [pace, oven] = [column('pace'), column('oven')];
    assert.deepEqual(await table.edit([NAME, pace, oven], FIRST), AS_SAVED);
    assert.deepEqual(await table.edit([HEAT, NAME, pace], ['200; bread; 10', '180; cake; 20']), [
      '210 bread 11 true',
      '180 cake 20 true',
      '190 pie 33 true',
    ]);
    assert.deepEqual(await table.edit([NAME, HEAT], ['bread; 200', 'cake; 180']), [
      'bread 210 true',
      'cake 180 true',
      'pie 190 true',
    ]);
    assert.deepEqual(await table.edit([NAME, pace, HEAT], FIRST), AS_SAVED);
    assert.equal(table.note(), '');
  });

  it('take a new column from the first rows, and make up no number for the others', async () => {
    const table = await savedTable();
    assert.deepEqual(
      await table.edit([NAME, column('time'), SPEED, HEAT], ['bread; 45; 10; 200', 'cake; 30; 20; 180']),
      ['bread 45 11 210 true', 'cake 30 20 180 true', 'pie 0 33 190 false'],
    );
    assert.match(table.note(), /The column "time" is newer than the saved rows/);
    assert.equal(table.cell.status('table').text, 'row 3: no time');
    table.save(SAVED.map((row) => ({ ...row, time: 5 })));
    assert.deepEqual([table.note(), table.cell.scan().get('out.valid')], ['', true]);
  });

  it('do not pass the values of a removed column to another that is added in its place', async () => {
    const table = await savedTable();
    const rows = await table.edit([NAME, column('time'), HEAT], ['bread; 45; 200', 'cake; 30; 180']);
    assert.deepEqual(rows, ['bread 45 210 true', 'cake 30 180 true', 'pie 0 190 false']);
  });

  it('follow a renamed column with no first rows to go by, and say so', async () => {
    const table = await savedTable([]);
    assert.deepEqual(await table.edit([NAME, column('pace'), HEAT], []), AS_SAVED);
    assert.match(table.note(), /"pace" has taken the saved values of "speed"/);
  });

  it('put out their other values when one is outside a new range', async () => {
    const rows = await (await savedTable()).edit([NAME, column('speed', 'number', { max: 30 }), HEAT], FIRST);
    assert.deepEqual(rows, [...AS_SAVED.slice(0, 2), 'pie 0 190 false']);
  });

  it('take an edit to the first rows where no page has changed the row, and name the others until a save', async () => {
    const options = { retain: true, dataDir: tempDir() };
    const edited = ['bread; 15; 200', 'cake; 25; 180', 'bun; 5; 220', 'roll; 6; 230'];
    const merged = ['bread 11 210 true', 'cake 25 180 true', 'pie 33 190 true', 'roll 6 230 true'];
    assert.deepEqual(await (await savedTable(FIRST, options)).edit([NAME, SPEED, HEAT], edited), merged);

    const restarted = tableIn(await deploy(flowOf([NAME, SPEED, HEAT], edited), options));
    assert.deepEqual(await restarted.edit([NAME, SPEED, HEAT], edited), merged);
    assert.match(restarted.note(), /^Your change to row 1, 3 of "First rows" is not in use/);
    assert.equal(restarted.cell.status('table').text, 'check the saved rows');
    restarted.save(SAVED);
    assert.equal(restarted.note(), '');
  });

  it('keep their numbers when a first row before them is deleted', async () => {
    const table = await savedTable();
    assert.deepEqual(await table.edit([NAME, SPEED, HEAT], FIRST.slice(0, 1)), AS_SAVED);
    assert.match(table.note(), /row 2 of "First rows" is not in use/);
  });

  it('of release 0.1.0 follow a column that was renamed back then', async () => {
    const dataDir = tempDir();
    const blocks = { table: { type: 'takt-data-table', state: { isSaved: true, rows: SAVED } } };
    await new RetainedStore(path.join(dataDir, 'retained/default.json')).save({ blocks, models: {}, signals: {} });
    const columns = [NAME, column('pace'), HEAT];
    const table = tableIn(await deploy(flowOf(columns, FIRST), { retain: true, dataDir }));
    assert.deepEqual(await table.edit(columns, FIRST), AS_SAVED);
  });
});
