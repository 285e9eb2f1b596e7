import { bookable, type BookableSettings } from '../../nodes/classroom/remote/bookable';
import { messageOf } from '../../nodes/core/errors';
import { allows } from '../../nodes/core/roles';
import type { Cell } from '../../nodes/host/cell/cell';
import type { Host } from '../../nodes/host/host';
import { Bookings, isInForce, type Booking } from './bookings';
import { Machine } from './machine';
import { Seat, type Launch } from './seat';
import { Shelf } from './shelf';
import { requireStarterTab } from './starter';
import { WorkspaceProcess } from './workspace';

const TICK_MS = 100;

export interface Surroundings {
  /** The calendar's time, which may jump. */
  nowMs: () => number;
  launch: Launch;
  warn: (text: string) => void;
}

/**
 * Keeps machines and workspaces in step with the bookings. It sets no timer for a slot, but keeps asking which booking
 * is in force, so a restart and a jump of the clock are no special cases.
 */
export class RemoteLab {
  readonly bookings: Bookings;
  readonly shelf: Shelf;
  readonly nowMs: () => number;
  /** Both by the name of the cell. */
  readonly machines = new Map<string, Machine>();
  readonly seats = new Map<string, Seat>();
  private readonly surroundings: Surroundings;
  private deployed = new Map<Cell, BookableSettings>();
  /** As they could last be read, so that a slot ends on time even if a file is damaged meanwhile. */
  private valid: readonly Booking[] = [];
  private needsSweep = true;
  private readonly troubles = new Map<string, string>();
  private work: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    readonly host: Host,
    surroundings: Partial<Surroundings> & Pick<Surroundings, 'warn'>,
  ) {
    this.surroundings = { nowMs: () => Date.now(), launch: (setup) => new WorkspaceProcess(setup), ...surroundings };
    this.nowMs = this.surroundings.nowMs;
    this.bookings = new Bookings(host.options.dataDir, this.nowMs);
    this.shelf = new Shelf(host.options.dataDir);
    host.onDeployed = (): void => this.readFlow();
    this.readFlow();
  }

  /** Resolves when what is in force now holds. From then on it follows the clock. */
  async start(): Promise<void> {
    await this.tick();
    if (!this.isClosed) this.timer = setTimeout(() => void this.start(), TICK_MS);
  }

  tick(): Promise<void> {
    return this.enqueue(() => this.follow());
  }

  /** Ends a workspace, which may hang, and opens its editor again with the flow stopped. */
  async restartWorkspace(machine: string): Promise<void> {
    await this.enqueue(() => this.unseat(machine));
    await this.tick();
  }

  /** The workspaces end, and their folders stay for the next start. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.work;
    for (const machine of this.seats.keys()) await this.unseat(machine);
  }

  private enqueue(job: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(() => (this.isClosed ? undefined : this.attempt('The remote lab', job))));
  }

  /** A trouble that lasts is told once, and stops nothing else. */
  private async attempt(subject: string, job: () => Promise<void> | void): Promise<void> {
    try {
      await job();
      this.troubles.delete(subject);
    } catch (error) {
      if (this.troubles.get(subject) !== messageOf(error)) this.surroundings.warn(`${subject}: ${messageOf(error)}`);
      this.troubles.set(subject, messageOf(error));
    }
  }

  private readFlow(): void {
    this.deployed = new Map();
    for (const { definition, read, node, error } of this.host.blockNodes.values()) {
      const cell = definition === bookable && read.settings ? this.host.findCell(read.saved.cell) : undefined;
      if (!cell || (error && this.deployed.has(cell))) continue;
      const settings = read.settings as BookableSettings;
      this.deployed.set(cell, settings);
      try {
        requireStarterTab(this.host.savedFlow(), settings.starterTab);
      } catch (missing) {
        node.warn(messageOf(missing));
      }
    }
  }

  private async follow(): Promise<void> {
    await this.followDeploy();
    if (this.machines.size === 0 && !this.needsSweep) return;
    const nowMs = this.nowMs();
    await this.attempt('Bookings', () => this.readBookings());
    const inForce = this.valid.filter((booking) => isInForce(booking, nowMs));
    for (const [name, machine] of this.machines) {
      const booking = inForce.find((each) => each.machine === name);
      if (booking?.id !== machine.booking?.id) this.logChange(machine.booking, booking);
      await this.attempt(`Cell ${name}`, () => machine.follow(booking, nowMs));
      if (this.seats.get(name)?.booking.id === booking?.id) continue;
      await this.unseat(name);
      if (booking) await this.seat(booking, machine);
    }
    if (this.needsSweep) await this.sweep(inForce);
  }

  private async followDeploy(): Promise<void> {
    for (const [name, machine] of this.machines) {
      if (this.deployed.has(machine.cell) && this.host.cells.get(name) === machine.cell) continue;
      this.machines.delete(name);
      await this.unseat(name);
      // It fails if the cell has stopped, which frees it as well.
      await machine.retire().catch(() => undefined);
    }
    for (const [cell, settings] of this.deployed) {
      if (this.host.cells.get(cell.name) !== cell) continue;
      const machine = this.machines.get(cell.name) ?? new Machine(cell, settings, () => !this.host.access.isOpen());
      this.machines.set(cell.name, Object.assign(machine, { settings }));
    }
  }

  /** The slot of someone who may no longer command keeps nobody else from the machine. */
  private readBookings(): void {
    const bookings = this.bookings.all();
    const students =
      bookings.length > 0 ? this.host.access.accounts.all().filter((user) => allows(user, 'operator')) : [];
    const names = new Set(students.map(({ name }) => name));
    this.valid = bookings.filter(({ student }) => names.has(student));
  }

  private logChange(ended: Booking | undefined, begun: Booking | undefined): void {
    const log = ({ machine, student }: Booking, what: string): void =>
      this.host.access.log.add({ via: 'bookings', cell: machine, command: `${what} the slot of ${student}` });
    if (ended) log(ended, 'end');
    if (begun) log(begun, 'begin');
  }

  private async seat(booking: Booking, machine: Machine): Promise<void> {
    const seat = new Seat(booking, machine, this.host);
    this.seats.set(booking.machine, seat);
    await seat.open(this.shelf, this.surroundings.launch);
  }

  private async unseat(machine: string): Promise<void> {
    const seat = this.seats.get(machine);
    this.seats.delete(machine);
    this.needsSweep ||= seat !== undefined;
    await seat?.close();
  }

  /** Hands back the flows of slots that are over, also of those that ended while the lab was down. */
  private async sweep(inForce: readonly Booking[]): Promise<void> {
    this.needsSweep = false;
    for (const id of await this.shelf.inUse()) {
      if (inForce.some((booking) => booking.id === id && this.seats.has(booking.machine))) continue;
      await this.attempt(`The flow of booking ${id} cannot be handed back yet`, async () => {
        if (!(await this.shelf.handBack(id))) this.surroundings.warn(`Booking ${id} has left no flow to hand back.`);
      });
    }
  }
}
