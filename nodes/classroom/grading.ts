// What grading a submission comes to, for the command line and for the editor's Check.
import type { ScopeChange } from '../core/readings';

export const CHECK_ROUTE = 'taktline/check';

export type Verdict =
  | 'passed'
  | 'failed'
  | 'edits the plant'
  | "writes the plant's signals"
  | 'flow has errors'
  | 'unknown nodes'
  | 'no solution'
  | 'not a flow'
  | 'timed out'
  | 'out of memory'
  | 'crashed';

export interface RequirementResult {
  name: string;
  passed: boolean;
  failures: { time: number; signal: string; message: string; hint?: string }[];
  /** Of one that failed: the signals that it names, up to that moment. */
  traces: { signal: string; changes: ScopeChange[] }[];
}

export interface Grade {
  verdict: Verdict;
  /** The cause and the remedy; empty if it passed. */
  message: string;
  /** Empty if it could not be run. */
  requirements: RequirementResult[];
}

/** Ends a grading before any requirement is judged. */
export class Ungraded extends Error {
  constructor(
    readonly verdict: Verdict,
    message: string,
  ) {
    super(message);
  }

  get grade(): Grade {
    return { verdict: this.verdict, message: this.message, requirements: [] };
  }
}
