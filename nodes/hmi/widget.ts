import type { NodeDescription } from '../core/block';
import type { HoldRequest } from '../core/hold';
import type { NumberRange, TrendSpec } from '../core/program';
import type { Health, TrendReading } from '../core/readings';
import type { Role, User } from '../core/roles';
import type { Schema, Settings, SettingsOf } from '../core/settings';
import type { SignalInfo, SignalReading } from '../core/signals';
import type { TimeCommand, TimeReading } from '../core/time-control';
import type { ValueType } from '../core/values';
import type { Request } from './protocol';

/** What a widget may do with a cell, in the name of the user who asks. */
export interface CellAccess {
  name: string;
  signals(names: readonly string[]): Promise<ReadonlyMap<string, SignalReading>>;
  info(signal: string): Promise<SignalInfo>;
  ask(model: string, request: Request): Promise<unknown>;
  time(): Promise<TimeReading>;
  health(): Promise<Health>;
  trend(id: string, run: string, after: number): Promise<TrendReading | undefined>;

  write(signal: string, value: unknown): Promise<void>;
  hold(request: HoldRequest): Promise<boolean>;
  command(model: string, request: Request): Promise<unknown>;
  controlTime(command: TimeCommand): Promise<TimeReading>;
  startOver(): Promise<void>;
  /** Resolves when a scan has taken what was written. A paused cell is not waited for. */
  nextScan(): Promise<void>;
  /** Resolves when what the cell retains is on the disk. */
  save(): Promise<void>;
}

/** A cell with those of its widgets that the user may see, in the order of their pages. */
export interface CellOverview {
  cell: CellAccess;
  widgets: { type: string; settings: Settings; pageName: string; pageUrl: string }[];
}

export interface PictureInfo {
  url: string;
  /** Of its file, if it has one. */
  name: string;
  takenAtMs: number;
  ageS: number;
}

export interface WidgetContext<S> {
  id: string;
  settings: S;
  user: User;
  /** The page has not seen this deploy yet. */
  isNew: boolean;
  /** Throws if it does not run. */
  cell: () => CellAccess;
  allCells: () => CellOverview[];
  picture: () => Promise<PictureInfo | undefined>;
}

/** A signal that a widget shows, or operates. */
export interface SignalUse {
  name: string;
  /** The type that it writes. */
  writes?: ValueType;
  /** The numbers that it allows. They then bind every writer of the signal. */
  range?: NumberRange;
  /** It is an emergency stop, which a restart must not release. */
  latches?: boolean;
  /** Throws an InputError if the signal does not suit. */
  check?(signal: SignalInfo): void;
}

export interface WidgetCommand<S> {
  /** A signal that the widget writes may ask for more. */
  role(settings: S): Role;
  /** For the command log. Without it, the command is not logged. */
  describe?(request: Request, settings: S): string;
  /** How late it may arrive, if not by the usual limit. */
  maxAgeMs?(settings: S): number;
  run(context: WidgetContext<S>, request: Request): Promise<unknown>;
}

/** The server's side of a dashboard widget. The host checks roles, keeps the log and refuses what comes late. */
export interface WidgetDefinition<S extends Schema = Schema> extends NodeDescription<S> {
  /** The browser's side: the entry of that name in `dashboards/`. */
  module: string;
  /** In rows of the dashboard's grid; 0 fits its content. */
  height: number;
  /** It belongs to no cell. */
  standsAlone?: boolean;
  signals?(settings: SettingsOf<S>): SignalUse[];
  /** The past that its cell keeps for it. */
  trend?(settings: SettingsOf<S>): Omit<TrendSpec, 'id'>;
  /** It shows pictures: from messages, or the newest of this folder. */
  pictureFolder?(settings: SettingsOf<S>): string;
  view(context: WidgetContext<SettingsOf<S>>, query: Request): Promise<unknown>;
  actions?: Readonly<Record<string, WidgetCommand<SettingsOf<S>>>>;
}
