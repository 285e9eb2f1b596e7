import type { PacerCounts } from './pacer';

export const MAX_SPEED = 20;

/** For a simulated cell. `step` runs one scan and leaves it paused. */
export type TimeCommand = { action: 'pause' | 'resume' | 'step' } | { action: 'speed'; speed: number };

export interface TimeReading extends PacerCounts {
  scans: number;
  seconds: number;
  periodMs: number;
  paused: boolean;
  speed: number;
  /** The cell is simulated, and not linked to anything real. */
  adjustable: boolean;
}
