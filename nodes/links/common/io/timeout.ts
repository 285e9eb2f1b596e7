import { InputError, type Problem } from '../../../core/errors';

/** Returns a function that cancels it. An answer that arrived while the thread was busy is let through first. */
export function afterTimeout(timeoutMs: number, expire: () => void): () => void {
  let lastTurn: NodeJS.Immediate | undefined;
  const timer = setTimeout(() => (lastTurn = setImmediate(expire)), timeoutMs);
  return () => {
    clearTimeout(timer);
    clearImmediate(lastTurn);
  };
}

/** Throws the problem if the work takes too long. The work itself goes on, so the caller must cut it off. */
export function withinTime<T>(work: Promise<T>, timeoutMs: number, { message, summary }: Problem): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = afterTimeout(timeoutMs, () => reject(new InputError(message, summary)));
    void work.then(resolve, reject).finally(cancel);
  });
}
