import type { Health } from '../core/readings';
import type { CellAccess } from './widget';

/** What the header and a tile say about a cell. */
export interface CellSummary extends Health {
  name: string;
  paused: boolean;
}

export async function summaryOf(cell: CellAccess): Promise<CellSummary> {
  const { name } = cell;
  try {
    const [health, { paused }] = await Promise.all([cell.health(), cell.time()]);
    return { ...health, name, paused };
  } catch {
    // A cell whose thread has ended answers nothing, and must not hide the others.
    const remedy = 'The log says why. Deploy again.';
    const worstAlarm = { text: `Cell ${name} does not run`, remedy, severity: 'fault' } as const;
    const unknown = { linkFault: undefined, side: undefined, refusal: undefined, halt: undefined };
    return { name, worstAlarm, alarms: 1, links: 0, forced: [], idleBlocks: 0, paused: false, ...unknown };
  }
}
