import { messageOf, problemOf, quote } from '../../core/errors';
import { DENIED, requireRole, type User } from '../../core/roles';
import { PULSE, type Value } from '../../core/values';
import { OUT_OF_RANGE, type Signal } from '../../core/signals';
import type { LinkEnvironment } from './driver';
import type { Access } from './settings';

/** A boolean takes one change per scan. Beyond this backlog only its latest value is kept, so a flood fills no queue. */
const MAX_BACKLOG_SCANS = 8;
const WARNING_INTERVAL_MS = 10_000;

export interface ClientWrite {
  signal: Signal;
  access: Access;
  value: Value;
}

interface Pending {
  /** A command reads true until its pulse is over, so a client can wait for that. */
  value: Value;
  backlogScans: number;
  /** The client whose value is held back, if one is. */
  heldFor?: string;
}

function describe({ signal, access, value }: ClientWrite): string {
  return access === 'command' ? `pulse ${signal.name}` : `set ${signal.name} to ${quote(value)}`;
}

/** A server's way into its cell's queue of writes. It also watches the clients that drive outputs. */
export class WriteGate {
  /** The last client that went silent, until a watched signal is written again. */
  silentClient: string | undefined;
  private readonly pending = new Map<string, Pending>();
  /** The client that last wrote each watched signal, and when each of those was last heard. */
  private readonly drivers = new Map<Signal, string>();
  private readonly heardAtMs = new Map<string, number>();
  private readonly outdated = new Set<string>();
  private quietUntilMs = -Infinity;

  constructor(
    private readonly protocol: string,
    private readonly environment: LinkEnvironment,
  ) {}

  /** A client reads back what it wrote, even before the next scan has taken it. */
  valueOf(signal: Signal): Value {
    return (this.pending.size > 0 ? this.pending.get(signal.name)?.value : undefined) ?? (signal.slot.value as Value);
  }

  isGood(signal: Signal): boolean {
    return signal.slot.good || this.pending.has(signal.name);
  }

  /** All or nothing. Throws an InputError for a signal that a block writes, a missing role, another's slot, a value out of range, or a full queue. */
  write(client: string, writes: readonly ClientWrite[], user?: User): void {
    const log = (logged: readonly ClientWrite[], refusal?: string): void => {
      const command = logged.map(describe).join(', ');
      if (command !== '') this.environment.log({ ...this.originOf(client), user, command, refusal });
    };
    try {
      // The outputs of an outside PLC are no commands, and would drown those that are.
      log(this.queue(client, writes, user).filter(({ access }) => access !== 'watched'));
    } catch (error) {
      log(writes, messageOf(error));
      this.warnOnce(client, error);
      throw error;
    }
  }

  /** The command log has every refusal. Node-RED's log is told of a client that is set up wrongly, now and then. */
  private warnOnce(client: string, error: unknown): void {
    const { summary, message } = problemOf(error);
    const nowMs = this.environment.nowMs();
    if ((summary !== OUT_OF_RANGE && summary !== DENIED) || nowMs < this.quietUntilMs) return;
    this.quietUntilMs = nowMs + WARNING_INTERVAL_MS;
    this.environment.warn(`A write of the ${this.protocol} client ${client} was refused. ${message}`);
  }

