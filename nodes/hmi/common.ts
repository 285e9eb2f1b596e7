import { parseCondition } from '../core/conditions';
import { quote, unknownName, within, InputError } from '../core/errors';
import { setting } from '../core/settings';
import type { SignalInfo, SignalReading } from '../core/signals';
import { typeOfValue, VALUE_TYPES, type ValueType } from '../core/values';
import type { CellAccess, SignalUse } from './widget';

export const MAX_CONDITIONS = 16;

export const labelSetting = setting.text({ label: 'Label', help: 'What the page calls it.' });
export const unitSetting = setting.text({ label: 'Unit', help: 'Such as `mm/s`.' });
export const factorSetting = setting.number({
  label: 'Factor',
  help: 'Numbers are shown times this, such as 1000 for metres as mm.',
  initial: 1,
  min: 1e-12,
  max: 1e12,
});
export const signalSetting = setting.name({ label: 'Signal', help: 'Its name or address.', suggestsSignals: true });
export const onHomeSetting = setting.flag({
  label: 'Home page',
  help: "Show it on the cell's tile too.",
  initial: false,
});

export const TONES = { normal: 'normal', warning: 'warning', fault: 'fault' } as const;
export type Tone = keyof typeof TONES;

export const conditionColumns = {
  signal: { ...signalSetting, weight: 4 },
  is: setting.text({
    label: 'Is',
    help: '`true`, `false`, a number, `>= 3`, `1..5`, a text, or `contains` and a part of one.',
    initial: 'true',
    required: true,
    weight: 2.5,
  }),
};

export const interlocksSetting = setting.table({
  label: 'Disabled while',
  help: 'The first row that holds gives the reason. Real interlocks belong in the control as well.',
  maxRows: MAX_CONDITIONS,
  columns: {
    ...conditionColumns,
    reason: setting.text({ label: 'Reason', help: 'Shown below it.', required: true, weight: 6 }),
  },
  initial: [],
});

interface Condition {
  signal: string;
  is: string;
}

export function conditionUses(conditions: readonly Condition[]): SignalUse[] {
  return conditions.map(({ signal, is }) => ({
    name: signal,
    check: ({ type }) => void within(`Signal ${quote(signal)}`, () => parseCondition(type, is)),
  }));
}

export function requireType({ name, type }: SignalInfo, ...wanted: ValueType[]): void {
  if (wanted.includes(type)) return;
  const kinds = wanted.map((each) => VALUE_TYPES[each]).join(', or ');
  throw new InputError(`Signal ${quote(name)} is ${type}. Choose one of this type: ${kinds}.`, 'type mismatch');
}

function pick(readings: ReadonlyMap<string, SignalReading>, name: string): SignalReading {
  const reading = readings.get(name);
  if (!reading) throw unknownName('signal', name, readings.keys());
  return reading;
}

export async function readSignal(cell: CellAccess, name: string): Promise<SignalReading> {
  return pick(await cell.signals([name]), name);
}

/** The first row that holds, or whose signal is bad so that nobody can tell. */
export async function firstHolding<Row extends Condition>(
  cell: CellAccess,
  rows: readonly Row[],
): Promise<{ row: Row; reading: SignalReading } | undefined> {
  const readings = await cell.signals(rows.map(({ signal }) => signal));
  for (const row of rows) {
    const reading = pick(readings, row.signal);
    if (reading.quality === 'bad' || parseCondition(typeOfValue(reading.value), row.is)(reading.value))
      return { row, reading };
  }
  return undefined;
}

/** What a button, a jog button and a set-point show. */
export interface ControlView {
  reading: SignalReading;
  /** Why it is disabled; empty if it is not. */
  reason: string;
}

interface ControlSettings {
  signal: string;
  interlocks: (typeof interlocksSetting)['initial'];
}

export async function viewControl(cell: CellAccess, { signal, interlocks }: ControlSettings): Promise<ControlView> {
  const [reading, found] = await Promise.all([readSignal(cell, signal), firstHolding(cell, interlocks)]);
  if (found?.reading.quality === 'bad') return { reading, reason: `Signal ${found.row.signal} has no valid value.` };
  return { reading, reason: found?.row.reason ?? '' };
}

/** The page may be behind, or may not be ours at all, so the server looks again. */
export async function requireEnabled(cell: CellAccess, settings: ControlSettings): Promise<SignalReading> {
  const { reading, reason } = await viewControl(cell, settings);
  if (reason !== '') throw new InputError(reason);
  return reading;
}
