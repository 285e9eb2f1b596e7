import { fixed, pin } from '../core/pins';
import { setting, type Field } from '../core/settings';

const LARGEST = 1e9;

type Options = Pick<Field<number>, 'label' | 'help' | 'initial' | 'unit' | 'inRowsWith' | 'weight'>;

export const signedSetting = (options: Options): Field<number> =>
  setting.number({ ...options, min: -LARGEST, max: LARGEST });

export const positiveSetting = (options: Options): Field<number> =>
  setting.number({ ...options, min: 0.001, max: LARGEST });

const DRIVE_PINS = {
  commands: {
    enable: pin.bool('The drive is to follow its set-points.'),
    home: pin.bool('The drive is to find its reference.'),
    reset: pin.bool('The drive is to clear its fault.'),
    setPosition: pin.number('Where the drive is to be.'),
    setVelocity: pin.number('How fast it is to go there.'),
  },
  feedback: {
    ready: pin.bool('The drive follows its set-points.'),
    homed: pin.bool('The drive knows where it is.'),
    homing: pin.bool('The drive looks for its reference.'),
    position: pin.number('Where the drive is.'),
    velocity: pin.number('How fast the drive moves.'),
    fault: pin.text('Why the drive has stopped; empty if it has not.'),
  },
};

/** What an axis tells its drive, and what the drive answers. Both are the signals `NAME.drive.PIN`. */
export function drivePins(name: string): typeof DRIVE_PINS {
  return {
    commands: fixed(`${name}.drive`, DRIVE_PINS.commands),
    feedback: fixed(`${name}.drive`, DRIVE_PINS.feedback),
  };
}
