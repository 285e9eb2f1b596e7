// Loading takes most of a thread's start, and can be done on another core while Node-RED itself still loads.
import path from 'node:path';
import { Worker } from 'node:worker_threads';

export const CELL_SCRIPT = path.join(__dirname, 'cell/worker.js');
/** Left alone, V8 lets each thread's nursery grow to 48 MB. Scans allocate little. */
const NURSERY_MB = 6;

const spares = new Map<Worker, string>();

function create(script: string, workerData?: object): Worker {
  const isCell = script === CELL_SCRIPT;
  const worker = new Worker(script, {
    workerData,
    resourceLimits: isCell ? { maxYoungGenerationSizeMb: NURSERY_MB } : {},
    // A link hands a pipe's descriptor to a socket, which closes it. Tracked, its number would be closed once more
    // when the thread ends, whoever has it by then.
    trackUnmanagedFds: !isCell,
    stdout: !isCell,
    stderr: !isCell,
  });
  // The libraries' own advice is dropped: what matters reaches the user as a node's status and error.
  if (!isCell) for (const stream of [worker.stdout, worker.stderr]) stream.resume();
  return worker;
}

/** A thread that runs this script: a spare, or else a new one. */
export function takeThread(script: string): Worker {
  const [spare] = [...spares].find(([, itsScript]) => itsScript === script) ?? [];
  return spare && spares.delete(spare) ? spare : create(script);
}

/** The hint tells the script what it will probably be asked for. */
export function startSpareThread(script: string, hint?: object): void {
  const worker = create(script, hint);
  spares.set(worker, script);
  // The thread that is started in its place will tell of the same error.
  worker.on('error', () => spares.delete(worker));
}

export function endSpareThreads(): void {
  for (const worker of spares.keys()) void worker.terminate();
  spares.clear();
}
