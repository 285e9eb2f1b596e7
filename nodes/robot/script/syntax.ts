// The subset of URScript that the simulator runs, as a tree.
import { InputError } from '../../core/errors';

/** Both count from 1. */
export interface Place {
  line: number;
  column: number;
}

export class ScriptError extends InputError {
  constructor(
    readonly place: Place,
    message: string,
  ) {
    super(message, 'script error');
  }
}

export type Expression = Place &
  (
    | { kind: 'value'; value: boolean | number | string }
    | { kind: 'name'; name: string }
    /** Also `list`, `pose`, `index` and `negate`. */
    | { kind: 'operation'; operator: string; operands: Expression[] }
    /** An argument by position has an empty name. */
    | { kind: 'call'; name: string; operands: Expression[]; names: string[] }
    | { kind: 'run'; name: string }
  );

export type Statement = Place &
  (
    | { kind: 'assign'; name: string; scope?: string; index?: Expression; value: Expression }
    | { kind: 'evaluate' | 'join' | 'kill'; value: Expression }
    | { kind: 'return'; value: Expression | undefined }
    | { kind: 'if'; branches: { condition: Expression; body: Statement[] }[]; otherwise: Statement[] }
    | { kind: 'while'; condition: Expression; body: Statement[] }
    | { kind: 'break' | 'continue' | 'halt' | 'nothing' }
  );

export interface Routine extends Place {
  name: string;
  isThread: boolean;
  parameters: { name: string; initial: Expression | undefined }[];
  body: Statement[];
}

export interface Script {
  name: string;
  /** It runs beside the main program, within one cycle. */
  isSecondary: boolean;
  body: Statement[];
  routines: Map<string, Routine>;
  /** Every use of a name, for the check before it starts. */
  uses: Extract<Expression, { name: string }>[];
  /** Every name that is ever given a value. */
  variables: Set<string>;
}
