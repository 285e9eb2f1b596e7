// Works each cell in virtual time, until all that it retains differs from a fresh start.
const { stepOf } = require('../../support/manipulator');
const until = require('../../support/until');

const PROGRAM = '(Two holes, Ø 6)\nG21 G90\nG0 X100 Y100\nM60\nG0 X130 Y110\nM60\nM30\n';

const rowsOf = ({ engine }, table) => engine.ask('tables', { action: 'view', table }).content.rows;
const save = ({ engine }, table, rows, name) => engine.command('tables', { action: 'save', table, rows, name });
const acknowledge = ({ engine }) => engine.command('alarms', { action: 'acknowledge', user: 'operator' });

const tellDrill = ({ engine }, request) => engine.command('fault drill', { user: 'operator', ...request });

/** Gives every answer, the right one first. */
function startDrill(cell) {
  const { choices } = tellDrill(cell, { action: 'start', chance: 0 });
  return Object.entries(choices).flatMap(([part, faults]) =>
    faults.map((fault) => ({ action: 'answer', part, fault })),
  );
}

/** A fault is all that a sensor retains. */
function breakEveryPart(cell) {
  for (const { name, faults } of cell.engine.ask('twin', { action: 'layout' }).parts)
    if (faults.length > 0) cell.fault(name, faults[0]);
}

const USES = {
  line(line) {
    const [right, wrong] = startDrill(line);
    line.run(12);
    for (const answer of [wrong, right]) tellDrill(line, answer);
    line.pulse('line.reset').pulse('line.start').run(90).fault('feed.ejector', 'slow');
    line.runUntil(() => line.get('line.alarm'), 60);
    acknowledge(line);
    breakEveryPart(line.run(2));
  },

  async manipulator(arm) {
    arm.set({ 'arm.teach': true, 'teach.sequence': 3 }).scan(3);
    save(
      arm,
      'teach',
      ['F1 300', 'A F2 on 250', 'A C E 200', 'A B C E', 'B C D E 200', 'B C D 300', ''].map(stepOf),
      'Früh',
    );
    // It shows once it is on the disk.
    await until(() => arm.scan().get('teach.length') > 0);
    arm.set({ 'arm.teach': false, 'play.sequence': 3, 'play.target': 5 }).scan(3).pulse('arm.start');
    arm.runUntil(() => arm.get('play.cycles') === 2 && arm.get('play.step') === 2, 60);
    arm.fault('arm.B', 'stalled').runUntil(() => arm.get('arm.B.error'), 20);
    arm.set({ 'arm.service': true, 'arm.A.newWatchdogMs': 2500 }).scan(3).pulse('arm.setWatchdogs');
    arm.set({ 'arm.estop': true }).run(1);
  },

  robot(robot) {
    const isReady = () => robot.get('apps.ready');
    robot.set({ 'robot.enable': true, 'robot.speed': 80 }).runUntil(isReady, 5);
    robot.pulse('dataset.store').pulse('place.start').run(1);
    robot.runUntil(() => robot.get('place.step') === 'Idle', 60);
    save(robot, 'objects', rowsOf(robot, 'objects').toReversed());
    breakEveryPart(robot);
    robot.run(1);
  },

  energy(energy) {
    energy.set({ 'energy.record': true }).pulse('demo.start');
    energy.runUntil(() => energy.get('robot.endOfWork'), 60);
    energy.set({ 'energy.record': false }).runUntil(() => !energy.get('demo.running'), 120);
    const [{ timing }] = energy.engine.ask('energy', { action: 'timings' });
    energy.engine.command('energy', { action: 'assign', devices: ['robot'], timing: { ...timing, timeToSleep: 33.5 } });
    energy.run(1);
  },

  juggler(juggler) {
    const points = rowsOf(juggler, 'cam cascade').map((point) => ({ ...point, position: point.position * 0.999 }));
    juggler.set({ 'juggler.balls': 4 }).run(0.1).pulse('juggler.crashTest');
    juggler.runUntil(() => juggler.get('guard.rule') === 'arms', 15);
    save(juggler, 'cam cascade', points);
    juggler.run(1);
  },

  cnc(table) {
    table.set({ 'head.depth': 12.5, 'head.rpm': 2400 });
    table.engine.command('cnc', { action: 'load', name: 'two holes.nc', text: PROGRAM });
    table.run(1).pulse('cnc.start');
    table.runUntil(() => table.get('cnc.jobs') === 1 && table.get('cnc.idle'), 120);
    table.pulse('cnc.start').runUntil(() => table.get('head.drilling'), 30);
    table.fault('table.spindle', 'stalled').run(10);
  },

  workshop(workshop) {
    for (const weight of [120, 250, 75]) workshop.set({ weight }).pulse('go');
    tellDrill(workshop, startDrill(workshop)[1]);
    save(workshop, 'recipes', [{ value: 42 }, { value: 7.5 }]);
    workshop.set({ back: true }).scan(2).set({ go: true, order: 'Nr. 4711' }).run(1);
  },
};

module.exports = { USES };
