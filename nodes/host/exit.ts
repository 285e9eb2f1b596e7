// However the process ends, short of a kill, its cells first write their stop states and save their retained data.
import { constants } from 'node:os';
import { STOP_PHASE, type StopProgress } from './cell/stop-progress';

/** Closing the terminal is SIGHUP, and Ctrl+Break on Windows is SIGBREAK. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;
/** Longer than a link tries to write its stop states. */
const MAX_WAIT_MS = 14_000;
const EXIT_FAILED = 1;
/** By the shells' convention, the exit status after a signal is this plus its number. */
const EXIT_BY_SIGNAL = 128;

/** A cell's thread. It goes on running while the main thread waits in an `exit` handler. */
export interface GuardedCell {
  progress: StopProgress;
  /** Neither may need the main thread's event loop. */
  beginStoppingOutputs(): void;
  beginStopping(): void;
  logError(text: string): void;
}

const cells = new Set<GuardedCell>();

/** Returns the function to call when the cell's thread has ended. */
export function stopOnExit(cell: GuardedCell): () => void {
  if (cells.size === 0) listen('on');
  cells.add(cell);
  return () => {
    if (cells.delete(cell) && cells.size === 0) listen('off');
  };
}

/** For a shutdown that has left an output in an unknown state. Node-RED itself always exits with 0. */
export function failOnExit(): void {
  process.off('exit', setFailedStatus).on('exit', setFailedStatus);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', stopCellsNow);
  for (const signal of STOP_SIGNALS) process[method](signal, exitUnlessHandled);
}

function setFailedStatus(): void {
  process.exitCode ||= EXIT_FAILED;
}

/** A signal that nobody handles would end the process without an `exit` event. */
function exitUnlessHandled(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) process.exit(EXIT_BY_SIGNAL + constants.signals[signal]);
}

function stopCellsNow(): void {
  const outputsByMs = performance.now() + MAX_WAIT_MS;
  // The outputs of all cells come first, since one cell's server may be the device of another.
  for (const cell of cells) cell.beginStoppingOutputs();
  const answering = [...cells].filter((cell) => {
    const hasAnswered = cell.progress.waitFor(STOP_PHASE.outputsStopped, outputsByMs);
    const failure = hasAnswered
      ? cell.progress.failure()
      : 'It does not respond, so its outputs may still be on. Check the machine before you go near it.';
    if (failure === '') return true;
    setFailedStatus();
    cell.logError(failure);
    return hasAnswered;
  });
  const savedByMs = performance.now() + MAX_WAIT_MS;
  for (const cell of answering) cell.beginStopping();
  for (const cell of answering) cell.progress.waitFor(STOP_PHASE.stopped, savedByMs);
}
