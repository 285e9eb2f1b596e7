import { setting, type SettingsOf } from '../../../core/settings';
import { nodeSetting } from '../../../links/powerlink/layout';
import { positiveSetting, signedSetting } from '../../common';

/** What both a drive and a guard's approved set have. */
export const parameterSettings = {
  node: nodeSetting,
  serial: setting.number({
    label: 'Serial',
    help: 'Its serial number.',
    initial: 0,
    min: 0,
    max: 2 ** 32 - 1,
    integer: true,
  }),
  scale: positiveSetting({ label: 'Scale', help: 'Units on the wire for one of its own.', initial: 10 }),
  isReversed: setting.flag({ label: 'Reversed', help: 'Its encoder counts the other way.', initial: false }),
  homingMethod: setting.choice({
    label: 'Homing',
    help: 'Where it takes its reference.',
    options: { switch: 'at switch', here: 'where it is' },
    initial: 'switch',
  }),
  homeOffset: signedSetting({ label: 'Offset', help: 'The position that it gives its reference.', initial: 0 }),
  isSwitchInverted: setting.flag({
    label: 'Inverted',
    help: 'The polarity of its switch input is the wrong one, so it finds the switch at once.',
    initial: false,
  }),
};

export const driveSettings = {
  drive: setting.name({ label: 'Drive', help: 'Its axis and its guard use this name.', initial: 'axis1' }),
  velocity: positiveSetting({ label: 'Velocity', help: 'It never goes faster.', unit: '/s', initial: 1000 }),
  acceleration: positiveSetting({
    label: 'Acceleration',
    help: 'Nor gains speed quicker.',
    unit: '/s²',
    initial: 10_000,
  }),
  braking: positiveSetting({ label: 'Braking', help: 'In a quick stop.', unit: '/s²', initial: 20_000 }),
  stopDelayMs: setting.number({
    label: 'Stop delay',
    help: "From the end of the guard's scan to the start of braking.",
    unit: 'ms',
    initial: 7.2,
    min: 0,
    max: 1000,
  }),
  needsGuard: setting.flag({
    label: 'Needs a guard',
    help: 'It does not move without one. A guard that watches it is obeyed either way.',
    initial: false,
  }),
  homingVelocity: positiveSetting({
    label: 'Homing velocity',
    help: 'Also its limit while a tripped guard lets it move away.',
    unit: '/s',
    initial: 100,
  }),
  switchAt: signedSetting({ label: 'Switch at', help: 'Where its reference switch really is.', initial: 0 }),
  startsAt: signedSetting({ label: 'Starts at', help: 'Where it really is at first.', initial: 50 }),
  ...parameterSettings,
};

export type DriveSettings = SettingsOf<typeof driveSettings>;
