import { InputError, quote, within } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting, type SettingsOf } from '../core/settings';
import {
  conditionUses,
  interlocksSetting,
  labelSetting,
  requireEnabled,
  signalSetting,
  unitSetting,
  viewControl,
} from './common';
import type { WidgetDefinition } from './widget';

const anyNumber = { min: -1e15, max: 1e15 };
const settings = {
  label: labelSetting,
  signal: signalSetting,
  unit: unitSetting,
  min: setting.number({ label: 'Lowest', help: 'Less is refused.', initial: 0, ...anyNumber }),
  max: setting.number({ label: 'Highest', help: 'More is refused.', initial: 100, ...anyNumber }),
  step: setting.number({ label: 'Step', help: 'Of the − and + buttons.', initial: 1, min: 1e-9, max: anyNumber.max }),
  integer: setting.flag({ label: 'Whole', help: 'Take only whole numbers.', initial: false }),
  role: commandRoleSetting('service'),
  interlocks: interlocksSetting,
};

/** The page checks with this too, so both refuse in the same words. */
export function parseSetpoint({ label, signal, min, max, integer }: SettingsOf<typeof settings>, raw: unknown): number {
  const field = setting.number({ label, help: '', initial: min, min, max, integer });
  return within(label || signal, () => field.parse(raw, String));
}

export const setpoint: WidgetDefinition<typeof settings> = {
  type: 'takt-setpoint',
  title: 'set-point',
  icon: 'sliders',
  summary: 'Sets a number signal from a dashboard page, within limits.',
  details: [
    'It needs no wires. Nothing is sent until Set or Enter is pressed, and Escape takes an entry back. A value beyond the limits is refused, not clipped.',
    "The limits also bind every other writer of the signal, such as an OPC UA or Modbus client. To keep the value through a restart, list the signal as retained in the cell's dialog.",
  ],
  settings,
  label: ({ label, signal }) => label || signal,
  check({ min, max, step, integer }): void {
    if (min >= max) throw new InputError('Lowest is not below Highest. Change one of them.');
    if (integer && !Number.isInteger(step)) throw new InputError('Step is no whole number. Change it, or clear Whole.');
  },
  module: 'setpoint',
  height: 0,
  signals: ({ signal, min, max, integer, interlocks }) => [
    { name: signal, writes: 'number', range: { min, max, integer } },
    ...conditionUses(interlocks),
  ],
  view: ({ cell, settings: chosen }) => viewControl(cell(), chosen),
  actions: {
    set: {
      role: ({ role }) => role,
      describe: ({ value }, { signal }) => `set ${signal} to ${quote(value)}`,
      async run({ cell, settings: chosen }, { value }) {
        const number = parseSetpoint(chosen, value);
        await requireEnabled(cell(), chosen);
        await cell().write(chosen.signal, number);
      },
    },
  },
};
