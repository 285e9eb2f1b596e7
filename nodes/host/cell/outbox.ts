import type { LoggedCommand } from '../../core/actions';
import type { BlockStatus } from '../../core/block';
import type { Findings } from '../../core/program';
import type { Value } from '../../core/values';

export const MAX_WAITING_CHANGES = 10_000;
export const MAX_WAITING_ROWS = 50_000;
const MAX_WAITING_COMMANDS = 1000;

export interface Change {
  listeners: readonly string[];
  topic: string;
  value: Value;
  /** Otherwise the value is the output's stop state. */
  isGood: boolean;
}

export interface RecordedRow {
  blockId: string;
  file: string;
  header: readonly string[];
  row: readonly Value[];
}

/** What a cell has to tell the main thread. */
export interface Report {
  changes: Change[];
  rows: RecordedRow[];
  /** What the clients of servers did. */
  commands: LoggedCommand[];
  statuses: Map<string, BlockStatus>;
  /** For the log, by level. */
  notices: Map<string, 'log' | 'warn' | 'error'>;
  findings?: Findings;
}

/** Collects a report while the main thread is busy, within bounds. */
export class Outbox {
  report = emptyReport();
  /** Past the limit only each output's latest value is kept. Its list of listeners identifies an output. */
  private readonly latest = new Map<readonly string[], Change>();

  addChange(change: Change): void {
    if (this.report.changes.length < MAX_WAITING_CHANGES) {
      this.report.changes.push(change);
      return;
    }
    this.latest.set(change.listeners, change);
    const notice = `More than ${MAX_WAITING_CHANGES} changes were waiting for ordinary nodes, so only the latest values were sent. Wire fewer fast outputs to them.`;
    this.report.notices.set(notice, 'warn');
  }

  /** False if there is no room. */
  addRow(row: RecordedRow): boolean {
    return this.report.rows.length < MAX_WAITING_ROWS && this.report.rows.push(row) > 0;
  }

  addCommand(command: LoggedCommand): void {
    if (this.report.commands.length < MAX_WAITING_COMMANDS) this.report.commands.push(command);
  }

  take(): Report | undefined {
    const { report } = this;
    const { changes, rows, commands, statuses, notices, findings } = report;
    if (changes.length + rows.length + commands.length + statuses.size + notices.size === 0 && !findings)
      return undefined;
    for (const change of this.latest.values()) changes.push(change);
    this.latest.clear();
    this.report = emptyReport();
    return report;
  }
}

function emptyReport(): Report {
  return { changes: [], rows: [], commands: [], statuses: new Map(), notices: new Map() };
}
