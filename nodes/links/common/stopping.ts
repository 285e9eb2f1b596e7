// How long a link tries to write the stop state of an output that has gone, and what it says if that fails.
import type { Problem } from '../../core/errors';

const TIMEOUTS = 4;
const MIN_MS = 3000;
/** Node-RED waits 15 s for a node to close. */
const MAX_MS = 12_000;
/** Stands in for the scan period once the link is closing. */
export const STOP_STEP_MS = 5;

export function stopPatienceMs(timeoutMs: number): number {
  return Math.min(MAX_MS, Math.max(MIN_MS, TIMEOUTS * timeoutMs));
}

export function notStopped(labels: readonly string[], cause: Problem | undefined): string {
  const outputs = [...new Set(labels)].join(', ');
  return `The stop state could not be written to ${outputs}. Check the machine: it may still be running. ${cause?.message ?? 'The device did not confirm it.'}`;
}
