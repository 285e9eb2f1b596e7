import { isUnreachable, type Connection, type Reply, type Request, EXCEPTION } from '../protocol';

/** A request is overdue after this many of the slowest recent round trips. Others then go without waiting for it. */
const OVERDUE_ROUND_TRIPS = 4;
const MIN_OVERDUE_MS = 40;
/** With each answer, the slowest round trip so far counts a little less. */
const ROUND_TRIP_DECAY = 0.95;
/** After a silent unit has held up the others, they have the line to themselves for this many timeouts. */
const REST_TIMEOUTS = 3;
/** So many stop writes to a silent unit go ahead of all probes. Further ones take turns with them. */
const URGENT_STOPS = 2;

export interface Handling {
  /** It writes a stop state. */
  isStop?: boolean;
  /** Asked just before it is sent. If so it is not sent, and gets an empty reply. */
  isWithdrawn?(): boolean;
}

interface Job extends Handling {
  request: Request;
  done: (reply: Reply) => void;
  /** Set when it is sent again because it overlapped with these. It waits until they have ended. */
  after?: readonly Job[];
}

/** A job that has been sent. */
interface Flight {
  serial: number;
  isProbe: boolean;
  isOverdue: boolean;
  timer?: NodeJS.Timeout;
  overlapped: readonly Job[];
}

/**
 * Lets the units behind one connection take turns. Each has one read and one write waiting at most, so the queue is
 * bounded. Stop states go first, and silent units get only the time that the others can spare.
 */
export class Bus {
  timeoutMs = 1000;
  private waiting: Job[] = [];
  private readonly flights = new Map<Job, Flight>();
  private readonly answering = new Set<number>();
  /** The units whose last request got no answer, each with the number of stop writes that it has missed. */
  private readonly silent = new Map<number, number>();
  private lastSerial = 0;
  private lastAnsweredSerial = 0;
  private slowestMs = 0;
  private lostInRow = 0;
  private rest: NodeJS.Timeout | undefined;
  private isDispatching = false;

  constructor(readonly connection: Connection) {}

  send(request: Request, done: Job['done'], handling?: Handling): void {
    this.waiting.push({ request, done, ...handling });
    this.dispatch();
  }

  async close(): Promise<void> {
    this.isDispatching = true;
    await this.connection.close();
    clearTimeout(this.rest);
  }

  /** A loop, because a simulator answers before `send` returns. */
  private dispatch(): void {
    if (this.isDispatching) return;
    this.isDispatching = true;
    for (let job = this.nextJob(); job; job = this.nextJob()) {
      this.waiting.splice(this.waiting.indexOf(job), 1);
      if (job.isWithdrawn?.()) job.done({ values: [] });
      else this.transmit(job);
    }
    this.isDispatching = false;
  }

  private nextJob(): Job | undefined {
    for (const { isOverdue } of this.flights.values()) if (!isOverdue) return undefined;
    const ready = this.waiting.filter((job) => this.mayGo(job));
    const next = ready.find((job) => job.isStop && !this.isProbe(job)) ?? ready[0];
    return next && this.isProbe(next) ? (ready.find((job) => this.isUrgent(job)) ?? next) : next;
  }

  private isProbe({ request }: Job): boolean {
    return this.silent.has(request.unit);
  }

  private isUrgent({ isStop, request }: Job): boolean {
    return isStop === true && (this.silent.get(request.unit) ?? 0) < URGENT_STOPS;
  }

  private mayGo(job: Job): boolean {
    if (job.after?.some((other) => this.flights.has(other))) return false;
    if (this.isUrgent(job)) return true;
    for (const [other, { isProbe }] of this.flights)
      if (other.request.unit === job.request.unit || (isProbe && this.isProbe(job))) return false;
    return !this.isProbe(job) || !this.rest || this.answering.size === 0;
  }

  private transmit(job: Job): void {
    const overlapped = [...this.flights.keys()];
    const flight: Flight = { serial: ++this.lastSerial, isProbe: this.isProbe(job), isOverdue: false, overlapped };
    const sentAtMs = performance.now();
    let isImmediate = true;
    this.flights.set(job, flight);
    this.connection.send(job.request, this.timeoutMs, (reply) => {
      clearTimeout(flight.timer);
      this.flights.delete(job);
      if (isUnreachable(reply)) this.miss(job, flight, reply, isImmediate ? 0 : performance.now() - sentAtMs);
      else this.hear(job, flight, reply, performance.now() - sentAtMs);
      this.dispatch();
    });
    isImmediate = false;
    if (!this.flights.has(job) || !this.connection.canOverlap) return;
    flight.timer = setTimeout(() => {
      flight.isOverdue = true;
      this.dispatch();
    }, this.overdueMs());
  }

  private overdueMs(): number {
    return Math.max(MIN_OVERDUE_MS, OVERDUE_ROUND_TRIPS * this.slowestMs);
  }

  private hear(job: Job, flight: Flight, reply: Reply, tookMs: number): void {
    this.answering.add(job.request.unit);
    this.silent.delete(job.request.unit);
    this.lostInRow = 0;
    if ('exception' in reply && reply.exception === EXCEPTION.busy && this.repeat(job, flight)) return;
    this.lastAnsweredSerial = Math.max(this.lastAnsweredSerial, flight.serial);
    if (flight.overlapped.length === 0) this.slowestMs = Math.max(tookMs, ROUND_TRIP_DECAY * this.slowestMs);
    job.done(reply);
  }

  private miss(job: Job, flight: Flight, reply: Reply, tookMs: number): void {
    const { unit } = job.request;
    const wasOvertaken = this.lastAnsweredSerial > flight.serial;
    if (this.answering.has(unit) && !wasOvertaken && this.repeat(job, flight)) return;
    this.silent.set(unit, (this.silent.get(unit) ?? 0) + Number(job.isStop === true));
    if (!wasOvertaken && flight.isProbe && tookMs > this.overdueMs()) this.beginRest();
    // On a serial line one silent unit is that unit's trouble. Two in a row is the line's, and the rest need not wait.
    const isLineLost = this.answering.delete(unit) && ++this.lostInRow >= 2 && !this.connection.canOverlap;
    if (isLineLost) this.answering.clear();
    const abandoned = this.waiting.filter((other) => !other.isStop && (isLineLost || other.request.unit === unit));
    const kept = this.waiting.filter((other) => !abandoned.includes(other));
    // The units that answer get their turn before the next probe.
    this.waiting = kept.sort((first, second) => Number(this.isProbe(first)) - Number(this.isProbe(second)));
    // A pulled cable leaves the socket open, so only a new one can tell when the device is back.
    if ('failure' in reply && this.answering.size === 0) this.connection.drop(reply.failure);
    job.done(reply);
    for (const other of abandoned) other.done(reply);
  }

  /** A gateway may put off, refuse or drop a request that overlaps with another. That is no fault of the unit. */
  private repeat(job: Job, { overlapped }: Flight): boolean {
    if (overlapped.length === 0 || job.after) return false;
    this.waiting.unshift({ ...job, after: overlapped });
    return true;
  }

  private beginRest(): void {
    clearTimeout(this.rest);
    this.rest = setTimeout(() => {
      this.rest = undefined;
      this.dispatch();
    }, REST_TIMEOUTS * this.timeoutMs).unref();
  }
}
