const assert = require('node:assert/strict');
const { nextRandom, seedFor } = require('../../dist/nodes/core/random');
const { changed, doorCell, doorFlow, MOTOR, PERIOD_MS, POLL_MS, TIMEOUT_MS, without } = require('../support/door-cell');
const { block, constant, signal } = require('../support/flow');
const inFull = require('../support/full');
const { tempDir } = require('../support/hooks');

const MAX_LATENCY_MS = 40;
const SIGNALS_ON_THE_WAY = 3;
const READ_BACK_MS = 250;
const RETRY_MS = 500;
/** After three corrections in a minute, a stop state is written this seldom. */
const FIGHT_MS = 1000;
/** Within what docs/links.md allows if the door's device goes silent just as the door opens. */
const REACTION_MS = POLL_MS + TIMEOUT_MS + 2 * MAX_LATENCY_MS + (SIGNALS_ON_THE_WAY + 2) * PERIOD_MS;
const BUSY = 6;

/** With an on-delay and a self-holding circuit in the motor's way, and a twin beside it. */
function machine(runs = 'machine') {
  const start = block(
    'timer',
    'start',
    {},
    { in: signal('blocked', true), preset: constant(0.1) },
    { writes: { out: 'start' } },
  );
  const hold = block(
    'gate',
    'hold',
    { operation: 'OR' },
    { in1: signal('start'), in2: signal('motor') },
    { writes: { out: 'held' } },
  );
  const twin = block(
    'cylinder',
    'door',
    { part: 'door' },
    { extend: constant(false), retract: constant(true) },
    { writes: { out: 'door.open' } },
  );
  const flow = changed(doorFlow({ cellSettings: { runs } }), 'run', {
    pins: { in1: signal('blocked', true), in2: signal('held') },
  });
  return [...flow, start, hold, twin];
}

const BROKEN_FLOWS = [
  () => changed(machine(), 'interlock', { settings: { operation: 'XYZ' } }),
  () => changed(machine(), 'interlock', { d: true }),
  () => without(machine(), 'interlock'),
  () => without(machine(), 'inputs'),
  () => [...machine(), block('gate', 'copy', {}, { in1: constant(false) }, { writes: { out: 'blocked' } })],
  () => machine('twin'),
];

class Trial {
  flow = machine();
  options = { retain: true, dataDir: tempDir() };
  /** How long the motor has been on with the door open, and how much longer than the reaction time that may be. */
  unsafeMs = 0;
  allowanceMs = 0;
  /** Since when the door is open, by the devices' clock, which goes on in a stall. */
  openedAtMs = Infinity;
  longestMs = 0;
  motorStarts = 0;
  story = [];

  constructor(seed) {
    this.state = { random: seedFor(seed, 'faults') };
  }

  below = (limit) => Math.floor(nextRandom(this.state) * limit);
  anyOf = (list) => list[this.below(list.length)];

  async start() {
    this.cell = await doorCell(this.flow, this.options, this.bench);
    this.bench = this.cell.bench;
  }

  /** The next requests of this kind to the outputs go wrong. Nothing can be switched off meanwhile. */
  spoilWrites(trouble, count) {
    this.bench.outputs.trouble = (request) => {
      if (!request.values || count-- <= 0) return undefined;
      this.allowanceMs += TIMEOUT_MS + 2 * PERIOD_MS;
      return trouble;
    };
  }

