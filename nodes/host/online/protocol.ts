// What the editor's online view and the server say to each other. The editor asks over HTTP, one request at a time,
// so nothing queues up, and Node-RED's own channel for status and debug messages stays free.
import type { BlockReading, Health, PinReading, ScopeReading, TapeReading } from '../../core/readings';
import type { SignalInfo, SignalReading } from '../../core/signals';
import type { TimeCommand, TimeReading } from '../../core/time-control';

export const VIEW_ROUTE = 'taktline/online';
export const COMMAND_ROUTE = 'taktline/online/command';
export const STATES_ROUTE = 'taktline/online/states';
export const MAX_BLOCKS_SHOWN = 5000;
export const MAX_SIGNALS_SHOWN = 200;
export const MAX_TRACES = 12;

export interface CellQuery {
  /** Without it, or if it does not run, the first cell answers. */
  name: string;
  revision: string;
  signals: string[];
  traces: { signal: string; run: string; afterUs: number }[];
  pinsOf: string;
}

export interface OnlineQuery {
  blocks: string[];
  /** Only while the sidebar is open. */
  cell?: CellQuery;
}

export interface CellView {
  name: string;
  revision: string;
  /** Only if the query's revision is another. Readers include widgets. */
  directory: SignalInfo[] | undefined;
  signals: SignalReading[];
  forced: string[];
  time: TimeReading;
  scope: ScopeReading;
  pins: PinReading[] | undefined;
  recording: TapeReading | undefined;
}

export interface OnlineView {
  blocks: [string, BlockReading][];
  cells: string[];
  cell: CellView | undefined;
  mayCommand: boolean;
}

/** What the editor always shows of a cell, whether the sidebar is open or not. */
export type CellState = Pick<Health, 'side' | 'forced' | 'refusal' | 'halt'> & { name: string };

export type OnlineCommand =
  | TimeCommand
  | { action: 'force'; signal: string; value: unknown }
  /** Without a signal, all. */
  | { action: 'release'; signal?: string }
  | { action: 'record' | 'saveRecording' | 'discardRecording' | 'applyAnyway' | 'reset' };
