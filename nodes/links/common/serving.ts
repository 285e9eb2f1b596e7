// What the blocks of servers have in common.
import type { Block, BlockStatus } from '../../core/block';
import type { LinkView } from '../../core/link';
import { pin, type OutputsOf } from '../../core/pins';

export const serverPins = {
  ok: pin.bool('It listens, and no watched client has gone silent.'),
  clients: pin.number('How many clients are connected.'),
};

/** The server sets these after each scan. */
export type ServerState = OutputsOf<typeof serverPins>;

export function serverBlock(outputs: ServerState, ask: (state: ServerState) => LinkView): Block {
  const link = ask(outputs);
  return { step: () => undefined, status: () => link.status(), hasClients: () => outputs.clients.value > 0 };
}

export function listeningStatus(port: number, clients: number, silentClient: string | undefined): BlockStatus {
  if (silentClient === undefined)
    return { text: `port ${port}, ${clients} client${clients === 1 ? '' : 's'}`, tone: clients > 0 ? 'on' : 'off' };
  const detail = `Client ${silentClient} went silent, so the signals that it drove took their stop states. Check that client, or lengthen the watchdog.`;
  return { text: 'watchdog: a client is silent', tone: 'warning', detail };
}

export const UNBOUND: BlockStatus = { text: 'no port in a check', tone: 'off' };
export const STARTING: BlockStatus = { text: 'starting', tone: 'warning' };
