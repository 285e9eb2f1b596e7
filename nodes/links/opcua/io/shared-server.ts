import { once } from 'node:events';
import net from 'node:net';
import type { INamespace, OPCUAServer } from 'node-opcua';
import type { LoggedCommand } from '../../../core/actions';
import { messageOf, type Problem } from '../../../core/errors';
import type { User } from '../../../core/roles';
import { RETRY_MS } from '../../common/exchange';
import { listenProblem } from '../../common/network-errors';
import type { ServerReport } from '../calls';
import type { ServerAddress } from '../server';
import { certificateFolderIn, takeServer } from './build-server';
import { clientName } from './folder';
import type { LoginServer } from './login-server';

const HEARD_INTERVAL_MS = 50;
/** Building a server takes a second, so one that failed for another cause than its port is not tried again at once. */
const SLOW_RETRY_MS = 30_000;

/** A cell that the server serves. */
export interface Member {
  /** The server is about to listen, or does already. */
  build(namespace: INamespace): void;
  report(report: ServerReport): void;
  heard(clients: readonly string[]): void;
  log(command: LoggedCommand): void;
}

async function probePort({ host, port }: ServerAddress): Promise<void> {
  const probe = net.createServer((socket) => socket.destroy());
  await once(probe.listen(port, host), 'listening');
  await new Promise((resolve) => probe.close(resolve));
}

/** The server on one port, with a folder for each cell that asks for it. */
export class SharedServer {
  readonly members = new Map<string, Member>();
  private server: LoginServer | undefined;
  private problem: Problem | undefined;
  private attempt: Promise<void>;
  private retry: NodeJS.Timeout | undefined;
  private heardTimer: NodeJS.Timeout | undefined;
  private readonly heard = new Set<string>();
  private isStopped = false;

  /** `after` is the end of the server that had the port before. */
  constructor(
    readonly address: ServerAddress,
    private readonly dataDir: string,
    after: Promise<void>,
  ) {
    this.attempt = after.then(() => this.start());
  }

  /** Resolves after the first attempt to listen. */
  async add(cell: string, member: Member): Promise<void> {
    this.members.set(cell, member);
    if (this.server) member.build(namespaceOf(this.server));
    await this.attempt;
    this.report();
  }

  userOf(session: object | undefined): User | undefined {
    return this.server?.userOf(session);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.attempt;
    for (const timer of [this.retry, this.heardTimer]) clearTimeout(timer);
    await this.server?.stop();
  }

  private report(): void {
    const { server, problem } = this;
    const clients = server?.currentSessionCount ?? 0;
    const isWatched = clients + (server?.currentChannelCount ?? 0) > 0;
    for (const member of this.members.values())
      member.report({ isListening: server !== undefined, problem, clients, isWatched });
  }

  private async start(): Promise<void> {
    const { host, port } = this.address;
    let retryMs = RETRY_MS;
    this.problem = await probePort(this.address).then(
      () => undefined,
      (error: unknown) => listenProblem(host, port, error),
    );
    if (this.isStopped) return;
    try {
      if (!this.problem) await this.listen();
    } catch (error) {
      retryMs = SLOW_RETRY_MS;
      const message = `The OPC UA server cannot start (${messageOf(error)}). Check the port, and the files in ${certificateFolderIn(this.dataDir)}.`;
      this.problem = { summary: 'cannot start', message };
    }
    this.report();
    if (this.problem) this.retry = setTimeout(() => void (this.attempt = this.start()), retryMs);
  }

  private async listen(): Promise<void> {
    const server = await takeServer({ address: this.address, dataDir: this.dataDir });
    server.log = (command): void => [...this.members.values()][0]?.log(command);
    const built = new Set(this.members.values());
    for (const member of built) member.build(namespaceOf(server));
    await server.start();
    for (const member of this.members.values()) if (!built.has(member)) member.build(namespaceOf(server));
    this.server = server;

    const reportSoon = (): unknown => setImmediate(() => this.report());
    server.on('create_session', reportSoon).on('session_closed', reportSoon);
    server.on('newChannel', reportSoon).on('closeChannel', reportSoon);
    server.on('request', (_request, channel) => {
      this.heard.add(clientName(channel));
      this.heardTimer ??= setTimeout(() => this.passOnHeard(), HEARD_INTERVAL_MS);
    });
  }

  private passOnHeard(): void {
    for (const member of this.members.values()) member.heard([...this.heard]);
    this.heard.clear();
    this.heardTimer = undefined;
  }
}

function namespaceOf({ engine: { addressSpace } }: OPCUAServer): INamespace {
  if (!addressSpace) throw new Error('the server has no address space');
  return addressSpace.getOwnNamespace();
}
