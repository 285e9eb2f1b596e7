import type { User } from '../../nodes/core/roles';
import {
  REFUSAL_EVENT,
  VIEWS_EVENT,
  type PageReply,
  type WidgetReply,
  type WidgetView,
} from '../../nodes/hmi/protocol';
import { addStyles } from './dom';
import { markStale, toast } from './notices';
import styles from './page.css';
import { dropOfflineCommands, pause, recover, stampStockCommands, type Socket } from './socket';

export const FASTEST_MS = 50;
const REPLY_TIMEOUT_MS = 1500;
/** A server in a long deploy leaves a few requests unanswered too. */
const FAILURES_UNTIL_DEAD = 4;

export interface Watcher {
  id: string;
  intervalMs: number;
  query(): object;
  show(reply: WidgetReply<WidgetView>): void;
}

let shared: Poller | undefined;

/** Asks for the views of all widgets of a page in one request, and never has two under way. */
export class Poller {
  user: User | undefined;
  /** With the time at which each is due. */
  private readonly watchers = new Map<Watcher, number>();
  private clock = { socketId: '', aheadMs: 0 };
  private isRunning = false;

  static of(socket: Socket): Poller {
    return (shared ??= new Poller(socket));
  }

  private constructor(private readonly socket: Socket) {
    addStyles('takt-page-styles', styles);
    socket.on(REFUSAL_EVENT, toast);
    dropOfflineCommands(socket);
    stampStockCommands(socket, () => (this.user ? this.serverMs() : undefined));
  }

  /** It is asked for in the next round. */
  add(watcher: Watcher): void {
    this.watchers.set(watcher, 0);
    if (!this.isRunning) void this.run();
  }

  remove(watcher: Watcher): void {
    this.watchers.delete(watcher);
  }

  serverMs(): number {
    return performance.now() + this.clock.aheadMs;
  }

  /** Undefined if no answer comes. Never queued while offline: a command must not act long after it was given. */
  async ask<Reply>(event: string, ...parameters: unknown[]): Promise<Reply | undefined> {
    if (!this.socket.connected) return undefined;
    const sent = this.socket.timeout(REPLY_TIMEOUT_MS).emitWithAck(event, ...parameters);
    return (await sent.catch(() => undefined)) as Reply | undefined;
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    let failures = 0;
    while (this.watchers.size > 0) {
      const startMs = performance.now();
      failures = document.hidden || (await this.refresh(startMs)) ? 0 : failures + 1;
      // Given up on far too late: the page itself was busy, as when the 3D view starts. The server gets a second try.
      if (failures === 1 && performance.now() - startMs > 2 * REPLY_TIMEOUT_MS) continue;
      if (!document.hidden) markStale(failures > 0);
      if (failures > 0) await recover(this.socket, failures % FAILURES_UNTIL_DEAD === 0);
      await pause(FASTEST_MS - (performance.now() - startMs));
    }
    markStale(false);
    this.isRunning = false;
  }

  private async refresh(nowMs: number): Promise<boolean> {
    const due = [...this.watchers].flatMap(([watcher, dueMs]) => (dueMs <= nowMs ? watcher : []));
    if (due.length === 0) return this.socket.connected;
    const reply = await this.ask<PageReply>(
      VIEWS_EVENT,
      due.map((watcher) => [watcher.id, watcher.query()]),
    );
    if (!reply) return false;
    if ('loginUrl' in reply)
      return this.leave(() => location.assign(`${reply.loginUrl}?next=${encodeURIComponent(location.pathname)}`));
    if ('user' in reply) {
      // Which stock widgets it has depends on the role.
      if (this.user && this.user.role !== reply.user.role) return this.leave(() => location.reload());
      this.user = reply.user;
      this.setClock(reply.stampMs);
    }
    due.forEach((watcher, index) => {
      if (!this.watchers.has(watcher)) return;
      this.watchers.set(watcher, nowMs + watcher.intervalMs - FASTEST_MS / 2);
      try {
        watcher.show('error' in reply ? reply : (reply.replies[index] ?? { error: 'No answer.' }));
      } catch (error) {
        // One widget's fault must not freeze the others.
        reportError(error);
      }
    });
    return true;
  }

  private leave(navigate: () => void): Promise<never> {
    document.body.classList.add('takt-stale');
    navigate();
    return new Promise(() => undefined);
  }

  /** The quickest reply tells best how far the server's clock is ahead. It fades slowly, since clocks drift. */
  private setClock(stampMs: number): void {
    const [socketId, aheadMs] = [this.socket.id ?? '', stampMs - performance.now()];
    const known = socketId === this.clock.socketId ? this.clock.aheadMs - 0.1 : -Infinity;
    this.clock = { socketId, aheadMs: Math.max(aheadMs, known) };
  }
}
