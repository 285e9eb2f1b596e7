const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const { deploy } = require('./deploy');
const until = require('./until');

/** A cell on its worker, as links need it. Everything here waits for what it expects. */
class LiveCell {
  constructor(deployed, name) {
    Object.assign(this, { deployed, name });
  }

  call(...call) {
    return this.deployed.host.cells.get(this.name).runner.call(...call);
  }

  async set(values) {
    for (const [name, value] of Object.entries(values)) await this.call('write', name, value, { via: 'test' });
  }

  /** A bad signal reads as `bad VALUE`. */
  async read(names) {
    const readings = await this.call('signals', names);
    return Object.fromEntries(
      readings.map(({ name, value, quality }) => [name, quality === 'good' ? value : `bad ${value}`]),
    );
  }

  async reach(values) {
    const read = () => this.read(Object.keys(values));
    await until(async () => isDeepStrictEqual(await read(), values)).catch(async () =>
      assert.deepEqual(await read(), values, `${JSON.stringify(await read())} ${this.deployed.logged().join('\n')}`),
    );
  }

  async scans(count) {
    const { scans } = await this.call('time');
    await until(async () => (await this.call('time')).scans > scans + count);
  }

  async showsStatus(id, pattern) {
    const text = () => this.deployed.status(id)?.text ?? '';
    await until(() => pattern.test(text())).catch(() => assert.match(text(), pattern));
    return this.deployed.status(id);
  }
}

/** Deploys a flow in real time, and waits until its servers listen. */
async function live(flow, options = {}) {
  const deployed = await deploy(flow, { virtualTime: false, ...options });
  assert.deepEqual(deployed.errors(), {}, deployed.logged().join('\n'));
  if (!options.isImpatient) await deployed.host.opened();
  return Object.assign(new LiveCell(deployed, deployed.cell.name), { other: (name) => new LiveCell(deployed, name) });
}

/** Rows for a cell's dialog, from initial values. */
const declared = (values) =>
  Object.entries(values).map(([name, initial]) => ({
    name,
    type: { boolean: 'bool', number: 'number', string: 'text' }[typeof initial],
    initial: String(initial),
  }));

module.exports = { declared, live };
