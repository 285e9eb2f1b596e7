import { setting, type SettingsOf } from '../core/settings';
import type { SignalReading } from '../core/signals';
import { UNKNOWN } from '../core/values';
import { factorSetting, labelSetting, onHomeSetting, readSignal, signalSetting, unitSetting } from './common';
import type { CellAccess, WidgetDefinition } from './widget';

const settings = {
  label: labelSetting,
  signal: signalSetting,
  unit: unitSetting,
  factor: factorSetting,
  decimals: setting.number({ label: 'Decimals', help: 'For a number.', initial: 0, min: 0, max: 6, integer: true }),
  onHome: onHomeSetting,
};

export type ReadoutSettings = SettingsOf<typeof settings>;
export type ReadoutView = Pick<SignalReading, 'forced' | 'quality' | 'substituted'> & {
  text: string;
  isWords: boolean;
};

export async function viewReadout(
  cell: CellAccess,
  { signal, decimals, unit, factor }: ReadoutSettings,
): Promise<ReadoutView> {
  const { value, forced, quality, substituted } = await readSignal(cell, signal);
  const shown =
    typeof value === 'number' ? (value * factor).toFixed(decimals).replace(/^-([0.]+)$/, '$1') : String(value);
  return {
    text: quality === 'bad' ? UNKNOWN : `${shown} ${unit}`.trim(),
    isWords: typeof value === 'string',
    forced,
    quality,
    substituted,
  };
}

export const readout: WidgetDefinition<typeof settings> = {
  type: 'takt-readout',
  title: 'readout',
  icon: 'tachometer',
  summary: "Shows a signal's number or text on a dashboard page.",
  details: ['It needs no wires. A forced signal is marked, and one with no valid value shows a question mark.'],
  settings,
  label: ({ label, signal }) => label || signal,
  module: 'readout',
  height: 0,
  signals: ({ signal }) => [{ name: signal }],
  view: ({ cell, settings: chosen }) => viewReadout(cell(), chosen),
};