  /** Returns the writes that change something. */
  private queue(client: string, writes: readonly ClientWrite[], user: User | undefined): ClientWrite[] {
    for (const { signal } of writes) {
      if (!signal.forced) signal.refuseIfWritten();
      if (user) requireRole(user, signal.role);
      this.environment.cell.requireTurn({ ...this.originOf(client), user }, signal.name);
    }
    const news = writes.filter((write) => this.isNews(write));
    // A PLC writes its whole image, so only what it changes needs the role.
    if (!user) for (const { signal } of news) this.environment.requireRoleWithoutLogin(signal.role);
    // Also for a write that is held back, since nobody would hear of its refusal later.
    for (const { signal, value } of news) signal.requireInRange(value);
    const isHeld = ({ signal }: ClientWrite): boolean => this.backlogOf(signal) >= MAX_BACKLOG_SCANS;
    this.environment.cell.writeAll(
      news.flatMap((write) =>
        isHeld(write) ? [] : [{ signal: write.signal.name, value: write.access === 'command' ? PULSE : write.value }],
      ),
      this.originOf(client),
    );
    for (const write of news) {
      const { signal, access, value } = write;
      const before = this.backlogOf(signal);
      if (access === 'command') this.pending.set(signal.name, { value, backlogScans: before + 2 });
      else if (isHeld(write)) this.pending.set(signal.name, { value, backlogScans: before, heldFor: client });
      else this.pending.set(signal.name, { value, backlogScans: signal.type === 'bool' ? before + 1 : 1 });
    }
    for (const { signal } of writes.filter(({ access }) => access === 'watched')) {
      this.drivers.set(signal, client);
      this.heardAtMs.set(client, this.environment.nowMs());
      this.silentClient = undefined;
    }
    return news;
  }

  heard(client: string): void {
    if (this.heardAtMs.has(client)) this.heardAtMs.set(client, this.environment.nowMs());
  }

  /** Returns the clients that have just been found silent. Their watched signals have lapsed. */
  afterScan(watchdogMs: number): string[] {
    for (const [name, pending] of this.pending) {
      if (pending.heldFor !== undefined) this.release(name, pending, pending.heldFor);
      else if (--pending.backlogScans === 0) this.pending.delete(name);
    }
    const silent: string[] = [];
    for (const [client, atMs] of this.heardAtMs) {
      const isSilent = watchdogMs > 0 && this.environment.nowMs() - atMs > watchdogMs;
      if ((this.outdated.delete(client) || isSilent) && this.lapse(client)) silent.push(client);
    }
    this.silentClient = silent.at(-1) ?? this.silentClient;
    return silent;
  }

  /**
   * After a deploy. A watched signal is bad until a client has first written it. If the cell has started over, it has
   * lost what its clients wrote, and they must write again.
   */
  checkSignals(rows: readonly { signal: string; access: string }[]): void {
    const { cell } = this.environment;
    for (const { signal, access } of rows)
      if (access === 'watched' && cell.signals.find(signal)?.isSetFromOutside === false) cell.lapse(signal);
    for (const [signal, client] of this.drivers) {
      const successor = this.environment.cell.signals.find(signal.name);
      if (!successor) this.drivers.delete(signal);
      else if (successor !== signal) this.outdated.add(client);
    }
  }

  close(): void {
    for (const client of this.heardAtMs.keys()) this.lapse(client);
  }

  private isNews({ signal, access, value }: ClientWrite): boolean {
    if (access !== 'command') return value !== this.valueOf(signal) || !this.isGood(signal) || signal.forced;
    return value === true && this.backlogOf(signal) < MAX_BACKLOG_SCANS;
  }

  private backlogOf({ name }: Signal): number {
    return this.pending.get(name)?.backlogScans ?? 0;
  }

  private release(signal: string, pending: Pending, client: string): void {
    try {
      this.environment.cell.writeAll([{ signal, value: pending.value }], this.originOf(client));
      pending.heldFor = undefined;
    } catch {
      // A deploy has taken the signal away, or the queue is full. The client sees the true value when it next reads.
      this.pending.delete(signal);
    }
  }

  /** False if other clients have since taken over all of its signals. */
  private lapse(client: string): boolean {
    this.heardAtMs.delete(client);
    const signals = [...this.drivers].flatMap(([signal, driver]) => (driver === client ? [signal] : []));
    for (const signal of signals) {
      this.drivers.delete(signal);
      this.pending.delete(signal.name);
      this.environment.cell.lapse(signal.name);
    }
    return signals.length > 0;
  }

  private originOf(client: string): { via: string } {
    return { via: `${this.protocol} ${client}` };
  }
}
