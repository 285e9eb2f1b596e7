// The two sheets from which the command line makes a plan.
import { InputError, quote, within } from '../../core/errors';
import { append } from '../../core/records';
import { optional, setting, type Field, type SettingsOf } from '../../core/settings';
import { readSheet, type Sheet } from '../../core/sheet';
import { deviceSettings, namesIn } from '../device/settings';
import { MAX_DEVICES } from '../fleet';
import { checkMode, MAX_MODES, modeColumns, modesOf, type ModeRow } from '../modes';
import { breakColumns, MAX_BREAK_ROWS, scheduleOf, type BreakRow, type Schedule } from './breaks';
import type { PlannedDevice } from './plan';

const ofMode = (field: Field<number>): Field<number> => ({ ...field, mayBeEmpty: ({ name }) => name === '' });

const deviceColumns = {
  device: setting.text({ label: 'Device', help: 'Its name.', required: true }),
  needs: setting.text({ label: 'Needs', help: 'Other devices.' }),
  // One of a device's rows is enough to give it. An empty cell must not pass for the example's power.
  readyW: optional({ ...deviceSettings.readyW, initial: 0 }),
  ...modeColumns,
  name: setting.text({ label: 'Mode', help: 'Empty for a device that has none.' }),
  powerW: ofMode(modeColumns.powerW),
  toPauseS: ofMode(modeColumns.toPauseS),
  toReadyS: ofMode(modeColumns.toReadyS),
};

type DeviceRow = SettingsOf<typeof deviceColumns>;

/** Returns the warnings about it. */
function requireColumns({ missing, ignored }: Sheet, labels: readonly string[]): string[] {
  const lacking = labels.filter((label) => missing.includes(label));
  if (lacking.length > 0) throw new InputError(`It has no column ${lacking.join(', ')}. Add that heading.`);
  return ignored.map((heading) => `The column ${quote(heading)} is not known, and was skipped.`);
}

function deviceOf(name: string, rows: readonly DeviceRow[]): PlannedDevice {
  const [readyW, ...others] = new Set(rows.map((row) => row.readyW).filter(Boolean));
  if (readyW === undefined || others.length > 0) throw new InputError('give it one Ready power above 0.');
  const modes: ModeRow[] = rows.filter((row) => row.name !== '');
  if (rows.some((row) => row.name === '' && row.powerW + row.toPauseS + row.toReadyS > 0))
    throw new InputError('one of its modes has no name. Give it one.');
  if (modes.length > MAX_MODES) throw new InputError(`it has ${modes.length} modes. Keep to ${MAX_MODES}.`);
  modes.forEach(checkMode);
  return { name, needs: namesIn(rows.map(({ needs }) => needs).join()), readyW, modes: modesOf(modes, readyW) };
}

/** A row for each mode of each device. */
export function readDevices(text: string): { devices: PlannedDevice[]; warnings: string[] } {
  const sheet = readSheet(text, deviceColumns, MAX_DEVICES * MAX_MODES, { needsWholeRows: true });
  const warnings = requireColumns(sheet, ['Device', 'Ready', 'Mode', 'Power', 'To pause', 'To ready']);
  const byName = new Map<string, DeviceRow[]>();
  for (const row of sheet.rows as DeviceRow[]) append(byName, row.device, row);
  if (byName.size > MAX_DEVICES) throw new InputError(`It has ${byName.size} devices. Keep to ${MAX_DEVICES}.`);
  return {
    devices: [...byName].map(([name, rows]) => within(`Device ${quote(name)}`, () => deviceOf(name, rows))),
    warnings,
  };
}

export function readBreaks(text: string): { schedule: Schedule; warnings: string[] } {
  const sheet = readSheet(text, breakColumns, MAX_BREAK_ROWS);
  const warnings = requireColumns(sheet, ['From', 'To']);
  return { schedule: scheduleOf(sheet.rows as BreakRow[]), warnings };
}
