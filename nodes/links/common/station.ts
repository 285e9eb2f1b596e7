import type { Problem } from '../../core/errors';
import { OFFLINE } from './driver';
import type { Change } from './output';
import type { InputPoint } from './points';

/** Called exactly once, within a timeout. A failure is the whole station's; a single point reports its own. */
export type Done = (failure?: Problem) => void;

/**
 * One device, in one protocol. It connects when it has to, and may answer before the call returns. One read and one
 * write can be under way at the same time.
 */
export interface Station<At> {
  read(inputs: readonly InputPoint<At>[], done: Done): void;
  /** Reads the outputs' echoes that are not among the inputs. */
  readBack?(echoes: readonly InputPoint<At>[], done: Done): void;
  /** In the order given. Stop states also come before the first read, and while reads fail. */
  write(changes: readonly Change<At>[], done: Done): void;
  /** Let go of the connection, and of all readings that are under way. Orderly is a stop while the link was up. */
  lost?(isOrderly: boolean): void;
  /** Readings that are under way are old. The next read must ask for every value, even if changes are reported. */
  refresh?(): void;
  /** How much longer than the timeout its first read may take. */
  readonly startUpMs?: number;
  /** How long after a write a read may still show the old value. */
  readonly echoLagMs?: number;
}

export const OFFLINE_STATION: Station<unknown> = {
  read: (_, done) => done(OFFLINE),
  write: (_, done) => done(OFFLINE),
};

/** Adapts a station's asynchronous work. What it throws becomes the failure. */
export function settle(work: Promise<unknown>, done: Done, problemOf: (error: unknown) => Problem): void {
  work.then(
    () => done(),
    (error: unknown) => done(problemOf(error)),
  );
}
