import { InputError, quote } from './errors';
import type { PacerCounts, ScanTimes } from './pacer';
import { parseNumber } from './values';

export const MAX_SPEED = 20;

/** For a simulated cell. `step` runs one scan and leaves it paused. */
export type TimeCommand = { action: 'pause' | 'resume' | 'step' } | { action: 'speed'; speed: number };

export interface TimeReading extends PacerCounts {
  scans: number;
  seconds: number;
  periodMs: number;
  scanTimes: ScanTimes;
  paused: boolean;
  speed: number;
  /** Nothing real depends on the cell, so it can be paused and sped up. */
  adjustable: boolean;
}

export const SPEEDS = [1, 2, 5, 10, MAX_SPEED];

export function parseTimeCommand({ action, speed }: Readonly<Record<string, unknown>>): TimeCommand {
  if (action === 'pause' || action === 'resume' || action === 'step') return { action };
  const factor = parseNumber(speed);
  if (factor >= 1 && factor <= MAX_SPEED) return { action: 'speed', speed: factor };
  throw new InputError(`Speed ${factor} is not allowed. Choose from 1 to ${MAX_SPEED}.`);
}

/** For the command log. */
export function describeTimeCommand({ action, speed }: Readonly<Record<string, unknown>>): string {
  return action === 'speed' ? `set the speed to ${quote(speed)}` : String(action);
}

/** A cell's time as h:mm:ss, and while it is paused to the millisecond. */
export function clockText({ seconds, paused }: TimeReading): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const rest = paused ? (seconds % 60).toFixed(3).padStart(6, '0') : String(Math.floor(seconds % 60)).padStart(2, '0');
  return `${hours}:${String(minutes).padStart(2, '0')}:${rest}`;
}
