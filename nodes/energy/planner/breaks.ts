// The breaks of a shift or a week, in seconds from midnight or from Monday's midnight.
import { InputError, quote } from '../../core/errors';
import { mapRows, requireRows } from '../../core/lists';
import { setting, type Field, type SettingsOf } from '../../core/settings';
import { checkedText } from '../../links/common/settings';

export const MAX_BREAK_ROWS = 200;
export const DAY_S = 86_400;
export const WEEK_S = 7 * DAY_S;
const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const EVERY_DAY = [...DAYS.keys()];

export interface Break {
  name: string;
  startS: number;
  /** It may lie in the next period. */
  endS: number;
}

export interface Schedule {
  /** A day, or a week if any row names days. */
  periodS: number;
  /** In order, and apart from each other. */
  breaks: Break[];
}

export function parseTimeOfDay(text: string): number {
  const [, hours, minutes = '0', seconds = '0', half] =
    /^(\d{1,2})[:.]([0-5]\d)(?::([0-5]\d))?\s*([ap]m)?$/i.exec(text) ?? [];
  const hour =
    half === undefined ? Number(hours) : Number(hours) > 12 ? NaN : (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0);
  const timeS = 3600 * hour + 60 * Number(minutes) + Number(seconds);
  if (timeS <= DAY_S) return timeS;
  throw new InputError(`${quote(text)} is no time of day; give one such as 09:00 or 14:30:15.`);
}

function parseDay(text: string): number {
  const day = DAYS.findIndex((name) => text.length >= 2 && name.toLowerCase().startsWith(text.toLowerCase()));
  if (day < 0) throw new InputError(`${quote(text)} is no day; give such as Mon, Mon-Fri, or Sat + Sun.`);
  return day;
}

/** From 0 for Monday. An empty text is every day. */
function parseDays(text: string): number[] {
  const days = text
    .replace(/\s*[-–]\s*/g, '-')
    .split(/[\s,;+]+/)
    .filter(Boolean)
    .flatMap((range) => {
      const [first = 0, last = first] = range.split(/-(.*)/, 2).map(parseDay);
      return EVERY_DAY.slice(0, ((last - first + 7) % 7) + 1).map((step) => (first + step) % 7);
    });
  return days.length === 0 ? EVERY_DAY : [...new Set(days)];
}

export function timeOfDaySetting(label: string, help: string, initial: string): Field<string> {
  return checkedText({ label, help, initial }, (text) => formatTime(parseTimeOfDay(text), Infinity));
}

export const breakColumns = {
  name: setting.text({ label: 'Break', help: 'Its name.', weight: 2 }),
  days: {
    ...checkedText(
      { label: 'Days', help: 'On which it begins, such as `Mon-Fri`.' },
      (text) => (parseDays(text), text),
    ),
    placeholder: 'every day',
  },
  from: timeOfDaySetting('From', 'Such as `09:00`.', '09:00'),
  to: timeOfDaySetting('To', 'A time before From is on the next day. A whole day is 00:00 to 24:00.', '09:15'),
};

export type BreakRow = SettingsOf<typeof breakColumns>;

function absorb(first: Break, second: Break, shiftS = 0): void {
  first.endS = Math.max(first.endS, second.endS + shiftS);
  if (!first.name.split(' + ').includes(second.name))
    first.name = [first.name, second.name].filter(Boolean).join(' + ');
}

/** Breaks that touch become one, since nothing need wake between them. */
export function scheduleOf(rows: readonly BreakRow[]): Schedule {
  requireRows('Breaks', rows);
  const periodS = rows.some(({ days }) => days !== '') ? WEEK_S : DAY_S;
  const all = mapRows('Breaks', rows, ({ name, days, from, to }) => {
    const [fromS, toS] = [parseTimeOfDay(from), parseTimeOfDay(to)];
    const lengthS = toS > fromS ? toS - fromS : toS + DAY_S - fromS;
    if (fromS === toS || lengthS === 0) throw new InputError('it ends as it begins. Change From or To.');
    return (periodS === WEEK_S ? parseDays(days) : [0]).map((day) => {
      const startS = (day * DAY_S + fromS) % periodS;
      return { name: name || 'Break', startS, endS: startS + lengthS };
    });
  });
  const breaks: Break[] = [];
  for (const next of all.flat().sort((first, second) => first.startS - second.startS)) {
    const last = breaks.at(-1);
    if (last && next.startS <= last.endS) absorb(last, next);
    else breaks.push(next);
  }
  const last = breaks.at(-1);
  while (last && breaks[0] && breaks[0].startS + periodS <= last.endS) {
    if (breaks[0] === last) throw new InputError('Breaks: they leave no time to work. Shorten one.');
    absorb(last, breaks[0], periodS);
    breaks.shift();
  }
  return { periodS, breaks };
}

/** Such as `09:14:10`, and in a week `Mon 09:15`. */
export function formatTime(timeS: number, periodS: number): string {
  const whole = Math.floor(timeS + 1e-6);
  const ofDayS = periodS === Infinity ? whole : whole % DAY_S;
  const parts = [ofDayS / 3600, (ofDayS / 60) % 60, ...(ofDayS % 60 > 0 ? [ofDayS % 60] : [])];
  const day = periodS === WEEK_S ? `${DAYS[Math.floor(whole / DAY_S) % 7]?.slice(0, 3) ?? ''} ` : '';
  return day + parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}
