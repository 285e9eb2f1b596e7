import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { SharedFile } from '../../nodes/access/shared-file';
import { CONFLICT } from '../../nodes/access/web/site';
import type { BookableSettings } from '../../nodes/classroom/remote/bookable';
import { MS_PER_DAY, MS_PER_MINUTE, type TimeZone } from '../../nodes/classroom/remote/local-time';
import { InputError, quote } from '../../nodes/core/errors';

/** Those that have not ended. */
const MAX_BOOKINGS = 2000;
/** With those of the past, which stay because they lead to the students' flows. */
const MAX_LISTED_BOOKINGS = 20_000;

/** From its start up to, but not including, its end. Both count from 1970 in UTC. */
export interface Booking {
  id: string;
  machine: string;
  student: string;
  startMs: number;
  endMs: number;
}

export type Limits = Pick<BookableSettings, 'slotMinutes' | 'perStudent' | 'aheadDays'>;

export const ADMIN_LIMITS: Limits = { slotMinutes: 7 * 1440, perStudent: MAX_BOOKINGS, aheadDays: 731 };

export function isInForce({ startMs, endMs }: Booking, nowMs: number): boolean {
  return startMs <= nowMs && nowMs < endMs;
}

export function minutesLeft({ endMs }: Booking, nowMs: number): number {
  return Math.ceil((endMs - nowMs) / MS_PER_MINUTE);
}

function checkTimes({ startMs, endMs }: Omit<Booking, 'id'>, limits: Limits, nowMs: number): void {
  const minutes = (endMs - startMs) / MS_PER_MINUTE;
  if (!(minutes >= 1 && minutes <= limits.slotMinutes))
    throw new InputError(
      `A slot cannot last ${Number(minutes.toFixed(1))} min. Choose 1 to ${limits.slotMinutes} min.`,
    );
  // A form knows only whole minutes, so the one that has begun still counts.
  if (startMs <= nowMs - MS_PER_MINUTE) throw new InputError('That time has passed. Choose a later one.');
  if (startMs > nowMs + limits.aheadDays * MS_PER_DAY)
    throw new InputError(`That is over ${limits.aheadDays} days ahead. Choose an earlier day.`);
}

/** The bookings of a data folder, in the order of their starts. Those of one machine never overlap. */
export class Bookings {
  private readonly file: SharedFile<{ bookings: readonly Booking[] }>;

  constructor(
    dataDir: string,
    private readonly nowMs: () => number,
  ) {
    this.file = new SharedFile(path.join(dataDir, 'bookings.json'));
  }

  /** Throws if they cannot be read. */
  all(): readonly Booking[] {
    return this.file.read()?.bookings ?? [];
  }

  get(id: string): Booking {
    const booking = this.all().find((each) => each.id === id);
    if (!booking) throw new InputError(`There is no booking ${quote(id)}. Look at the list again.`);
    return booking;
  }

  /** A refusal gives its times in `zone`. */
  async add(wanted: Omit<Booking, 'id'>, limits: Limits, zone: TimeZone): Promise<Booking> {
    const nowMs = this.nowMs();
    checkTimes(wanted, limits, nowMs);
    const booking = { id: randomBytes(8).toString('hex'), ...wanted, startMs: Math.max(wanted.startMs, nowMs) };
    await this.change((bookings) => {
      const coming = bookings.filter(({ endMs }) => endMs > nowMs);
      const ofMachine = coming.filter(({ machine }) => machine === booking.machine);
      const rival = ofMachine.find(({ startMs, endMs }) => startMs < booking.endMs && booking.startMs < endMs);
      if (rival) {
        const when = `${zone.describe(rival.startMs, rival.endMs)} (${zone.name})`;
        throw new InputError(`${rival.student} has ${rival.machine} on ${when}. Choose another time.`, CONFLICT);
      }
      if (ofMachine.filter(({ student }) => student === booking.student).length >= limits.perStudent)
        throw new InputError(
          `A student may hold ${limits.perStudent} of this machine's slots. Use or cancel one first.`,
        );
      if (coming.length >= MAX_BOOKINGS) throw new InputError(`There are ${MAX_BOOKINGS} bookings. Cancel some.`);
      if (bookings.length >= MAX_LISTED_BOOKINGS)
        throw new InputError(
          `The list is full with ${MAX_LISTED_BOOKINGS} bookings. Ask the admin to move taktline/bookings.json and its .bak to an archive.`,
        );
      return [...bookings, booking].sort((first, second) => first.startMs - second.startMs);
    });
    return booking;
  }

  /** One that is in force ends now, and stays listed for the sake of its flow. So does one that `hasBegun` before. */
  cancel(id: string, hasBegun: boolean): Promise<void> {
    return this.change((bookings) => {
      const [booking, nowMs] = [this.get(id), this.nowMs()];
      if (booking.endMs <= nowMs) throw new InputError('That slot is over. There is nothing left to cancel.');
      const isKept = hasBegun || isInForce(booking, nowMs);
      const ended = { ...booking, startMs: Math.min(booking.startMs, nowMs), endMs: nowMs };
      return bookings.flatMap((each) => (each.id !== id ? each : isKept ? ended : []));
    });
  }

  private change(edit: (bookings: readonly Booking[]) => readonly Booking[]): Promise<void> {
    return this.file.change((data) => ({ ...data, bookings: edit(data?.bookings ?? []) }));
  }
}
