const assert = require('node:assert/strict');
const { deploy } = require('../support/deploy');
const { DOOR, doorCell, doorFlow, MOTOR } = require('../support/door-cell');
const { block, readFlow, settingsOf, shippedFlow, signal, withoutPages } = require('../support/flow');
const { tempDir } = require('../support/hooks');

/** The door is a cylinder of the twin, and the motor drives its belt. */
function twinAndMachine(runs) {
  const signals = [{ name: 'speed', type: 'number', retain: true }, { name: 'open' }, { name: 'start' }];
  return [
    ...doorFlow({ cellSettings: { ...(runs && { runs }), signals } }),
    block(
      'cylinder',
      'door',
      { part: 'door' },
      { extend: signal('open'), retract: signal('open', true) },
      { writes: { out: 'door.open' } },
    ),
    block('belt', 'belt', { part: 'belt', acrossMm: 300 }, { run: signal('motor') }),
    block('counter', 'starts', { retain: true }, { up: signal('motor') }, { writes: { count: 'starts' } }),
    block('latch', 'auto', {}, { set: signal('start'), reset: signal('blocked') }, { writes: { out: 'auto' } }),
  ];
}

const idleIds = ({ engine }) => engine.program.blocks.flatMap(({ id, isOffSide }) => (isOffSide ? id : [])).sort();

describe('a cell with a twin and links to the machine', () => {
  it('runs the twin unless it is told otherwise, and sends no simulated value to a device', async () => {
    const cell = await doorCell(twinAndMachine());
    cell.bench.outputs.trouble = cell.bench.inputs.trouble = () => assert.fail('a link was at work');
    (await cell.pass(500)).expect({ motor: true });
    (await cell.set({ open: true }).pass(2000)).expect({ motor: false });
    assert.deepEqual([idleIds(cell), cell.errors(), cell.alarmTexts()], [['inputs', 'outputs'], {}, []]);
    assert.deepEqual([cell.status('outputs').text, cell.service.health().side], ['idle on the twin', 'twin']);
  });

  it('follows the real door on the machine, where the plant is idle', async () => {
    const cell = await (await doorCell(twinAndMachine('machine'))).set({ open: true }).pass(2000);
    assert.deepEqual([cell.bench.outputs.bits[MOTOR], idleIds(cell)], [1, ['belt', 'door']]);
    cell.bench.inputs.bits[DOOR] = 1;
    assert.equal((await cell.pass(200)).bench.isMotorOn, false);
  });

  it('keeps counts and forces for each side, shares set-points, and carries no latch over', async () => {
    const options = { retain: true, dataDir: tempDir() };
    const cell = await (await doorCell(twinAndMachine('twin'), options)).set({ speed: 7 }).pass(100);
    for (const open of [true, false, true, false]) await cell.set({ open }).pass(2000);
    cell.pulse('start').expect({ starts: 3, auto: true }).engine.force('motor', false);
    await (await cell.scan().redeploy(twinAndMachine('machine'))).pass(500);
    cell.expect({ starts: 1, speed: 7, auto: false, motor: true }).set({ speed: 9 }).scan();

    const again = await (await doorCell(twinAndMachine('twin'), options, cell.bench)).pass(100);
    again.expect({ starts: 3, speed: 9, motor: false });
    assert.deepEqual([again.service.health().forced, cell.bench.isMotorOn], [['motor'], false]);
  });

  it('runs the twin in a check, whatever its switch says', async () => {
    assert.deepEqual(idleIds(await doorCell(twinAndMachine('machine'), { prefersTwin: true })), ['inputs', 'outputs']);
  });

  it('tells the control on the twin that its link is ok', async () => {
    const flow = twinAndMachine();
    flow.find(({ id }) => id === 'inputs').wires = [['lamp']];
    const lamp = block('gate', 'lamp', {}, {}, { writes: { out: 'lamp' } });
    (await doorCell([...flow, lamp])).scan().expect({ lamp: true });
  });
});

describe('the side of a flow from before the switch', () => {
  const sidesOf = async (flow) => {
    const { services } = await deploy(withoutPages(flow));
    return services.map(({ engine: { program } }) => [
      program.side,
      program.isLinked,
      program.blocks.some(({ isOffSide }) => isOffSide),
    ]);
  };
  const frozen = (file) => readFlow(`test/compatibility/releases/0.1.0/${file}.json`);

  it('is the twin for a plant, also with an outside PLC that runs it', async () => {
    assert.deepEqual(await sidesOf(frozen('flows/manipulator')), [['twin', false, false]]);
    assert.deepEqual(await sidesOf(frozen('examples/linked-line/mqtt-plant')), [['twin', true, false]]);
  });

  it('is the machine for a control with links', async () => {
    assert.deepEqual(await sidesOf(frozen('examples/linked-line/modbus-control')), [['machine', true, false]]);
  });

  it('is the machine once the Unipi has a real address, until the switch leads it to its simulator', async () => {
    const flow = shippedFlow('manipulator');
    settingsOf(flow, 'unipi').port = 502;
    assert.deepEqual(await sidesOf(flow), [['machine', true, true]]);
    settingsOf(flow, 'cell').runs = 'twin';
    const arm = (await deploy(withoutPages(flow))).scan(10).pulse('arm.start');
    arm.runUntil(() => arm.get('plant.ballsDelivered') === 1, 20);
  });
});

describe('the shipped line', () => {
  it('runs on the simulated Unipi by its switch', async () => {
    const flow = shippedFlow('line');
    flow.find(({ label }) => label === 'Line I/O').disabled = false;
    const all = () => withoutPages([...flow, ...readFlow('examples/linked-line/unipi-plant.json')]);
    const cells = await deploy(all());
    settingsOf(flow, 'cell').runs = 'machine';
    (await cells.redeploy(all())).scanAll(100).in('line').set({ 'line.start': 'pulse' }).scanAll(9000);
    cells.expect({ 'line.running': true, 'line.alarm': false });
    assert.ok(cells.in('hardware.plant').expect({ 'plant.spoiled': 0 }).get('plant.finished') >= 1);
  });
});
