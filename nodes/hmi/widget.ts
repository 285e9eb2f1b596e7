import type { NodeDescription } from '../core/block';
import type { Schema, SettingsOf } from '../core/settings';
import type { SignalReading } from '../core/signals';
import type { TimeCommand, TimeReading } from '../core/time-control';

/** A page emits this with the widget's id and a request, and is acknowledged with a reply. */
export const WIDGET_EVENT = 'taktline';

export type WidgetReply<T = unknown> = { result: T } | { error: string };

/** What a widget may do with its cell. */
export interface CellAccess {
  /** Changes with each deploy. */
  revision: string;
  ask(model: string, request: Readonly<Record<string, unknown>>): Promise<unknown>;
  signals(names: readonly string[]): Promise<SignalReading[]>;
  time(command?: TimeCommand): Promise<TimeReading>;
  startOver(): Promise<void>;
}

/**
 * The server's side of a dashboard widget. Pages ask and the server answers: a slow page just asks less often, a closed
 * one costs nothing, and one that reconnects has nothing to catch up on.
 */
export interface WidgetDefinition<S extends Schema = Schema> extends NodeDescription<S> {
  /** The browser's side: the entry of that name in `dashboards/`. */
  module: string;
  /** In rows of the dashboard's grid; 0 fits its content. */
  height: number;
  /** The request comes from a browser, unchecked. */
  answer(request: Readonly<Record<string, unknown>>, cell: CellAccess, settings: SettingsOf<S>): Promise<unknown>;
}
