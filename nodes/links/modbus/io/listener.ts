import net from 'node:net';
import { Port, SERVER_OPTIONS } from '../../common/io/port';
import type { Responder } from '../protocol';
import { answer, HEADER_BYTES, MAX_PDU_BYTES } from './pdu';

export const MAX_CLIENTS = 128;
/** After this many of one client's requests, the scan and the other clients get their turn. */
const MAX_REQUESTS_PER_TURN = 64;

/** The data that a client may reach, by its IP address. Undefined refuses it. */
export type Admit = (address: string) => Responder | undefined;

interface Client {
  address: string;
  heardAtMs: number;
}

/** A Modbus TCP server. It keeps trying while its port is taken, and no client can bring it down. */
export class Listener extends Port {
  private readonly clients = new Map<net.Socket, Client>();

  constructor(
    host: string,
    port: number,
    private readonly admit: Admit,
  ) {
    const server = net.createServer(SERVER_OPTIONS);
    super(server, host, port);
    server.on('connection', (socket) => this.accept(socket));
  }

  get clientCount(): number {
    return this.clients.size;
  }

  disconnect(goes: (address: string) => boolean): void {
    for (const [socket, { address }] of this.clients) if (goes(address)) this.drop(socket);
  }

  private drop(socket: net.Socket): void {
    this.clients.delete(socket);
    socket.destroy();
  }

  private accept(socket: net.Socket): void {
    socket.on('error', () => this.drop(socket)).on('close', () => this.drop(socket));
    const address = (socket.remoteAddress ?? '').replace(/^::ffff:/, '');
    if (!this.admit(address)) return this.drop(socket);
    if (this.clients.size >= MAX_CLIENTS) {
      // Most likely one that lost its cable and left a connection behind.
      const [idlest] = [...this.clients].sort(([, first], [, second]) => first.heardAtMs - second.heardAtMs);
      if (idlest) this.drop(idlest[0]);
    }
    const client = { address, heardAtMs: performance.now() };
    this.clients.set(socket, client);

    let received: Buffer = Buffer.alloc(0);
    const serve = (): void => {
      if (socket.destroyed) return;
      const { rest, isTurnOver } = this.answerFrames(socket, client, received);
      received = rest;
      if (isTurnOver || socket.writableNeedDrain) socket.pause();
      if (socket.writableNeedDrain) socket.once('drain', serve);
      else if (isTurnOver) setImmediate(serve);
      else socket.resume();
    };
    socket.on('data', (chunk) => {
      received = received.length === 0 ? chunk : Buffer.concat([received, chunk]);
      serve();
    });
  }

  private answerFrames(socket: net.Socket, client: Client, received: Buffer): { rest: Buffer; isTurnOver: boolean } {
    const replies: Buffer[] = [];
    let [rest, requests] = [received, 0];
    for (; rest.length >= HEADER_BYTES && requests < MAX_REQUESTS_PER_TURN; requests++) {
      const pduBytes = rest.readUInt16BE(4) - 1;
      const responder = this.admit(client.address);
      // With a wrong length there is no telling where the next frame begins.
      if (!responder || pduBytes < 1 || pduBytes > MAX_PDU_BYTES) {
        socket.write(Buffer.concat(replies));
        this.drop(socket);
        return { rest, isTurnOver: false };
      }
      if (rest.length < HEADER_BYTES + pduBytes) break;
      const [header, pdu] = [rest.subarray(0, HEADER_BYTES), rest.subarray(HEADER_BYTES, HEADER_BYTES + pduBytes)];
      rest = rest.subarray(HEADER_BYTES + pduBytes);
      // Another protocol's frame is discarded, as the standard asks.
      if (header.readUInt16BE(2) !== 0) continue;
      client.heardAtMs = performance.now();
      const reply = answer(pdu, header.readUInt8(6), responder);
      header.writeUInt16BE(reply.length + 1, 4);
      replies.push(header, reply);
    }
    if (replies.length > 0) socket.write(Buffer.concat(replies));
    return { rest, isTurnOver: requests === MAX_REQUESTS_PER_TURN };
  }
}
