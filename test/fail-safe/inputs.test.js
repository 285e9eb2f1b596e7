const assert = require('node:assert/strict');
const { doorCell, doorFlow, LEVEL, MOTOR } = require('../support/door-cell');
const { block, constant, signal } = require('../support/flow');
const { tempDir } = require('../support/hooks');

const DEAF = () => 'deaf';

/** The level reaches the latch through two signals, as it does in real flows. */
const pump = [
  block('scale', 'metres', { inHigh: 1000, outHigh: 4 }, { in: signal('level') }, { writes: { out: 'tank.level' } }),
  block(
    'compare',
    'low',
    { operation: 'LT' },
    { a: signal('tank.level'), b: constant(0.8) },
    { writes: { out: 'low' } },
  ),
  block(
    'latch',
    'pump',
    { retain: true },
    { set: signal('low'), reset: signal('blocked') },
    { writes: { out: 'pump' } },
  ),
  block('alarm', 'empty', { text: 'The tank is empty' }, { condition: signal('low') }),
];

describe('a cell whose inputs are on one device, and its outputs on another', () => {
  it('switches the motor off when the first goes silent, and raises one alarm for that', async () => {
    const cell = await doorCell([...doorFlow(), ...pump]);
    cell.bench.inputs.words[LEVEL] = 900;
    assert.equal((await cell.pass(6000)).bench.isMotorOn, true);
    cell.bench.inputs.trouble = DEAF;
    await cell.pass(2000);
    assert.deepEqual([cell.bench.isMotorOn, cell.quality('tank.level'), cell.quality('motor')], [false, 'bad', 'bad']);
    assert.deepEqual(cell.alarmTexts(), ['Link "inputs": no answer']);
    cell.bench.inputs.trouble = () => undefined;
    (await cell.pass(1500)).expect({ pump: false, 'tank.level': 3.6 });
    assert.deepEqual([cell.bench.isMotorOn, cell.alarmTexts()], [true, []]);
  });

  it('starts on real inputs: a full tank starts no pump, and an open door no motor', async () => {
    const cell = await doorCell([...doorFlow(), ...pump]);
    Object.assign(cell.bench.inputs, { latencyMs: 80 }).words[LEVEL] = 900;
    cell.bench.isDoorOpen = true;
    await cell.pass(1000, () => assert.equal(cell.engine.find('pump').memory.state.on, false));
    assert.deepEqual([cell.alarms().history, cell.bench.outputs.writes.includes(`${MOTOR}=1`)], [[], false]);
  });

  it('leaves retained state alone until then', async () => {
    const options = { retain: true, dataDir: tempDir() };
    const first = (await (await doorCell([...doorFlow(), ...pump], options)).pass(200)).expect({ pump: true });
    Object.assign(first.bench.inputs, { latencyMs: 80 }).words[LEVEL] = 900;
    const second = await doorCell([...doorFlow(), ...pump], options, first.bench);
    await second.pass(500, () => assert.equal(second.engine.find('pump').memory.state.on, true));
    second.expect({ pump: true, low: false });
  });

  it('marks the first scan, and loses no press that came before it', async () => {
    const count = (id, name) => block('counter', id, {}, { up: signal(name) }, { writes: { count: id } });
    const flow = [...doorFlow({ cellSettings: { signals: [{ name: 'start' }] } }), count('starts', 'cell.firstScan')];
    const cell = await doorCell([...flow, count('presses', 'start')]);
    cell.bench.inputs.latencyMs = 80;
    (await cell.set({ start: 'pulse' }).pass(1000)).expect({ starts: 1, presses: 1, 'cell.firstScan': false });
    assert.throws(() => cell.set({ 'cell.firstScan': true }), /written by "the cell"/);
  });

  it('runs its other logic once a silent link has had its timeout', async () => {
    const lamp = block('gate', 'lamp', { operation: 'NOT' }, { in1: signal('ok') }, { writes: { out: 'lamp' } });
    const flow = doorFlow();
    flow.find(({ id }) => id === 'inputs').writes = { ok: 'ok' };
    const cell = await doorCell([...flow, lamp]);
    cell.bench.inputs.trouble = DEAF;
    assert.equal((await cell.pass(100)).quality('lamp'), 'bad');
    (await cell.pass(200)).expect({ lamp: true, motor: false });
  });
});

