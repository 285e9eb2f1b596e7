// The bytes on a robot's ports, against the vectors and the lists of the protocol's description.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const path = require('node:path');
const { readMessage } = require('../../dist/nodes/robot/protocol/primary');
const rtde = require('../../dist/nodes/robot/protocol/rtde');
const { Framer } = require('../../dist/nodes/robot/protocol/stream');
const { Layout } = require('../../dist/nodes/robot/protocol/values');
const { afterTest } = require('../support/hooks');
const { startRobot, taktline } = require('../support/lab');
const { PYTHON, needs, runPeer } = require('../support/peers');
const { HOME, assertNear } = require('../support/robot');
const until = require('../support/until');

const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const hexOf = (packet) => Buffer.from(packet).toString('hex');
const payloadOf = (hex) => [...new Framer(2).take(bytes(hex))][0].payload;
const TIMESTAMP_AT_125_HZ = '0014 4f 405f400000000000 74696d657374616d70';
const IN_USE = '000a 49 00 494e5f555345';

const RECORDED = {
  DOUBLE: `timestamp actual_execution_time speed_scaling target_speed_fraction actual_momentum actual_main_voltage
    actual_robot_voltage actual_robot_current joint_position_deviation_ratio`,
  VECTOR6D: `target_q target_qd target_qdd target_current target_moment actual_q actual_qd actual_current
    joint_control_output actual_TCP_pose actual_TCP_speed actual_TCP_force target_TCP_pose target_TCP_speed
    joint_temperatures actual_joint_voltage`,
  UINT64: 'actual_digital_input_bits actual_digital_output_bits',
  INT32: 'robot_mode safety_mode safety_status',
  UINT32: 'runtime_state',
  VECTOR6INT32: 'joint_mode',
  VECTOR3D: 'actual_tool_accelerometer',
};

/** A bare socket. `ask` returns the next bytes, as many as are expected. */
async function dial({ portOffset }, port) {
  const socket = net.connect(port + portOffset, '127.0.0.1').on('error', () => undefined);
  let unread = Buffer.alloc(0);
  afterTest(() => socket.destroy());
  await once(
    socket.on('data', (chunk) => (unread = Buffer.concat([unread, chunk]))),
    'connect',
  );
  async function take(length) {
    await until(() => unread.length >= length, `${length} bytes`);
    const taken = unread.subarray(0, length);
    unread = unread.subarray(length);
    return taken;
  }
  return {
    socket,
    take,
    has: (part) => until(() => unread.includes(part), String(part)),
    async answers(request, reply) {
      socket.write(request);
      assert.deepEqual(await take(reply.length), Buffer.from(reply), String(request));
    },
  };
}

describe("a robot's protocols", () => {
  it('are written and read as the vectors have it', () => {
    const text = { text: 'hi', source: 'x', level: 2 };
    for (const [packet, hex] of [
      [rtde.protocolRequest(2), '0005 56 0002'],
      [rtde.rtdePacket(rtde.RTDE.version), '0003 76'],
      [rtde.outputsRequest(125, ['timestamp']), TIMESTAMP_AT_125_HZ],
      [rtde.rtdePacket(rtde.RTDE.start), '0003 53'],
      [rtde.rtdePacket(rtde.RTDE.pause), '0003 50'],
      [rtde.dataPacket(1, new Layout(['DOUBLE']), [1.5]), '000c 55 01 3ff8000000000000'],
      [rtde.textPacket(text), '0009 4d 02 6869 01 78 02'],
    ])
      assert.equal(hexOf(packet), hexOf(bytes(hex)));
    const version = new Layout(Array(4).fill('UINT32')).unpack(
      payloadOf('0013 76 00000005 00000011 00000000 00000000'),
    );
    assert.deepEqual(version, [5, 17, 0, 0]);
    assert.deepEqual(rtde.readRecipeReply(payloadOf('000a 4f 01 444f55424c45')), { id: 1, types: ['DOUBLE'] });
    assert.deepEqual(rtde.readRecipeReply(payloadOf(IN_USE)), { id: 0, types: ['IN_USE'] });
    assert.deepEqual(new Layout(['UINT8', 'DOUBLE']).unpack(payloadOf('000c 55 01 3ff8000000000000')), [1, 1.5]);
    assert.deepEqual(rtde.readText(payloadOf('0009 4d 02 6869 01 78 02')), text);
  });

  it("give a script's error as in the published example, both ways", async () => {
    // The example states a size of 0x39, which is two short of its own text.
    const text = 'compile_error_name_not_found:txtmsg:';
    const tail = Buffer.concat([bytes('fd 0a 00000003 00000001'), Buffer.from(text)]);
    const [packet] = new Framer(4).take(Buffer.concat([bytes('0000003b 14 0000000000000000'), tail]));
    assert.deepEqual(readMessage(packet), { kind: 'exception', line: 3, column: 1, text });
    const primary = await dial(await startRobot(), 30_001);
    primary.socket.write('def a():\n  sync()\ntxtmsg("b")\nend\n');
    await primary.has(tail);
  });
});

