import { alarmBoard } from '../core/alarm-board';
import { defineBlock, type BlockStatus } from '../core/block';
import { toSeconds, toUs } from '../core/clock';
import { InputError, quote } from '../core/errors';
import { DEG_PER_RAD } from '../core/maths';
import { pin, type Pin } from '../core/pins';
import { setting } from '../core/settings';
import type { Slot, Value } from '../core/values';
import { signalIfDotted, valueTypeOptions } from './common';

const OWN_NAMES = ['enable', 'trigger', 'time', 'seconds'];

/** A file of angles has their unit in its name, so that radians and degrees never share one. */
function fileOf({
  file,
  angles,
  columns,
}: {
  file: string;
  angles: string;
  columns: readonly { unit: string }[];
}): string {
  return file.replace(/\.csv$/i, '') + (columns.some(({ unit }) => unit === 'rad') ? `-${angles}` : '');
}

function cellOf({ value, good }: Slot<Value>): Value {
  return good ? value : '';
}

export const recorder = defineBlock({
  type: 'takt-recorder',
  title: 'CSV recorder',
  icon: 'table',
  summary: 'Appends values to a CSV file: at an interval, on a change or on a trigger.',
  details: [
    'The file is `taktline/recordings/CELL/FILE.csv` in the Node-RED user folder. Each row begins with the time in UTC and the seconds since the cell started.',
    'A column whose name has a dot records the signal of that name. Any other name is a pin to wire. A bad value is written as an empty cell.',
    'A unit goes into the heading. Columns in `rad` are angles: they are written in the chosen unit, and the name of the file then ends in `-rad` or `-deg`.',
    'When the columns change, or the file reaches 100 MB, it is renamed with a number and a new one begins. If rows cannot be written, as on a full disk, the file keeps its whole rows, an alarm is raised, `error` comes on and recording stops until `enable` has been false, or the next deploy.',
  ],
  runsOnBadInputs: true,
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
    angles: setting.choice({
      label: 'Angles',
      help: 'For columns whose unit is `rad`.',
      options: { rad: 'in radians', deg: 'in degrees' },
      initial: 'rad',
    }),
    columns: setting.table({
      label: 'Columns',
      help: 'What to record.',
      maxRows: 64,
      columns: {
        name: setting.name({ label: 'Name', help: 'A signal or a pin.', suggestsSignals: true, weight: 2 }),
        valueType: setting.choice({ ...valueTypeOptions, initial: 'number' }),
        unit: setting.text({ label: 'Unit', help: 'Of the values that it is given.', weight: 0.6 }),
      },
      initial: [{ name: 'value', valueType: 'number', unit: '' }],
    }),
  },
  label: (settings) => `${fileOf(settings)}.csv`,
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
  create({ id, settings, inputs: { enable, trigger, ...others }, outputs: { rows, error }, state, clock, cell }) {
    const file = fileOf(settings);
    const headings = settings.columns.map(({ name, unit }) =>
      unit === '' ? name : `${name} (${unit === 'rad' ? settings.angles : unit})`,
    );
    const header = ['time', 'seconds', ...headings];
    const inItsUnit = (value: Value, index: number): Value =>
      typeof value === 'number' && settings.angles === 'deg' && settings.columns[index]?.unit === 'rad'
        ? Number((value * DEG_PER_RAD).toFixed(6))
        : value;
    const board = cell.shared(alarmBoard);
    const alarm = board.add(id, {
      text: `${file}.csv cannot be written`,
      remedy: 'Free some space on the disk, or see the log. Then switch the recording off and on, or deploy.',
      severity: 'warning',
    });
    const columns = Object.values(others);
    const intervalUs = toUs(settings.intervalS);
    const differs = (column: Slot<Value>, index: number): boolean => cellOf(column) !== state.lastRow[index];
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
          state.lastRow = columns.map(cellOf);
          const time = new Date(clock.calendarMs).toISOString();
          cell.record(file, header, [time, toSeconds(clock.nowUs), ...state.lastRow.map(inItsUnit)]);
          state.rows++;
        }
        state.wasTrigger = trigger.value === true || !trigger.good;
        rows.value = state.rows;
        error.value = failed;
        board.update(alarm, failed, true);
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
