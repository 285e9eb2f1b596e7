import { defineBlock, type BlockStatus } from '../../core/block';
import { toUs } from '../../core/clock';
import { mapRows } from '../../core/lists';
import { pin, type Pin } from '../../core/pins';
import { commandRoleSetting } from '../../core/roles';
import { setting, type SettingsOf } from '../../core/settings';
import { requireEachSignalOnce } from '../../links/common/settings';
import { soleBlockModel } from '../sole-block';
import { exposedColumns, MAX_EXPOSED, restColumn, restOf } from './exposed';

/** The flow has this long to take back a `ready` that is left from before. */
const READY_DELAY_US = toUs(0.1);

/** `stuck` means that the clean-up has failed. */
export type Phase = 'free' | 'cleaning' | 'inUse' | 'stuck';

/** `turn` names the booking in force, and is empty for none. The answer is the phase. */
export type TurnRequest = { turn: string; triesAgain?: boolean };

export const turnModel = soleBlockModel<TurnRequest, Phase>('turn', 'bookable node');

const whole = (label: string, help: string, unit: string, initial: number, min: number, max: number) =>
  ({ label, help, unit, initial, min, max, integer: true }) as const;

const settings = {
  slotMinutes: setting.number(whole('Longest slot', 'What a student may book at once.', 'min', 60, 1, 1440)),
  perStudent: setting.number(whole('Per student', 'Bookings that have not ended yet.', '', 3, 1, 100)),
  aheadDays: setting.number(whole('Ahead', 'How far off a slot may begin.', 'days', 14, 1, 366)),
  cleanUpS: setting.number(whole('Clean-up', 'Without `ready` in this time, it has failed.', 's', 60, 1, 3600)),
  memoryMb: setting.number(whole('Memory', "A student's Node-RED is ended beyond this.", 'MB', 512, 256, 8192)),
  starterTab: setting.text({
    label: 'Starter tab',
    help: 'The name of a disabled tab. Each student begins with a copy of it.',
  }),
  signals: setting.table({
    label: 'Signals',
    help: "All that a student's flow gets at.",
    maxRows: MAX_EXPOSED,
    columns: { ...exposedColumns, rest: restColumn },
    initial: [],
  }),
  stops: setting.table({
    label: 'Stops',
    help: 'Signals that others may operate during a slot too, such as an emergency stop.',
    maxRows: 20,
    columns: {
      signal: setting.name({ label: 'Signal', help: 'An operator signal.', suggestsSignals: true, weight: 6 }),
      role: commandRoleSetting('operator', { weight: 3 }),
    },
    initial: [],
  }),
};

export type BookableSettings = SettingsOf<typeof settings>;

const STATUSES: Record<Phase, BlockStatus> = {
  free: { text: 'no slot now', tone: 'off' },
  cleaning: { text: 'gets ready', tone: 'warning' },
  inUse: { text: 'a student has it', tone: 'on' },
  stuck: {
    text: 'clean-up failed',
    tone: 'fault',
    detail: 'The machine did not get ready. Remove the cause, and press Try again on the page Bookings.',
  },
};

/** They read nothing. They let the deploy find a name or a type that is wrong. */
function signalPins({ signals, stops }: BookableSettings): Record<string, Pin> {
  const fixed = (signal: string, operates: boolean): object => ({ signal, fixed: true, operates, onlyOffers: true });
  return Object.fromEntries([
    ...signals.map(({ signal, type, access }): [string, Pin] => [
      `signal ${signal}`,
      pin.value(type, 'An exposed signal.', fixed(signal, access === 'write')),
    ]),
    ...stops.map(({ signal }): [string, Pin] => [`stop ${signal}`, pin.bool('A stop.', fixed(signal, false))]),
  ]);
}

export const bookable = defineBlock({
  type: 'takt-bookable',
  title: 'bookable',
  icon: 'calendar',
  summary: 'Lets students book its cell for a time slot, and command it from a Node-RED of their own.',
  details: [
    'It takes `taktline start` and accounts. Students book at `/taktline/bookings`. During a slot only its student commands the cell, and their flow reaches only the signals listed here.',
    'When a slot begins or ends, the written signals go to rest and `cleanUp` comes on. The flow then takes the machine to its safe state, gets it ready, and says so with `ready`. Until then nobody commands it.',
    'With no booking in force it does nothing.',
  ],
  settings,
  check({ signals }): void {
    requireEachSignalOnce(signals);
    mapRows('Signals', signals, (row) => row.access === 'write' && restOf(row));
  },
  runsOnBadInputs: true,
  inputs: (chosen) => ({
    ready: pin.bool('The clean-up is done. It counts from 0.1 s after that began.', { initial: true }),
    failed: pin.bool('The clean-up cannot be done.', { initial: false }),
    ...(signalPins(chosen) as object),
  }),
  outputs: () => ({
    cleanUp: pin.bool('Go to the safe state, and get ready.'),
    inUse: pin.bool('A student commands the machine.'),
  }),
  state: (): { turn: string; phase: Phase; cleaningUs: number } => ({ turn: '', phase: 'free', cleaningUs: 0 }),
  create({ settings: { cleanUpS }, inputs: { ready, failed }, outputs, state, clock, cell }) {
    cell.shared(turnModel).answerWith(({ turn, triesAgain }) => {
      if (turn !== state.turn || (triesAgain && state.phase === 'stuck'))
        Object.assign(state, { turn, phase: 'cleaning', cleaningUs: 0 });
      return state.phase;
    });

    function clean(): Phase {
      state.cleaningUs += clock.elapsedUs;
      if (state.cleaningUs <= Math.max(READY_DELAY_US, 3 * clock.periodUs)) return 'cleaning';
      if (failed.value || state.cleaningUs > toUs(cleanUpS)) return 'stuck';
      return !ready.value ? 'cleaning' : state.turn === '' ? 'free' : 'inUse';
    }

    return {
      step(): void {
        if (state.phase === 'cleaning') state.phase = clean();
        outputs.cleanUp.value = state.phase === 'cleaning';
        outputs.inUse.value = state.phase === 'inUse';
      },
      status: () => STATUSES[state.phase],
    };
  },
});
