import { requireRows } from '../core/lists';
import { setting, type SettingsOf } from '../core/settings';
import {
  conditionColumns,
  conditionUses,
  firstHolding,
  labelSetting,
  MAX_CONDITIONS,
  onHomeSetting,
  TONES,
  type Tone,
} from './common';
import type { CellAccess, WidgetDefinition } from './widget';

const settings = {
  label: labelSetting,
  states: setting.table({
    label: 'States',
    help: 'The first row that holds is shown.',
    maxRows: MAX_CONDITIONS,
    columns: {
      ...conditionColumns,
      text: setting.text({ label: 'Text', help: 'The name of the state.', required: true, weight: 4 }),
      tone: setting.choice({ label: 'Tone', help: 'Its colour.', options: TONES, initial: 'normal', weight: 2.5 }),
    },
    initial: [],
  }),
  otherwise: setting.text({ label: 'Otherwise', help: 'Shown while no row holds.', initial: 'Stopped' }),
  onHome: onHomeSetting,
};

export type StateSettings = SettingsOf<typeof settings>;

export interface StateView {
  text: string;
  /** `idle` while no row holds. */
  tone: Tone | 'idle';
  forced: boolean;
}

export async function viewState(cell: CellAccess, { states, otherwise }: StateSettings): Promise<StateView> {
  const found = await firstHolding(cell, states);
  if (!found) return { text: otherwise, tone: 'idle', forced: false };
  const { row, reading } = found;
  if (reading.quality === 'bad')
    return { text: `Unknown: ${row.signal} has no valid value`, tone: 'warning', forced: false };
  return { text: row.text, tone: row.tone, forced: reading.forced };
}

export const state: WidgetDefinition<typeof settings> = {
  type: 'takt-state',
  title: 'state display',
  icon: 'flag-o',
  summary: "Shows a machine's state in words on a dashboard page.",
  details: [
    'It needs no wires. Put the most urgent state first, such as the emergency stop. Keep colour for what is abnormal.',
  ],
  settings,
  label: ({ label }) => label,
  check({ states }): void {
    requireRows('States', states);
  },
  module: 'state',
  height: 0,
  signals: ({ states }) => conditionUses(states),
  view: ({ cell, settings: chosen }) => viewState(cell(), chosen),
};
