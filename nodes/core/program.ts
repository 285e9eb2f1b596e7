import type { Problem } from './errors';
import type { Role } from './roles';
import type { Settings } from './settings';
import type { Value, ValueType } from './values';

/** A cell's blocks with every pin resolved: plain data, which a host builds and the engine compiles. */
export interface Program {
  /** The id of its cell's node. Empty for the default cell. */
  cellId: string;
  periodUs: number;
  /** A linked cell that cannot scan for this long goes to its stop states. */
  watchdogUs: number;
  seed: number;
  /** Undefined if it has neither a plant nor a link. */
  side: Side | undefined;
  /** It has a link to a device, other than a simulator of its own. */
  isLinked: boolean;
  signals: readonly SignalDeclaration[];
  blocks: readonly BlockSpec[];
  /** The signals that disabled or unreadable blocks may be meant to write, or the prefixes of their names. */
  missingWrites: readonly string[];
  /** The signals that widgets write. */
  operated: readonly OperatedSignal[];
  trends: readonly TrendSpec[];
  /** An output goes to an ordinary node that may do more than show it. */
  reachesOut: boolean;
}

export const EMPTY_PROGRAM: Program = {
  cellId: '',
  periodUs: 0,
  watchdogUs: 0,
  seed: 0,
  side: undefined,
  isLinked: false,
  signals: [],
  blocks: [],
  missingWrites: [],
  operated: [],
  trends: [],
  reachesOut: false,
};

/** What a cell's control works on. */
export type Side = 'twin' | 'machine';

export interface NumberRange {
  min: number;
  max: number;
  integer: boolean;
}

export interface OperatedSignal {
  name: string;
  type: ValueType;
  /** What its widget allows. */
  range?: NumberRange;
}

/** Signals whose recent past the cell keeps for a widget. */
export interface TrendSpec {
  id: string;
  signals: readonly string[];
  spanUs: number;
  points: number;
}

export type StopState = 'off' | 'on' | 'hold';

export interface SignalDeclaration {
  name: string;
  type: ValueType;
  /** Such as `Q0.1`; empty for none. */
  address: string;
  initial: Value;
  /** What it holds while it is bad. */
  onStop: StopState;
  /** In place of turning bad, it takes this value. */
  substitute: Value | undefined;
  retain: boolean;
  /** The least role that may write it. */
  role: Role;
}

export type Source = { invert?: boolean } & (
  | { from: 'wire'; block: string; output: string }
  | { from: 'signal'; signal: string }
  | { from: 'constant'; value: Value }
  | { from: 'message' }
);

/** A config node that several blocks share. */
export interface Device {
  id: string;
  settings: Settings;
}

export interface BlockSpec {
  id: string;
  type: string;
  /** How other blocks' errors name it. */
  label: string;
  /** Undefined if they are bad; `problem` then says why. */
  settings: Settings | undefined;
  device?: Device;
  /** In a subflow: the names of the instances around it, and its id in the subflow. A new instance has the same. */
  place?: string;
  /** x and y on the canvas, after those of the subflow instances around it. It decides where a loop begins. */
  position: readonly number[];
  inputs: Readonly<Record<string, Source>>;
  /** The signal that an output writes. */
  writes: Readonly<Record<string, string>>;
  /** The ordinary nodes that an output sends its changes to. */
  listeners: Readonly<Record<string, readonly string[]>>;
  /** It belongs to the side that the cell does not run. */
  isOffSide?: boolean;
  /** The host found that it cannot run. */
  problem?: Problem;
}

/** What a deploy found, by block id. */
export interface Findings {
  /** These blocks do not run. */
  errors: Map<string, Problem>;
  /** These run, or wait for a block that does not. */
  warnings: Map<string, Problem>;
  /** Why a linked cell has not taken the program. The one before runs on. */
  refusal?: string;
}

export const MAX_BLOCKS = 20_000;
