import { InputError } from '../core/errors';
import { requireRows } from '../core/lists';
import { setting } from '../core/settings';
import { factorSetting, labelSetting, requireType, signalSetting, unitSetting } from './common';
import type { WidgetDefinition } from './widget';

const MAX_POINTS = 600;

const whenFixed = { min: -1e15, max: 1e15, when: { scale: ['fixed'] } };
const settings = {
  label: labelSetting,
  pens: setting.table({
    label: 'Pens',
    help: 'They share one scale.',
    maxRows: 6,
    columns: { signal: signalSetting, label: labelSetting },
    initial: [],
  }),
  unit: unitSetting,
  factor: factorSetting,
  spanS: setting.number({
    label: 'Span',
    help: "Of the cell's time.",
    unit: 's',
    initial: 120,
    min: 1,
    max: 7 * 86_400,
  }),
  points: setting.number({
    label: 'Points',
    help: 'Over that span.',
    initial: MAX_POINTS,
    min: 10,
    max: MAX_POINTS,
    integer: true,
  }),
  scale: setting.choice({
    label: 'Scale',
    help: 'The range of values.',
    options: { auto: 'fits the values', fixed: 'fixed' },
    initial: 'auto',
  }),
  min: setting.number({ label: 'Lowest', help: 'The bottom of the scale.', initial: 0, ...whenFixed }),
  max: setting.number({ label: 'Highest', help: 'The top of the scale.', initial: 100, ...whenFixed }),
};

export const trend: WidgetDefinition<typeof settings> = {
  type: 'takt-trend',
  title: 'trend',
  icon: 'line-chart',
  summary: "Draws signals over the cell's time on a dashboard page.",
  details: [
    `It needs no wires. The cell keeps its points whether a page is open or not, so memory never grows. Each point holds the lowest and highest value of its scans, so a spike of one scan shows. A time with no valid value is a gap.`,
    'It lives through a deploy, but not a restart. For a lasting history, use a recorder.',
  ],
  settings,
  label: ({ label }) => label,
  check({ pens, scale, min, max }): void {
    requireRows('Pens', pens);
    if (scale === 'fixed' && min >= max) throw new InputError('Lowest is not below Highest. Change one of them.');
  },
  module: 'trend',
  height: 4,
  signals: ({ pens }) =>
    pens.map(({ signal }) => ({ name: signal, check: (info) => requireType(info, 'number', 'bool') })),
  trend: ({ pens, spanS, points }) => ({
    signals: pens.map(({ signal }) => signal),
    spanUs: spanS * 1e6,
    points,
  }),
  view: ({ id, cell, isNew }, { run, after }) =>
    cell().trend(id, typeof run === 'string' && !isNew ? run : '', typeof after === 'number' ? after : 0),
};
