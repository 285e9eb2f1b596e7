// A device's saving modes, what a pause in each takes, and the choice among them.
import { toUs } from '../core/clock';
import { InputError } from '../core/errors';
import { optional, setting, type Field, type SettingsOf } from '../core/settings';

export const MAX_MODES = 31;
export const MAX_TIME_S = 7 * 86_400;
/** What the direct requests and a timing file mean. */
export const [SAVING_MODE_ID, SLEEP_MODE_ID] = [1, 2];
export const US_PER_H = 3.6e9;

export interface Mode {
  id: number;
  name: string;
  toPauseUs: number;
  minStayUs: number;
  toReadyUs: number;
  /** At least the sum of those three. */
  minPauseUs: number;
  /** 0 for no limit. */
  maxStayUs: number;
  powerW: number;
  enterWh: number;
  leaveWh: number;
}

export function powerSetting(label: string, initial: number, help: string, when?: Field['when']): Field<number> {
  return setting.number({ label, help, unit: 'W', initial, min: 0, max: 1e8, when });
}

const time = (label: string, help: string): Field<number> =>
  setting.number({ label, help, unit: 's', initial: 0, min: 0, max: MAX_TIME_S });
const energy = (label: string, help: string): Field<number> =>
  setting.number({
    label,
    help: `${help} 0: as much as Ready takes meanwhile.`,
    unit: 'Wh',
    initial: 0,
    min: 0,
    max: 1e8,
  });

export const modeColumns = {
  name: setting.text({ label: 'Mode', help: 'Its name.', required: true, initial: 'Mode', weight: 1.4 }),
  powerW: powerSetting('Power', 0, 'While it stays there.'),
  toPauseS: time('To pause', 'The time to get there.'),
  minStayS: optional(time('Min stay', 'It stays at least this long.')),
  toReadyS: time('To ready', 'The time to get back.'),
  enterWh: optional(energy('Entering', 'The energy to get there.')),
  leaveWh: optional(energy('Leaving', 'The energy to get back.')),
  minPauseS: optional(time('Min pause', 'The shortest pause that it is chosen for. 0: its three times together.')),
  maxStayS: optional(time('Max stay', 'After this it wakes by itself. 0 for no limit.')),
};

export type ModeRow = SettingsOf<typeof modeColumns>;

const NO_EXTRAS = { enterWh: 0, leaveWh: 0, minPauseS: 0, maxStayS: 0 };
export const EXAMPLE_READY_W = 220;
export const EXAMPLE_MODES: ModeRow[] = [
  { name: 'Saving', powerW: 150, toPauseS: 5, minStayS: 0, toReadyS: 20, ...NO_EXTRAS },
  { name: 'Sleep', powerW: 30, toPauseS: 50, minStayS: 10, toReadyS: 50, ...NO_EXTRAS },
];

export function checkMode({ minStayS, maxStayS }: ModeRow): void {
  if (maxStayS > 0 && maxStayS < minStayS) throw new InputError('Max stay is below Min stay. Raise it, or give 0.');
}

export function wattHours(powerW: number, us: number): number {
  return (powerW * us) / US_PER_H;
}

/** Times are rounded up to whole scans, so that what a device promises is what it does. */
export function modesOf(rows: readonly ModeRow[], readyW: number, periodUs = 1): Mode[] {
  const onScans = (seconds: number): number => Math.ceil(toUs(seconds) / periodUs) * periodUs;
  const energyOf = (givenWh: number, us: number): number => (givenWh > 0 && us > 0 ? givenWh : wattHours(readyW, us));
  return rows.map((row, index) => {
    const [toPauseUs, minStayUs, toReadyUs] = [onScans(row.toPauseS), onScans(row.minStayS), onScans(row.toReadyS)];
    return {
      id: index + 1,
      name: row.name,
      toPauseUs,
      minStayUs,
      toReadyUs,
      minPauseUs: Math.max(toUs(row.minPauseS), toPauseUs + minStayUs + toReadyUs),
      maxStayUs: onScans(row.maxStayS),
      powerW: row.powerW,
      enterWh: energyOf(row.enterWh, toPauseUs),
      leaveWh: energyOf(row.leaveWh, toReadyUs),
    };
  });
}

function stayUs({ toPauseUs, toReadyUs }: Mode, pauseUs: number): number {
  return pauseUs - toPauseUs - toReadyUs;
}

export function fits(mode: Mode, pauseUs: number): boolean {
  return pauseUs >= mode.minPauseUs && (mode.maxStayUs === 0 || stayUs(mode, pauseUs) <= mode.maxStayUs);
}

/** For a pause that ends just as the device is ready again. */
export function pauseWh(mode: Mode, pauseUs: number): number {
  return mode.enterWh + wattHours(mode.powerW, stayUs(mode, pauseUs)) + mode.leaveWh;
}

/** The one that takes least energy. Nothing if none fits, or if staying ready takes no more. */
export function chooseMode(modes: readonly Mode[], readyW: number, pauseUs: number): Mode | undefined {
  let chosen: Mode | undefined;
  let leastWh = wattHours(readyW, pauseUs);
  for (const mode of modes) {
    if (fits(mode, pauseUs) && pauseWh(mode, pauseUs) < leastWh) [chosen, leastWh] = [mode, pauseWh(mode, pauseUs)];
  }
  return chosen;
}
