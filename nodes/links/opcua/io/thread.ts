// What both OPC UA threads need.
import os from 'node:os';
import path from 'node:path';
import { parentPort, type MessagePort } from 'node:worker_threads';

export const SERVER_THREAD = path.join(__dirname, 'server-thread.js');
export const CLIENT_THREAD = path.join(__dirname, 'client-thread.js');

/** Serves each channel that the host hands over. With none left it says how many it has had, and the host ends it. */
export function serveChannels(serve: (channel: MessagePort) => Promise<void>): void {
  let [received, open] = [0, 0];
  parentPort?.on('message', (channel: MessagePort) => {
    received++;
    open++;
    void serve(channel).finally(() => {
      if (--open === 0) parentPort?.postMessage(received);
    });
  });
}

export function applicationUri(role: 'server' | 'client'): string {
  return `urn:${os.hostname()}:taktline:${role}`;
}
