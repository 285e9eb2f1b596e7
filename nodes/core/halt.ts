// Why a whole cell goes to its stop states, and how it comes back.
import type { AlarmText } from './alarm-board';
import { US_PER_MS } from './clock';

export const MAX_RESTARTS = 3;
export const RESTART_WINDOW_MS = 600_000;
export const RESTART_DELAY_MS = 1000;

const RESET = 'acknowledge this alarm to reset the cell';

export interface Halt {
  alarm: AlarmText;
  /** Otherwise it waits for a reset. */
  restartsItself: boolean;
}

export function watchdogHalt(gapUs: number): Halt {
  const text = `The cell could not scan for ${Math.round(gapUs / US_PER_MS)} ms, and has switched its outputs off`;
  const remedy = `Find out what held the computer up. Check the machine, then ${RESET}.`;
  return { alarm: { text, remedy, severity: 'fault' }, restartsItself: false };
}

/** Counts crashes, so that a cell which fails again and again stays off. */
export class CrashCounter {
  private timesMs: number[] = [];

  get count(): number {
    return this.timesMs.length;
  }

  /** `cause` is a whole sentence. */
  haltFor(cause: string, nowMs: number): Halt {
    this.timesMs = [...this.timesMs.filter((atMs) => nowMs - atMs < RESTART_WINDOW_MS), nowMs];
    const restartsItself = this.count <= MAX_RESTARTS;
    const text = restartsItself
      ? 'The cell failed, switched its outputs off and restarted'
      : `The cell has failed ${this.count} times, and stays off`;
    const remedy = `${cause} Check the machine, then ${restartsItself ? 'acknowledge this alarm' : RESET}.`;
    return { alarm: { text, remedy, severity: 'fault' }, restartsItself };
  }
}
