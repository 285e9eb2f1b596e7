import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { InputError } from '../../core/errors';
import { fixed, pin } from '../../core/pins';
import { mapValues } from '../../core/records';
import { Volatile } from '../../core/volatile';
import { drivePins } from '../common';
import { Axis } from './axis';
import { axisSettings } from './settings';

type Commands = ReturnType<typeof drivePins>['commands'];

const axes = new Volatile<Axis>();

export const axis = defineBlock({
  type: 'takt-axis',
  title: 'axis',
  icon: 'arrows-h',
  summary: 'A servo axis as PLCopen has it. Wire it to the commands that move it.',
  details: [
    'It meets its drive through the signals `AXIS.drive.*`: a set-point in every scan, and the position back.',
    'Its `state` is `disabled`, `standstill`, `homing`, `discreteMotion`, `continuousMotion`, `synchronizedMotion`, `stopping` or `errorStop`. A fault of the drive, a following error or a set-point beyond a limit switches the drive off until a reset.',
    'It moves on through a deploy. If the command that moves it is deleted, it stops by itself.',
  ],
  settings: axisSettings,
  label: ({ axis: name }) => name,
  check({ min, max }): void {
    if (min >= max) throw new InputError('Lowest is not below Highest. Change one of them.');
  },
  startsFlow: true,
  runsOnBadInputs: true,
  inputs: ({ axis: name }) => drivePins(name).feedback,
  outputs: ({ axis: name, unit }) => ({
    axis: pin.record<Axis>('axis', 'To its commands.'),
    ...fixed(name, {
      position: pin.number('Where it is.', { unit, goodWhen: 'position' }),
      state: pin.text('What it does.'),
      homed: pin.bool('It knows where it is.'),
      error: pin.bool('It is in its error stop.'),
    }),
    // Without its position, the axis cannot say where the drive is to be.
    ...(mapValues(drivePins(name).commands, (command) => ({ ...command, goodWhen: 'position' })) as Commands),
  }),
  create({ settings, inputs, outputs, state, clock }) {
    const own = axes.of(
      state,
      () => new Axis(settings),
      (old) => {
        if (old.settings.axis !== settings.axis) old.retire();
        return old.settings.axis === settings.axis;
      },
    );
    const { feedback, asked, setPoint } = own;
    own.settings = settings;
    own.periodS = toSeconds(clock.periodUs);
    outputs.axis.value = own;

    return {
      step(): void {
        feedback.isGood = inputs.position.good;
        // The drive's answer is late: it still says ready just after it was switched off.
        feedback.isReady = inputs.ready.value && asked.power && outputs.enable.value;
        feedback.isHomed = inputs.homed.value;
        feedback.isHoming = inputs.homing.value;
        feedback.position = inputs.position.value;
        feedback.velocity = inputs.velocity.value;
        feedback.fault = inputs.fault.value;
        own.update();
        outputs.position.value = feedback.position;
        outputs.state.value = own.state;
        outputs.homed.value = feedback.isHomed;
        outputs.error.value = own.error !== '';
        // A drive that still brakes would turn back to a set-point that it has passed.
        outputs.enable.value = asked.power && own.error === '' && (outputs.enable.value || own.isStill);
        outputs.home.value = asked.home;
        outputs.reset.value = asked.reset;
        outputs.setPosition.value = setPoint.position;
        outputs.setVelocity.value = setPoint.velocity;
        asked.power = asked.home = asked.reset = asked.stop = false;
      },
      status(): BlockStatus {
        if (own.error !== '') return { text: 'error stop', tone: 'fault', detail: own.error };
        // Through a number, so that a trace below 0 does not show as -0.0.
        const place = feedback.isHomed
          ? `${Number(feedback.position.toFixed(1)).toFixed(1)} ${settings.unit}`
          : 'not homed';
        return { text: `${own.state.replace('Motion', '')}, ${place}`, tone: feedback.isReady ? 'on' : 'off' };
      },
    };
  },
});
