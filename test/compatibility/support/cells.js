const assert = require('node:assert/strict');
const { deploy } = require('../../support/deploy');
const { withoutPages } = require('../../support/flow');
const { declarations, readSettings } = require('./product');

/** In virtual time, with no node in error. That runtime has no pages, so widgets only have their settings read. */
async function deployWhole(flow, options) {
  for (const node of flow.filter(({ type }) => type.startsWith('takt-'))) {
    assert.ok(declarations.has(node.type), `${node.type} is gone`);
    if (!declarations.get(node.type).inputs) readSettings(declarations.get(node.type), node);
  }
  const deployed = await deploy(
    withoutPages(flow).filter(({ type }) => !type.startsWith('mqtt')),
    options,
  );
  assert.deepEqual(deployed.errors(), {}, deployed.logged().join('\n'));
  return deployed;
}

/** What outside programs depend on: a cell's signals, and where its servers offer them. */
function describeCell(flow, { engine }) {
  const bySignal = (rows) => Object.fromEntries(rows.map(({ signal, ...row }) => [`${signal} ${row.area ?? ''}`, row]));
  const servers = flow
    .filter(({ type }) => /^takt-(modbus|opcua)-server$/.test(type))
    .map((node) => {
      const { port, points, signals } = readSettings(declarations.get(node.type), node);
      return [`${node.type} ${port}`, bySignal(points ?? signals)];
    });
  const signals = engine.signals
    .all()
    .map(({ name, type, declaration }) => [
      name,
      { type, ...(declaration?.address && { address: declaration.address }) },
    ]);
  return { signals: Object.fromEntries(signals), servers: Object.fromEntries(servers) };
}

/** The nodes of one cell, out of a flow that has several. */
function flowOfCell(flow, name) {
  const cell = flow.find(({ type, settings }) => type === 'takt-cell' && settings.name === name);
  const tabs = new Set(flow.flatMap((node) => (node.cell === cell.id ? node.z : [])));
  const own = flow.filter(({ id, z }) => tabs.has(id) || tabs.has(z));
  return [...own, cell, ...flow.filter(({ id }) => own.some(({ device }) => device === id))];
}

/** What the pages need to read or write a taught sequence as a file. */
function taughtSequence({ engine }) {
  const { columns, facts, rows } = engine.ask('tables', { action: 'view', table: 'teach' }).content;
  return { name: facts.name, steps: rows, layout: { ...facts, columns } };
}

module.exports = { deployWhole, describeCell, flowOfCell, taughtSequence };
