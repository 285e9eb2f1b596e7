import type { Vector } from '../../../core/scene';
import { describePuck, type Puck } from './puck';

export type Outcome = 'finished' | 'rejected' | 'spoiled';

const MAX_INCIDENTS = 20;
/** So many pucks stay in view in a bin, or on the table. */
const HEAP_SIZE = 12;

/** A puck that has left the line, kept only to be seen. */
export interface Departed {
  puck: Puck;
  heap: string;
  /** Where it comes to rest, and how far it has got there, from 0 to 1. */
  rest: Vector;
  fallen: number;
}

export interface LedgerState {
  fed: number;
  finished: number;
  rejected: number;
  spoiled: number;
  crashes: number;
  /** Newest first. */
  incidents: string[];
  departed: Departed[];
}

export function emptyLedger(): LedgerState {
  return { fed: 0, finished: 0, rejected: 0, spoiled: 0, crashes: 0, incidents: [], departed: [] };
}

/** The plant's ground truth: what became of each puck, and what went wrong. */
export class Ledger {
  constructor(readonly state: LedgerState) {}

  countFed(puck: Puck): void {
    if (!puck.fed) this.state.fed++;
    puck.fed = true;
  }

  countGone(puck: Puck, outcome: Outcome, cause = ''): void {
    this.countFed(puck);
    this.state[outcome]++;
    if (cause !== '') this.note(`Spoiled: ${describePuck(puck)} ${cause}`);
  }

  countCrash(cause: string): void {
    this.state.crashes++;
    this.note(`Crash: ${cause}`);
  }

  /** A full heap is cleared away first. `restAt` is given the puck's number in the heap. */
  pile(puck: Puck, heap: string, restAt: (index: number) => Vector): void {
    const piled = this.state.departed.filter((departed) => departed.heap === heap).length;
    if (piled >= HEAP_SIZE) this.state.departed = this.state.departed.filter((departed) => departed.heap !== heap);
    this.state.departed.push({ puck, heap, rest: restAt(piled % HEAP_SIZE), fallen: 0 });
  }

  private note(incident: string): void {
    this.state.incidents = [incident, ...this.state.incidents].slice(0, MAX_INCIDENTS);
  }
}
