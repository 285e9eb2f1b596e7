const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { proxyRequest } = require('../../dist/cli/remote/proxy');
const { starterFlow } = require('../../dist/cli/remote/starter');
const { WriteGate } = require('../../dist/nodes/links/common/write-gate');
const { deploy } = require('../support/deploy');
const { block, cell: cellNode, constant, settingsOf, signal, sink } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { AXES, jugglerFlow, PARKED } = require('../support/juggler');
const until = require('../support/until');
const { at, from, ROLES, virtualLab } = require('./remote-support');

const SIGNALS = [
  { signal: 'run', access: 'write' },
  { signal: 'speed', access: 'write', type: 'number', rest: '5' },
  { signal: 'level', access: 'read', type: 'number' },
  { signal: 'estop', access: 'write' },
];
const smallFlow = (settings = {}) => [
  cellNode({ signals: [{ name: 'ready' }, { name: 'secret' }, { name: 'level', type: 'number', initial: '7' }] }),
  block(
    'bookable',
    'bookable',
    { signals: SIGNALS, stops: [{ signal: 'estop' }], cleanUpS: 2, ...settings },
    { ready: signal('ready') },
    { writes: { cleanUp: 'cleanUp', inUse: 'inUse' } },
  ),
];

async function inSlot() {
  const lab = await virtualLab(smallFlow());
  lab.cell.set({ ready: true });
  lab.booking = await lab.book('ann', undefined);
  await lab.settle();
  return lab;
}

describe('a bookable cell', () => {
  it('takes nobody until it is ready, and an admin once that has failed', async () => {
    const { cell, book, settle, admitted, desk } = await virtualLab(smallFlow());
    assert.equal(cell.run(1).expect({ cleanUp: false }).status('bookable').text, 'no slot now');
    cell.set({ run: true, estop: true }).scan().engine.force('secret', true);
    const { id } = await book('ann', undefined);
    cell.run(1).expect({ cleanUp: true, inUse: false, run: false, speed: 5, secret: false, estop: true });
    assert.deepEqual([admitted(), admitted('estop')], [[], Object.keys(ROLES).filter((name) => name !== 'vic')]);
    await settle();
    assert.equal(cell.expect({ cleanUp: false }).status('bookable').text, 'clean-up failed');
    assert.deepEqual(admitted(), ['root']);
    cell.set({ ready: true });
    await desk.cleanUpAgain(id, from('ann'));
    await settle();
    assert.equal(cell.expect({ inUse: true }).status('bookable').text, 'a student has it');
    assert.deepEqual(admitted(), ['ann']);
    await assert.rejects(desk.cleanUpAgain(id, from('ann')), /No clean-up has failed/);
  });

  it("refuses others' writes at the gate of OPC UA and Modbus, but not their emergency stop", async () => {
    const { cell } = await inSlot();
    const ignore = () => undefined;
    const gate = new WriteGate('server', {
      cell: cell.engine,
      nowMs: () => 0,
      log: ignore,
      warn: ignore,
      requireRoleWithoutLogin: ignore,
    });
    const write = (name, user) =>
      gate.write('client', [{ signal: cell.engine.signals.get(name), access: 'write', value: true }], user);
    for (const user of [from('bob').user, from('root').user, undefined])
      assert.throws(() => write('run', user), { summary: 'denied', message: /ann has default for 30 more min/ });
    write('estop', undefined);
    cell.scan().expect({ run: false, estop: true });
    write('run', from('ann').user);
    cell.scan().expect({ run: true });
  });

  it('keeps its slot through a deploy, and is free once its node is deleted', async () => {
    const { cell, settle, lab, admitted, workspaces } = await inSlot();
    (await cell.redeploy(smallFlow({ starterTab: 'Gone' }))).scan().expect({ cleanUp: false, inUse: true });
    await settle();
    assert.deepEqual([admitted(), workspaces.length], [['ann'], 1]);
    assert.match(cell.logged('bookable').join(), /no tab "Gone".*Mend Starter tab/);
    await cell.redeploy([sink('other', 'other', { pins: { value: constant(true) } })]);
    await lab.tick();
    assert.deepEqual([admitted(), workspaces[0].address], [Object.keys(ROLES), undefined]);
  });

  it('gives a workspace the exposed signals and no others, and drops what it has queued at the end', async () => {
    const { cell, workspaces, goTo } = await inSlot();
    const [workspace] = workspaces;
    const send = async (...changes) => {
      const { images } = workspace;
      const asked = images.length;
      workspace.answer = () => ({ changes: images.length === asked + 1 ? changes : [], isAll: false });
      await until(() => images.length > asked + 1);
      return images[asked + 1];
    };
    const image = await send(['speed', 0], ['run', true]);
    assert.deepEqual(image, { values: { level: 7 }, isReady: true, wantsAll: false, refusal: '' });
    cell.scan().expect({ run: true, speed: 5 });
    for (const name of ['secret', 'level']) {
      assert.match((await send(['speed', 9], [name, 1])).refusal, /does not let students write/);
      cell.scan().expect({ run: false, speed: 5, secret: false, level: 7 });
    }
    assert.match((await send(['speed', 'fast'])).refusal, /Signal "speed": got "fast"; give a number/);
    await send(...Array.from({ length: 100 }, (_, n) => ['run', n % 2 === 0]));
    await goTo(at('08:30'));
    for (let scan = 0; scan < 3; scan++) cell.scan().expect({ run: false });
  });

  it('says what is wrong with its node', async () => {
    const cell = await deploy([
      block('bookable', 'first'),
      block('bookable', 'second', {}, {}, { y: 200 }),
      block('bookable', 'twice', { signals: [SIGNALS[0], SIGNALS[0]] }),
      block('bookable', 'rest', { signals: [{ ...SIGNALS[1], rest: 'slow' }] }),
    ]);
    assert.deepEqual(cell.errors(), { second: 'one per cell', twice: 'bad setting', rest: 'bad setting' });
    assert.match(cell.logged('rest').join(), /Signals: row 1: At rest: got "slow"; give a number/);
  });
});

