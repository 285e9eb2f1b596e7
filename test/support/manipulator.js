const assert = require('node:assert/strict');
const { inMemory } = require('../../dist/nodes/links/modbus/io/endpoint');
const { deploy } = require('./deploy');
const { shippedFlow, withoutPages } = require('./flow');

// From the machine's description, not from the flow.
const GUARDED = ['A', 'B', 'C', 'D'];
const MOTORS = [...GUARDED, 'E', 'F1', 'F2'];
const BIT = { A: 8, B: 4, C: 2, D: 1 };
const FORBIDDEN_FROM = { A: [2, 3, 10, 14], B: [2, 3, 6, 7, 11, 15], C: [4, 9, 11], D: [6, 7, 10, 11] };
const POSSIBLE_POSES = [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14, 15];
const RELAY_COILS = { A: 106, B: 104, C: 103, D: 105, E: 102, F1: 101, F2: 100 };
const MODE = { idle: 0, automatic: 1, teach: 2, service: 3, error: 10 };

const armFlow = (cellSettings) => withoutPages(shippedFlow('manipulator', cellSettings));

/** The simulated Unipi, as any Modbus client sees it. */
const unipi = () => inMemory.get(5022)('127.0.0.1');

const ARM = {
  rest() {
    this.scan(2).runUntil(() => !this.get('arm.busy'), 10);
    return this;
  },
  move(motor, end) {
    return this.pulse(`arm.${motor}.to${end}`).rest();
  },
  goTo(pose) {
    return this.set({ 'arm.goalPose': pose }).pulse('arm.goToPose').rest();
  },
  /** Switches a mode, or the bypass, on or off. */
  choose(name, isOn = true) {
    return this.set({ [`arm.${name}`]: isOn }).scan(2);
  },
  /** From the plant's own sensors; undefined between two poses. */
  truePose() {
    if (GUARDED.some((motor) => this.get(`plant.${motor}.at0`) === this.get(`plant.${motor}.at1`))) return undefined;
    return GUARDED.reduce((pose, motor) => pose + (this.get(`plant.${motor}.at1`) ? BIT[motor] : 0), 0);
  },
  /** The motors whose relay is on. */
  relays: () => MOTORS.filter((motor) => unipi().read(0, 'coil', RELAY_COILS[motor], 1)[0]).join(' '),
  says(pattern) {
    assert.match(this.get('arm.message'), pattern);
    return this;
  },
  /** The sequence being taught, a step as `A C E on 300`. */
  taught() {
    return this.engine.ask('tables', { action: 'view', table: 'teach' }).content.rows.map(describeStep);
  },
  saveSteps(steps, name) {
    this.engine.command('tables', { action: 'save', table: 'teach', rows: steps.map(stepOf), name });
    return this.scan(2);
  },
};

function describeStep(row) {
  const parts = [...MOTORS.filter((motor) => row[motor]), row.awaits !== 'none' && row.awaits, row.waitMs];
  return parts.filter(Boolean).join(' ');
}

function stepOf(text) {
  const words = text.split(' ');
  return {
    ...Object.fromEntries(MOTORS.map((motor) => [motor, words.includes(motor)])),
    awaits: words.find((word) => /^(on|off)$/.test(word)) ?? 'none',
    waitMs: Number(words.find((word) => /^\d+$/.test(word)) ?? 0),
  };
}

/** The shipped manipulator in virtual time, with its link up. */
async function startArm(flow = armFlow(), options = {}) {
  const arm = Object.assign(await deploy(flow, options), ARM).scan(6);
  assert.deepEqual(arm.errors(), {}, arm.logged().join('\n'));
  return arm;
}

module.exports = {
  BIT,
  FORBIDDEN_FROM,
  GUARDED,
  MODE,
  MOTORS,
  POSSIBLE_POSES,
  RELAY_COILS,
  armFlow,
  describeStep,
  startArm,
  stepOf,
  unipi,
};
