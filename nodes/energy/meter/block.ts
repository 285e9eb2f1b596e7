import { defineBlock, type BlockStatus } from '../../core/block';
import { risingEdge } from '../../core/edges';
import { InputError } from '../../core/errors';
import { mapRows, onceOnly } from '../../core/lists';
import { fixed, pin, signalled, type Pins } from '../../core/pins';
import { isBad } from '../../core/quality';
import { prefixSetting, setting, type SettingsOf } from '../../core/settings';
import type { Slot } from '../../core/values';
import { slotAt } from '../../links/common/mapping';
import { devicePin } from '../device/block';
import type { Device } from '../device/device';
import { MAX_OPERATIONS, programColumn } from '../device/operations';
import { powerSetting, wattHours } from '../modes';
import { isAwake, isInStandby, STATE } from '../states';
import { dot, fillTerms, JOINTS, motionSettings, TERM_NAMES, weightsOf } from './motion-model';

const STATE_KEYS = Object.keys(STATE);

const settings = {
  prefix: prefixSetting('meter'),
  source: setting.choice({
    label: 'Power',
    help: 'Where it comes from.',
    options: {
      table: 'by state and operation',
      motion: "a robot's motion, and by state in standby",
      measured: 'a pin: measured',
    },
    initial: 'table',
  }),
  robot: {
    ...setting.name({ label: 'Robot', help: "The prefix of the robot's signals.", initial: 'robot' }),
    when: { source: ['motion'] },
  },
  ...motionSettings,
  operations: setting.table({
    label: 'Operations',
    help: "Each gets a counter. One that is not listed draws the device's Operating power.",
    maxRows: MAX_OPERATIONS,
    columns: {
      program: programColumn,
      powerW: powerSetting('Mean power', 350, 'Unless it comes from motion or a pin.'),
    },
    initial: [],
  }),
};

type MeterSettings = SettingsOf<typeof settings>;

const MOTION_SIGNALS = ['shoulder.position', 'elbow.position', ...JOINTS.map((joint) => `${joint}.speed`)];

function sourcePins({ source, robot }: MeterSettings): Pins {
  if (source === 'measured') return { measured: pin.number('What the device really draws.', { unit: 'W' }) };
  const names = source === 'motion' ? MOTION_SIGNALS : [];
  return fixed(robot, Object.fromEntries(names.map((name) => [name, pin.number('Of the robot.')])));
}

function counterPins({ operations }: MeterSettings): Pins {
  const names = [...STATE_KEYS, ...operations.map(({ program }) => `program${program}`)];
  return Object.fromEntries(names.map((name) => [name, pin.number('A counter.', { unit: 'Wh' })]));
}

/** Returns what gives the power of this scan. It falls back on the device's own figure while its pins are bad. */
function powerSource(
  chosen: MeterSettings,
  inputs: Readonly<Record<string, unknown>>,
  isGood: () => boolean,
): (device: Device) => number {
  const slot = (name: string): Slot<number> => slotAt(inputs as Record<string, Slot<number>>, name);
  if (chosen.source === 'measured') {
    const measured = slot('measured');
    return ({ machine }) => (isGood() && Number.isFinite(measured.value) ? measured.value : machine.powerW);
  }
  if (chosen.source === 'table') {
    const powersW = new Map(chosen.operations.map(({ program, powerW }) => [program, powerW]));
    return ({ stateId, machine, state }) =>
      (stateId === STATE.operating ? powersW.get(state.work.program) : undefined) ?? machine.powerW;
  }
  const [shoulder, elbow, speeds] = [
    slot('shoulder.position'),
    slot('elbow.position'),
    MOTION_SIGNALS.slice(2).map(slot),
  ];
  const [terms, weights] = [new Float64Array(TERM_NAMES.length), weightsOf(chosen)];
  return ({ stateId, machine }) => {
    if (!isAwake(stateId) || !isGood()) return machine.powerW;
    fillTerms(terms, shoulder.value, elbow.value, speeds);
    return Math.max(0, dot(terms, weights));
  };
}

