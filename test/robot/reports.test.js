// Faults that users have reported of other clients for Universal Robots.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { RtdeConnection } = require('../../dist/nodes/robot/client/rtde-connection');
const { Outputs } = require('../../dist/nodes/robot/client/sample');
const { ASIDE, assertNear, command, functionBlock, move, robotBlock, robotCell } = require('../support/robot');

const state = robotBlock('ur-state', 'state');

/** Notes each new connection to the simulator, with the bytes of both directions. */
function tap(cell) {
  const [simulator, connections] = [cell.simulator(), []];
  const accept = simulator.accept.bind(simulator);
  simulator.accept = (service, stream) => {
    const connection = { service, stream, heard: [], said: [] };
    const receiver = accept(service, {
      ...stream,
      write: (bytes) => connection.said.push(bytes) && stream.write(bytes),
    });
    if (receiver) connections.push(connection);
    return (
      receiver && { ...receiver, data: (bytes) => connection.heard.push(Buffer.from(bytes)) && receiver.data(bytes) }
    );
  };
  return (service) => connections.filter((each) => each.service === service);
}

function reconnected(cell) {
  const connections = tap(cell);
  cell.simulator().disconnect();
  cell.reach({ 'robot.connected': false }).reach({ 'robot.connected': true });
  return connections;
}

