// What the long run adds to the shipped flows: an operator and witnesses in each cell, and two cells of its own.
const { block, cell, constant, node, signal, tab } = require('../support/flow');

/** By cell: the signals that keep it at work, pulsed in this order, one that stays on, and a sign of its progress. */
const MACHINES = {
  line: { pulses: ['line.reset', 'line.start'], progress: 'plant.finished' },
  manipulator: { pulses: ['play.reset', 'arm.start'], progress: 'plant.ballsDelivered' },
  robot: { pulses: ['robot.errorReset', 'dataset.start'], holds: 'robot.enable', progress: 'camera.count' },
  energy: { pulses: ['demo.start'], progress: 'energy.power' },
  juggler: { pulses: ['guard.reset', 'juggler.start'], progress: 'plant.catches' },
  cnc: { pulses: ['table.newSheet', 'cnc.start'], progress: 'cnc.jobs' },
};

const inject = (id, payload, to) =>
  node('inject', id, { props: [{ p: 'payload' }], payload, payloadType: 'bool', wires: [[to]] });

function forMachine(name, cellId) {
  const { pulses, holds } = MACHINES[name];
  const inCell = (type, id, settings, pins, more) =>
    block(type, `${name}.${id}`, settings, pins, { cell: cellId, ...more });
  const operator = (operated, action) => [
    inject(`press.${name}.${operated}`, 'true', `${name}.${operated}`),
    inCell('operate', operated, { signal: operated, action }),
  ];
  const retainedCount = (id, up) => inCell('counter', id, { retain: true }, { up }, { writes: { count: id } });
  return [
    ...[...pulses, 'witness'].flatMap((operated) => operator(operated, 'pulse')),
    ...(holds ? operator(holds, 'set') : []),
    // One counts what the test presses, and the other every second scan.
    retainedCount('witness.presses', signal('witness')),
    inCell('gate', 'flip', { operation: 'NOT' }, { in1: signal('witness.beat') }, { writes: { out: 'witness.beat' } }),
    retainedCount('witness.beats', signal('witness.beat')),
  ];
}

/** The signals that tell whether each link of the cell `links` works. */
const LINK_SIGNALS = ['modbus.ok', 'opcua.ok', 'unipi.ok', 'ur.connected'];

function linksCell({ modbusPort, opcuaPort, unipiPort, robotOffset }) {
  const link = (type, id, settings, more) => block(type, id, settings, {}, { cell: 'links', ...more });
  const read = { direction: 'read', signal: 'modbus.pulse', area: 'discrete', address: '0', type: 'bit' };
  const subscribed = { direction: 'read', signal: 'opcua.angle', nodeId: 'ns=1;s=juggler/leftArm.position' };
  return [
    cell({ name: 'links', periodMs: 20 }, 'links'),
    link('modbus-client', 'modbus', { port: modbusPort, points: [read] }, { writes: { ok: 'modbus.ok' } }),
    link(
      'opcua-client',
      'opcua',
      { endpoint: `opc.tcp://127.0.0.1:${opcuaPort}`, security: 'none', points: [{ ...subscribed, type: 'number' }] },
      { writes: { ok: 'opcua.ok' } },
    ),
    { id: 'unipi', type: 'takt-unipi', settings: { model: 'S103', port: unipiPort, pollMs: 50 } },
    link(
      'unipi-in',
      'inputs',
      { points: [{ point: 'DI 1.1', signal: 'unipi.input' }] },
      { device: 'unipi', writes: { ok: 'unipi.ok' } },
    ),
    { id: 'ur', type: 'takt-ur', settings: { portOffset: robotOffset, frequencyHz: 25 } },
    link('ur-state', 'state', { prefix: 'ur' }, { device: 'ur' }),
  ];
}

/** The flow of one deploy. Each changes a constant in every cell, and every other has a cell that the next one ends. */
function flowFor(deploy, shipped, ports) {
  const cellIds = Object.keys(MACHINES).map((name) => [
    name,
    shipped.find(({ type, settings }) => type === 'takt-cell' && settings.name === name).id,
  ]);
  const edited = (name, cellId) =>
    block('counter', `${name}.edited`, {}, { up: constant(false), preset: constant(deploy) }, { cell: cellId });
  const passing = [
    cell({ name: 'passing', signals: [{ name: 'level', type: 'number' }] }, 'passing'),
    block('opcua-server', 'passing.server', {}, {}, { cell: 'passing' }),
    block('modbus-server', 'passing.modbus', { port: 5030, points: [{ signal: 'level' }] }, {}, { cell: 'passing' }),
  ];
  return [
    ...shipped,
    tab,
    ...cellIds.flatMap(([name, cellId]) => [...forMachine(name, cellId), edited(name, cellId)]),
    ...linksCell(ports),
    ...(deploy % 2 === 1 ? passing : []),
  ];
}

module.exports = { flowFor, LINK_SIGNALS, MACHINES };
