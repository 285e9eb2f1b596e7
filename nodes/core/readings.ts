// What pages and the editor can learn about a running cell, beside its signals and its time.
import type { AlarmText } from './alarm-board';
import type { Side } from './program';
import type { Value } from './values';

export interface Health {
  /** Faults before warnings, and of those the first. */
  worstAlarm: AlarmText | undefined;
  alarms: number;
  links: number;
  /** What is wrong with the first link that has a fault. */
  linkFault: string | undefined;
  forced: string[];
  /** How many blocks do not run. */
  idleBlocks: number;
  side: Side | undefined;
  /** Why the last deploy was not taken. */
  refusal: string | undefined;
  /** Why it is in its stop states. */
  halt: AlarmText | undefined;
}

/** A pen's lowest and highest value within one point. Null while its signal was bad. */
export type TrendSample = [low: number, high: number] | null;

export interface TrendReading {
  /** Changes when the trend begins anew. */
  run: string;
  /** How many points there have been in this run, these included. */
  end: number;
  intervalS: number;
  /** Oldest first, each with a sample for every pen. */
  points: TrendSample[][];
}

export const MAX_SCOPE_CHANGES = 30_000;

/** The value is null while the signal is bad. */
export type ScopeChange = [atUs: number, value: Value | null];

export interface ScopeReading {
  nowUs: number;
  /** Each signal's changes after the time that was asked for, oldest first. `run` changes when a trace begins anew. */
  traces: { signal: string; run: string; changes: ScopeChange[] }[];
}

/** A block in the online view. A pin that carries a record has null. */
export interface BlockReading {
  /** By port. */
  outputs: (Value | null)[];
  /** The ports whose value is bad. */
  badPorts?: number[];
  progress?: number;
  /** It reads or writes a forced signal. */
  forced?: true;
}

export interface PinReading {
  name: string;
  isInput: boolean;
  value: Value | null;
  isBad: boolean;
  signal?: string;
}

export interface TapeReading {
  seconds: number;
  actions: number;
  /** Why it has stopped recording, if it has. */
  ended?: string;
}
