import { defineBlock } from '../../core/block';
import { toSeconds } from '../../core/clock';
import type { Job } from '../../core/command';
import { fixed, operated, pin, signalled } from '../../core/pins';
import { prefixSetting, setting } from '../../core/settings';
import { Volatile } from '../../core/volatile';
import { commandSet, outcomePins, COMMAND_SET_HELP } from '../commands';
import { cncError } from '../errors';
import { Spindle } from './spindle';

const spindles = new Volatile<Spindle>();

/** What the control tells the real or simulated inverter, and what that answers: the signals `PREFIX.drive.PIN`. */
export const INVERTER_WIRES = {
  commands: {
    run: pin.bool('The motor is to turn.'),
    setRpm: pin.number('How fast; negative is in reverse.', { unit: 'rpm' }),
  },
  feedback: {
    healthy: pin.bool('The inverter has no fault.'),
    actualRpm: pin.number('How fast the motor turns.', { unit: 'rpm' }),
  },
};

export const inverter = defineBlock({
  type: 'takt-cnc-inverter',
  title: 'spindle inverter',
  icon: 'refresh',
  summary: 'Starts, ramps and stops a spindle through its frequency inverter.',
  details: [
    'A start is done once the spindle is at its speed, and a stop once it stands. It follows `speed` while it turns.',
    'If the inverter drops out, or the motor stalls or stays off its speed for a second, it switches off with an error.',
    COMMAND_SET_HELP,
  ],
  settings: {
    prefix: prefixSetting('spindle'),
    maxRpm: setting.number({
      label: 'Highest speed',
      help: 'A start beyond it is refused.',
      unit: 'rpm',
      initial: 24_000,
      min: 1,
      max: 200_000,
    }),
    rampRpmPerS: setting.number({
      label: 'Ramp',
      help: 'Up and down.',
      unit: 'rpm/s',
      initial: 10_000,
      min: 1,
      max: 1_000_000,
    }),
  },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    ...operated(prefix, {
      start: pin.bool('Turns it clockwise.'),
      reverse: pin.bool('Turns it the other way.'),
      stop: pin.bool('Brings it to rest.', { ifBad: 'stop' }),
    }),
    speed: pin.number('What it is to turn at.', { initial: 3000, unit: 'rpm' }),
    enable: pin.bool('Without it, it stops and is not ready.', { initial: true }),
    simulation: pin.bool('It reports as usual, and leaves the motor off.', { initial: false }),
    ...fixed(`${prefix}.drive`, INVERTER_WIRES.feedback),
  }),
  outputs: ({ prefix }) => ({
    spindle: pin.record<Spindle>('spindle', 'To a drill head.'),
    ...signalled(prefix, outcomePins),
    ...fixed(prefix, {
      ready: pin.bool('It can be started.'),
      atSpeed: pin.bool('It turns as fast as it is to.'),
      rpm: pin.number('How fast it turns.', { unit: 'rpm' }),
    }),
    ...fixed(`${prefix}.drive`, INVERTER_WIRES.commands),
  }),
  state: () => ({ command: '', lastSpeed: 0 }),
  create(context) {
    const { settings, inputs, outputs, state, clock } = context;
    const spindle = spindles.of(state, () => new Spindle());
    spindle.limits = settings;
    outputs.spindle.value = spindle;
    const commands = commandSet(context, {
      start: () => spindle.start(1, inputs.speed.value),
      reverse: () => spindle.start(-1, inputs.speed.value),
      stop: () => spindle.stop(),
    });

    function* fail(): Job {
      yield;
      throw cncError('spindle fault', spindle.fault);
    }

    return {
      step(): void {
        const isReal = !inputs.simulation.value;
        const wasFaultless = spindle.fault === '';
        if (inputs.speed.value !== state.lastSpeed) spindle.wantedRpm = state.lastSpeed = inputs.speed.value;
        outputs.ready.value = inputs.enable.value && (inputs.healthy.value || !isReal);
        spindle.update(isReal ? inputs.actualRpm.value : undefined, outputs.ready.value, toSeconds(clock.periodUs));
        commands.step(wasFaultless && spindle.fault !== '' ? fail() : undefined);
        outputs.atSpeed.value = spindle.isAtSpeed;
        outputs.rpm.value = spindle.rpm;
        outputs.run.value = isReal && outputs.ready.value && spindle.setRpm !== 0;
        outputs.setRpm.value = outputs.run.value ? spindle.setRpm : 0;
      },
      status: () =>
        commands.status(outputs.ready.value ? `${Math.round(spindle.rpm)} rpm` : 'not ready', spindle.direction !== 0),
    };
  },
});
