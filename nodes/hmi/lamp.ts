import { setting } from '../core/settings';
import { labelSetting, readSignal, requireType, signalSetting, TONES } from './common';
import type { WidgetDefinition } from './widget';

const settings = {
  label: labelSetting,
  signal: signalSetting,
  invert: setting.flag({ label: 'Invert', help: 'It is lit while the signal is false.', initial: false }),
  tone: setting.choice({
    label: 'Lit means',
    help: 'Only a warning and a fault have colour.',
    options: TONES,
    initial: 'normal',
  }),
};

export const lamp: WidgetDefinition<typeof settings> = {
  type: 'takt-lamp',
  title: 'lamp',
  icon: 'lightbulb-o',
  summary: 'Shows a true-or-false signal as a lamp on a dashboard page.',
  details: ['It needs no wires. A forced signal is marked, and one with no valid value shows a question mark.'],
  settings,
  label: ({ label, signal }) => label || signal,
  module: 'lamp',
  height: 0,
  signals: ({ signal }) => [{ name: signal, check: (info) => requireType(info, 'bool') }],
  view: ({ cell, settings: { signal } }) => readSignal(cell(), signal),
};
