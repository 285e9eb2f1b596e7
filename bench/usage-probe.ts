// A measured process preloads this, and then answers each message with what it uses.
import { isMainThread } from 'node:worker_threads';

export interface Usage {
  residentMb: number;
  processorMs: number;
  atMs: number;
}

if (isMainThread) {
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    const residentMb = process.memoryUsage.rss() / 2 ** 20;
    process.send?.({ residentMb, processorMs: (user + system) / 1000, atMs: performance.now() } satisfies Usage);
  });
}
