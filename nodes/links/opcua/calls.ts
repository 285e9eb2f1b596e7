// What a cell and the OPC UA threads ask of each other. Only those threads load the library, which is large and slow.
import type { LoggedCommand } from '../../core/actions';
import type { Problem } from '../../core/errors';
import type { User } from '../../core/roles';
import type { Value, ValueType } from '../../core/values';
import type { ConnectionSettings } from './client';
import type { NumberType } from './number-types';
import type { ServedDevices, StandbyCommand, StandbyReply } from './pnem';
import type { ServerAddress } from './server';

export interface ServedSignal {
  name: string;
  type: ValueType;
  address: string;
  isWritable: boolean;
  isCommand: boolean;
}

export type Quality = 'good' | 'forced' | 'bad';

/** The index is that of the latest layout. */
export type Update = [index: number, value: Value, quality: Quality];

export interface ServerThread {
  /** Resolves after the first attempt to listen. */
  join(cell: string, address: ServerAddress, dataDir: string): Promise<void>;
  layout(signals: readonly ServedSignal[]): void;
  update(updates: readonly Update[]): Promise<void>;
  devices(served: ServedDevices): Promise<void>;
  leave(): Promise<void>;
}

export interface ServerReport {
  isListening: boolean;
  problem?: Problem;
  clients: number;
  /** Someone is connected, though perhaps with no session yet. */
  isWatched?: boolean;
}

export type WriteOutcome = 'taken' | 'refused' | 'denied' | 'busy' | 'bad value';

export interface ServingCell {
  report(report: ServerReport): void;
  write(client: string, user: User, signal: string, value: Value): WriteOutcome;
  standby(
    client: string,
    user: User,
    device: string,
    command: StandbyCommand,
    value?: number,
  ): Promise<StandbyReply | WriteOutcome>;
  log(command: LoggedCommand): void;
  heard(clients: readonly string[]): void;
}

export interface Target extends ConnectionSettings {
  certificateFolder: string;
  timeoutMs: number;
}

/** A value, or what is wrong with it in words. */
export type Reading = { nodeId: string } & ({ value: Value } | { trouble: string });

/** A child in the server's tree. One with a type can be a signal. */
export interface BrowseEntry {
  name: string;
  nodeId: string;
  type?: ValueType;
}

export interface ClientThread {
  /** Connects if need be, reports the present values, and then their changes. */
  subscribe(target: Target, nodeIds: readonly string[], intervalMs: number, attempt: number): Promise<void>;
  heartbeat(): Promise<void>;
  /** Connects if need be. */
  readBack(target: Target, nodeIds: readonly string[]): Promise<(Reading & { numberType?: NumberType })[]>;
  /** Connects if need be. For each write, nothing or why it was refused. */
  write(target: Target, writes: readonly { nodeId: string; value: Value }[]): Promise<(string | undefined)[]>;
  disconnect(isOrderly: boolean): Promise<void>;
  browse(target: Target, nodeId: string | undefined): Promise<BrowseEntry[]>;
}

export interface ReadingCell {
  readings(readings: readonly Reading[], attempt: number): void;
}
