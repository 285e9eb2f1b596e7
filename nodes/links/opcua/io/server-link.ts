import type { LoggedCommand } from '../../../core/actions';
import type { BlockStatus } from '../../../core/block';
import { problemOf, unknownName, type Problem } from '../../../core/errors';
import { BUSY } from '../../../core/inbox';
import { DENIED, type User } from '../../../core/roles';
import type { Signal } from '../../../core/signals';
import { parseValue, type Value } from '../../../core/values';
import { defineDriver, faultStatus, type Link, type LinkEnvironment } from '../../common/driver';
import { Peer, THREAD_ENDED } from '../../common/rpc';
import { listeningStatus, STARTING, UNBOUND } from '../../common/serving';
import type { Access } from '../../common/settings';
import { WriteGate } from '../../common/write-gate';
import type { Quality, ServerReport, ServerThread, ServingCell, Update, WriteOutcome } from '../calls';
import { MAX_SERVED_DEVICES, type StandbyReply } from '../pnem';
import { addressOf, opcuaServerLink, type ServerAddress, type ServerPart } from '../server';
import { PnemLink } from './pnem-link';
import { SERVER_THREAD } from './thread';

/** While the server is busy, each change of a boolean waits for it, up to this many. Of numbers only the latest is sent. */
const MAX_WAITING_CHANGES = 10_000;
const RESTART_MS = 5000;
/** With nobody connected, the server need not hear of every scan. */
const UNWATCHED_INTERVAL_MS = 250;

interface Served {
  signal: Signal;
  access: Access;
  index: number;
  /** What the server was told last. */
  value?: Value;
  quality?: Quality;
}

/** A cell's end of the OPC UA server, which runs in another thread. */
class ServerLink implements Link<ServerPart>, ServingCell {
  private readonly gate: WriteGate;
  private readonly devices: PnemLink;
  private thread: Peer<ServerThread> | undefined;
  private part: ServerPart | undefined;
  private served = new Map<string, Served>();
  private waiting: Update[] = [];
  private isUpdating = false;
  private server: ServerReport = { isListening: false, clients: 0 };
  private unknownRow: Problem | undefined;
  private restartAtMs = 0;
  private nextUpdateMs = 0;

  constructor(
    private readonly address: ServerAddress,
    private readonly environment: LinkEnvironment,
  ) {
    this.gate = new WriteGate('OPC UA', environment);
    this.devices = new PnemLink(environment);
  }

  configure([part]: readonly [ServerPart]): void {
    const { signals } = this.environment.cell;
    const listed = new Map(part.signals.map(({ signal, access }) => [signals.find(signal), access]));
    const unknown = part.signals.find(({ signal }) => !signals.find(signal));
    this.unknownRow =
      unknown &&
      unknownName(
        'signal',
        unknown.signal,
        signals.all().map(({ name }) => name),
      );
    this.part = part;
    this.gate.checkSignals(part.signals);
    this.devices.configure(part.others);
    this.served = new Map();
    for (const signal of signals.all()) {
      const access = listed.get(signal) ?? part.others;
      if (access !== 'hidden') this.served.set(signal.name, { signal, access, index: this.served.size });
    }
    this.sendLayout();
  }

  async open(): Promise<void> {
    const { environment, address } = this;
    if (environment.offline) return;
    this.thread = new Peer(environment.openThread(SERVER_THREAD), this);
    this.restartAtMs = environment.nowMs() + RESTART_MS;
    this.server = { isListening: false, clients: 0 };
    this.sendLayout();
    await this.thread
      .call('join', environment.cellName, addressOf(address, environment.portOffset), environment.dataDir)
      .catch(() => undefined);
    await this.devices.send(this.thread);
  }

  afterScan(): void {
    const { thread, part, server } = this;
    if (!part) return;
    this.gate.afterScan(part.watchdogMs);
    part.state.ok.value = !thread || (server.isListening && !thread.isClosed && this.gate.silentClient === undefined);
    part.state.clients.value = server.clients;
    if (thread?.isClosed && this.environment.nowMs() > this.restartAtMs) void this.open();
    if (server.isWatched || this.environment.nowMs() >= this.nextUpdateMs) this.sendChanges();
  }

