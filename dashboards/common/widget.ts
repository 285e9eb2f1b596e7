import { messageOf } from '../../nodes/core/errors';
import { allows, type User } from '../../nodes/core/roles';
import type { Schema, SettingsOf } from '../../nodes/core/settings';
import {
  COMMAND_EVENT,
  type Request,
  type WidgetReply,
  type WidgetSetup,
  type WidgetView,
} from '../../nodes/hmi/protocol';
import type { WidgetDefinition } from '../../nodes/hmi/widget';
import { el, errorNotice, showText } from './dom';
import { toast } from './notices';
import { Poller, type Watcher } from './poller';
import type { Socket } from './socket';

export const RELAXED_MS = 250;

/** The settings of a widget's definition. */
export type Chosen<Definition> = Definition extends WidgetDefinition<infer S extends Schema> ? SettingsOf<S> : never;

/** A widget's line to its node. */
export interface Link {
  user(): User | undefined;
  /** Why this user may not use an action; empty if they may. */
  refusalOf(action: string): string;
  /** Rejects with the server's refusal. */
  ask<Result>(request: Request): Promise<Result>;
  /** Shows a refusal by itself, and resolves to whether it was done. */
  command(request: Request): Promise<boolean>;
}

/** What a widget builds from its settings. It is built anew when they change. */
export interface Parts<View> {
  element: HTMLElement;
  show(view: View): void;
  query?(): object;
  dispose?(): void;
}

type Build<Settings, View> = (settings: Settings, link: Link) => Parts<View>;
type Mount = (root: HTMLElement, socket: Socket, widgetId: string) => { dispose(): void };

class MountedWidget<Settings, View> implements Watcher, Link {
  private readonly notice = errorNotice();
  private readonly frame = el('div', { className: 'takt-widget' }, this.notice);
  private parts: Parts<View> | undefined;
  private setup: WidgetSetup | undefined;
  private revision: string | undefined;
  private failures = 0;
  private isDisposed = false;

  constructor(
    root: HTMLElement,
    private readonly poller: Poller,
    readonly id: string,
    readonly intervalMs: number,
    private readonly build: Build<Settings, View>,
  ) {
    root.append(this.frame);
    poller.add(this);
  }

  user(): User | undefined {
    return this.poller.user;
  }

  refusalOf(action: string): string {
    const needed = this.setup?.needs[action] ?? 'admin';
    return allows(this.user(), needed) ? '' : `Needs the ${needed} role`;
  }

  async ask<Result>(request: Request): Promise<Result> {
    const { poller } = this;
    const reply = await poller.ask<WidgetReply<Result>>(COMMAND_EVENT, this.id, {
      ...request,
      stampMs: poller.serverMs(),
    });
    if (!this.isDisposed) poller.add(this);
    if (!reply) throw new Error('No answer from the server. Look at the machine before you try again.');
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  }

  async command(request: Request): Promise<boolean> {
    try {
      await this.ask(request);
      return true;
    } catch (error) {
      toast(messageOf(error));
      return false;
    }
  }

  query(): object {
    return { ...this.parts?.query?.(), revision: this.revision };
  }

  show(reply: WidgetReply<WidgetView>): void {
    // A deploy takes a widget away for a moment, which is not worth a flicker.
    this.failures = 'error' in reply ? this.failures + 1 : 0;
    if (this.failures === 1) return;
    showText(this.notice, 'error' in reply ? reply.error : '');
    if ('result' in reply) {
      const { revision, setup, view } = reply.result;
      if (setup || !this.parts) this.setUp(setup ?? { settings: {}, needs: {} });
      this.revision = revision;
      this.parts?.show(view as View);
    }
    if (this.parts) this.parts.element.hidden = 'error' in reply;
  }

  dispose(): void {
    this.isDisposed = true;
    this.poller.remove(this);
    this.parts?.dispose?.();
  }

  private setUp(setup: WidgetSetup): void {
    const isSame = JSON.stringify(setup.settings) === JSON.stringify(this.setup?.settings);
    this.setup = setup;
    if (isSame) return;
    this.parts?.dispose?.();
    this.parts = this.build(setup.settings as Settings, this);
    this.frame.replaceChildren(this.notice, this.parts.element);
  }
}

/** Makes the `mount` that each widget's module exports. */
export function widget<Settings, View>(intervalMs: number, build: Build<Settings, View>): Mount {
  return (root, socket, widgetId) => new MountedWidget(root, Poller.of(socket), widgetId, intervalMs, build);
}
