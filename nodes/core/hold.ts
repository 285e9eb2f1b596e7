/** A hold ends this long after its last renewal. */
export const HOLD_MS = 250;

export interface HoldRequest {
  phase: 'start' | 'renew' | 'end';
  signal: string;
  /** Tells one press from the next. */
  press: string;
}
