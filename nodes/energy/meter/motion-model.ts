// A six-axis arm's power from its motion: idle, the friction of each joint, and holding the arm against gravity.
import { setting, type Field, type SettingsOf } from '../../core/settings';
import { powerSetting } from '../modes';

export const JOINTS = ['base', 'shoulder', 'elbow', 'wrist1', 'wrist2', 'wrist3'] as const;

const when = { source: ['motion'] };
const friction = (label: string, unit: string, help: string): Field<number> =>
  setting.number({ label, help, unit, initial: 0, min: 0, max: 1e6 });
const holding = (label: string, initial: number, help: string): Field<number> =>
  powerSetting(label, initial, help, when);

export const motionSettings = {
  idleW: powerSetting('Idle', 200, 'With its drives on and nothing to hold. All defaults here are examples.', when),
  upperArmW: holding('Upper arm', 30, 'Holding it level: times cos²(shoulder).'),
  forearmW: holding('Forearm', 20, 'Holding it level: times cos²(shoulder + elbow).'),
  bothW: holding('Both', 35, 'Holding both: times the product of those cosines.'),
  joints: setting.table({
    label: 'Friction',
    help: 'A row for each joint, from the base.',
    maxRows: JOINTS.length,
    when,
    columns: {
      dryNm: friction('Dry', 'Nm', 'Times the speed.'),
      viscousNmS: friction('Viscous', 'Nm s/rad', 'Times the square of the speed.'),
    },
    initial: [
      { dryNm: 13, viscousNmS: 21 },
      { dryNm: 13, viscousNmS: 20 },
      { dryNm: 5, viscousNmS: 10 },
      { dryNm: 2, viscousNmS: 3.5 },
      { dryNm: 2.5, viscousNmS: 2.5 },
      { dryNm: 2.5, viscousNmS: 3 },
    ],
  }),
};

export type Coefficients = SettingsOf<typeof motionSettings>;

/** The power is the sum of each term times its weight, which is what lets it be fitted. */
export const TERM_NAMES = [
  'idle power',
  'holding the upper arm',
  'holding the forearm',
  'holding both',
  ...JOINTS.flatMap((joint) => [`dry friction of the ${joint}`, `viscous friction of the ${joint}`]),
];
const FIRST_JOINT_TERM = 4;

/** Angles are those of Universal Robots: with shoulder and elbow at 0, the arm is stretched out level. */
export function fillTerms(
  terms: Float64Array,
  shoulderRad: number,
  elbowRad: number,
  speeds: readonly { value: number }[],
): void {
  const upperArm = Math.cos(shoulderRad);
  const forearm = Math.cos(shoulderRad + elbowRad);
  terms[0] = 1;
  terms[1] = upperArm ** 2;
  terms[2] = forearm ** 2;
  terms[3] = upperArm * forearm;
  let at = FIRST_JOINT_TERM;
  for (const { value: radPerS } of speeds) {
    terms[at++] = Math.abs(radPerS);
    terms[at++] = radPerS ** 2;
  }
}

export function weightsOf({ idleW, upperArmW, forearmW, bothW, joints }: Coefficients): number[] {
  return [idleW, upperArmW, forearmW, bothW, ...joints.flatMap(({ dryNm, viscousNmS }) => [dryNm, viscousNmS])];
}

export function coefficientsOf([
  idleW = 0,
  upperArmW = 0,
  forearmW = 0,
  bothW = 0,
  ...rest
]: readonly number[]): Coefficients {
  const joints = JOINTS.map((_, joint) => ({ dryNm: rest[2 * joint] ?? 0, viscousNmS: rest[2 * joint + 1] ?? 0 }));
  return { idleW, upperArmW, forearmW, bothW, joints };
}

export function dot(terms: ArrayLike<number>, weights: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < weights.length; index++) sum += (terms[index] ?? 0) * (weights[index] ?? 0);
  return sum;
}
