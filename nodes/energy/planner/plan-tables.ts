// A plan as rows of text, for the command line and the page alike. The first row holds the headings.
import { formatTime, WEEK_S, type Break } from './breaks';
import type { Figures, Plan, Slot } from './plan';

export function breakTitle({ name, startS, endS }: Break, periodS: number): string {
  return `${name}, ${formatTime(startS, periodS)} to ${formatTime(endS, periodS)}`;
}

export function slotRows(slots: readonly Slot[], periodS: number): string[][] {
  return [
    ['Device', 'Mode', 'Goes down', 'Wakes', 'Ready', 'Uses (Wh)', 'Saves (Wh)'],
    ...slots.map(({ device, standby, usedWh, savedWh }) => [
      device,
      standby?.mode ?? 'stays ready',
      ...[standby?.enterS, standby?.wakeS, standby?.readyS].map((timeS) =>
        timeS === undefined ? '' : formatTime(timeS, periodS),
      ),
      usedWh.toFixed(1),
      savedWh.toFixed(1),
    ]),
  ];
}

export function totalRows({ periodS, currency, doingNothing, planned, saved }: Plan): string[][] {
  const row = (name: string, { kwh, cost, co2Kg }: Figures): string[] => [
    name,
    kwh.toFixed(3),
    cost.toFixed(2),
    co2Kg.toFixed(3),
  ];
  return [
    [`The breaks of a ${periodS === WEEK_S ? 'week' : 'day'}`, 'kWh', currency || 'Cost', 'kg CO₂'],
    row('Doing nothing', doingNothing),
    row('With this plan', planned),
    row('Saved', saved),
  ];
}