  status(): BlockStatus {
    const { thread, server, unknownRow } = this;
    const problem = thread?.isClosed ? THREAD_ENDED : server.problem;
    if (problem) return faultStatus(problem);
    if (unknownRow) return { ...faultStatus(unknownRow), tone: 'warning' };
    if (!thread) return UNBOUND;
    const port = this.address.port + this.environment.portOffset;
    const notice =
      this.devices.served.count > MAX_SERVED_DEVICES
        ? `Only the first ${MAX_SERVED_DEVICES} energy devices are served as OPC 30141. Move the others to another cell.`
        : undefined;
    return server.isListening ? { ...listeningStatus(port, server.clients, this.gate.silentClient), notice } : STARTING;
  }

  isRemote(): boolean {
    return false;
  }

  async close(): Promise<void> {
    this.served = new Map();
    this.gate.close();
    await this.thread?.call('leave').catch(() => undefined);
    this.thread?.close();
  }

  report(report: ServerReport): void {
    this.server = report;
    // The first client must find the present values, also in a paused cell.
    if (report.isWatched) this.sendChanges();
  }

  heard(clients: readonly string[]): void {
    for (const client of clients) this.gate.heard(client);
  }

  log(command: LoggedCommand): void {
    this.environment.log(command);
  }

  write(client: string, user: User, name: string, value: Value): WriteOutcome {
    const served = this.served.get(name);
    if (!served || served.access === 'read') return 'refused';
    try {
      this.gate.write(client, [{ ...served, value: parseValue(served.signal.type, value) }], user);
    } catch (error) {
      const { summary } = problemOf(error);
      if (summary === DENIED) return 'denied';
      return served.signal.writer ? 'refused' : summary === BUSY ? 'busy' : 'bad value';
    }
    // Ahead of the reply, so that the client reads back what it wrote.
    this.noteChange(served);
    if (this.waiting.length > 0) this.thread?.tell('update', this.waiting.splice(0));
    return 'taken';
  }

  async standby(...order: Parameters<PnemLink['command']>): Promise<StandbyReply | WriteOutcome> {
    const reply = this.devices.command(...order);
    // Ahead of the reply, so that the client reads the status that it has caused.
    if (this.thread && typeof reply !== 'string') await this.devices.send(this.thread);
    return reply;
  }

  private sendChanges(): void {
    const { thread, server } = this;
    if (!thread || thread.isClosed || !server.isListening) return;
    this.nextUpdateMs = this.environment.nowMs() + UNWATCHED_INTERVAL_MS;
    this.devices.afterScan(thread);
    for (const served of this.served.values()) {
      const canWait = served.signal.type === 'bool' && this.waiting.length < MAX_WAITING_CHANGES;
      if (!this.isUpdating || canWait) this.noteChange(served);
    }
    if (this.isUpdating || this.waiting.length === 0) return;
    this.isUpdating = true;
    const updated = (): boolean => (this.isUpdating = false);
    thread.call('update', this.waiting.splice(0)).then(updated, updated);
  }

  private noteChange(served: Served): void {
    const { signal } = served;
    const value = this.gate.valueOf(signal);
    const quality = signal.forced ? 'forced' : this.gate.isGood(signal) ? 'good' : 'bad';
    if (Object.is(value, served.value) && quality === served.quality) return;
    served.value = value;
    served.quality = quality;
    this.waiting.push([served.index, value, quality]);
  }

  /** With every value, since a paused cell makes no scan that would send them. */
  private sendLayout(): void {
    const all = [...this.served.values()];
    const layout = all.map(({ signal: { name, type, declaration, writer }, access }) => ({
      name,
      type,
      address: declaration?.address ?? '',
      isWritable: access !== 'read' && !writer,
      isCommand: access === 'command',
    }));
    this.waiting = [];
    for (const served of all) this.noteChange(Object.assign(served, { quality: undefined }));
    this.thread?.tell('layout', layout);
    this.thread?.tell('update', this.waiting.splice(0));
  }
}

export const opcuaServerDriver = defineDriver(
  opcuaServerLink,
  (address, environment) => new ServerLink(address, environment),
);
