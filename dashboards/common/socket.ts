import { STAMP_KEY, STOCK_COMMAND_EVENTS } from '../../nodes/hmi/protocol';

const PROBE_TIMEOUT_MS = 700;
const PROBE_PAUSE_MS = 200;
const CONNECT_TIMEOUT_MS = 3000;

/** The dashboard's socket.io connection. */
export interface Socket {
  id?: string;
  connected: boolean;
  /** What was emitted while it was offline. */
  sendBuffer: { data?: unknown[] }[];
  io: { on(event: 'open', listener: () => void): void };
  on(event: string, listener: (text: string) => void): void;
  emit(event: string, ...parameters: unknown[]): unknown;
  connect(): void;
  disconnect(): void;
  timeout(ms: number): { emitWithAck(event: string, ...parameters: unknown[]): Promise<unknown> };
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** A stock button that was pressed while offline must not act when the line returns. */
export function dropOfflineCommands(socket: Socket): void {
  socket.io.on('open', () => {
    socket.sendBuffer = socket.sendBuffer.filter(({ data }) => !STOCK_COMMAND_EVENTS.includes(data?.[0]));
  });
}

/** So that the server can refuse a stock widget's command that was held up on the way, as it does ours. */
export function stampStockCommands(socket: Socket, serverMs: () => number | undefined): void {
  const emit = socket.emit.bind(socket);
  socket.emit = (event, ...parameters): unknown => {
    const stampMs = STOCK_COMMAND_EVENTS.includes(event) ? serverMs() : undefined;
    return emit(event, ...parameters, ...(stampMs === undefined ? [] : [{ [STAMP_KEY]: stampMs }]));
  };
}

function isServerThere(): Promise<boolean> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  return fetch(import.meta.url, { method: 'HEAD', cache: 'no-store', signal }).then(
    ({ ok }) => ok,
    () => false,
  );
}

/**
 * After a request that got no answer. Dashboard 2 alone would take up to half a minute to try again, and longer to
 * notice a line that went silent. `isDead` asks for a new connection even if the server was there all the time.
 */
export async function recover(socket: Socket, isDead: boolean): Promise<void> {
  let wasAway = false;
  // A line that is too slow for the probe may still do for the socket, so that gets its turn too.
  for (let probes = 0; !(await isServerThere()); probes++) {
    if (probes === 20) return;
    wasAway = true;
    await pause(PROBE_PAUSE_MS);
  }
  if (socket.connected && !wasAway && !isDead) return;
  socket.disconnect();
  socket.connect();
  for (const startMs = performance.now(); !socket.connected && performance.now() - startMs < CONNECT_TIMEOUT_MS;)
    await pause(20);
}
