import { InputError, quote, unknownName, within } from '../../core/errors';
import { mapRows, requireRows } from '../../core/lists';
import { prefixSetting, needed, setting, type Field, type SettingsOf } from '../../core/settings';
import { positiveSetting, signedSetting } from '../common';
import { parameterSettings } from '../plant/drive/settings';

const MAX_AXES = 32;
const MAX_CONDITIONS = 200;

const driveColumn = setting.name({ label: 'Drive', help: 'As its node names it.', initial: 'axis1', weight: 1.5 });

const delay = (label: string, help: string, initial: number): Field<number> =>
  setting.number({ label, help, initial, unit: 'ms', min: 0, max: 10_000 });

const axisColumns = {
  drive: driveColumn,
  divisor: positiveSetting({
    label: 'Divisor',
    help: 'Units on the wire for one of the guard.',
    initial: 1,
  }),
  acceleration: needed(
    positiveSetting({
      label: 'Acceleration',
      help: 'The most it can, per s².',
      initial: 100_000,
      weight: 1.3,
    }),
  ),
  braking: needed(
    positiveSetting({
      label: 'Braking',
      help: 'The least in a quick stop, per s².',
      initial: 200_000,
      weight: 1.2,
    }),
  ),
  min: needed(signedSetting({ label: 'Lowest', help: 'Its reach must stay above this.', initial: -200 })),
  max: needed(signedSetting({ label: 'Highest', help: 'And below this.', initial: 10_200 })),
  oversize: setting.number({
    label: 'Oversize',
    help: 'Widens its reach each way, in a region and in a pair.',
    initial: 0,
    min: 0,
    max: 1e9,
  }),
  slowSpeed: positiveSetting({ label: 'Slow', help: 'Its homing speed, per s.', initial: 1000 }),
};

export const TESTS = {
  below: 'stays below',
  above: 'stays above',
  inside: 'stays inside',
  outside: 'stays outside',
  apart: 'is apart from',
} as const;

const conditionColumns = {
  rule: setting.name({ label: 'Rule', help: 'Rows of one name make one rule.', initial: 'rule1', weight: 1.5 }),
  join: setting.choice({
    label: 'Join',
    help: 'To the row before it in its rule. `and` binds tighter than `or`.',
    options: { or: 'or', and: 'and' },
    initial: 'or',
    weight: 0.8,
  }),
  drive: driveColumn,
  test: needed(
    setting.choice({
      label: 'Its reach',
      help: 'A limit, a region or a pair.',
      options: TESTS,
      initial: 'below',
      weight: 1.7,
    }),
  ),
  from: needed(
    signedSetting({
      label: 'From',
      help: 'The lower bound.',
      initial: 0,
      inRowsWith: { test: ['above', 'inside', 'outside'] },
    }),
  ),
  to: needed(
    signedSetting({
      label: 'To',
      help: 'The upper bound.',
      initial: 0,
      inRowsWith: { test: ['below', 'inside', 'outside'] },
    }),
  ),
  other: setting.text({
    label: 'Other',
    help: 'The other drive of a pair.',
    inRowsWith: { test: ['apart'] },
    weight: 1.5,
  }),
};

const approvedColumns = { drive: driveColumn, ...parameterSettings };

export const guardSettings = {
  prefix: prefixSetting('guard'),
  inputMs: delay('Input', "From a sample to the guard's scan. At least a scan counts.", 1.2),
  evaluationMs: delay('Evaluation', 'Through that scan. At least a scan counts.', 1.2),
  outputMs: delay('Output', 'From there to the start of braking.', 7.2),
  staleMs: delay('Stale after', 'Older data trips it.', 20),
  axes: setting.table({
    label: 'Axes',
    help: "In the guard's units.",
    maxRows: MAX_AXES,
    columns: axisColumns,
    initial: [
      {
        drive: 'axis1',
        divisor: 1,
        acceleration: 100_000,
        braking: 200_000,
        min: -200,
        max: 10_200,
        oversize: 0,
        slowSpeed: 1000,
      },
    ],
  }),
  rules: setting.table({
    label: 'Rules',
    help: 'The machine is safe while all of them hold.',
    maxRows: MAX_CONDITIONS,
    columns: conditionColumns,
    initial: [],
  }),
  approved: setting.table({
    label: 'Approved drives',
    help: 'It trips if one differs from its row, or from the acceleration and braking of its axis.',
    maxRows: MAX_AXES,
    columns: approvedColumns,
    initial: [],
  }),
  approval: {
    ...setting.text({
      label: 'Approval',
      help: 'The fingerprint of the protected nodes. Enter `new` to be told it. Empty leaves them unprotected.',
    }),
    holdsFingerprint: true,
  },
  feeder: setting.text({ label: 'Feeder', help: 'The drive that `feederEnable` watches, if any.' }),
  inletFrom: signedSetting({ label: 'Inlet from', help: 'Where the feeder may be loaded.', initial: 0 }),
  inletTo: signedSetting({ label: 'Inlet to', help: 'The other end of that.', initial: 0 }),
};

export type GuardSettings = SettingsOf<typeof guardSettings>;
export type AxisRow = SettingsOf<typeof axisColumns>;
export type ConditionRow = SettingsOf<typeof conditionColumns>;
export type ApprovedRow = SettingsOf<typeof approvedColumns>;

/** The rule that each axis has by itself. */
export const limitsRuleOf = (drive: string): string => `${drive}.limits`;

function refuseRepeat(rows: readonly { drive: string }[], drive: string, index: number): void {
  if (rows.findIndex((row) => row.drive === drive) < index)
    throw new InputError(`${quote(drive)} is listed twice; delete one.`);
}

export function checkGuard({ axes, rules, approved, feeder, inletFrom, inletTo }: GuardSettings): void {
  const drives = axes.map(({ drive }) => drive);
  const requireAxis = (drive: string): void => {
    if (!drives.includes(drive)) throw unknownName('axis', drive, drives);
  };
  requireRows('Axes', axes);
  mapRows('Axes', axes, ({ drive, min, max }, index) => {
    refuseRepeat(axes, drive, index);
    if (min >= max) throw new InputError('Lowest is not below Highest; change one of them.');
  });
  mapRows('Rules', rules, ({ rule, drive, test, from, to, other }) => {
    requireAxis(drive);
    if (drives.map(limitsRuleOf).includes(rule))
      throw new InputError(`the name ${quote(rule)} is taken; choose another.`);
    if (test === 'apart') requireAxis(other);
    if (test === 'apart' && other === drive) throw new InputError('an axis is never apart from itself; name another.');
    if ((test === 'inside' || test === 'outside') && from >= to)
      throw new InputError('From is not below To; change one of them.');
  });
  mapRows('Approved drives', approved, ({ drive }, index) => {
    requireAxis(drive);
    refuseRepeat(approved, drive, index);
  });
  if (feeder !== '') within('Feeder', () => requireAxis(feeder));
  if (feeder !== '' && inletFrom >= inletTo)
    throw new InputError('Inlet from is not below Inlet to. Change one of them.');
}
