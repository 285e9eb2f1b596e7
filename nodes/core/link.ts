import type { Origin } from './actions';
import type { BlockStatus } from './block';
import type { SignalTable } from './signals';

/**
 * Names a kind of connection to the world outside a cell. Blocks ask for one; a driver, which the host supplies, does
 * its I/O between scans. So a block stays free of I/O, and the connection outlives a deploy.
 */
export interface LinkKind<Address = unknown, Part = unknown> {
  name: string;
  /** Never set. It ties a block's request to its driver's types. */
  types?: { address: Address; part: Part };
}

export interface LinkRequest {
  kind: string;
  /** Plain data. Another address is another link, so it holds only what cannot change on an open connection. */
  address: unknown;
  /** What each block that shares the link wants from it. */
  parts: unknown[];
  blockIds: string[];
}

/** A link as its blocks see it. */
export interface LinkView {
  status(): BlockStatus;
  /** It leads to something that does not follow the cell's time. */
  isRemote(): boolean;
}

/** The host's drivers, as the engine sees them. */
export interface Links {
  /** After each compile, with all that is wanted now. */
  update(requests: ReadonlyMap<string, LinkRequest>): void;
  afterScan(): void;
  /** A link has yet to get its first answer, or its first since `refresh`. Its timeout ends that. */
  awaitsInputs(): boolean;
  /** What the links have read is too old to work on. */
  refresh(): void;
  /** What is wrong with a link, if that makes values bad. */
  troubleOf(key: string): BlockStatus | undefined;
  view(key: string): LinkView;
}

export interface SignalWrite {
  signal: string;
  /** A value, or PULSE. */
  value: unknown;
}

/** What a server may do in its cell. */
export interface SignalAccess {
  readonly signals: SignalTable;
  /** Throws if a booking keeps this sender from commanding, or from writing this signal. */
  requireTurn(origin: Origin, signal?: string): void;
  /** Queues all of the writes, or throws and queues none. */
  writeAll(writes: readonly SignalWrite[], origin: Origin): void;
  /** Whoever wrote a signal from outside has gone silent. */
  lapse(signal: string): void;
  /** Puts a request to a shared model. Undefined if no block uses that model. */
  ask(model: string, request: Readonly<Record<string, unknown>>): unknown;
  /** A request that changes the model. */
  command(model: string, request: Readonly<Record<string, unknown>>): unknown;
}