describe('reported faults of other robot clients', () => {
  it('an enabled fieldbus costs the slider and the outputs, and nothing else', async () => {
    const output = robotBlock('ur-io', 'out', {}, { set: true });
    const cell = (await robotCell([functionBlock(), output], { sim: { hasFieldbus: true } })).enable();
    assertNear(cell.call(3, ASIDE).reach({ 'robot.executeDone': true }).joints(), ASIDE);
    cell.set({ 'fb.speed': 30 }).call(2).reach({ 'robot.errorId': 10, 'robot.connected': true, 'out.ok': false });
    assert.match(cell.get('robot.message'), /speed_slider_mask .*EtherNet\/IP or PROFINET/);
    assertNear(cell.staysStill().joints(), ASIDE);
  });

  it('a reader that looks at one package in fifty has the latest after eleven seconds, on one connection', async () => {
    const cell = await robotCell([state, move({ jointDegPerS: 4 })], { periodMs: 100 });
    const connections = reconnected(cell);
    const { controller } = cell.begin('move').run(11).simulator();
    assertNear(
      [cell.get('robot.timeS'), cell.get('robot.base.position')],
      [controller.timeS, controller.arm.joints[0]],
      0.101,
    );
    assert.ok(cell.get('robot.base.position') > 0.7 && cell.get('robot.packages') > 5400);
    assert.equal(connections('rtde').length, 1);
  });

  it('a stream gives the same samples however it is split', async () => {
    const cell = await robotCell([state]);
    const [{ said }] = reconnected(cell)('rtde');
    cell.simulator().controller.run(`movej([${ASIDE}])`);
    cell.scan(3);
    const recording = Buffer.concat(said);
    const samplesOf = (sizes) => {
      const network = { dial: () => ({ write() {}, close() {} }) };
      const connection = new RtdeConnection(
        network,
        new Outputs({ firstBit: 64, firstInt: 24, firstReal: 24 }, []),
        500,
      );
      const [samples, take] = [[], connection.take.bind(connection)];
      connection.take = (packet) => take(packet) ?? samples.push(connection.sample);
      for (let [at, chunk] = [0, 0]; at < recording.length; chunk++)
        connection.data(recording.subarray(at, (at += sizes[chunk % sizes.length])));
      return samples.filter(Boolean);
    };
    const whole = samplesOf([Infinity]);
    assert.deepEqual(whole.at(-1).joints, cell.joints());
    assert.deepEqual(samplesOf([1]), whole);
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 }), (sizes) =>
        assert.deepEqual(samplesOf(sizes), whole),
      ),
      { numRuns: 30 },
    );
  });

  it('a header with a size below 3 gives one error and a new connection', async () => {
    const cell = await robotCell([state]);
    const connections = reconnected(cell);
    connections('rtde')[0].stream.write(Uint8Array.of(0, 2, 85, 0, 0));
    cell.scan(2).expect({ 'robot.connected': false }).status('state');
    cell.run(10).expect({ 'robot.connected': true });
    assert.equal(connections('rtde').length, 2);
    assert.equal(cell.logged('state').filter((line) => line.includes('cannot have 2 bytes')).length, 1);
  });

  for (const fault of ['linkLoss', 'linkSilent'])
    it(`${fault} in a move fails it once, and the whole handshake brings data again, but not the move`, async () => {
      const cell = await robotCell([state, move({ jointDegPerS: 10 })]);
      const connections = tap(cell);
      cell.begin('move').run(0.5).fault('ur', fault).reach({ 'robot.connected': false }, 1.05);
      assert.match(cell.status('state').text, /^disconnected/);
      assert.match(cell.outcome('move'), /^3 /);
      cell.run(1).fault('ur', 'none').reach({ 'robot.connected': true }).staysStill();
      assert.equal(
        String.fromCharCode(
          ...connections('rtde')
            .at(-1)
            .heard.map((packet) => packet[2]),
        ),
        'VvOS',
      );
      assert.deepEqual([connections('primary').length, cell.logged('move').length], [1, 1]);
      assert.ok(cell.joints()[0] < 0.3);
    });

  it('fields that version 5.3 lacks are warned of once, and are absent, not 0', async () => {
    const cell = await robotCell([functionBlock()], { sim: { version: '5.3' } });
    cell.enable().status('fb');
    cell.call(3, ASIDE).reach({ 'robot.executeDone': true }).status('fb');
    assert.deepEqual(
      cell.logged('fb').map((line) => /lacks safety_status, tcp_offset/.test(line)),
      [true],
    );
    const qualities = ['safetyStatus', 'tcpOffset', 'safetyMode'].map(
      (name) => cell.engine.signals.get(`robot.${name}`).read().quality,
    );
    assert.deepEqual(qualities, ['bad', 'bad', 'good']);
  });

  it('a register that version 5.2 lacks gives the version that is needed, and the state still streams', async () => {
    const cell = (await robotCell([functionBlock()], { sim: { version: '5.2' } })).set({ 'robot.enable': true });
    assert.match(
      cell.reach({ 'robot.error': true, 'robot.connected': true }).get('robot.message'),
      /needs version 5.3/,
    );
  });

  it('play is refused in local control, and runs once after the switch to remote', async () => {
    const cell = await robotCell([command('load', 'load', 'demo.urp'), command('play', 'play')]);
    const starts = [];
    cell.simulator().controller.listeners.add(({ kind }) => kind === 'started' && starts.push(kind));
    assert.equal(cell.do('load'), 'done');
    assert.match(cell.fault('ur', 'localControl').do('play'), /^5 .*pendant/);
    assert.equal(cell.fault('ur', 'none').run(2).do('play'), 'done');
    assert.equal(cell.run(10) && starts.length, 1);
  });

  it('a script that is dropped in local control is an error within 2 s, and a retry succeeds', async () => {
    const cell = (await robotCell([functionBlock()])).fault('ur', 'localControl').set({ 'robot.enable': true });
    cell.runUntil(() => cell.expect({ 'robot.active': false }).get('robot.error'), 2);
    assert.match(cell.expect({ 'robot.errorId': 5 }).get('robot.message'), /remote control/);
    cell.fault('ur', 'none').pulse('robot.errorReset').enable();
  });

  it('a slow reply succeeds; a late one fails once, and is not taken for the next answer', async () => {
    const blocks = [command('load', 'load', 'demo.urp'), command('mode', 'robotMode')];
    assert.equal((await robotCell(blocks, { sim: { loadS: 3 } })).do('load'), 'done');
    const cell = await robotCell(blocks, { sim: { loadS: 3 }, device: { commandTimeoutS: 2.9 } });
    assert.match(cell.do('load'), /^7 .*within 2.9 s/);
    for (let asked = 0; asked < 5; asked++)
      assert.deepEqual([cell.do('mode'), cell.get('mode.reply')], ['done', 'RUNNING']);
  });

  it('a program in a sub-folder loads, and a missing one is named', async () => {
    const blocks = [command('load', 'load', 'cell 1/pick(2).urp'), command('missing', 'load', 'pick(2).urp')];
    const cell = await robotCell(blocks, { sim: { programs: 'cell 1/pick(2).urp' } });
    assert.equal(cell.do('load'), 'done');
    cell.expect({ 'load.reply': 'Loading program: /programs/cell 1/pick(2).urp, /programs/default.installation' });
    assert.match(cell.do('missing'), /^11 .*File not found: \/programs\/pick\(2\).urp/);
  });
});