describe('press', () => {
  it('pulses a signal once for each edge, and says so if a block writes that', async () => {
    const cell = await deploy([
      cellNode({ signals: [{ name: 'go' }] }),
      block('press', 'press', { signal: 'reset' }, { in: signal('go') }),
      block('press', 'refused', { signal: 'owned' }, { in: signal('go') }),
      sink('writer', 'owned', { pins: { value: constant(false) } }),
    ]);
    cell.set({ go: true });
    assert.deepEqual(
      [1, 2, 3, 4].map(() => cell.scan().get('reset')),
      [false, true, false, false],
    );
    assert.deepEqual([cell.status('press').text, cell.status('refused').text], ['presses: 1', 'refused']);
    assert.match(cell.logged('refused').join(), /Signal "owned" is written by/);
  });
});

describe("lab machine, in the juggler's starter flow", () => {
  it('passes on each change in its order, and shows how the machine is', async () => {
    const starter = starterFlow(jugglerFlow(), settingsOf(jugglerFlow(), 'bookable'));
    const idOf = (wanted) => starter.find(({ name, type }) => name === wanted || type === wanted).id;
    const cell = (await deploy(starter)).scan(2);
    const status = () => cell.status(idOf('takt-lab-machine')).text;
    const exchange = (more) =>
      cell.engine.ask('lab machine', { values: {}, isReady: true, wantsAll: false, refusal: '', ...more });
    assert.deepEqual(
      [starter.flatMap(({ id }) => cell.logged(id)), status()],
      [[], 'no lab: it works in a booked slot'],
    );
    assert.equal(exchange({ isReady: false }).isAll, true);
    assert.equal(status(), 'waits for the machine');
    await cell.send(idOf('Swing in'), {});
    cell.scan(4);
    assert.deepEqual(
      exchange({ values: { 'leftArm.position': 12 } }).changes.filter(([name]) => name.includes('leftArm')),
      [
        ['remote.leftArm.target', 30],
        ['remote.leftArm.move', true],
        ['remote.leftArm.move', false],
      ],
    );
    cell.scan().expect({ 'leftArm.position': 12, 'lab.ready': true });
    assert.equal(status(), '"axes.powered" is bad or not exposed');
    assert.equal(new Map(exchange({ wantsAll: true, refusal: 'No.' }).changes).get('remote.leftArm.target'), 30);
    assert.equal(status(), 'a write was refused');
  });
});

