// A program: runs a cell's program with its retained file, and teaches step after step until it is killed.
// It prints the waits of the steps that it finds, then the wait of each step that the teach-in node acknowledges.
const fs = require('node:fs');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { CellService } = require('../../dist/nodes/host/cell/service');

async function main(programFile, retainedFile, sequence) {
  const service = await CellService.open({ cellName: 'manipulator', retainedFile, dataDir: '', portOffset: 0 });
  await service.deploy(JSON.parse(fs.readFileSync(programFile, 'utf8')));
  const get = (name) => service.signals([name])[0].value;
  const say = (value) => fs.writeSync(1, `${JSON.stringify(value)}\n`);
  function set(name, value, scans = 2) {
    service.write(name, value, { via: 'test' });
    for (let scan = 0; scan < scans; scan++) service.scan();
  }
  const waitsOf = (number) => {
    set('teach.sequence', number, 1);
    return service.ask('tables', { action: 'view', table: 'teach' }).content.rows.map(({ waitMs }) => waitMs);
  };

  set('arm.teach', true, 6);
  say({
    found: Array.from({ length: 15 }, (_, index) => waitsOf(index + 1)),
    notices: [...service.outbox.report.notices.keys()],
  });
  for (let step = waitsOf(Number(sequence)).length; step < 200; step++) {
    set('teach.step', step, 0);
    set('teach.waitMs', step + 1, 0);
    set('teach.store', 'pulse');
    while (get('teach.step') === step) await nextTurn().then(() => service.scan());
    say(step + 1);
  }
}

void main(...process.argv.slice(2));
