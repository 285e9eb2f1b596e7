import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import type { BlockStatus } from '../../core/block';
import { messageOf, type Problem } from '../../core/errors';
import type { Role } from '../../core/roles';
import { defineDriver, faultStatus } from '../../links/common/driver';
import { RETRY_MS } from '../../links/common/exchange';
import { listenProblem } from '../../links/common/network-errors';
import { STARTING, UNBOUND } from '../../links/common/serving';
import { macIn, wakeOnLanLink, type Hear } from '../wake-on-lan';

const MAX_SEARCHED_BYTES = 1500;

export const wakeOnLanDriver = defineDriver(wakeOnLanLink, ({ host, port: unshifted }, environment) => {
  const port = unshifted + environment.portOffset;
  let hear: Hear | undefined;
  let socket: dgram.Socket | undefined;
  let problem: Problem | undefined;
  let attempt: Promise<void> | undefined;
  let retry: NodeJS.Timeout | undefined;

  function admits(sender: string, device: string, role: Role): boolean {
    const origin = { via: `Wake-on-LAN ${sender}` };
    try {
      environment.requireRoleWithoutLogin(role);
      environment.cell.requireTurn(origin);
      return true;
    } catch (error) {
      environment.log({ ...origin, command: `wake ${device}`, refusal: messageOf(error) });
      return false;
    }
  }

  async function listen(): Promise<void> {
    const opening = dgram.createSocket(net.isIPv6(host) ? 'udp6' : 'udp4').on('error', () => undefined);
    opening.on('message', (bytes, { address }) => {
      const mac = macIn(bytes.subarray(0, MAX_SEARCHED_BYTES));
      if (mac !== undefined) hear?.(mac, (device, role) => admits(address, device, role));
    });
    try {
      // A port beyond the range would silently wrap around.
      if (port > 0xffff) throw new RangeError('out of range');
      await once(opening.bind(port, host), 'listening');
      [socket, problem] = [opening, undefined];
    } catch (error) {
      opening.close();
      problem = listenProblem(host, port, error);
      retry = setTimeout(() => void (attempt = listen()), RETRY_MS);
    }
  }

  return {
    configure: ([newest]) => void (hear = newest),
    open: () => (attempt = environment.offline ? Promise.resolve() : listen()),
    afterScan: () => undefined,
    status(): BlockStatus {
      if (problem) return faultStatus(problem);
      return socket ? { text: `UDP port ${port}`, tone: 'off' } : environment.offline ? UNBOUND : STARTING;
    },
    isRemote: () => false,
    async close(): Promise<void> {
      hear = undefined;
      await attempt;
      clearTimeout(retry);
      if (socket) await once(socket.close(), 'close');
    },
  };
});