export const energyMeter = defineBlock({
  type: 'takt-energy-meter',
  title: 'energy meter',
  icon: 'bolt',
  summary: "Adds up a device's energy by state and by operation, from a table, a robot's motion or a measured power.",
  details: [
    "Wire the device's `meter` output to it. Its power then counts for that device on pages and over OPC UA too. While a measured power or a robot's signals are bad, the device's own figures stand in.",
    `Its counters are retained. They are the signals \`PREFIX.\` and ${STATE_KEYS.map((key) => `\`${key}\``).join(', ')}, and \`program2\` for operation 2, in Wh.`,
    "A robot's power is estimated as idle, friction and holding torque. Fit the coefficients here to a recording of its joint angles and measured power.",
  ],
  settings,
  panel: 'motionFit',
  check({ source, operations, joints }): void {
    const once = onceOnly();
    mapRows('Operations', operations, ({ program }) => once(`program ${program}`));
    if (source === 'motion' && joints.length !== JOINTS.length)
      throw new InputError(`Friction: it has ${joints.length} rows. Give one for each of the six joints.`);
  },
  runsOnBadInputs: true,
  inputs: (chosen) => ({
    device: devicePin("The device's `meter` output."),
    ...sourcePins(chosen),
    reset: pin.bool('A rising edge sets the counters to 0.', { initial: false }),
  }),
  outputs: (chosen) => ({
    power: pin.number('In this scan.', { unit: 'W' }),
    ...signalled(chosen.prefix, {
      used: pin.number('All that it has counted.', { unit: 'Wh' }),
      saved: pin.number('In standby, against staying ready.', { unit: 'Wh' }),
    }),
    ...fixed(chosen.prefix, counterPins(chosen)),
  }),
  state: (): { countersWh: Record<string, number> } => ({ countersWh: {} }),
  retained: () => ['countersWh'],
  create(context) {
    const { settings: chosen, inputs, outputs, state, clock } = context;
    const measured = Object.keys(sourcePins(chosen)).map((name) => slotAt<Readonly<Slot>>(inputs, name));
    const isGood = (): boolean => !measured.some(isBad);
    const [powerOf, asksReset] = [powerSource(chosen, inputs, isGood), risingEdge(context, 'reset')];
    const names = ['used', 'saved', ...Object.keys(counterPins(chosen))];
    const counters = new Map(names.map((name) => [name, slotAt<Slot<number>>(outputs, name)]));
    const byProgram = new Map(chosen.operations.map(({ program }) => [program, `program${program}`]));

    function count(name: string | undefined, wh: number): void {
      const counter = counters.get(name ?? '');
      if (name !== undefined && counter) counter.value = state.countersWh[name] = (state.countersWh[name] ?? 0) + wh;
    }
    for (const name of names) count(name, 0);

    return {
      step(): void {
        const device = inputs.device.value;
        if (asksReset()) for (const [name, { value }] of counters) count(name, -value);
        if (!device) return;
        const { stateId } = device;
        const powerW = (outputs.power.value = powerOf(device));
        const wh = wattHours(powerW, clock.elapsedUs);
        device.isMetered = true;
        device.setPower(powerW);
        count('used', wh);
        count(STATE_KEYS[stateId], wh);
        if (stateId === STATE.operating) count(byProgram.get(device.state.work.program), wh);
        if (isInStandby(stateId)) count('saved', wattHours(device.settings.readyW, clock.elapsedUs) - wh);
      },
      status: (): BlockStatus => ({
        text: `${outputs.power.value.toFixed(0)} W, ${outputs.used.value.toFixed(1)} Wh${isGood() ? '' : ', by state'}`,
        tone: isGood() ? 'on' : 'warning',
      }),
    };
  },
});
