import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isLoopback } from '../core/addresses';

/** What a request shows about its sender. It outlives the request, as a socket does. */
export interface Visitor {
  address: string;
  /** From this computer, and not passed on from elsewhere. */
  isLocal: boolean;
  /** Sent by a page of another site, to which a browser lends its user's login and place. */
  isForeign: boolean;
  headers: IncomingHttpHeaders;
}

export function visitorOf({ headers, socket }: IncomingMessage): Visitor {
  return visitorAt(socket.remoteAddress ?? '', headers);
}

export function visitorAt(remoteAddress: string, headers: IncomingHttpHeaders): Visitor {
  const address = remoteAddress.replace(/^::ffff:/, '');
  const { host = '', origin } = headers;
  const isPassedOn = ['forwarded', 'x-forwarded-for', 'x-real-ip'].some((name) => name in headers);
  // The name matters too: a site can point its own name at 127.0.0.1.
  const isLocal = isLoopback(address) && isLoopback(host.replace(/:\d+$|[[\]]/g, '')) && !isPassedOn;
  const isForeign =
    origin !== undefined && ![host, headers['x-forwarded-host']].includes(origin.replace(/^\w+:\/\//, ''));
  return { address, isLocal, isForeign, headers };
}

export function cookieOf({ headers }: Visitor, name: string): string | undefined {
  const pairs = (headers.cookie ?? '').split(';').map((pair) => pair.trim());
  return pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
}
