import type { User } from './roles';

/** A command that an engine took between two scans. The same ones at the same scans give the same run. */
export type Action =
  | { kind: 'write' | 'force'; signal: string; value: unknown }
  | { kind: 'release' | 'lapse'; signal: string }
  | { kind: 'message'; block: string; topic: string; payload: unknown }
  | { kind: 'command'; model: string; request: Readonly<Record<string, unknown>> };

/** Follows a running engine, and changes nothing in it. */
export interface Observer {
  afterScan(): void;
  acted?(action: Action): void;
}

/** Who wrote from outside the scan. */
export interface Origin {
  /** Such as `page`, `flow` or `scenario`. */
  via: string;
  /** Flows and scenarios have none, and no role limits them. Nor has Modbus, which `WITHOUT_LOGIN` limits. */
  user?: User;
}

/** An entry for the command log. */
export interface LoggedCommand extends Origin {
  cell?: string;
  command: string;
  /** Why it was not carried out. */
  refusal?: string;
}
