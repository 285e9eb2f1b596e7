import { defineBlock, type BlockStatus } from '../../core/block';
import { toUs, US_PER_MS } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { fixed, operated, pin, wiredValue, type Pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { Drive, freshDrive } from './drive';
import { machinePin, type Machine } from '../anticollision/machine';

const MAX_WATCHDOG_MS = 60_000;
const WITH_SENSORS = { sensors: ['both'] };

type Inputs = Record<'to0' | 'to1' | 'reset' | 'setWatchdog', Pin<boolean>> &
  Partial<Record<'at0' | 'at1' | 'relay', Pin<boolean>> & { machine: Pin<Machine | undefined> }> & {
    newWatchdog: Pin<number>;
  };

export const motor = defineBlock({
  type: 'takt-motor',
  title: 'two-position motor',
  icon: 'arrows-h',
  summary: 'Drives a cylinder or swivel with a monostable valve between its ends 0 and 1, under a watchdog.',
  details: [
    'Wired behind an anticollision node, it moves only when that allows it. The last part of its name, such as `A`, is its name there.',
    'It never switches its valve by itself. When it starts, when its signals are good again, and when something else has switched the relay, it takes over what `relay` shows; without that pin, what the sensors show. While its signals are bad, so is that of `valve`: give the hardware\'s output the stop state "hold".',
    'When it is away from the commanded end for longer than the watchdog, it has an error and takes no commands until `reset`. The reset sets the valve to the end that the sensors show. Between the ends, it leaves the motor waiting for a command to either.',
    'The valve, the error and a watchdog time that was set while it runs are retained.',
  ],
  settings: {
    motor: setting.name({ label: 'Motor', help: 'The names of its signals begin with it.', initial: 'arm.A' }),
    sensors: setting.choice({
      label: 'End sensors',
      help: 'A gripper often has none.',
      options: { both: 'at both ends', none: 'none' },
      initial: 'both',
    }),
    watchdogMs: setting.number({
      label: 'Watchdog',
      help: 'The time allowed for a stroke.',
      unit: 'ms',
      initial: 1000,
      min: 1,
      max: MAX_WATCHDOG_MS,
      when: WITH_SENSORS,
    }),
    travelS: setting.number({
      label: 'Stroke time',
      help: 'After it, the motor counts as arrived.',
      unit: 's',
      initial: 0.2,
      min: 0,
      max: 60,
      when: { sensors: ['none'] },
    }),
  },
  label: ({ motor: name }) => name,
  runsOnBadInputs: true,
  inputs: ({ motor: name, sensors }): Inputs => ({
    machine: { ...machinePin('The anticollision node that guards it.'), spare: true },
    ...operated(name, {
      to0: pin.bool('A rising edge asks for a move to 0.'),
      to1: pin.bool('A rising edge asks for a move to 1.'),
    }),
    ...(sensors === 'both' && {
      at0: pin.bool('The sensor at 0.', { signal: `${name}.at0` }),
      at1: pin.bool('The sensor at 1.', { signal: `${name}.at1` }),
    }),
    relay: pin.bool("The valve's output, read back from the hardware. Optional.", { spare: true }),
    reset: pin.bool('A rising edge clears the error.', { initial: false }),
    newWatchdog: pin.number(`A new watchdog time, up to ${MAX_WATCHDOG_MS}. 0 keeps the old.`, {
      unit: 'ms',
      initial: 0,
    }),
    setWatchdog: pin.bool('A rising edge takes `newWatchdog`.', { initial: false }),
  }),
  outputs: ({ motor: name }) => ({
    valve: pin.bool('Drives it to 1.', { signal: `${name}.valve`, goodWhen: 'known' }),
    known: pin.bool('It has seen where the motor is.', { fixed: true }),
    error: pin.bool('The watchdog has tripped.', { signal: `${name}.error` }),
    ...fixed(name, {
      moving: pin.bool('It is on its way.'),
      free: pin.bool('No interlock stands against a move.'),
      reason: pin.text('Why a manual move would be refused.'),
      watchdogMs: pin.number('The watchdog time in force.'),
    }),
  }),
  state: () => ({ ...freshDrive(), watchdogMs: 0, settingMs: 0 }),
  retained: () => ['valve', 'hasError', 'watchdogMs', 'settingMs'],
  create(context) {
    const { settings, inputs, outputs, state, clock } = context;
    const { at0, at1, relay, newWatchdog } = inputs;
    const drive = new Drive(settings.motor.slice(settings.motor.lastIndexOf('.') + 1), state, {
      sensors: at0 && at1 && { at0, at1 },
      travelUs: toUs(settings.travelS),
      relay,
    });
    const machine = inputs.machine && wiredValue(inputs.machine, 'anticollision node');
    machine?.attach(drive);
    // Whichever was changed last counts: the dialog, or the pin.
    if (state.settingMs !== settings.watchdogMs) state.watchdogMs = state.settingMs = settings.watchdogMs;
    const [asks0, asks1] = [risingEdge(context, 'to0'), risingEdge(context, 'to1')];
    const [asksReset, asksWatchdog] = [risingEdge(context, 'reset'), risingEdge(context, 'setWatchdog')];

    function move(end: boolean): void {
      if (machine) machine.moveByHand(drive, end);
      else if (drive.refusal === '' && !drive.isBoundFor(end)) drive.start(end);
    }

    return {
      step(): void {
        if (asksWatchdog() && newWatchdog.value > 0) {
          if (newWatchdog.value <= MAX_WATCHDOG_MS) state.watchdogMs = newWatchdog.value;
          else machine?.say(`The watchdog of ${drive.name} stays. Give at most ${MAX_WATCHDOG_MS} ms.`);
        }
        if (drive.watch(clock.elapsedUs, state.watchdogMs * US_PER_MS))
          machine?.halt(
            `Something else has switched the valve of ${drive.name}. Look at the machine before you go on.`,
          );
        if (asksReset()) drive.reset();
        const to1 = asks1();
        if (asks0() !== to1) move(to1);

        outputs.valve.value = drive.valve;
        outputs.known.value = drive.isKnown;
        outputs.error.value = drive.hasError;
        outputs.moving.value = drive.isTravelling;
        outputs.free.value = (machine ? machine.interlock(drive, !drive.valve) : drive.refusal) === '';
        outputs.reason.value = machine ? machine.refusalByHand(drive) : drive.refusal;
        outputs.watchdogMs.value = state.watchdogMs;
      },
      progress: () => (at0 && drive.isTravelling ? state.awayUs / US_PER_MS / state.watchdogMs : undefined),
      status(): BlockStatus {
        const end = Number(drive.valve);
        if (drive.hasError) return { text: `error: late for ${end}`, tone: 'fault' };
        if (drive.isSettled) return { text: `at ${end}`, tone: drive.valve ? 'on' : 'off' };
        return drive.isTravelling
          ? { text: `moving to ${end}`, tone: 'on' }
          : { text: drive.hindrance, tone: 'warning' };
      },
    };
  },
});
