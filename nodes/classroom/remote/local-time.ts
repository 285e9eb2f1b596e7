// Between instants, which is what is stored, and what the clocks of a time zone show.
import { InputError, quote } from '../../core/errors';

export const MS_PER_MINUTE = 60_000;
export const MS_PER_DAY = 86_400_000;

const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(\.\d{1,9})?\s*(?:(Z)|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;
const MAX_OFFSET_HOURS = 14;

/** Undefined for a day or an hour that no calendar has. */
function readTime(text: string): { wallMs: number; offsetMs: number | undefined } | undefined {
  const [, day, time, seconds = ':00', fraction = '', utc, sign, hours, minutes = 0] = TIME.exec(text.trim()) ?? [];
  const plain = `${day ?? ''}T${time ?? ''}${seconds}`;
  const wallMs = Date.parse(`${plain}${fraction.slice(0, 4)}Z`);
  // The 30th of February parses, as a day in March.
  if (Number.isNaN(wallMs) || !new Date(wallMs).toISOString().startsWith(plain)) return undefined;
  if (Number(hours) > MAX_OFFSET_HOURS) return undefined;
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MS_PER_MINUTE;
  return { wallMs, offsetMs: utc ? 0 : sign ? offsetMs : undefined };
}

/** An ISO time with its offset. Without one, nobody could say which moment is meant. */
export function parseInstant(raw: unknown): number {
  const time = typeof raw === 'string' ? readTime(raw) : undefined;
  if (time?.offsetMs !== undefined) return time.wallMs - time.offsetMs;
  const cause = time ? `${quote(raw)} has no offset from UTC` : `got ${quote(raw)}`;
  throw new InputError(`${cause}; give a time such as 2030-05-17T14:30+02:00 or 2030-05-17T12:30Z.`);
}

export class TimeZone {
  readonly name: string;
  private readonly offsets: Intl.DateTimeFormat;

  constructor(name: string) {
    try {
      this.offsets = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
      this.name = name;
    } catch {
      throw new InputError(`${quote(name)} is no time zone. Give one such as Europe/Prague or UTC.`);
    }
  }

  /** Such as `+02:00`. */
  offsetAt(instantMs: number): string {
    return /[+-]\d\d:\d\d/.exec(this.offsets.format(instantMs))?.[0] ?? '+00:00';
  }

  /** Such as `2030-05-17T14:30`. */
  wallTimeAt(instantMs: number): string {
    const offsetMs = -Date.parse(`1970-01-01T00:00${this.offsetAt(instantMs)}`);
    return new Date(instantMs + offsetMs).toISOString().slice(0, 16);
  }

  /** Such as `14:30`. */
  clockAt(instantMs: number): string {
    return this.wallTimeAt(instantMs).slice(11);
  }

  /** When its clocks show this: never in the hour that they skip, and twice in the one that they repeat. */
  instantsOf(wallTime: string): number[] {
    const time = readTime(wallTime);
    if (!time || time.offsetMs !== undefined)
      throw new InputError(`got ${quote(wallTime)}; give a day and a time, such as 2030-05-17 14:30.`);
    const plain = new Date(time.wallMs).toISOString().slice(0, 16);
    const offsets = new Set([-MS_PER_DAY, MS_PER_DAY].map((shiftMs) => this.offsetAt(time.wallMs + shiftMs)));
    return [...offsets].map((offset) => Date.parse(plain + offset)).filter((ms) => this.wallTimeAt(ms) === plain);
  }

  /** Such as `Fri 17 May 2030, 14:30 to 15:00`. Where the clocks change, both times carry their offsets. */
  describe(startMs: number, endMs: number): string {
    const isDoubled = (ms: number): boolean => this.instantsOf(this.wallTimeAt(ms)).length > 1;
    const isTricky = this.offsetAt(startMs) !== this.offsetAt(endMs) || isDoubled(startMs) || isDoubled(endMs);
    const day = (ms: number): string => new Date(`${this.wallTimeAt(ms)}Z`).toUTCString().slice(0, 16).replace(',', '');
    const time = (ms: number): string => this.clockAt(ms) + (isTricky ? ` (UTC${this.offsetAt(ms)})` : '');
    return `${day(startMs)}, ${time(startMs)} to ${day(endMs) === day(startMs) ? '' : `${day(endMs)}, `}${time(endMs)}`;
  }
}

export const UTC = new TimeZone('UTC');
