import { WIDGET_EVENT, type WidgetReply } from '../../nodes/hmi/widget';
import { addStyles, el } from './dom';
import styles from './page.css';

const REPLY_TIMEOUT_MS = 1500;
const RETRY_MS = 300;

/** The dashboard's socket.io connection. */
export interface Socket {
  connected: boolean;
  timeout(ms: number): { emitWithAck(event: string, ...parameters: unknown[]): Promise<unknown> };
}

/** What a widget's `mount` returns to the dashboard. */
export interface Mounted {
  dispose(): void;
}

class NoAnswer extends Error {}

/** The links that get no answer. While there is one, the whole page is stale, stock widgets included. */
const silent = new Set<object>();
let banner: HTMLElement | undefined;

function setSilent(link: object, isSilent: boolean): void {
  if (isSilent) silent.add(link);
  else silent.delete(link);
  document.body.classList.toggle('takt-stale', silent.size > 0);
  if (silent.size === 0) {
    banner?.remove();
    banner = undefined;
  } else if (!banner) {
    const text = `No connection since ${new Date().toLocaleTimeString()}. This page is stale, and its controls are off.`;
    banner = document.body.appendChild(el('div', { className: 'takt-stale-banner', role: 'alert' }, text));
  }
}

/** A widget's line to its node. */
export class Link<Request> {
  private disposed = false;

  constructor(
    private readonly socket: Socket,
    private readonly widgetId: string,
  ) {
    addStyles('takt-page-styles', styles);
  }

  /** Never queued while offline: a command must not act long after it was given. */
  async ask<Result>(request: Request): Promise<Result> {
    const sent =
      this.socket.connected && this.socket.timeout(REPLY_TIMEOUT_MS).emitWithAck(WIDGET_EVENT, this.widgetId, request);
    const reply = (await Promise.resolve(sent).catch(() => false)) as WidgetReply<Result> | false;
    if (!reply) throw new NoAnswer('No answer from the server.');
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  }

  /** Repeats `refresh` until disposed. `showError` gets the node's refusal, or an empty text when all is well. */
  async poll(intervalMs: number, refresh: () => Promise<void>, showError: (text: string) => void): Promise<void> {
    let wasExcused = false;
    while (!this.disposed) {
      const startMs = performance.now();
      const failure = document.hidden
        ? undefined
        : await refresh().then(
            () => undefined,
            (error: unknown) => error as Error,
          );
      if (this.isDisposed()) return;
      // Given up on far too late: the page itself was busy, as when the 3D view starts. The server gets a second try.
      wasExcused = failure instanceof NoAnswer && !wasExcused && performance.now() - startMs > 2 * REPLY_TIMEOUT_MS;
      if (wasExcused) continue;
      setSilent(this, failure instanceof NoAnswer);
      showError(failure && !(failure instanceof NoAnswer) ? failure.message : '');
      const waitMs = failure || document.hidden ? RETRY_MS : intervalMs - (performance.now() - startMs);
      await new Promise((resolve) => setTimeout(resolve, waitMs));
    }
  }

  dispose(): void {
    this.disposed = true;
    setSilent(this, false);
  }

  private isDisposed(): boolean {
    return this.disposed;
  }
}
