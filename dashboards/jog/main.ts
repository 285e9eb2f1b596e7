import { messageOf } from '../../nodes/core/errors';
import type { ControlView } from '../../nodes/hmi/common';
import type { jog } from '../../nodes/hmi/jog';
import { mark } from '../common/dom';
import { Key } from '../common/key';
import { toast } from '../common/notices';
import { FASTEST_MS } from '../common/poller';
import { widget, type Chosen, type Link, type Parts } from '../common/widget';

const RENEW_MS = 50;
const HOLD_KEYS = [' ', 'Enter'];

class Jog implements Parts<ControlView> {
  readonly element: HTMLButtonElement;
  private readonly key: Key;
  private readonly listening = new AbortController();
  /** The press that is under way. */
  private press: { id: string; timer: number } | undefined;

  constructor(
    label: string,
    private readonly link: Link,
  ) {
    this.key = new Key(label, 'jog');
    const element = (this.element = this.key.element);
    const { signal } = this.listening;
    element.onpointerdown = (event): void => {
      if (event.button !== 0 || event.ctrlKey) return;
      // A finger is captured by default, and would hold the button after sliding off it.
      if (element.hasPointerCapture(event.pointerId)) element.releasePointerCapture(event.pointerId);
      this.start();
    };
    element.onkeydown = ({ key, repeat }): void => {
      if (!repeat && HOLD_KEYS.includes(key)) this.start();
    };
    // Pressing a second mouse button and letting go of the first gives no `pointerup`.
    element.onpointermove = ({ button, buttons }): void => {
      if (button >= 0 && buttons !== 1) this.end();
    };
    element.oncontextmenu = (): boolean => false;
    for (const event of ['pointerup', 'pointercancel', 'pointerleave', 'touchcancel', 'keyup', 'blur'])
      element.addEventListener(event, () => this.end());
    for (const event of ['blur', 'pagehide']) window.addEventListener(event, () => this.end(), { signal });
    document.addEventListener('visibilitychange', () => this.end(), { signal });
  }

  show(view: ControlView): void {
    this.key.show(view, this.link.refusalOf('start'), 'hold to run');
    mark(this.element, 'running', view.reading.value === true);
    if (!this.key.isEnabled) this.end();
  }

  dispose(): void {
    this.end();
    this.listening.abort();
  }

  private start(): void {
    if (this.press || !this.key.isEnabled) return;
    const id = crypto.getRandomValues(new Uint32Array(2)).join('-');
    this.press = { id, timer: window.setInterval(() => void this.tell('renew', id), RENEW_MS) };
    void this.tell('start', id);
  }

  private end(): void {
    if (!this.press) return;
    const { id, timer } = this.press;
    this.press = undefined;
    clearInterval(timer);
    // If this is lost, the cell ends the jog by itself.
    this.link.ask({ action: 'end', press: id }).catch(() => undefined);
  }

  private async tell(action: 'start' | 'renew', id: string): Promise<void> {
    // Hidden behind an error, it would never hear of the pointer again.
    if (this.element.hidden) return this.end();
    const refusal = await this.link.ask<boolean>({ action, press: id }).then(
      (isHeld) => (isHeld ? '' : 'The jog has ended, since the connection stalled. Press again.'),
      // The button shows by itself why it became disabled.
      (error: unknown) => (action === 'start' ? messageOf(error) : undefined),
    );
    if (refusal === '' || this.press?.id !== id) return;
    this.end();
    if (refusal !== undefined) toast(refusal);
  }
}

export const mount = widget<Chosen<typeof jog>, ControlView>(
  FASTEST_MS,
  ({ label, signal }, link) => new Jog(label || signal, link),
);
