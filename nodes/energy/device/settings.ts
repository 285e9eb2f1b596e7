import { InputError, quote } from '../../core/errors';
import { mapRows, onceOnly, requireRows } from '../../core/lists';
import { commandRoleSetting } from '../../core/roles';
import { setting, type Field, type SettingsOf } from '../../core/settings';
import { parseName } from '../../core/values';
import { checkedText } from '../../links/common/settings';
import { checkMode, EXAMPLE_MODES, EXAMPLE_READY_W, MAX_MODES, modeColumns, powerSetting } from '../modes';
import { MAX_OPERATIONS, operationColumns } from './operations';

const EXAMPLE = 'The default is an example, not a measurement.';

export function groupSetting(help: string): Field<string> {
  return setting.name({ label: 'Group', help, initial: 'energy' });
}

export function namesIn(list: string): string[] {
  return [...new Set(list.split(/[,;+]/).map((name) => name.trim()))].filter(Boolean);
}

/** Twelve hex digits in lower case; empty for none. */
function parseMac(text: string): string {
  const digits = text.replace(/[:.\s-]/g, '').toLowerCase();
  if (/^([\da-f]{12})?$/.test(digits)) return digits;
  throw new InputError(`${quote(text)} is no MAC address; give one such as 02:00:00:00:00:01.`);
}

export const deviceSettings = {
  device: setting.name({ label: 'Device', help: 'Its name. Those of its signals begin with it.', initial: 'machine' }),
  profile: setting.choice({
    label: 'Profile',
    help: 'How it is asked for a state.',
    options: { standard: 'standard: a pin for each request', vkrc: 'VKRC: three bits, and end of work' },
    initial: 'standard',
  }),
  group: groupSetting('Its pause controller and planner name it too.'),
  needs: checkedText(
    { label: 'Needs', help: 'Devices that must be ready while this one is up, such as `air, chiller`.' },
    (list) => namesIn(list).map(parseName).join(', '),
  ),
  mac: checkedText({ label: 'MAC', help: 'For Wake-on-LAN, such as `02:00:00:00:00:01`.' }, parseMac),
  role: commandRoleSetting('operator', {
    help: 'The least role that may command it over OPC UA, or wake it by Wake-on-LAN.',
  }),
  readyW: powerSetting('Ready', EXAMPLE_READY_W, EXAMPLE),
  operatingW: powerSetting('Operating', 350, `${EXAMPLE} A meter can tell operations apart.`),
  modes: setting.table({
    label: 'Modes',
    help: 'Row 1 is Saving, row 2 is Sleep, and any others are further saving modes. The default powers are examples.',
    maxRows: MAX_MODES,
    columns: modeColumns,
    initial: EXAMPLE_MODES,
  }),
  operations: setting.table({
    label: 'Operations',
    help: 'What `program` selects.',
    maxRows: MAX_OPERATIONS,
    columns: operationColumns,
    initial: [{ program: 1, durationS: 0 }],
  }),
};

export type DeviceSettings = SettingsOf<typeof deviceSettings>;

export function checkDeviceSettings({ device, needs, modes, operations }: DeviceSettings): void {
  const once = onceOnly();
  if (namesIn(needs).includes(device)) throw new InputError('Needs: a device cannot need itself. Delete its name.');
  mapRows('Modes', modes, checkMode);
  requireRows('Operations', operations);
  mapRows('Operations', operations, ({ program }) => once(`program ${program}`));
}
