const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const WebSocket = require('ws');
const { stockWidget } = require('../support/dashboard');
const { block, node, shippedFlow, tab } = require('../support/flow');
const { afterTest } = require('../support/hooks');
const { freePort } = require('../support/ports');
const { Client } = require('../support/users');
const { at, startClassLab, until, virtualLab } = require('./remote-support');

const API = '/taktline/api/bookings';
const iso = (time) => new Date(at(time)).toISOString();

/** The juggler, and every other way by which a page or a script can choose its ring. */
function labFlow() {
  const flow = shippedFlow('juggler');
  const [cell, group] = ['takt-cell', 'ui-group'].map((type) => flow.find((each) => each.type === type).id);
  const wires = [['toggle']];
  return [
    ...flow,
    tab,
    block('operate', 'toggle', { signal: 'juggler.ring', action: 'toggle' }, {}, { cell }),
    stockWidget('ui-button', 'stock', { group, wires }),
    node('inject', 'inject', { wires }),
    node('http in', 'route', { url: '/ring', method: 'post', wires: [['toggle', 'reply']] }),
    node('http response', 'reply'),
  ];
}

const SOCKETS = ['websocket', 'tcp', 'udp'];

/** The nodes that take messages from sockets, each toggling a signal of its name. `send` gives each one message. */
async function socketsInto(cell) {
  const [peer, udp, udpPort] = [net.createServer(), dgram.createSocket('udp4'), await freePort()];
  await once(peer.listen(0, '127.0.0.1'), 'listening');
  const connected = once(peer, 'connection');
  afterTest(() => void (peer.close(), udp.close()));
  const settings = {
    websocket: { server: 'listener' },
    tcp: { server: 'client', host: '127.0.0.1', port: peer.address().port, datamode: 'stream', datatype: 'buffer' },
    udp: { port: udpPort, ipv: 'udp4', multicast: 'false' },
  };
  const nodes = SOCKETS.flatMap((way) => [
    node(`${way} in`, way, { ...settings[way], wires: [[`by ${way}`]] }),
    block('operate', `by ${way}`, { signal: way, action: 'toggle' }, {}, { cell }),
  ]);
  return {
    nodes: [...nodes, { id: 'listener', type: 'websocket-listener', path: '/ws', wholemsg: 'false' }],
    async send({ url, headers }) {
      const socket = new WebSocket(`${url.replace('http', 'ws')}/ws`, { headers });
      await once(socket, 'open');
      socket.send('go', () => socket.close());
      (await connected)[0].on('error', () => undefined).write('go');
      udp.send('go', udpPort, '127.0.0.1');
    },
  };
}

/** As soon as the machine is ready, it swings both arms at each other. */
function crashingFlow(starter) {
  const [{ id: z }, machine] = [starter[0], starter.find(({ type }) => type === 'takt-lab-machine')];
  const write = (signal, valueType, value) => block('signal-out', signal, { signal, valueType }, { value }, { z });
  return [
    starter[0],
    { ...machine, g: undefined },
    write('remote.power', 'bool', { from: 'signal', signal: 'lab.ready' }),
    ...['leftArm', 'rightArm'].flatMap((arm) => [
      write(`remote.${arm}.target`, 'number', { from: 'constant', value: 85 }),
      write(`remote.${arm}.move`, 'bool', { from: 'signal', signal: 'axes.powered' }),
    ]),
  ];
}

/** The button of the inject node `go` runs this code. */
const withCode = (flow, func) => [
  ...flow,
  node('inject', 'go', { z: flow[0].id, wires: [['code']] }),
  node('function', 'code', { z: flow[0].id, func }),
];

/** A student's view of their booking, and their way to its editor. */
function slotOf(student, id) {
  const state = async () => (await (await student.fetch(API)).json()).bookings.find((each) => each.id === id);
  const url = `/taktline/workspace/${id}`;
  const reaches = (wanted) => until(async () => (await state()).workspace?.state === wanted, `a ${wanted} workspace`);
  return {
    ...{ id, url, state, reaches },
    flow: async () => (await student.fetch(`${url}/flows`)).json(),
    deploy: async (flow) => assert.equal((await student.post(`${url}/flows`, flow)).status, 204),
    /** The press is repeated until the flow has started, and never answered if the code hangs first. */
    async run(flow, code) {
      await this.deploy(withCode(flow, code));
      const press = () => student.post(`${url}/inject/go`).then(({ status }) => status === 404 && press());
      press().catch(() => undefined);
    },
  };
}

