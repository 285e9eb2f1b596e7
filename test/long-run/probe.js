// For `node --require`, which threads inherit. On SIGUSR2 each thread prints what it holds after a full collection.
const { createHook } = require('node:async_hooks');
const fs = require('node:fs');
const v8 = require('node:v8');
const { BroadcastChannel, isMainThread, threadId, Worker } = require('node:worker_threads');

const KINDS = {
  Timeout: 'timers',
  TCPWRAP: 'sockets',
  TCPSERVERWRAP: 'sockets',
  UDPWRAP: 'sockets',
  MESSAGEPORT: 'ports',
  WORKER: 'threads',
};
const alive = new Map();
createHook({
  init: (id, type) => KINDS[type] && alive.set(id, KINDS[type]),
  destroy: (id) => alive.delete(id),
}).enable();

/** By thread id. A cell's thread learns its name from its first message. */
const names = { [threadId]: 'main' };
const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (message, ...more) {
  if (message.cellName) names[this.threadId] = message.cellName;
  return postMessage.call(this, message, ...more);
};

function answer(name) {
  globalThis.gc();
  // The hook hears of collected handles a moment later.
  setImmediate(() => {
    const { used_heap_size: heap, external_memory: external } = v8.getHeapStatistics();
    const sample = { name, heapMb: (heap + external) / 2 ** 20, timers: 0, sockets: 0, ports: 0, threads: 0 };
    for (const kind of alive.values()) sample[kind]++;
    fs.writeSync(1, `probe ${JSON.stringify(sample)}\n`);
  });
}

const channel = new BroadcastChannel('probe');
channel.onmessage = ({ data }) => answer(data[threadId] ?? `OPC UA ${threadId}`);
channel.unref();
if (isMainThread) {
  process.on('SIGUSR2', () => {
    channel.postMessage(names);
    answer('main');
  });
}
