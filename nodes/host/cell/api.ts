import type { Origin } from '../../core/actions';
import type { HoldRequest } from '../../core/hold';
import type { SignalWrite } from '../../core/link';
import type { Findings, Program } from '../../core/program';
import type { BlockReading, Health, PinReading, ScopeReading, TapeReading, TrendReading } from '../../core/readings';
import type { Reservation } from '../../core/reservation';
import type { SignalInfo, SignalReading } from '../../core/signals';
import type { TimeCommand, TimeReading } from '../../core/time-control';
import type { Value } from '../../core/values';
import type { Scope } from './scope';
import type { RecordedRun } from './tape';

/** What the main thread may ask of a cell, wherever that runs. */
export interface CellApi {
  /** A linked cell refuses a program that adds an error, unless it is to take it `anyway`. */
  deploy(program: Program, anyway?: boolean): Promise<Findings>;
  /** How long its thread may hang. Undefined if nothing real depends on the cell. */
  watchdogUs(): number | undefined;
  /** Ends a halt. */
  reset(user?: string): void;
  /** Resolves when every server listens, or has failed to. */
  opened(): Promise<void>;
  /** Resolves to the reason if it failed. The log says that once, and the next save tries again. */
  save(): Promise<string | undefined>;
  recordFailed(blockId: string): void;

  message(blockId: string, topic: string, payload: unknown): Promise<void> | undefined;
  write(signal: string, value: unknown, origin: Origin): void;
  /** All in the same scan, or none. */
  writeAll(writes: readonly SignalWrite[], origin: Origin): void;
  /** True if this press holds the signal now. */
  hold(request: HoldRequest, origin: Origin): boolean;
  force(signal: string, value: unknown): void;
  /** One signal, or all. */
  release(signal?: string): void;
  command(model: string, request: Readonly<Record<string, unknown>>): unknown;
  time(command?: TimeCommand): TimeReading;
  startOver(): void;

  /** For the cell's servers, which take commands without the main thread. */
  reserve(reservation: Reservation | undefined): void;
  /** Sets operators' signals, whatever waits for them. */
  overrule(values: ReadonlyMap<string, Value>): void;
  /** Ends what the last user may have left on: forces, faults, a pause, a speed, and a guard that is switched off. */
  handOver(): Promise<void>;

  ask(model: string, request: Readonly<Record<string, unknown>>): unknown;
  /** All of them, or those of these names that exist. */
  signals(names?: readonly string[]): SignalReading[];
  directory(): SignalInfo[];
  blocks(ids: readonly string[]): [string, BlockReading][];
  pins(blockId: string): PinReading[] | undefined;
  health(): Health;
  trend(id: string, run: string, after: number): TrendReading | undefined;
  scope(wanted: Parameters<Scope['read']>[0]): ScopeReading;

  /** Starts the cell over, since a scenario does too. */
  startRecording(): void;
  recording(): TapeReading | undefined;
  /** The run stays with the cell until it is discarded. */
  stopRecording(): RecordedRun;
  discardRecording(): void;
}
