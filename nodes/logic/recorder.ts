import { defineBlock, type BlockStatus } from '../core/block';
import { toSeconds, toUs } from '../core/clock';
import { InputError, quote } from '../core/errors';
import { pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import type { Value } from '../core/values';
import { signalIfDotted, valueTypeOptions } from './common';

const OWN_NAMES = ['enable', 'trigger', 'time', 'seconds'];

export const recorder = defineBlock({
  type: 'takt-recorder',
  title: 'CSV recorder',
  icon: 'table',
  summary: 'Appends values to a CSV file: at an interval, on a change or on a trigger.',
  details: [
    'The file is `taktline/recordings/CELL/FILE.csv` in the Node-RED user folder. Each row begins with the time in UTC and the seconds since the cell started.',
    'A column whose name has a dot records the signal of that name. Any other name is a pin to wire.',
    'When the columns change, or the file reaches 100 MB, it is renamed with a number and a new one begins. If rows cannot be written, `error` comes on and recording stops until `enable` has been false, or the next deploy.',
  ],
  settings: {
    file: setting.name({ label: 'File', help: 'Its name, without a folder.', initial: 'recording' }),
    mode: setting.choice({
      label: 'Write a row',
      help: 'When a row is written.',
      options: { interval: 'at an interval', change: 'when a value changes', trigger: 'on a trigger' },
      initial: 'interval',
    }),
    intervalS: setting.number({
      label: 'Interval',
      help: 'The time between rows.',
      unit: 's',
      initial: 1,
      min: 0.001,
      max: 86_400,
      when: { mode: ['interval'] },
    }),
    columns: setting.table({
      label: 'Columns',
      help: 'What to record.',
      maxRows: 64,
      columns: {
        name: setting.name({ label: 'Name', help: 'A signal or a pin.', suggestsSignals: true, weight: 2 }),
        valueType: setting.choice({ ...valueTypeOptions, initial: 'number' }),
      },
      initial: [{ name: 'value', valueType: 'number' }],
    }),
  },
  label: ({ file }) => `${file.replace(/\.csv$/i, '')}.csv`,
  check({ columns }): void {
    const names = [...OWN_NAMES, ...columns.map((column) => column.name)];
    const repeated = names.find((name, index) => names.indexOf(name) !== index);
    if (repeated !== undefined) throw new InputError(`The name ${quote(repeated)} is taken. Rename that column.`);
  },
  inputs: ({ mode, columns }): Record<'enable' | 'trigger', Pin<Value>> & Record<string, Pin<Value>> => ({
    ...Object.fromEntries(
      columns.map(({ name, valueType }) => [name, pin.value(valueType, 'A column.', signalIfDotted(name))]),
    ),
    trigger: pin.bool('A rising edge writes a row.', mode === 'trigger' ? {} : { initial: false }),
    enable: pin.bool('Rows are written only while this is true.', { initial: true }),
  }),
  outputs: () => ({
    rows: pin.number('Rows recorded since the start.'),
    error: pin.bool('Rows could not be written.'),
  }),
  state: () => ({ rows: 0, dueUs: 0, wasTrigger: false, lastRow: [] as Value[] }),
  create({ settings, inputs: { enable, trigger, ...others }, outputs: { rows, error }, state, clock, cell }) {
    const header = ['time', 'seconds', ...Object.keys(others)];
    const columns = Object.values(others);
    const intervalUs = toUs(settings.intervalS);
    const differs = (column: { value: Value }, index: number): boolean => column.value !== state.lastRow[index];
    let failed = false;
    state.dueUs = Math.min(state.dueUs, clock.nowUs + intervalUs);

    function isDue(): boolean {
      if (settings.mode === 'change') return columns.some(differs);
      if (settings.mode === 'trigger' || clock.nowUs < state.dueUs) return false;
      const onBeatUs = state.dueUs + intervalUs;
      state.dueUs = onBeatUs > clock.nowUs ? onBeatUs : clock.nowUs + intervalUs;
      return true;
    }

    return {
      step(): void {
        if (!enable.value) {
          failed = false;
          state.dueUs = clock.nowUs + clock.periodUs;
        } else if (!failed && (isDue() || (trigger.value && !state.wasTrigger))) {
          state.lastRow = columns.map((column) => column.value);
          const time = new Date(clock.calendarMs).toISOString();
          cell.record(settings.file, header, [time, toSeconds(clock.nowUs), ...state.lastRow]);
          state.rows++;
        }
        state.wasTrigger = trigger.value === true;
        rows.value = state.rows;
        error.value = failed;
      },
      recordFailed(): void {
        failed = true;
      },
      status: (): BlockStatus =>
        failed
          ? { text: 'cannot write', tone: 'fault' }
          : { text: `${state.rows} rows`, tone: enable.value ? 'on' : 'off' },
    };
  },
});
