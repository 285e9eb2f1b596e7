const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { deploy } = require('../support/deploy');
const { lineFlow, root, withoutPages } = require('../support/flow');
const inFull = require('../support/full');

const FAULTS = [
  ['feed.ejector sort.ejector work.drillLift work.stampLift', 'dead slow noReturn'],
  ['sort.gate1 sort.gate2', 'dead endSensorDead noReturn'],
  ['feed.belt sort.belt sort.sideBelt work.carousel work.stamp', 'dead slow'],
  [
    'feed.part sort.part work.pickup work.pocket sort.metal feed.belt.pulse sort.belt.pulse sort.sideBelt.pulse',
    'dead stuckOn',
  ],
  ['sort.colour', 'dead swapped'],
  ['work.carousel.index', 'dead inverted'],
  ['work.crane', 'dead shortTurn'],
  ['sort.height work.drill work.blower', 'dead'],
].flatMap(([parts, faults]) => parts.split(' ').map((part) => [part, faults.split(' ')]));
const UNREVEALED = ['work.stamp', 'work.drill', 'work.blower'];

/** When the fault strikes, and on what line. Each fault meets one of them in turn, or two at full length. */
const OCCASIONS = [
  [0, { seed: 1 }],
  [31.3, { seed: 2, periodMs: 25 }],
  [47.9, { seed: 3, beltSpeed: 0.74 }],
  [62.2, { seed: 4, periodMs: 5 }],
];

const lineWith = (settings) => deploy(withoutPages(lineFlow(settings)));
const names = (text, part) => text.split(/[ ,]+/).includes(part);

describe('faults of the line', () => {
  it('are those of the table, under their numbers', async () => {
    const line = await lineWith();
    const offered = line.engine.ask('twin', { action: 'layout' }).parts.filter(({ faults }) => faults.length > 0);
    assert.deepEqual(offered.map(({ name, faults }) => [name, faults]).sort(), FAULTS.toSorted());
    assert.equal(line.engine.ask('twin', { action: 'fault', part: 'sort.gate1', fault: 2 }), 'endSensorDead');
    assert.throws(
      () => line.fault('sort.gate1', 'slow'),
      /Choose from: none \(0\), dead \(1\), endSensorDead \(2\), noReturn \(3\)/,
    );
  });

  for (const [partIndex, [part, faults]] of FAULTS.filter(([name]) => !UNREVEALED.includes(name)).entries()) {
    for (const [faultIndex, fault] of faults.entries()) {
      const occasions = OCCASIONS.filter((_, index) => (index + partIndex + faultIndex) % inFull(2, 4) === 0);
      it(`${part} ${fault}: the first alarm names the part, and the line works again once it is mended`, async () => {
        for (const [atS, settings] of occasions) {
          const line = (await lineWith(settings)).pulse('line.start').run(atS).fault(part, fault);
          line.runUntil(() => line.get('line.alarm'), 60);
          assert.ok(names(line.get('line.alarm.text'), part), `at ${atS} s: ${line.get('line.alarm.text')}`);
          assert.notEqual(line.alarms().active[0].remedy, '');
          line.run(3).expect({ 'line.running': false, 'plant.crashes': 0 }).fault(part, 'none').run(2);

          // The puck that met the fault may raise one more alarm.
          for (let attempt = 0; attempt < 2; attempt++) line.pulse('line.reset').pulse('line.start').run(15);
          const finished = line.get('plant.finished');
          line.run(75).expect({ 'line.alarm.text': '', 'plant.crashes': 0, 'plant.spoiled': 0 });
          assert.ok(line.get('plant.finished') > finished);
        }
      });
    }
  }

  for (const [part, faults] of FAULTS.filter(([name]) => UNREVEALED.includes(name))) {
    for (const fault of faults) {
      it(`${part} ${fault}: no signal differs, pucks are spoiled, and the docs say so`, async () => {
        async function signalsWith(chosen) {
          const line = (await lineWith()).fault(part, chosen).pulse('line.start');
          const seen = Array.from({ length: 900 }, () =>
            line
              .scan(7)
              .service.signals()
              .flatMap(({ address, value }) => (address ? [value] : [])),
          );
          return [seen.join(), line.get('plant.spoiled')];
        }
        const [[healthy, none], [faulty, spoiled]] = [await signalsWith('none'), await signalsWith(fault)];
        assert.ok(healthy === faulty && none === 0 && spoiled > 0);
        const [, section] = fs
          .readFileSync(path.join(root, 'docs/line.md'), 'utf8')
          .split('## Faults that no signal reveals');
        assert.match(section, new RegExp(`\`${part}\`.*${fault}`));
      });
    }
  }

  it('are set by a message too', async () => {
    const flow = withoutPages(lineFlow());
    const { id } = flow.find(({ settings }) => settings?.part === 'feed.belt');
    const line = await deploy(flow);
    await line.send(id, { topic: 'fault', payload: 2 });
    assert.deepEqual(line.host.blockNodes.get(id).error, undefined);
    line.pulse('line.start').runUntil(() => line.get('line.alarm'), 5);
    assert.match(line.get('line.alarm.text'), /^feed.belt has stopped or is slow/);
  });

  it('include a puck taken away anywhere, which costs that puck and at most some resets', async () => {
    for (let atS = 20; atS < 29; atS += inFull(1.3, 3.9)) {
      for (const which of [0, -1, -2]) {
        const line = (await lineWith()).pulse('line.start').run(atS);
        line.engine.ask('twin', { action: 'takeAway', item: line.pucks().at(which).id });
        for (let attempt = 0; attempt < 4; attempt++) line.run(8).pulse('line.reset').pulse('line.start');
        const finished = line.get('plant.finished');
        line.run(60).expect({ 'plant.spoiled': 1, 'plant.crashes': 0, 'line.alarm.text': '' });
        assert.ok(line.get('plant.finished') > finished);
      }
    }
  });
});