/** The process and the port of the lab's workspace, from Linux's own lists. */
function workspaceOf({ child }) {
  const pid = fs.readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim();
  const sockets = fs.readdirSync(`/proc/${pid}/fd`).map((fd) => fs.readlinkSync(`/proc/${pid}/fd/${fd}`));
  const rows = fs.readFileSync('/proc/net/tcp', 'utf8').split('\n');
  const listeners = rows
    .map((row) => row.trim().split(/\s+/))
    .filter((row) => row[3] === '0A' && sockets.includes(`socket:[${row[9]}]`));
  return { addresses: listeners.map((row) => row[1].split(':')[0]), port: parseInt(listeners[0][1].split(':')[1], 16) };
}

const isListening = (port) =>
  once(
    net.connect(port, '127.0.0.1').on('connect', function () {
      this.destroy();
    }),
    'connect',
  ).then(
    () => true,
    () => false,
  );

describe('the remote lab, under taktline start', () => {
  it('gives two students the juggler in turn: a crash is stopped, and the next finds all clean', async function () {
    const flow = labFlow();
    const sockets = await socketsInto(flow.find(({ type }) => type === 'takt-cell').id);
    const lab = await startClassLab([...flow, ...sockets.nodes], at('08:00'));
    const [ann, bob, root] = await Promise.all(
      ['ann', 'bob', 'root'].map(async (name) => (await new Client(lab.url).logIn(name)).connect()),
    );
    const button = (label) => flow.find(({ settings, type }) => type === 'takt-button' && settings.label === label).id;
    const values = async (...names) => (await root.online(names)).signals.map(({ value }) => value);
    const phaseIs = (wanted) =>
      until(async () => (await (await root.fetch(API)).json()).machines[0].phase === wanted, `the phase ${wanted}`);
    const book = (student, start) => student.post(API, { machine: 'juggler', start, minutes: 30 });

    // Two requests for one slot, in the words of two time zones, give one booking.
    const replies = await Promise.all([book(ann, '2031-05-06T11:00+02:00'), book(ann, '2031-05-06T14:30+05:30')]);
    assert.deepEqual(replies.map(({ status }) => status).sort(), [201, 409]);
    const first = slotOf(ann, (await replies.find(({ ok }) => ok).json()).id);
    const second = slotOf(bob, (await (await book(bob, iso('09:30'))).json()).id);
    assert.equal((await first.state()).start, iso('09:00'));
    assert.match((await (await book(bob, '2031-05-06T12:00')).json()).message, /^start: .*no offset from UTC; give/);
    assert.equal((await new Client(lab.url).fetch(API)).status, 401);
    await bob.command(button('Two balls'), 'press');
    await sockets.send(bob);
    await until(async () => (await values(...SOCKETS)).every(Boolean), 'a message from each socket');

    lab.setClock(at('09:00'));
    await phaseIs('cleaning');
    await assert.rejects(ann.command(button('Start'), 'press'), /not ready yet/);
    await first.reaches('running');
    const starter = await first.flow();
    assert.deepEqual([starter[0].label, starter[0].disabled], ['Juggler starter', false]);
    const types = (await (await ann.fetch(`${first.url}/nodes`, { headers: { accept: 'application/json' } })).json())
      .flatMap((set) => set.types)
      .filter((type) => ['function', 'takt-timer', 'exec', 'file', 'http request', 'ui-template'].includes(type));
    assert.deepEqual(types.sort(), ['function', 'takt-timer']);

    // Only its student gets at the editor and its web socket, and only through the lab.
    const comms = ({ headers }) => new WebSocket(`${lab.url.replace('http', 'ws')}${first.url}/comms`, { headers });
    for (const other of [bob, root]) {
      assert.equal((await other.fetch(`${first.url}/flows`)).status, 403);
      await assert.rejects(once(comms(other), 'open'), /403/);
    }
    const editor = comms(ann);
    afterTest(() => editor.terminate());
    const [heard, editorClosed] = [[], once(editor, 'close')];
    await once(editor, 'open');
    editor.on('message', (text) => heard.push(String(text))).send(JSON.stringify({ subscribe: 'status/#' }));
    if (process.platform === 'linux') {
      const { addresses, port } = workspaceOf(lab);
      assert.deepEqual(addresses, ['0100007F']);
      assert.equal((await fetch(`http://127.0.0.1:${port}/flows`)).status, 403);
    }

    // Her flow waits for the machine, and then the guard stops it.
    await first.deploy(crashingFlow(starter));
    await until(async () => (await root.signal('guard.rule')) === 'arms');
    await until(() => heard.some((text) => text.includes('"text":"ready"')), 'a status in her editor');
    assert.deepEqual(await values('plant.collisions', 'juggler.balls'), [0, 3]);

    // Nobody else commands, by whatever way.
    const taken = /ann has juggler for 30 more min, until 09:30 UTC/;
    for (const other of [bob, root]) await assert.rejects(other.command(button('Reset'), 'press'), taken);
    await assert.rejects(bob.command(button('Stop'), 'press'), taken);
    await root.command(button('Stop'), 'press');
    bob.socket.emit('widget-action', 'stock', {});
    await until(() => bob.heard.some(([, text]) => taken.test(text)), 'the refusal of a stock widget');
    const force = { cell: 'juggler', action: 'force', signal: 'juggler.ring', value: true };
    for (const reply of [
      await bob.post('/ring'),
      await root.post('/Inject/inject/'),
      await root.post('/taktline/online/command', force),
    ]) {
      assert.equal(reply.status, 403);
      assert.match(await reply.text(), taken);
    }
    const header = await bob.view(`takt-header:${flow.find(({ path }) => path === '/juggler').id}`);
    assert.deepEqual(header.slots, [{ machine: 'juggler', student: 'ann', endMs: at('09:30'), isReady: true }]);
    assert.deepEqual(await values('juggler.ring'), [false]);
    assert.equal((await ann.post('/ring')).status, 200);
    await until(() => root.signal('juggler.ring'));

    // Nothing says who is behind a socket, so even her own messages are refused.
    await sockets.send(ann);
    const refused = SOCKETS.map((way) => new RegExp(`${way} in,[^,]*,send to node ${way},.*ann has juggler`));
    await until(async () => {
      const log = await (await root.fetch('/taktline/log.csv')).text();
      return refused.every((entry) => entry.test(log));
    }, 'the refusal of each socket');
    await root.scans(3);
    assert.deepEqual(await values(...SOCKETS), [true, true, true]);

    // A function node that loops for ever lets go of the machine.
    await first.run(crashingFlow(starter), 'for (;;);');
    await first.reaches('silent');
    await until(async () => !(await root.signal('remote.power')));

    lab.setClock(at('09:30'));
    await editorClosed;
    await assert.rejects(ann.command(button('Reset'), 'press'), /bob has juggler/);
    assert.equal((await ann.post(`${first.url}/flows`, starter)).status, 403);
    await phaseIs('inUse');
    const pose = await values('leftArm.position', 'rightArm.position', 'leftLift.position', 'feeder.position');
    assert.deepEqual(
      pose.map((position) => Math.round(position) + 0),
      [0, 0, 1000, -700],
    );
    assert.deepEqual(await values('axes.homed', 'guard.safeToRun', 'juggler.ring'), [true, true, false]);
    await second.reaches('running');
    assert.deepEqual(await second.flow(), starter);
    await bob.command(button('Two balls'), 'press');

    const { flowUrl } = await first.state();
    for (const reader of [ann, root]) assert.match(await (await reader.fetch(flowUrl)).text(), /for \(;;\);/);
    assert.equal((await bob.fetch(flowUrl)).status, 403);

    // A flow that eats memory is ended, and its editor comes back with the flow stopped.
    await second.run(starter, 'const kept = []; for (;;) kept.push(Buffer.alloc(2 ** 24, 1));');
    await second.reaches('ended');
    assert.match((await second.state()).workspace.failure, /over 512 MB/);
    assert.equal((await bob.post(`${API}/${second.id}/restart`)).status, 200);
    await second.reaches('running');
    assert.equal((await bob.post(`${second.url}/inject/go`)).status, 404);

    // The lab is killed while that loops. The workspace ends, and the next start hands its flow back.
    await second.run(starter, 'for (let bobs; ; );');
    await second.reaches('silent');
    const port = process.platform === 'linux' ? workspaceOf(lab).port : undefined;
    await lab.stop('SIGKILL');
    if (port) await until(async () => !(await isListening(port)), 'the workspace to end');
    const dataDir = path.join(lab.userDir, 'taktline');
    const later = await virtualLab([block('bookable', 'bookable')], { dataDir, nowMs: at('11:00') });
    assert.match((await later.desk.flowOf(second.id, { name: 'bob', role: 'operator' })).text, /let bobs/);
    assert.deepEqual(fs.readdirSync(path.join(dataDir, 'remote/workspaces')), []);
    const log = (await later.cell.host.access.log.latest(100)).map(({ user, command }) => `${user}: ${command}`);
    for (const entry of ['ann: book the slot of ann on Tue 06 May 2031, 09:00 to 09:30 UTC', ': end the slot of ann'])
      assert.ok(log.includes(entry), entry);
  });
});
