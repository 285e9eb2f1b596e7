import type { SignalReading } from '../../nodes/core/signals';
import type { StateView } from '../../nodes/hmi/state';
import type { CellSummary } from '../../nodes/hmi/summary';
import { mark, span } from './dom';

export function chip(text: string, tone: StateView['tone'], title = text): HTMLElement {
  const element = Object.assign(span('takt-chip', text), { title });
  mark(element, 'tone', tone);
  return element;
}

/** What is abnormal about a value, in a word beside it. */
export function flags({
  forced,
  quality,
  substituted,
}: Partial<Pick<SignalReading, 'forced' | 'quality' | 'substituted'>>): HTMLElement[] {
  return [
    ...(forced ? [chip('forced', 'warning', 'Its value is forced from the editor.')] : []),
    ...(substituted ? [chip('substitute', 'warning', 'Its source does not answer, so this value stands in.')] : []),
    ...(quality === 'bad' ? [chip('no value', 'warning', 'Its source does not answer, or does not run.')] : []),
  ];
}

/** Whether these cells run the twin or the machine. */
export function sides(cells: readonly CellSummary[]): HTMLElement[] {
  const onMachine = cells.flatMap(({ side, name }) => (side === 'machine' ? name : []));
  if (onMachine.length === 0)
    return cells.some(({ side }) => side)
      ? [sideLabel('Twin', 'twin', 'This is a simulation. Nothing real moves.')]
      : [];
  const text = onMachine.length === cells.length ? 'Machine' : `Machine: ${onMachine.join(', ')}`;
  return [sideLabel(text, 'machine', 'The control drives real outputs.')];
}

function sideLabel(text: string, side: string, title: string): HTMLElement {
  const element = Object.assign(span('takt-side', text), { title });
  mark(element, 'side', side);
  return element;
}

/** All that is abnormal in these cells, the worst first. */
export function troubles(cells: readonly CellSummary[]): HTMLElement[] {
  const alarms = cells.flatMap(({ worstAlarm }) => worstAlarm ?? []);
  const worst = alarms.find(({ severity }) => severity === 'fault') ?? alarms[0];
  const more = cells.reduce((count, cell) => count + cell.alarms, -1);
  const linkFault = cells.find((cell) => cell.linkFault !== undefined)?.linkFault;
  const refusal = cells.find((cell) => cell.refusal !== undefined)?.refusal;
  const forced = cells.flatMap((cell) => cell.forced);
  const idle = cells.reduce((count, cell) => count + cell.idleBlocks, 0);
  return [
    worst && chip(worst.text, worst.severity, `${worst.text}. ${worst.remedy}`),
    worst && more > 0 && chip(`+${more}`, 'idle', `${more} more active`),
    linkFault !== undefined && !worst && chip(`Link: ${linkFault}`, 'fault'),
    refusal !== undefined && chip('Deploy not taken', 'warning', refusal),
    idle > 0 &&
      chip(`${idle} ${idle === 1 ? 'block' : 'blocks'} off`, 'warning', 'The editor shows why they do not run.'),
    forced.length > 0 && chip(`${forced.length} forced`, 'warning', forced.join(', ')),
    cells.some(({ paused }) => paused) && chip('Paused', 'warning'),
  ].filter((each) => each instanceof HTMLElement);
}
