import http from 'node:http';
import net from 'node:net';
import type { Problem } from '../../core/errors';
import { Port, SERVER_OPTIONS } from '../../links/common/io/port';
import { connectProblem, MAX_PORT } from '../../links/common/network-errors';
import { isPolyScopeX } from '../protocol/modes';
import { API_ROOT, PORTS } from '../protocol/stream';
import type { Simulator } from '../sim/simulator';
import { refusingBrowsers } from './browser-guard';
import { streamOver } from './sockets';

/** A real robot has it on port 80, which takes special rights. */
export const SIMULATED_API_PORT = 30_080;
const MAX_BODY_LENGTH = 10_000;

function serveApi(
  simulator: Simulator,
  request: http.IncomingMessage,
  response: http.ServerResponse,
  text: string,
): void {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    // Then it names no action.
  }
  const path = request.url?.startsWith(API_ROOT) ? request.url.slice(API_ROOT.length).replace(/\/$/, '') : '';
  const reply = simulator.request({ method: request.method ?? '', path, body });
  if (reply) response.writeHead(reply.status, { 'content-type': 'application/json' }).end(JSON.stringify(reply.body));
  else response.destroy();
}

function apiServer(current: () => Simulator): http.Server {
  return http.createServer((request, response) => {
    // Only a browser names an origin, and no web page has any business here.
    if (request.headers.origin !== undefined) return void response.writeHead(403).end();
    let text = '';
    request.on('error', () => undefined).on('end', () => serveApi(current(), request, response, text));
    request
      .setEncoding('utf8')
      .on('data', (chunk: string) => (text += chunk).length > MAX_BODY_LENGTH && request.destroy());
  });
}

/** The TCP ports of one simulated robot. */
export class Servers {
  /** With a large offset there is no such port as the gripper's. */
  readonly lacksGripper: boolean;
  private readonly ports: Port[];

  constructor(host: string, offset: number, current: () => Simulator) {
    const { services, firmware } = current();
    this.lacksGripper = PORTS.gripper + offset > MAX_PORT;
    this.ports = services
      .filter((service) => service !== 'gripper' || !this.lacksGripper)
      .map((service) => {
        const accept = (socket: net.Socket): unknown =>
          streamOver(
            socket,
            (stream) => {
              const session = current().accept(service, stream);
              return session && refusingBrowsers(session, () => socket.destroy());
            },
            (error) => connectProblem('a client', error),
          );
        return new Port(net.createServer(SERVER_OPTIONS, accept), host, PORTS[service] + offset);
      });
    if (isPolyScopeX(firmware.version))
      this.ports.push(new Port(apiServer(current), host, SIMULATED_API_PORT + offset));
  }

  get problem(): Problem | undefined {
    return this.ports.find(({ problem }) => problem)?.problem;
  }

  async open(): Promise<void> {
    await Promise.all(this.ports.map((port) => port.open()));
  }

  async close(): Promise<void> {
    await Promise.all(this.ports.map((port) => port.close()));
  }
}
