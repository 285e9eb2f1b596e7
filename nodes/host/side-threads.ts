import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { messageOf } from '../core/errors';
import { takeThread } from './threads';

/** How long a thread gets to end by itself at shutdown. */
const GRACE_MS = 500;

interface SideThread {
  worker: Worker;
  channels: number;
  exited: Promise<unknown>;
}

/** Makes a channel, and gives `hand` the far end. */
export function openChannel(hand: (farEnd: MessagePort) => void): MessagePort {
  const { port1, port2 } = new MessageChannel();
  hand(port2);
  return port1;
}

/** Threads that all cells share, one per script, for libraries that would stall a scan or the editor. */
export class SideThreads {
  private readonly byScript = new Map<string, SideThread>();
  private readonly alive = new Set<SideThread>();

  constructor(private readonly logError: (text: string) => void) {}

  /** Starts the thread if need be. It ends when its last channel has closed. */
  connect(script: string, channel: MessagePort): void {
    const thread = this.byScript.get(script) ?? this.start(script);
    thread.channels++;
    thread.worker.postMessage(channel, [channel]);
  }

  async stop(): Promise<void> {
    const threads = [...this.alive];
    this.byScript.clear();
    const cutOff = setTimeout(() => threads.forEach(({ worker }) => void worker.terminate()), GRACE_MS);
    await Promise.all(threads.map(({ exited }) => exited));
    clearTimeout(cutOff);
  }

  private start(script: string): SideThread {
    const worker = takeThread(script);
    const thread = { worker, channels: 0, exited: new Promise((resolve) => worker.on('exit', resolve)) };
    const forget = (): boolean => this.byScript.get(script) === thread && this.byScript.delete(script);
    worker.on('error', (error) => this.logError(`A link's thread has ended: ${messageOf(error)}`));
    worker.on('exit', () => {
      forget();
      this.alive.delete(thread);
    });
    // It is idle. But if it has not had every channel yet, another is on its way.
    worker.on('message', (channelsSeen) => {
      if (channelsSeen !== thread.channels) return;
      forget();
      void worker.terminate();
    });
    this.byScript.set(script, thread);
    this.alive.add(thread);
    return thread;
  }
}
