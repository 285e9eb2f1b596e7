import { pin, type InputsOf } from '../../core/pins';
import { formatValue } from '../../core/values';
import { cncError } from '../errors';
import { USUAL_DEPTH_MM } from '../gcode/externals';
import { PLAIN_SETUP } from '../gcode/setup';

const mm = (help: string, initial: number): ReturnType<typeof pin.number> => pin.number(help, { initial, unit: 'mm' });
const speed = (help: string, initial: number): ReturnType<typeof pin.number> =>
  pin.number(help, { initial, unit: 'mm/s' });

export const PARAMETER_PINS = {
  depth: mm('Of the hole at its full diameter.', USUAL_DEPTH_MM),
  rpm: pin.number('Of the spindle.', { initial: 3000, unit: 'rpm' }),
  feed: pin.number('Into the work.', { initial: 300, unit: 'mm/min' }),
  mills: pin.bool('Mill mode: `drill` ends with the tool down, for the path to move it.', { initial: false }),
  holeSequence: pin.bool('After a hole it stays just above the work, and does not go home.', { initial: true }),
  simulation: pin.bool('Each command is done at once, and the head rests.', { initial: false }),
  toolDiameter: mm('0 if it is not known.', 0),
  toolLength: mm('From the spindle to the tip.', PLAIN_SETUP.gaugeLengthMm),
  tipHeight: mm("Of a drill's point, which goes that much deeper.", 0),
  heightTolerance: mm('If the switch comes further from where it is due, the height is measured again.', 1),
  plateApproach: mm('The plate comes down fast to this far above the work.', 2),
  toolApproach: mm('The tool then comes down slowly to this far above it.', 1),
  switchTravel: mm("From the plate's first contact to its switch.", 3),
  home: mm('Where Z rests.', 0),
  searchSpeed: speed('While it looks for the work.', 40),
  approachSpeed: speed('Of the tool.', 30),
  retractSpeed: speed('Out of the hole.', 100),
};

export type ParameterInputs = InputsOf<typeof PARAMETER_PINS>;
export type Parameters = { [Name in keyof ParameterInputs]: ParameterInputs[Name]['value'] };

const POSITIVE = [
  'toolLength',
  'heightTolerance',
  'plateApproach',
  'searchSpeed',
  'approachSpeed',
  'retractSpeed',
] as const;
const NOT_NEGATIVE = ['toolDiameter', 'tipHeight', 'toolApproach', 'switchTravel'] as const;

export function requireAbove0(parameters: Parameters, names: readonly (keyof Parameters)[], mayBe0 = false): void {
  for (const name of names) {
    const value = Number(parameters[name]);
    if (value > 0 || (mayBe0 && value === 0)) continue;
    throw cncError(
      'bad parameter',
      `The head's ${name} is ${formatValue(value)}. Give ${mayBe0 ? '0 or more' : 'more than 0'}.`,
    );
  }
}

/** They count as they are when a command begins. */
export function readParameters(inputs: ParameterInputs, plateLeadMm: number): Parameters {
  const names = Object.keys(PARAMETER_PINS) as (keyof Parameters)[];
  const parameters = Object.fromEntries(names.map((name) => [name, inputs[name].value])) as Parameters;
  requireAbove0(parameters, POSITIVE);
  requireAbove0(parameters, NOT_NEGATIVE, true);
  if (parameters.switchTravel + parameters.toolApproach < plateLeadMm) return parameters;
  throw cncError(
    'bad parameter',
    `The tool would stop before the plate's switch comes. Keep switchTravel and toolApproach below ${plateLeadMm} mm together.`,
  );
}