describe("the juggler's clean-up", () => {
  const moveTo = (cell, pose) => {
    for (const [axis, target] of Object.entries(pose))
      cell.set({ [`remote.${axis}.target`]: target, [`remote.${axis}.move`]: 'pulse' });
    return cell.run(0.5);
  };

  it('leaves it homed, parked and guarded, whatever the last student has done', async () => {
    const { cell, book, goTo, settle, phase } = await virtualLab(jugglerFlow());
    moveTo(cell.set({ 'remote.power': true }).run(0.1), { leftArm: 20 }).expect({ 'axes.powered': false });
    const deeds = [
      () => cell.pulse('juggler.start').run(5).expect({ 'juggler.step': 'Juggle' }),
      () => {
        moveTo(cell, { leftArm: 200 });
        assert.match(cell.get('remote.leftArm.message'), /cannot go to 200/);
        moveTo(moveTo(cell, { leftLift: 750, feeder: -500 }), { leftArm: 85, rightArm: -60 });
        cell.expect({ 'guard.rule': '' });
        moveTo(cell, { leftLift: 950, rightArm: 85 }).expect({ 'guard.rule': 'arms' });
      },
      () => {
        moveTo(cell.pulse('juggler.stop').run(0.1), { leftArm: 20 }).expect({ 'axes.powered': false });
        cell.fault('feeder', 'notOperational').run(0.1).expect({ 'guard.rule': 'data' });
        cell.engine.compiled.models.get('drive rack').ignoresGuards = true;
      },
      () => undefined,
    ];
    for (const [index, deed] of deeds.entries()) {
      await goTo(at('09:00') + index * 60_000);
      await book('ann', undefined, 1);
      await settle();
      assert.equal(phase(), 'inUse', `slot ${index}`);
      cell.expect({ 'axes.homed': true, 'guard.safeToRun': true, 'juggler.step': 'Idle', 'plant.collisions': 0 });
      for (const axis of AXES) assert.ok(Math.abs(cell.get(`${axis}.position`) - PARKED[axis]) < 0.1, axis);
      assert.equal(cell.engine.compiled.models.get('drive rack').ignoresGuards, false);
      cell.set({ 'remote.power': true }).run(0.1).expect({ 'axes.powered': true });
      deed();
    }
  });

  it('ends at a Stop', async () => {
    const { cell, book, settle, phase } = await virtualLab(jugglerFlow());
    await book('ann', undefined);
    cell.run(0.6).expect({ 'leftArm.state': 'homing' }).pulse('juggler.stop');
    await settle();
    assert.equal(phase(), 'stuck');
    cell.run(0.1).expect({ 'axes.powered': false, 'leftArm.drive.velocity': 0 });
  });
});

describe('the way to a workspace', () => {
  it('lets no login in, and no cookie or redirect out', async () => {
    const serve = async (listener) => {
      const server = http.createServer(listener).listen(0, '127.0.0.1');
      afterTest(() => server.close().closeAllConnections());
      await once(server, 'listening');
      return server.address().port;
    };
    const unwanted = { 'set-cookie': 'a=b', location: '/', 'service-worker-allowed': '/', 'clear-site-data': '"*"' };
    const port = await serve(({ url, headers }, response) =>
      response.writeHead(200, unwanted).end(JSON.stringify({ url, headers })),
    );
    const door = await serve((...call) => proxyRequest(...call, { port, secret: 'secret', prefix: '/mine' }));
    const reply = await fetch(`http://127.0.0.1:${door}/mine/flows?a=1`, {
      headers: { cookie: 'login=token', authorization: 'Bearer token', 'node-red-api-version': 'v2' },
    });
    const { url, headers } = await reply.json();
    assert.deepEqual([url, headers['node-red-api-version']], ['/flows?a=1', 'v2']);
    assert.doesNotMatch(JSON.stringify(headers), /token/);
    assert.deepEqual(
      Object.keys(unwanted).filter((name) => reply.headers.has(name)),
      [],
    );
    assert.match(reply.headers.get('content-security-policy'), /^connect-src http:\/\/127.0.0.1:\d+\/mine\/ ws:/);
  });
});
