// Gives each device of a group its mode and wake-up time in each break.
import { toSeconds, toUs } from '../../core/clock';
import { setting, type SettingsOf } from '../../core/settings';
import { chooseMode, pauseWh, wattHours, type Mode } from '../modes';
import type { Break, Schedule } from './breaks';
import { usersFirst, type Dependent, type Ranked } from '../pause/dependencies';

export const tariffSettings = {
  price: setting.number({
    label: 'Price',
    help: 'Of a kWh. The default is an example.',
    initial: 0.25,
    min: 0,
    max: 1e6,
  }),
  currency: setting.text({ label: 'Currency', help: 'Shown after costs.', initial: 'EUR' }),
  co2GramsPerKwh: setting.number({
    label: 'CO₂',
    help: 'Of your electricity. The default is an example.',
    unit: 'g/kWh',
    initial: 380,
    min: 0,
    max: 10_000,
  }),
};

export interface PlannedDevice extends Dependent {
  readyW: number;
  modes: readonly Mode[];
}

export interface PlanInput {
  devices: readonly PlannedDevice[];
  schedule: Schedule;
  tariff: SettingsOf<typeof tariffSettings>;
}

/** One device in one break. Times are as the schedule's. */
export interface Slot {
  device: string;
  /** Nothing if it stays ready. */
  standby: { modeId: number; mode: string; enterS: number; downS: number; wakeS: number; readyS: number } | undefined;
  usedWh: number;
  savedWh: number;
}

export interface Figures {
  kwh: number;
  cost: number;
  co2Kg: number;
}

export interface Plan {
  periodS: number;
  currency: string;
  breaks: (Break & { slots: Slot[] })[];
  /** Over all breaks. Doing nothing leaves every device ready. */
  doingNothing: Figures;
  planned: Figures;
  saved: Figures;
}

/** A device goes down once all that need it are down, and is ready before the first of them wakes. */
function planBreak(order: readonly Ranked<PlannedDevice>[], { startS, endS }: Break): Map<PlannedDevice, Slot> {
  const lengthUs = toUs(endS - startS);
  const at = (us: number): number => startS + toSeconds(us);
  const windows = new Map<Ranked<PlannedDevice>, { fromUs: number; untilUs: number }>();
  const slots = new Map<PlannedDevice, Slot>();
  for (const each of order) {
    const { name, readyW, modes } = each.device;
    const { fromUs, untilUs } = windows.get(each) ?? { fromUs: 0, untilUs: lengthUs };
    const mode = chooseMode(modes, readyW, untilUs - fromUs);
    const [downUs, wakeUs] = mode ? [fromUs + mode.toPauseUs, untilUs - mode.toReadyUs] : [lengthUs, 0];
    for (const supplier of each.suppliers) {
      const before = windows.get(supplier) ?? { fromUs: 0, untilUs: lengthUs };
      windows.set(supplier, { fromUs: Math.max(before.fromUs, downUs), untilUs: Math.min(before.untilUs, wakeUs) });
    }
    const savedWh = mode ? wattHours(readyW, untilUs - fromUs) - pauseWh(mode, untilUs - fromUs) : 0;
    slots.set(each.device, {
      device: name,
      standby: mode && {
        modeId: mode.id,
        mode: mode.name,
        enterS: at(fromUs),
        downS: at(downUs),
        wakeS: at(wakeUs),
        readyS: at(untilUs),
      },
      usedWh: wattHours(readyW, lengthUs) - savedWh,
      savedWh,
    });
  }
  return slots;
}

export function makePlan({ devices, schedule, tariff }: PlanInput): Plan {
  const order = usersFirst(devices);
  let [usedWh, savedWh] = [0, 0];
  const breaks = schedule.breaks.map((each) => {
    const byDevice = planBreak(order, each);
    const slots = devices.flatMap((device) => byDevice.get(device) ?? []);
    for (const slot of slots) [usedWh, savedWh] = [usedWh + slot.usedWh, savedWh + slot.savedWh];
    return { ...each, slots };
  });
  const figures = (wh: number): Figures => ({
    kwh: wh / 1000,
    cost: (wh / 1000) * tariff.price,
    co2Kg: (wh * tariff.co2GramsPerKwh) / 1e6,
  });
  return {
    periodS: schedule.periodS,
    currency: tariff.currency,
    breaks,
    doingNothing: figures(usedWh + savedWh),
    planned: figures(usedWh),
    saved: figures(savedWh),
  };
}
