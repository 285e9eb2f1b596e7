import { defineBlock, type BlockStatus } from '../core/block';
import { risingEdge } from '../core/edges';
import { InputError } from '../core/errors';
import { mapRows } from '../core/lists';
import { pin } from '../core/pins';
import { noSavedRows, SAVED_ROWS_KEYS, savedOr } from '../core/saved-rows';
import { setting } from '../core/settings';
import { tableSetting, tablesModel, type Column, type Row } from '../core/tables';
import { joinRobot, robotDevice, withLinkShown } from './device';
import { formatSix, parsePose } from './six';
import { POSE_NAMES } from './state';

const MAX_POSES = 200;
const COLUMNS = POSE_NAMES.map((name, index): Column =>
  index < 3
    ? { name, type: 'number', unit: 'm', min: -10, max: 10 }
    : { name, type: 'number', unit: 'rad', min: -7, max: 7 },
);

function rowOf(pose: readonly number[]): Row {
  return Object.fromEntries(POSE_NAMES.map((name, index) => [name, Number((pose[index] ?? 0).toFixed(5)) + 0]));
}

function firstRows(poses: readonly { pose: string }[]): Row[] {
  return mapRows('First poses', poses, ({ pose }) => rowOf(parsePose(pose)));
}

export const poseList = defineBlock({
  type: 'takt-ur-poses',
  title: 'robot poses',
  icon: 'map-marker',
  summary: "Holds poses that are taught from a robot's tool, and puts out the chosen one.",
  details: [
    `Move the arm by jogging or in freedrive, then store its pose. It retains up to ${MAX_POSES}. A table widget of the same name edits, imports and exports them.`,
  ],
  settings: {
    table: tableSetting('poses'),
    poses: setting.table({
      label: 'First poses',
      help: 'The list starts with these poses. A later change here applies to each pose that was not taught or edited on a page.',
      maxRows: MAX_POSES,
      columns: { pose: setting.text({ label: 'Pose', help: 'Six numbers: metres and radians.', required: true }) },
      initial: [],
    }),
  },
  device: robotDevice,
  label: ({ table }) => table,
  check: ({ poses }) => void firstRows(poses),
  inputs: () => ({
    row: pin.number('The pose to put out, counted from 1.', { initial: 1 }),
    append: pin.bool("A rising edge adds the tool's pose.", { initial: false }),
    replace: pin.bool('A rising edge stores it over the chosen one.', { initial: false }),
  }),
  outputs: () => ({
    pose: pin.text('The chosen one; empty if there is none.'),
    count: pin.number('How many there are.'),
  }),
  state: () => ({ ...noSavedRows(), refusal: '' }),
  retained: () => SAVED_ROWS_KEYS,
  holdsUsersWork: true,
  runsOnBadInputs: false,
  create(context) {
    const { settings, inputs, outputs, state, cell } = context;
    const joined = joinRobot(context);
    const [asksAppend, asksReplace] = [risingEdge(context, 'append'), risingEdge(context, 'replace')];
    const { rows, replace: save, note, commit } = savedOr(firstRows(settings.poses), COLUMNS, 'First poses', state);
    function replace(saved: readonly Row[]): void {
      save(saved);
      state.refusal = '';
    }
    cell.shared(tablesModel).add(settings.table, {
      columns: COLUMNS,
      maxRows: MAX_POSES,
      rows,
      current: () => inputs.row.value,
      replace,
      note,
    });

    function store(index: number): void {
      try {
        if (!Number.isInteger(index) || index < 0 || index > rows().length || index >= MAX_POSES)
          throw new InputError(`There is no room for pose ${index + 1}. Delete one, or choose another row.`);
        replace(rows().toSpliced(index, 1, rowOf(joined.robot().requireLink().pose)));
        cell.save((failure) => (state.refusal = failure ?? state.refusal));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        state.refusal = error.message;
      }
    }

    let shown: Row | undefined | null = null;
    return withLinkShown(
      {
        step(): void {
          commit();
          if (asksAppend()) store(rows().length);
          if (asksReplace()) store(inputs.row.value - 1);
          const row = rows()[inputs.row.value - 1];
          if (row !== shown) outputs.pose.value = row ? formatSix(POSE_NAMES.map((name) => Number(row[name]))) : '';
          outputs.count.value = rows().length;
          shown = row;
        },
        status(): BlockStatus {
          if (state.refusal) return { text: 'not stored', tone: 'fault', detail: state.refusal };
          if (note() !== '') return { text: 'check the saved poses', tone: 'warning', detail: note() };
          return { text: `${inputs.row.value} of ${outputs.count.value}`, tone: 'off' };
        },
      },
      joined,
    );
  },
});
