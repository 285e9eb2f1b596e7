// The cell that the fail-safe tests share: a door on one Modbus device, an interlock, and a motor on another device.
const { Exchange } = require('../../dist/nodes/links/common/exchange');
const { inMemory } = require('../../dist/nodes/links/modbus/io/endpoint');
const { ClientConnection } = require('../../dist/nodes/links/modbus/io/connection');
const { deploy, stopCurrent } = require('./deploy');
const { block, cell, signal } = require('./flow');
const { afterTest } = require('./hooks');

const PERIOD_MS = 10;
const POLL_MS = 50;
const TIMEOUT_MS = 200;
const DOOR = 0;
const MOTOR = 8;
const LEVEL = 0;
const PORTS = { inputs: 15_001, outputs: 15_002 };
const NO_ANSWER = { summary: 'no answer', message: 'The device does not answer.' };

const bit = (name, address, more) => ({ signal: name, address, area: 'coil', type: 'bit', ...more });
const client = (id, port, points) =>
  block('modbus-client', id, { port, pollMs: POLL_MS, timeoutMs: TIMEOUT_MS, points }, {}, { name: id });

/** With default settings, but for quicker polls. `ports` are those of real devices, if there are some. */
function doorFlow({ cellSettings, ports = PORTS } = {}) {
  return [
    cell(cellSettings),
    client('inputs', ports.inputs, [bit('door.open', DOOR), { signal: 'level', address: LEVEL }]),
    block(
      'gate',
      'interlock',
      { operation: 'OR' },
      { in1: signal('door.open') },
      { name: 'interlock', writes: { out: 'blocked' } },
    ),
    block('gate', 'run', {}, { in1: signal('blocked', true) }, { name: 'run', writes: { out: 'motor' } }),
    client('outputs', ports.outputs, [bit('motor', MOTOR, { direction: 'write' })]),
  ];
}

const changed = (flow, id, change) => flow.map((node) => (node.id === id ? { ...node, ...change } : node));
const without = (flow, id) => flow.filter((node) => node.id !== id);

/** A Modbus device in the cell's virtual time. It acts on a request at once, and its reply takes `latencyMs`. */
class VirtualDevice {
  bits = new Array(64).fill(0);
  words = new Array(64).fill(0);
  latencyMs = 0;
  /** Each coil write, as `ADDRESS=VALUE`. */
  writes = [];
  /** Returns `deaf`, `mute` (it acts, but its reply is lost), an exception's number, or nothing. */
  trouble = () => undefined;

  answer(request) {
    const trouble = this.trouble(request);
    if (trouble === 'deaf') return undefined;
    if (typeof trouble === 'number') return { exception: trouble };
    const { area, address, count, values } = request;
    const table = area === 'coil' ? this.bits : this.words;
    for (const [index, value] of values?.entries() ?? []) {
      table[address + index] = value;
      if (area === 'coil') this.writes.push(`${address + index}=${value}`);
    }
    return trouble === 'mute' ? undefined : { values: values ? [] : table.slice(address, address + count) };
  }
}

/** Puts two virtual devices behind the flow's ports. Call `advance` before each scan. */
function virtualDevices() {
  const byPort = new Map(Object.values(PORTS).map((port) => [port, new VirtualDevice()]));
  const { send, drop } = ClientConnection.prototype;
  let underWay = [];
  const { stop } = Exchange.prototype;
  let nowMs = 0;
  let isClosing = false;
  const take = (isTaken) => {
    const taken = underWay.filter(isTaken);
    underWay = underWay.filter((each) => !taken.includes(each));
    return taken;
  };
  const bench = {
    inputs: byPort.get(PORTS.inputs),
    outputs: byPort.get(PORTS.outputs),
    get nowMs() {
      return nowMs;
    },
    get isMotorOn() {
      return bench.outputs.bits[MOTOR] === 1;
    },
    set isDoorOpen(isOpen) {
      bench.inputs.bits[DOOR] = Number(isOpen);
    },
    get isDoorOpen() {
      return bench.inputs.bits[DOOR] === 1;
    },
    advance(ms) {
      nowMs += ms;
      for (const { done, reply } of take(({ dueMs }) => dueMs <= nowMs)) done(reply);
    },
  };
  ClientConnection.prototype.send = function (request, timeoutMs, done) {
    const device = byPort.get(this.address.port);
    const reply = device.answer(request);
    const delayMs = reply ? device.latencyMs : timeoutMs;
    if (delayMs === 0 || isClosing) done(reply ?? { failure: NO_ANSWER });
    else underWay.push({ connection: this, done, reply: reply ?? { failure: NO_ANSWER }, dueMs: nowMs + delayMs });
  };
  ClientConnection.prototype.drop = function (failure) {
    for (const { done } of take(({ connection }) => connection === this)) done({ failure });
  };
  // While a link closes, no scan lets time pass, so every reply comes at once.
  Exchange.prototype.stop = function () {
    isClosing = true;
    for (const { done, reply } of take(() => true)) done(reply);
    const stopped = stop.call(this);
    isClosing = false;
    return stopped;
  };
  // So that the cell does not take them for devices that a check cannot reach.
  for (const port of byPort.keys()) inMemory.set(port, () => ({}));
  afterTest(async () => {
    await stopCurrent();
    Object.assign(ClientConnection.prototype, { send, drop });
    Object.assign(Exchange.prototype, { stop });
    for (const port of byPort.keys()) inMemory.delete(port);
  });
  return bench;
}

/** Deploys a flow in virtual time beside the virtual devices. Its `pass` lets time go by for both. */
async function doorCell(flow = doorFlow(), options = {}, bench = virtualDevices()) {
  const deployed = await deploy(flow, options);
  return Object.assign(deployed, {
    bench,
    /** Links close and open between two turns of the event loop. `each` is called after each scan. */
    async pass(ms, each = () => undefined) {
      for (let passedMs = 0; passedMs < ms; passedMs += PERIOD_MS) {
        const { running } = deployed.engine;
        bench.advance(PERIOD_MS);
        deployed.scan();
        if (running !== deployed.engine.running) await deployed.turns();
        each();
      }
      return deployed;
    },
    /** The process stands still. */
    stall(ms) {
      deployed.service.keeper.skipped(Math.floor(ms / PERIOD_MS), ms);
      bench.advance(ms);
    },
    alarmTexts: () => deployed.alarms().active.map(({ text }) => text),
    quality: (name) => deployed.engine.signals.get(name).read().quality,
  });
}

module.exports = {
  doorCell,
  changed,
  DOOR,
  doorFlow,
  LEVEL,
  MOTOR,
  PERIOD_MS,
  POLL_MS,
  TIMEOUT_MS,
  virtualDevices,
  without,
};
