import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds, toUs, US_PER_MS, US_PER_S } from '../../core/clock';
import { InputError, problemOf, quote, type Problem } from '../../core/errors';
import { pin, signalled } from '../../core/pins';
import { setting } from '../../core/settings';
import { faultStatus } from '../../links/common/driver';
import { groupSetting } from '../device/settings';
import { fleetModel } from '../fleet';
import {
  breakColumns,
  DAY_S,
  formatTime,
  MAX_BREAK_ROWS,
  parseTimeOfDay,
  scheduleOf,
  timeOfDaySetting,
  type Schedule,
} from './breaks';
import { makePlan, tariffSettings, type Plan } from './plan';

const settings = {
  group: groupSetting('As its devices name it. The names of its signals begin with it.'),
  clock: setting.choice({
    label: 'Clock',
    help: 'What the breaks go by.',
    options: { shift: "a simulated shift, in the cell's time", computer: "this computer's local time" },
    initial: 'shift',
  }),
  startsAt: {
    ...timeOfDaySetting('Starts at', 'The time, on a Monday, when `run` comes on.', '06:00'),
    when: { clock: ['shift'] },
  },
  ...tariffSettings,
  breaks: setting.table({
    label: 'Breaks',
    help: 'Those that touch or overlap count as one.',
    maxRows: MAX_BREAK_ROWS,
    columns: breakColumns,
    initial: [
      { name: 'Breakfast', days: '', from: '09:00', to: '09:15' },
      { name: 'Lunch', days: '', from: '12:00', to: '12:30' },
    ],
  }),
};

/** What is left of the break that this time lies in; 0 if there is none. */
function breakLeftUs({ periodS, breaks }: Schedule, timeUs: number): number {
  const periodUs = toUs(periodS);
  for (const { startS, endS } of breaks) {
    const leftUs = toUs(endS - startS) - ((timeUs + periodUs - toUs(startS)) % periodUs);
    if (leftUs > 0) return leftUs;
  }
  return 0;
}

/** From Monday's midnight. */
function localTimeUs(date: Date): number {
  const seconds =
    ((date.getDay() + 6) % 7) * DAY_S + date.getHours() * 3600 + date.getMinutes() * 60 + date.getSeconds();
  return toUs(seconds) + date.getMilliseconds() * US_PER_MS;
}

/** How long it takes until the wall clock has moved on by this much. A change to summer time shortens that. */
function trueLengthUs(from: Date, byClockUs: number): number {
  const end = new Date(from);
  end.setMilliseconds(end.getMilliseconds() + byClockUs / US_PER_MS);
  return (end.getTime() - from.getTime()) * US_PER_MS;
}

export const pausePlanner = defineBlock({
  type: 'takt-pause-planner',
  title: 'pause planner',
  icon: 'calendar',
  summary: "Plans a group's standby for the breaks of a shift or a week, and announces each break.",
  details: [
    "Wire `pause` to the pause controller's `plannedPause`, which carries the plan out. A plan widget shows each device's mode and wake-up time, and so does `taktline energy plan`.",
    'The savings are for the breaks of one day, or of one week if a row names days, against leaving every device ready.',
  ],
  settings,
  label: ({ group }) => `breaks of ${group}`,
  check: ({ breaks }) => void scheduleOf(breaks),
  runsOnBadInputs: true,
  inputs: () => ({ run: pin.bool('Breaks are announced only while this is on.', { initial: true }) }),
  outputs: ({ group }) => ({
    pause: pin.number('In a break, what was left of it when it was announced. Otherwise 0.', { unit: 's' }),
    ...signalled(`${group}.plan`, {
      time: pin.text('The time of day.'),
      energy: pin.number('What the plan saves.', { unit: 'kWh' }),
      cost: pin.number('The same in money.'),
      co2: pin.number('The same in CO₂.', { unit: 'kg' }),
    }),
  }),
  state: () => ({ runUs: 0, announcedEndUs: 0 }),
  create({ settings: chosen, inputs: { run }, outputs, state, clock, cell }) {
    const { group } = chosen;
    const [fleet, schedule] = [cell.shared(fleetModel), scheduleOf(chosen.breaks)];
    const startUs = toUs(parseTimeOfDay(chosen.startsAt));
    if (fleet.planners.has(group))
      throw new InputError(`Group ${quote(group)} has a pause planner already. Delete one.`, 'group in use');
    fleet.planners.set(group, currentPlan);
    let plan: Plan | undefined;
    let problem: Problem | undefined;
    let [plannedRevision, lookDueUs, wasRunning] = [-1, 0, run.value];

    function currentPlan(): Plan {
      if (plan && plannedRevision === fleet.timingRevision) return plan;
      const devices = fleet.membersOf(group).map(({ name, needs, machine }) => ({ name, needs, ...machine.profile }));
      return makePlan({ devices, schedule, tariff: chosen });
    }

    function replan(): void {
      try {
        plan = currentPlan();
        const { kwh, cost, co2Kg } = plan.saved;
        [outputs.energy.value, outputs.cost.value, outputs.co2.value] = [kwh, cost, co2Kg];
      } catch (error) {
        problem = problemOf(error);
      }
      plannedRevision = fleet.timingRevision;
    }

    /** Anew only if the end has moved, as when the clock is set or the break is edited. */
    function announce(leftUs: number): void {
      const hasMoved = Math.abs(clock.nowUs + leftUs - state.announcedEndUs) > US_PER_S;
      if (leftUs > 0 && outputs.pause.value > 0 && !hasMoved) return;
      outputs.pause.value = toSeconds(leftUs);
      state.announcedEndUs = clock.nowUs + leftUs;
    }

    /** Breaks begin and end on whole seconds. */
    function lookAtClock(): void {
      const date = chosen.clock === 'computer' ? new Date(clock.calendarMs) : undefined;
      const timeUs = date ? localTimeUs(date) : startUs + state.runUs;
      const leftUs = run.value ? breakLeftUs(schedule, timeUs) : 0;
      announce(date && leftUs > 0 ? trueLengthUs(date, leftUs) : leftUs);
      outputs.time.value = formatTime(Math.floor(toSeconds(timeUs) / 60) * 60, schedule.periodS);
      lookDueUs = clock.nowUs + US_PER_S - (timeUs % US_PER_S);
    }

    return {
      step(): void {
        if (plannedRevision !== fleet.timingRevision) replan();
        if (!run.value) state.runUs = 0;
        if (clock.nowUs >= lookDueUs || run.value !== wasRunning) lookAtClock();
        if (run.value) state.runUs += clock.elapsedUs;
        wasRunning = run.value;
      },
      status(): BlockStatus {
        if (problem) return faultStatus(problem);
        const text = `${outputs.time.value}, ${outputs.pause.value > 0 ? 'break' : `saves ${outputs.energy.value.toFixed(2)} kWh`}`;
        return { text, tone: run.value ? 'on' : 'off' };
      },
    };
  },
});
