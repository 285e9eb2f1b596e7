// The thread of the OPC UA servers. Each cell that serves has a channel to it.
import './skip-key-test';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { workerData, type MessagePort } from 'node:worker_threads';
import type { INamespace } from 'node-opcua';
import type { LoggedCommand } from '../../../core/actions';
import { quote } from '../../../core/errors';
import { RETRY_MS } from '../../common/exchange';
import { Peer } from '../../common/rpc';
import type { ServedSignal, ServerReport, ServerThread, ServingCell, Update } from '../calls';
import type { ServedDevices } from '../pnem';
import type { ServerAddress, ServerSetup } from '../server';
import { buildAhead } from './build-server';
import { clientName, Folder, OUTCOMES } from './folder';
import type { Ask } from './pnem-device';
import { PnemFolder } from './pnem-folder';
import { SharedServer, type Member } from './shared-server';
import { serveChannels } from './thread';

const MAX_PAUSE_MS = 1000;
const servers = new Map<number, SharedServer>();
/** Servers end one after the other, and a new one waits for them. */
let ended: Promise<void> = Promise.resolve();

/** Leaves the clients as long as some work took, so that a cell in which all changes cannot starve them. */
async function leaveAsLong(startMs: number): Promise<void> {
  const tookMs = performance.now() - startMs;
  if (tookMs > 1) await pause(Math.min(tookMs, MAX_PAUSE_MS));
}

class CellMember implements Member, ServerThread {
  readonly cell: Peer<ServingCell>;
  private name = '';
  private server: SharedServer | undefined;
  private folder: Folder | undefined;
  private deviceFolder: PnemFolder | undefined;
  private signals: readonly ServedSignal[] = [];
  private latest: Update[] = [];
  private retry: NodeJS.Timeout | undefined;

  constructor(channel: MessagePort) {
    this.cell = new Peer(channel, this);
  }

  async join(name: string, address: ServerAddress, dataDir: string): Promise<void> {
    const { port } = address;
    const server = servers.get(port) ?? new SharedServer(address, dataDir, ended);
    servers.set(port, server);
    const [other = ''] = server.members.keys();
    if (!server.members.has(name) && isDeepStrictEqual(server.address, address)) {
      Object.assign(this, { name, server });
      return server.add(name, this);
    }
    const message = server.members.has(name)
      ? `Port ${port} is in use by another OPC UA server node of this cell. Delete one of the two.`
      : `Port ${port} is in use by cell ${quote(other)}, with another address, security or login. Make them agree, or choose another port.`;
    this.report({ isListening: false, clients: 0, problem: { summary: `port ${port} is in use`, message } });
    this.retry = setTimeout(() => void this.join(name, address, dataDir), RETRY_MS);
  }

  layout(signals: readonly ServedSignal[]): void {
    this.signals = signals;
    this.latest = [];
    this.folder?.arrange(signals);
  }

  async update(updates: readonly Update[]): Promise<void> {
    const startMs = performance.now();
    for (const update of updates) {
      const [index, value, quality] = update;
      const signal = this.signals[index];
      this.latest[index] = update;
      if (signal) this.folder?.show(signal, value, quality);
    }
    await leaveAsLong(startMs);
  }

  async devices(served: ServedDevices): Promise<void> {
    const { folder } = this;
    const startMs = performance.now();
    if (!this.server || !folder) return;
    this.deviceFolder ??= new PnemFolder(folder.object, (device) => this.askOf(device));
    this.deviceFolder.show(served);
    await leaveAsLong(startMs);
  }

  async leave(): Promise<void> {
    const { server } = this;
    clearTimeout(this.retry);
    this.server = undefined;
    if (!server?.members.delete(this.name)) return;
    this.deviceFolder?.show({ facts: [], readings: [] });
    if (server.members.size > 0) return this.folder?.remove();
    servers.delete(server.address.port);
    ended = Promise.allSettled([ended, server.stop()]).then(() => undefined);
    await ended;
  }

  build(namespace: INamespace): void {
    this.folder = new Folder(namespace, this.name, async (session, signal, value) => {
      const user = this.server?.userOf(session);
      return user ? this.cell.call('write', clientName(session?.channel), user, signal, value) : 'denied';
    });
    this.deviceFolder = undefined;
    this.folder.arrange(this.signals);
    void this.update(Object.values(this.latest));
  }

  report(report: ServerReport): void {
    this.cell.tell('report', report);
  }

  log(command: LoggedCommand): void {
    this.cell.tell('log', command);
  }

  heard(clients: readonly string[]): void {
    this.cell.tell('heard', clients);
  }

  private askOf(device: string): Ask {
    return async ({ session }, command, value) => {
      const user = this.server?.userOf(session);
      const reply = user
        ? await this.cell
            .call('standby', clientName(session?.channel), user, device, command, value)
            .catch(() => 'busy' as const)
        : 'denied';
      return typeof reply === 'string' ? OUTCOMES[reply] : reply;
    };
  }
}

if (workerData) buildAhead(workerData as ServerSetup);

serveChannels(async (channel) => {
  const member = new CellMember(channel);
  await member.cell.closed;
  await member.leave();
});
