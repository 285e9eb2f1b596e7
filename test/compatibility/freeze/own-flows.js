// What users have built for themselves.
const { block, cell, constant, node, signal } = require('../../support/flow');
const { declared } = require('../../support/live');

/** The nodes on a tab and in a cell of this name. */
function onTab(name, signals, nodes) {
  const placed = nodes.map((each, row) => ({ ...each, z: `${name}Tab`, y: 60 * (row + 1), cell: name, version: 1 }));
  return [{ id: `${name}Tab`, type: 'tab', label: name }, cell({ name, signals }, name), ...placed];
}

const retain = true;
const [go, back, weight] = ['go', 'back', 'weight'].map((name) => signal(name));

/** Each block of the logic family that can retain, and a fault drill to leave running. */
const workshop = onTab(
  'workshop',
  declared({ go: false, back: false, weight: 0, order: '' }).map((row) => ({ ...row, retain })),
  [
    block('counter', 'parts', { retain, mode: 'CTUD' }, { up: go, down: back }, { writes: { count: 'parts' } }),
    block('timer', 'hours', { retain, mode: 'TONR' }, { in: go, preset: constant(0.5) }),
    block('edge', 'began', { retain }, { in: go }),
    block('latch', 'wasUsed', { retain }, { set: go, reset: constant(false) }),
    block('queue', 'weights', { retain, valueType: 'number', capacity: 2 }, { push: go, pop: back, value: weight }),
    block('shift-register', 'places', { retain, valueType: 'number' }, { shift: go, value: weight }),
    block('data-table', 'recipes', { table: 'recipes' }),
    block('cylinder', 'clamp'),
    block('fault-drill', 'drill'),
  ],
);

const LINKED = { valve: true, level: 12.5, batch: 'Müsli 7' };

/** One end of an MQTT link, with a helper node in place of the broker's. */
function linkEnd(direction) {
  const signals = declared(LINKED).map(({ name, type }) => ({ signal: name, direction, type }));
  return onTab(direction, direction === 'send' ? declared(LINKED) : [], [
    block('message-link', 'link', { signals }, {}, { wires: [['broker']] }),
    node('helper', 'broker'),
  ]);
}

/** A teacher's, as docs/classroom.md has one written. */
function heaterExercise() {
  const [tab, heaterCell, ...plant] = onTab('heater', declared({ on: false, lid: false, 'heater.on': false }), [
    block('timer', 'warmsUp', {}, { in: signal('heater.on') }, { writes: { out: 'plant.warm' } }),
  ]);
  const studentTab = { id: 'studentTab', type: 'tab', label: 'My solution' };
  const place = { z: studentTab.id, cell: heaterCell.id, version: 1 };
  const starter = [studentTab, tab, heaterCell, ...plant, block('exercise', 'mark', { exercise: 'heater' }, {}, place)];
  const pins = { in1: signal('on'), in2: signal('lid', true) };
  const answer = block('gate', 'answer', { operation: 'AND' }, pins, { ...place, writes: { out: 'heater.on' } });
  return { starter, solution: [...starter, answer] };
}

module.exports = { heaterExercise, LINKED, linkEnd, workshop };
