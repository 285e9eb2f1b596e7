// A plan as an SVG picture: for each break a row per device, on that break's own time scale.
import { breakTitle, totalRows } from '../../nodes/energy/planner/plan-tables';
import type { Plan, Slot } from '../../nodes/energy/planner/plan';
import { xmlText } from '../reports';

const [WIDTH_PX, LEFT_PX, BAR_PX, ROW_PX] = [900, 170, 540, 22];
const COLOURS = { Ready: '#a8bcd0', Moving: '#dadbdc', Standby: '#16807a' };
const MAX_LETTERS = 24;

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x}" y="${y}" ${attributes}>${xmlText(content)}</text>`;
}

const shortened = (name: string): string => Array.from(name).slice(0, MAX_LETTERS).join('');

function bar(fromPx: number, toPx: number, y: number, colour: string): string {
  return `<rect x="${fromPx.toFixed(1)}" y="${y - 13}" width="${(toPx - fromPx).toFixed(1)}" height="17" fill="${colour}"/>`;
}

function slotRow({ device, standby, savedWh }: Slot, y: number, x: (timeS: number) => number): string[] {
  return [
    text(LEFT_PX - 8, y, shortened(device), 'text-anchor="end"'),
    bar(LEFT_PX, LEFT_PX + BAR_PX, y, COLOURS.Ready),
    ...(standby
      ? [
          bar(x(standby.enterS), x(standby.readyS), y, COLOURS.Moving),
          bar(x(standby.downS), x(standby.wakeS), y, COLOURS.Standby),
        ]
      : []),
    text(
      LEFT_PX + BAR_PX + 8,
      y,
      standby ? `${shortened(standby.mode)}, saves ${savedWh.toFixed(1)} Wh` : 'stays ready',
    ),
  ];
}

export function planChart(plan: Plan): string {
  const [[period, ...units] = [], ...totals] = totalRows(plan);
  let y = 30;
  const parts = [
    text(16, y, period ?? '', 'font-size="18" font-weight="bold"'),
    ...Object.entries(COLOURS).flatMap(([label, colour], index) => {
      const x = WIDTH_PX - 300 + 95 * index;
      return [bar(x, x + 20, y, colour), text(x + 26, y, label)];
    }),
    ...totals.flatMap(([name = '', ...values]) => [
      text(16, (y += ROW_PX), name),
      ...values.map((value, index) =>
        text(LEFT_PX + 80 + 130 * index, y, `${value} ${units[index] ?? ''}`, 'text-anchor="end"'),
      ),
    ]),
  ];
  for (const each of plan.breaks) {
    const x = (timeS: number): number => LEFT_PX + (BAR_PX * (timeS - each.startS)) / (each.endS - each.startS);
    parts.push(text(16, (y += 2 * ROW_PX), breakTitle(each, plan.periodS), 'font-weight="bold"'));
    for (const slot of each.slots) parts.push(...slotRow(slot, (y += ROW_PX), x));
  }
  const size = `width="${WIDTH_PX}" height="${y + ROW_PX}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#1c2024">\n<rect ${size} fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
