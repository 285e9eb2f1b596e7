import { InputError, problemOf, type Problem } from '../../core/errors';
import type { Channel } from './driver';

type Methods<Api> = Record<keyof Api, (...parameters: never[]) => unknown>;
type Message =
  { id?: number; method: string; parameters: unknown[] } | { id: number; result?: unknown; problem?: Problem };

export const THREAD_ENDED: Problem = {
  summary: 'its thread has ended',
  message: "The link's thread has ended; see the log. It is started again.",
};

/** One end of a channel between threads. It serves its own methods, and calls those of the other end. */
export class Peer<Remote extends Methods<Remote>> {
  isClosed = false;
  readonly closed: Promise<void>;
  private readonly waiting = new Map<number, (reply: { result?: unknown; problem?: Problem }) => void>();
  private lastId = 0;

  constructor(
    private readonly channel: Channel,
    private readonly own: object,
    private readonly whyClosed: () => Problem = () => THREAD_ENDED,
  ) {
    channel.on('message', (message) => void this.receive(message as Message));
    this.closed = new Promise((resolve) => {
      channel.on('close', () => {
        this.isClosed = true;
        for (const settle of this.waiting.values()) settle({ problem: whyClosed() });
        resolve();
      });
    });
  }

  /** Rejects with an InputError. */
  call<M extends keyof Remote>(
    method: M,
    ...parameters: Parameters<Remote[M]>
  ): Promise<Awaited<ReturnType<Remote[M]>>> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      const settle = ({ result, problem }: { result?: unknown; problem?: Problem }): void => {
        this.waiting.delete(id);
        if (problem) reject(new InputError(problem.message, problem.summary));
        else resolve(result as Awaited<ReturnType<Remote[M]>>);
      };
      if (this.isClosed) return settle({ problem: this.whyClosed() });
      this.channel.postMessage({ id, method, parameters });
      this.waiting.set(id, settle);
    });
  }

  /** A call whose outcome does not matter. A port among its parameters moves to the other end. */
  tell<M extends keyof Remote>(method: M, ...parameters: Parameters<Remote[M]>): void {
    const ports = (parameters as unknown[]).filter((parameter) => parameter instanceof MessagePort);
    this.channel.postMessage({ method, parameters }, ports);
  }

  close(): void {
    this.channel.close();
  }

  private async receive(message: Message): Promise<void> {
    if (!('method' in message)) return this.waiting.get(message.id)?.(message);
    const { id, method, parameters } = message;
    const reply = (outcome: object): void => {
      if (id !== undefined) this.channel.postMessage({ id, ...outcome });
    };
    try {
      reply({ result: await invoke(this.own, method, parameters) });
    } catch (error) {
      const problem = problemOf(error);
      // No caller would hear of it.
      if (id === undefined) process.emitWarning(`${method}: ${problem.message}`);
      reply({ problem });
    }
  }
}

export function invoke(target: object, method: string, parameters: unknown[]): unknown {
  return (Reflect.get(target, method) as (...all: unknown[]) => unknown).apply(target, parameters);
}
