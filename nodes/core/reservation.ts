import type { Origin } from './actions';
import { InputError } from './errors';
import { allows, DENIED, WITHOUT_LOGIN, type Role } from './roles';

/** A booking's claim on a cell. It holds on top of the roles. */
export interface Reservation {
  /** Who may command. Nobody may while the machine gets ready. */
  holder: string | undefined;
  /** The machine did not get ready, and someone must be able to mend it. */
  admitsAdmins: boolean;
  /** Signals that stop the machine, and so are not the holder's alone. */
  stops: readonly { signal: string; role: Role }[];
  /** What all others are told. */
  refusal: string;
}

/** Throws if it is another's turn. `signal` is the one that the command writes, if that is all it does. */
export function requireTurn(reservation: Reservation | undefined, { user }: Origin, signal?: string): void {
  if (!reservation) return;
  const { holder, admitsAdmins, stops, refusal } = reservation;
  if (user && (user.name === holder || (admitsAdmins && user.role === 'admin'))) return;
  if (stops.some((stop) => stop.signal === signal && allows(user ?? WITHOUT_LOGIN, stop.role))) return;
  throw new InputError(refusal, DENIED);
}