describe('taktline sim robot', () => {
  it('answers the vectors of RTDE, and gives an input to one client only', async () => {
    const robot = await startRobot();
    const [first, second] = [await dial(robot, 30_004), await dial(robot, 30_004)];
    const claim = Buffer.concat([bytes('001a 49'), Buffer.from('input_double_register_0')]);
    for (const [request, reply] of [
      ['0005 56 0002', '0004 56 01'],
      ['0009 4d 02 6869 01 78 02 0003 76', '0013 76 00000005 00000011 00000000 00000000'],
      [TIMESTAMP_AT_125_HZ, '000a 4f 01 444f55424c45'],
      [hexOf(claim), '000a 49 01 444f55424c45'],
      ['0003 53', '0004 53 01 000c 55 01'],
    ])
      await first.answers(bytes(request), bytes(reply));
    first.socket.write(bytes('000c 55 01 3ff8000000000000 0003 50'));
    await first.has(bytes('0004 50 01'));
    await second.answers(Buffer.concat([bytes('0005 56 0002'), claim]), bytes(`0004 56 01 ${IN_USE}`));
    await second.answers(rtde.outputsRequest(500, ['input_double_register_0']), bytes('000a 4f 01 444f55424c45'));
    await second.answers(bytes('0003 53'), bytes('0004 53 01 000c 55 01 3ff8000000000000'));
  });

  it("serves every field of the maker's recorder, at the rate that is asked for", async function () {
    needs(this, 'python3-pymodbus');
    const robot = await startRobot('--model', 'UR5e');
    const wanted = Object.fromEntries(
      Object.entries(RECORDED).flatMap(([type, names]) => names.split(/\s+/).map((name) => [name, type])),
    );
    robot.type('di 3 on');
    for (const [frequencyHz, stepS] of [
      [125, 0.008],
      [60, 0.016],
      [300, 0.002],
    ]) {
      const peer = [path.join(__dirname, 'rtde_peer.py'), 30_004 + robot.portOffset, frequencyHz, Object.keys(wanted)];
      const { types, samples } = JSON.parse((await runPeer(PYTHON, peer)).stdout);
      assert.deepEqual(types, wanted);
      assertNear(
        samples.slice(1).map(({ timestamp }, n) => timestamp - samples[n].timestamp),
        Array(49).fill(stepS),
      );
      const last = samples.at(-1);
      assertNear([...last.actual_q, ...last.actual_TCP_pose.slice(0, 3)], [...HOME, 0.4919, -0.1333, 0.4879]);
      const scalars = [
        'robot_mode',
        'safety_status',
        'runtime_state',
        'target_speed_fraction',
        'speed_scaling',
        'actual_digital_input_bits',
      ];
      assert.deepEqual(
        scalars.flatMap((name) => last[name]),
        [7, 1, 1, 1, 0, 8],
      );
    }
  });

  it('speaks the Dashboard server and the gripper in their words', async () => {
    const robot = await startRobot();
    const [dashboard, gripper] = [await dial(robot, 29_999), await dial(robot, 63_352)];
    await dashboard.answers('', 'Connected: Universal Robots Dashboard Server\n');
    await dashboard.answers('RobotMode\r\nis in remote control\nget robot model\n', 'Robotmode: RUNNING\ntrue\nUR10\n');
    await dashboard.answers('dance\n', "could not understand: 'dance'\n");
    await gripper.answers('GET STA\n', 'STA 0\n');
    await gripper.answers('SET ACT 1\n', 'ack');
    await gripper.answers('SET POS 100 SPE 255 GTO 1\nGET PRE\n', 'ackPRE 100\n');
  });

  it('keeps a Dashboard connection from local control restricted, and a new one not', async () => {
    const robot = await startRobot();
    const setMode = async (fault, isRemote) => {
      robot.type(fault);
      await until(async () => {
        const asking = await dial(robot, 29_999);
        asking.socket.write('is in remote control\n');
        return String(await asking.take(49)).endsWith(isRemote ? 'true' : 'fals');
      });
      return dial(robot, 29_999);
    };
    const old = await setMode('localControl', false);
    await old.take(45);
    const fresh = await setMode('none', true);
    await old.answers('stop\n', 'Command is not allowed due to safety reasons');
    await fresh.answers('stop\n', 'Connected: Universal Robots Dashboard Server\nStopped\n');
  });

  it('obeys no command that a web page sends in the body of a request', async () => {
    const robot = await startRobot();
    for (const port of [29_999, 30_001, 30_002]) {
      const body = port === 29_999 ? '\npower off\n' : '\npowerdown()\n';
      await assert.rejects(fetch(`http://127.0.0.1:${port + robot.portOffset}/`, { method: 'POST', body }));
    }
    const dashboard = net.connect(29_999 + robot.portOffset, '127.0.0.1').setEncoding('utf8');
    let said = '';
    afterTest(() => dashboard.destroy());
    dashboard.on('data', (text) => (said += text)).write('robotmode\n');
    assert.equal(await until(() => /Robotmode: (\w+)/.exec(said)?.[1]), 'RUNNING');

    const { portOffset } = await startRobot('--version', '10.12');
    const headers = { origin: 'http://127.0.0.1:1' };
    assert.equal((await fetch(`http://127.0.0.1:${30_080 + portOffset}/`, { method: 'PUT', headers })).status, 403);
  });

  it('outlives rubbish on every port, and explains bad flags and a busy port', async () => {
    const robot = await startRobot();
    for (const port of [29_999, 30_001, 30_002, 30_004, 63_352]) {
      const { socket } = await dial(robot, port);
      socket.write(Buffer.alloc(1_100_000, port === 30_004 ? 0 : 0xfe));
      await new Promise((resolve) => socket.on('close', resolve));
    }
    await (await dial(robot, 30_004)).answers(bytes('0005 56 0002'), bytes('0004 56 01'));
    robot.type('protectivestp');
    await until(() => /protectiveStop/.test(robot.output.split('Ctrl+C')[1]));
    for (const [flags, cause] of [
      [['--port-offset', String(robot.portOffset)], /Choose another --port-offset/],
      [['--model', 'UR11'], /--model: "UR11" is no option/],
      [['--port-offset', '40000'], /--port-offset/],
    ]) {
      const { status, stderr } = taktline('sim', 'robot', ...flags);
      assert.deepEqual([status, cause.test(stderr)], [2, true], stderr);
    }
  });
});
