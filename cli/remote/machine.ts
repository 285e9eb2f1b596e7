import { turnModel, type BookableSettings, type Phase, type TurnRequest } from '../../nodes/classroom/remote/bookable';
import { restOf } from '../../nodes/classroom/remote/exposed';
import { UTC } from '../../nodes/classroom/remote/local-time';
import type { Reservation } from '../../nodes/core/reservation';
import type { Cell } from '../../nodes/host/cell/cell';
import { minutesLeft, type Booking } from './bookings';

/** A bookable cell: whose turn it is, and whether it is ready for them. */
export class Machine {
  booking: Booking | undefined;
  phase: Phase = 'free';
  private triesAgain = false;

  constructor(
    readonly cell: Cell,
    public settings: BookableSettings,
    private readonly hasAccounts: () => boolean,
  ) {}

  /** Call it many times a second, with the booking in force. */
  async follow(booking: Booking | undefined, nowMs: number): Promise<void> {
    const { cell, triesAgain } = this;
    const isNew = booking?.id !== this.booking?.id || triesAgain;
    [this.booking, this.triesAgain] = [booking, false];
    if (isNew) {
      this.phase = 'cleaning';
      // First of all, so that no command gets in behind the hand-over.
      await this.reserve(nowMs);
      // An emergency stop that someone has pressed stays pressed.
      const { signals, stops } = this.settings;
      const written = signals.filter(
        (row) => row.access === 'write' && !stops.some(({ signal }) => signal === row.signal),
      );
      await cell.tell('handOver');
      await cell.tell('overrule', new Map(written.map((row) => [row.signal, restOf(row)])));
    }
    if (this.phase !== 'free') {
      const request: TurnRequest = { turn: booking?.id ?? '', triesAgain };
      // There is no answer while the bookable node has an error.
      this.phase = ((await cell.runner.call('ask', turnModel.name, request)) as Phase | undefined) ?? 'stuck';
    }
    await this.reserve(nowMs);
  }

  /** After a clean-up that has failed. */
  tryAgain(): void {
    this.triesAgain = this.phase === 'stuck';
  }

  /** It can be booked no longer. */
  async retire(): Promise<void> {
    this.cell.slot = undefined;
    await this.cell.reserve(undefined);
  }

  private reserve(nowMs: number): Promise<void> {
    const { cell, booking, phase } = this;
    const isReady = booking ? phase === 'inUse' : phase !== 'cleaning';
    const slot = { machine: cell.name, student: booking?.student, endMs: booking?.endMs, isReady };
    cell.slot = this.hasAccounts() ? slot : undefined;
    return cell.reserve(this.reservation(nowMs));
  }

  private reservation(nowMs: number): Reservation | undefined {
    const { booking, phase, cell, settings } = this;
    if (!booking && phase !== 'cleaning') return undefined;
    const common = { holder: undefined, admitsAdmins: phase === 'stuck', stops: settings.stops };
    if (!booking) return { ...common, refusal: `${cell.name} is being cleaned up after a slot. Wait a moment.` };
    const has = `${booking.student} has ${cell.name} for ${minutesLeft(booking, nowMs)} more min, until ${UTC.clockAt(booking.endMs)} UTC`;
    if (phase === 'inUse') return { ...common, holder: booking.student, refusal: `${has}. Watch, or book a slot.` };
    const remedy = phase === 'stuck' ? 'it did not get ready. Ask an admin.' : 'it is not ready yet. Wait a moment.';
    return { ...common, refusal: `${has}, but ${remedy}` };
  }
}
