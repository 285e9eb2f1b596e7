export const STOP_PHASE = { running: 0, outputsStopped: 1, stopped: 2 } as const;
type StopPhase = (typeof STOP_PHASE)[keyof typeof STOP_PHASE];

const PHASE_BYTES = Int32Array.BYTES_PER_ELEMENT;
const MAX_TEXT_BYTES = 16_384;

/** How far a cell's thread has got with stopping. It is in shared memory, because an exiting process takes no messages. */
export class StopProgress {
  private readonly phase: Int32Array;
  private readonly text: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(PHASE_BYTES + MAX_TEXT_BYTES)) {
    this.phase = new Int32Array(memory, 0, 1);
    this.text = Buffer.from(memory, PHASE_BYTES);
  }

  reach(phase: StopPhase, failure = ''): void {
    this.text.write(failure);
    Atomics.store(this.phase, 0, phase);
    Atomics.notify(this.phase, 0);
  }

  /** Blocks the thread. False if `performance.now()` passes the deadline first. */
  waitFor(phase: StopPhase, deadlineMs: number): boolean {
    for (let reached = Atomics.load(this.phase, 0); reached < phase; reached = Atomics.load(this.phase, 0))
      if (Atomics.wait(this.phase, 0, reached, deadlineMs - performance.now()) === 'timed-out') return false;
    return true;
  }

  /** Names the outputs that did not get their stop states. Empty if all did. */
  failure(): string {
    return this.text.toString().replace(/\0+$/, '');
  }
}
