// What a page and the server say to each other. Pages ask and the server answers: a slow page just asks less often, a
// closed one costs nothing, and one that reconnects has nothing to catch up on.
import type { Role, User } from '../core/roles';
import type { Settings } from '../core/settings';

/** Emitted with a list of `[widget id, query]`, and acknowledged with a PageReply. */
export const VIEWS_EVENT = 'taktline-views';
/** Emitted with a widget's id and a request that has an `action`, and acknowledged with a WidgetReply. */
export const COMMAND_EVENT = 'taktline';
/** From the server, with a text: a stock widget's command was refused. */
export const REFUSAL_EVENT = 'taktline-refusal';
/** What Dashboard 2's own widgets emit. Our page adds a last parameter, `{ [STAMP_KEY]: the server's clock }`. */
export const STOCK_COMMAND_EVENTS: readonly unknown[] = ['widget-action', 'widget-change', 'widget-send'];
export const STAMP_KEY = 'taktlineStampMs';
export const TOO_LATE = 'It arrived too late, so nothing was done. Press again.';
export const MAX_WIDGETS_PER_PAGE = 200;
export const MAX_COMMAND_AGE_MS = 2000;

/** From a browser, unchecked. */
export type Request = Readonly<Record<string, unknown>>;

export type WidgetReply<T = unknown> = { result: T } | { error: string };

export interface WidgetSetup<S = Settings> {
  settings: S;
  /** The least role for each action. */
  needs: Readonly<Record<string, Role>>;
}

export interface WidgetView<V = unknown, S = Settings> {
  /** Changes with each deploy. */
  revision: string;
  /** Only if the query's `revision` is another. */
  setup?: WidgetSetup<S>;
  view: V;
}

export type PageReply =
  | {
      user: User;
      /** The server's clock. A command that quotes it as `stampMs` is refused if it arrives late. */
      stampMs: number;
      replies: WidgetReply<WidgetView>[];
    }
  | { loginUrl: string }
  | { error: string };