  faults = {
    'the door moves': () => (this.bench.isDoorOpen = !this.bench.isDoorOpen),
    'the door closes': () => (this.bench.isDoorOpen = false),
    'the inputs go silent': () => (this.bench.inputs.trouble = () => 'deaf'),
    'the inputs lose some replies': () => (this.bench.inputs.trouble = () => this.anyOf(['mute', undefined])),
    'the inputs answer with exceptions': () => (this.bench.inputs.trouble = () => this.anyOf([2, 4, BUSY, 11])),
    'the outputs ignore reads': () => (this.bench.outputs.trouble = ({ values }) => (values ? undefined : 'deaf')),
    'a write is lost': () => this.spoilWrites('deaf', 1),
    'the reply to a write is lost': () => this.spoilWrites('mute', 1),
    'the outputs are busy': () => this.spoilWrites(BUSY, 1 + this.below(2)),
    'the devices get slower or quicker': () => {
      for (const device of [this.bench.inputs, this.bench.outputs]) device.latencyMs = this.below(MAX_LATENCY_MS + 1);
    },
    // Only a link that can read the coil can notice that.
    'another client switches the motor on': async () => {
      this.bench.outputs.trouble = () => undefined;
      await this.cell.pass(RETRY_MS + REACTION_MS, this.watch);
      if (!this.cell.engine.find('outputs')) return;
      this.bench.outputs.bits[MOTOR] = 1;
      this.wasMotorOn = true;
      this.allowanceMs += READ_BACK_MS + FIGHT_MS;
      await this.cell.pass(this.allowanceMs, this.watch);
    },
    'a broken flow is deployed': () => this.cell.redeploy((this.flow = this.anyOf(BROKEN_FLOWS)())),
    'it is applied anyway': () => this.cell.cell.refused && this.cell.host.applyAnyway(this.cell.cell),
    'a block throws': () => {
      const { block: running } = this.cell.engine.find(this.anyOf(['interlock', 'start', 'hold', 'run'])) ?? {};
      if (running) running.step = () => assert.fail('a bug');
    },
    'a model throws': () => (this.cell.engine.compiled.alarms.step = () => assert.fail('a bug')),
    'the process stands still while the door moves': () => {
      this.bench.isDoorOpen = this.below(2) === 0;
      this.openedAtMs = this.bench.isDoorOpen ? Math.min(this.openedAtMs, this.bench.nowMs) : Infinity;
      this.cell.stall(this.anyOf([150, 700, 3000, 8000]));
      // The time counts only while the process can run.
      this.unsafeMs = 0;
      return this.cell.turns();
    },
    'the control restarts': () => this.cell.engine.haltAlarm ?? this.cell.engine.restartControl(),
    'Node-RED restarts': () => this.start(),
    'all is repaired': async () => {
      this.bench.inputs.trouble = this.bench.outputs.trouble = () => undefined;
      this.bench.isDoorOpen = false;
      await this.cell.redeploy((this.flow = machine()), 'nodes');
      await this.cell.pass(800, this.watch);
    },
  };

  watch = () => {
    const { isMotorOn, isDoorOpen } = this.bench;
    this.openedAtMs = isDoorOpen ? Math.min(this.openedAtMs, this.bench.nowMs) : Infinity;
    if (isMotorOn && !this.wasMotorOn) {
      this.motorStarts++;
      const openMs = this.bench.nowMs - this.openedAtMs;
      if (openMs > REACTION_MS) this.fail(`started when the door had been open for ${openMs} ms`);
    }
    this.wasMotorOn = isMotorOn;
    this.unsafeMs = isMotorOn && isDoorOpen ? this.unsafeMs + PERIOD_MS : 0;
    if (!isMotorOn) this.allowanceMs = 0;
    if (this.allowanceMs === 0) this.longestMs = Math.max(this.longestMs, this.unsafeMs);
    if (this.unsafeMs > REACTION_MS + this.allowanceMs) this.fail(`was on for ${this.unsafeMs} ms with the door open`);
  };

  fail(what) {
    assert.fail(`The motor ${what}, after: ${this.story.slice(-8).join('; ')}`);
  }

  async run(count) {
    const names = [
      ...Object.keys(this.faults),
      'the door moves',
      'the door moves',
      'all is repaired',
      'all is repaired',
    ];
    await this.start();
    while (this.story.length < count) {
      const name = this.anyOf(names);
      const pauseMs = PERIOD_MS * this.anyOf([0, 1, 2, 5, 10, 30, 60]);
      this.story.push(`${name} (+${pauseMs} ms)`);
      await this.faults[name]();
      await this.cell.pass(pauseMs, this.watch);
    }
  }
}

describe('a linked cell under random faults', () => {
  const count = inFull(20_000, 3000);

  it(`never has its motor on with the door open for over ${REACTION_MS} ms, in ${count} faults`, async () => {
    const trial = new Trial(Number(process.env.FAULT_SEED ?? 61131));
    await trial.run(count);
    // A motor that never ran, or a door that never opened on it, would prove nothing.
    assert.ok(trial.motorStarts > count / 30, `only ${trial.motorStarts} starts`);
    assert.ok(trial.longestMs > TIMEOUT_MS, `the longest was only ${trial.longestMs} ms`);
  });
});