describe('a linked cell that stood still', () => {
  function withDelayedMotor() {
    const delay = block(
      'timer',
      'run',
      {},
      { in: signal('blocked', true), preset: constant(2) },
      { writes: { out: 'motor' } },
    );
    return doorCell(doorFlow().map((node) => (node.id === 'run' ? delay : node)));
  }

  it('reads the door again before its logic goes on', async () => {
    const cell = await withDelayedMotor();
    cell.bench.inputs.latencyMs = 20;
    (await cell.pass(1000)).bench.isDoorOpen = true;
    cell.stall(3000);
    await cell.pass(1000);
    assert.equal(cell.bench.outputs.writes.includes(`${MOTOR}=1`), false);
    cell.service.doChores();
    assert.match(cell.scan().logged().join(), /could not scan for 3000 ms/);
  });

  it('counts the time that really passed', async () => {
    const timer = block(
      'timer',
      'timer',
      {},
      { in: constant(true), preset: constant(10) },
      { writes: { elapsed: 's' } },
    );
    const cell = await (await doorCell([...doorFlow(), timer])).pass(1000);
    const before = cell.get('s');
    cell.stall(3000);
    assert.equal(Math.round(1000 * ((await cell.pass(500)).get('s') - before)), 3500);
  });

  it('gives a delay that begins after the stall its full length', async () => {
    const cell = await withDelayedMotor();
    cell.bench.isDoorOpen = true;
    (await cell.pass(1000)).bench.isDoorOpen = false;
    cell.stall(3000);
    await cell.pass(2000, () => assert.equal(cell.bench.isMotorOn, false));
    assert.equal((await cell.pass(100)).bench.isMotorOn, true);
  });

  it('goes to its stop states after its watchdog time, and waits for a reset', async () => {
    const cell = await (await doorCell()).pass(500);
    cell.stall(5010);
    await cell.turns();
    await cell.pass(20_000, () => assert.equal(cell.bench.isMotorOn, false));
    assert.deepEqual(cell.alarmTexts(), ['The cell could not scan for 5010 ms, and has switched its outputs off']);
    assert.equal(cell.status('run').text, 'cell is halted');
    cell.engine.command('alarms', { action: 'acknowledge' });
    assert.deepEqual([(await cell.pass(500)).bench.isMotorOn, cell.alarmTexts()], [true, []]);
  });
});

describe('a cell in which something throws', () => {
  const breakers = {
    'a shared model': ({ engine }) => (engine.compiled.alarms.step = () => assert.fail('a bug')),
    "a block's status": (cell) => {
      cell.engine.find('run').block.status = () => assert.fail('a bug');
      cell.service.doChores();
    },
  };
  for (const [what, breakIt] of Object.entries(breakers)) {
    it(`${what}: stop states, an alarm, and three restarts at most`, async () => {
      const cell = await (await doorCell()).pass(500);
      for (let crash = 1; crash <= 4; crash++) {
        assert.equal(cell.bench.isMotorOn, true);
        breakIt(cell);
        await cell.turns();
        assert.equal((await cell.pass(100)).bench.isMotorOn, false);
        await cell.pass(2000);
        assert.match(cell.alarmTexts().join(), crash < 4 ? /failed.*and restarted/ : /failed 4 times, and stays off/);
      }
      assert.equal((await cell.pass(10_000)).bench.isMotorOn, false);
      cell.service.reset();
      assert.equal((await cell.pass(500)).bench.isMotorOn, true);
    });
  }
});
