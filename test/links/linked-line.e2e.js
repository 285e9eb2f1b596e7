const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { block, node, onPort, readFlow, withoutPages } = require('../support/flow');
const inFull = require('../support/full');
const { tempFile } = require('../support/hooks');
const { startLab, startServer, taktline } = require('../support/lab');
const { live } = require('../support/live');
const { needs } = require('../support/peers');
const { freePort } = require('../support/ports');
const until = require('../support/until');

const LINKS = ['modbus', 'opcua', 'mqtt'];
const example = (name) => withoutPages(readFlow(`examples/linked-line/${name}.json`));

/** A tab's nodes with all that depends on ids left out. Wires remain, as the bindings of pins. */
function logicOf(flow, isTab) {
  const tab = flow.find(({ label }) => isTab(label ?? '')).id;
  return flow
    .filter(({ z }) => z === tab)
    .map(({ id, z, g, cell, wires, nodes, ...rest }) => ({ ...rest, wires: wires?.flat().length }));
}

describe('the line, with a link between its control and its plant', () => {
  it('has the shipped control tab in every example', () => {
    const shipped = logicOf(readFlow('flows/line.json'), (label) => label === 'Line control');
    assert.ok(shipped.length > 100);
    for (const name of [...LINKS.map((link) => `${link}-control`), 'line-on-unipi'])
      assert.deepEqual(
        logicOf(example(name), (label) => label.endsWith(' control')),
        shipped,
      );
  });

  it('runs on Unipi I/O under `taktline check`, the same way each time', () => {
    const steps = [
      { wait: '1s' },
      { pulse: 'line.start' },
      { wait: inFull('4min', '1min') },
      { expect: { 'line.running': true } },
    ];
    const control = tempFile(
      'control.json',
      JSON.stringify({ cell: 'unipi.control', always: { 'line.alarm': false }, steps }),
    );
    // A scenario sees one cell. For the plant's to see pucks, the control starts by itself.
    const flow = example('line-on-unipi');
    const { id } = flow.find((each) => each.settings?.name === 'unipi.control');
    const starter = block(
      'timer',
      'starter',
      {},
      { in: { from: 'constant', value: true }, preset: { from: 'constant', value: 1 } },
      { z: flow[0].id, cell: id, writes: { out: 'line.start' } },
    );
    const always = { 'plant.spoiled': 0, 'plant.crashes': 0 };
    const plant = tempFile(
      'plant.json',
      JSON.stringify({
        cell: 'unipi.plant',
        always,
        steps: [{ wait: '4min' }, { expect: { 'plant.finished': '>= 6', 'plant.perMinute': '>= 4' } }],
      }),
    );
    const shipped = taktline('check', 'examples/linked-line/line-on-unipi.json', control);
    assert.deepEqual([shipped.status, shipped.stderr], [0, ''], shipped.stdout);
    const { stdout } = taktline(
      'check',
      tempFile('flow.json', JSON.stringify([...flow, starter])),
      plant,
      plant,
      '--json',
    );
    const [first, second] = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    assert.deepEqual([first.failures, first.traceHash], [[], second.traceHash]);
  });

  it('is told by `taktline check` that a link to elsewhere reaches nothing', () => {
    const { status, stderr } = taktline(
      'check',
      'examples/linked-line/opcua-control.json',
      tempFile('wait.yaml', 'steps: [{ wait: 1s }]'),
    );
    assert.match(stderr, /"OPC UA 127.0.0.1:4840" reaches nothing, because a check uses no network/);
    assert.equal(status, 0);
  });

  it(`makes good pucks with its plant in another process, over ${LINKS.join(', ')}, and halts when that dies`, async function () {
    this.timeout(300_000);
    needs(this, 'mosquitto');
    const ports = { modbus: await freePort(), opcua: await freePort(), mqtt: await freePort() };
    const config = tempFile(
      'mosquitto.conf',
      `listener ${ports.mqtt} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n`,
    );
    await startServer(['-c', config], /version (\S+) running/, 'mosquitto');
    const side = (name) => LINKS.flatMap((link) => onPort(example(`${link}-${name}`), ports[link]));

    const plants = side('plant');
    const columns = ['finished', 'rejected', 'spoiled', 'crashes'].map((name) => ({ name: `plant.${name}` }));
    for (const { id } of plants.filter(({ type }) => type === 'takt-cell'))
      plants.push(block('recorder', `counts ${id}`, { mode: 'change', columns }, {}, { z: plants[0].id, cell: id }));
    const lab = await startLab({ flow: plants, portOffset: 0 });
    const counts = (link) => {
      const rows = fs
        .readFileSync(path.join(lab.dataDir, `taktline/recordings/${link}.plant/recording.csv`), 'utf8')
        .trim()
        .split('\n');
      const [finished, rejected, spoiled, crashes] = rows.at(-1).split(',').slice(2).map(Number);
      return { finished, rejected, spoiled, crashes };
    };

    const controls = side('control');
    const subscriber = controls.find(({ type }) => type === 'mqtt in');
    subscriber.wires[0].push('heard');
    const first = await live([...controls, node('helper', 'heard', { z: subscriber.z })]);
    const cells = LINKS.map((link) => first.other(`${link}.control`));
    for (const cell of cells) await cell.reach({ 'feed.ejector.home': true });
    for (const cell of cells) await cell.scans(50);
    for (const cell of cells) await cell.set({ 'line.start': 'pulse' });

    const hasProduced = async (cell, link) => {
      assert.deepEqual(await cell.read(['line.alarm.text']), { 'line.alarm.text': '' }, link);
      return counts(link).finished >= 1 && counts(link).rejected >= 1;
    };
    for (const [index, link] of LINKS.entries())
      await until(() => hasProduced(cells[index], link), `good pucks over ${link}`, 150_000);
    for (const link of LINKS) assert.deepEqual([link, counts(link).spoiled, counts(link).crashes], [link, 0, 0]);

    await lab.stop('SIGKILL');
    await until(() => first.deployed.received.at(-1).payload === 'offline', 'the last will');
    for (const cell of cells)
      await cell.reach({ 'sort.gate1.home': 'bad false', 'line.running': false, 'line.alarm': true });
    await startLab({ dataDir: lab.dataDir, portOffset: 0 });
    for (const cell of cells) {
      await until(
        async () => typeof (await cell.read(['sort.gate1.home']))['sort.gate1.home'] === 'boolean',
        `${cell.name} to recover`,
      );
      await cell.reach({ 'line.running': false, 'sort.belt.run': false });
    }
  });
});
