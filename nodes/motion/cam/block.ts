import { defineBlock, type BlockStatus } from '../../core/block';
import { messageOf } from '../../core/errors';
import { needed, setting } from '../../core/settings';
import { tablesModel, type Column, type Row } from '../../core/tables';
import { signedSetting } from '../common';
import { camOf, type Cam, type CamPoint } from './curve';
import { camsModel, tableOfCam, type CamFacts } from './library';

const MAX_POINTS = 500;
const MAX_VALUE = 1e9;

const masterSetting = (label: string, help: string): ReturnType<typeof setting.number> =>
  setting.number({ label, help, initial: 0, min: 0, max: MAX_VALUE });

const columns = {
  track: setting.name({ label: 'Track', help: 'The name of the axis that follows it.', initial: 'axis1' }),
  master: needed(masterSetting('Master', 'Rising within a track.')),
  position: needed(signedSetting({ label: 'Position', help: 'Of the axis there.', initial: 0 })),
  velocity: signedSetting({ label: 'Velocity', help: 'At a master speed of 1.', initial: 0 }),
  acceleration: signedSetting({ label: 'Acceleration', help: 'Likewise.', initial: 0 }),
};

const PAGE_COLUMNS = Object.entries(columns).map(([name, { label, kind, isNeeded }]): Column => {
  const min = name === 'master' ? 0 : -MAX_VALUE;
  return { name, label, type: kind === 'number' ? 'number' : 'text', unit: '', min, max: MAX_VALUE, isNeeded };
});

const restingAt = (master: number, position: number): CamPoint & Row => {
  return { track: 'axis1', master, position, velocity: 0, acceleration: 0 };
};

export const camSettings = {
  cam: setting.name({ label: 'Cam', help: 'The name by which cam-in nodes find it.', initial: 'cam1' }),
  loopFrom: masterSetting('Loop from', 'The position of the master where the repeated stretch begins.'),
  loopTo: masterSetting('Loop to', 'The same as Loop from for a cam that runs once.'),
  points: setting.table({
    label: 'Points',
    help: 'In the units of each axis. Velocity and acceleration are those at a master speed of 1.',
    maxRows: MAX_POINTS,
    columns,
    initial: [restingAt(0, 0), restingAt(1, 100), restingAt(2, 0)],
  }),
};

export const cam = defineBlock({
  type: 'takt-cam',
  title: 'cam',
  icon: 'area-chart',
  summary: 'A cam table: where each axis is to be, for each position of a master.',
  details: [
    'It needs no wires: a cam-in node names it. Each axis has a track, which runs through its points by polynomials of the fifth degree, so its acceleration does not jump there. A track begins and ends at rest.',
    'The stretch of the loop repeats, so a track needs the same position and velocity at both of its ends. What comes before it leads in, and what comes after it leads out.',
    'A cam editor on a page can change the points. What it saves is retained, and counts from the next cam-in.',
  ],
  settings: camSettings,
  panel: 'camPlot',
  label: ({ cam: name }) => `cam ${name}`,
  check: (settings) => void camOf(settings.points, settings),
  startsFlow: true,
  inputs: () => ({}),
  outputs: () => ({}),
  state: () => ({ saved: [] as readonly Row[] }),
  retained: () => ['saved'],
  holdsUsersWork: true,
  create({ settings, state, cell }) {
    const { loopFrom, loopTo, points: original } = settings;
    const isEdited = (): boolean => state.saved.length > 0;
    const rows = (): readonly Row[] => (isEdited() ? state.saved : original);
    const compile = (points: readonly Row[]): Cam => camOf(points as readonly (CamPoint & Row)[], settings);
    let compiled: Cam | undefined;
    const current = (): Cam => (compiled ??= compile(rows()));

    cell.shared(tablesModel).add(tableOfCam(settings.cam), {
      columns: PAGE_COLUMNS,
      maxRows: MAX_POINTS,
      facts: (): CamFacts => ({ loopFrom, loopTo, isEdited: isEdited() }),
      rows,
      current: () => 0,
      replace(points): void {
        compiled = compile(points);
        state.saved = JSON.stringify(points) === JSON.stringify(original) ? [] : points;
      },
    });
    cell.shared(camsModel).entries.set(settings.cam, { cam: current, original });

    return {
      step: () => undefined,
      status(): BlockStatus {
        try {
          const text = `${current().tracks.size} ${current().tracks.size === 1 ? 'track' : 'tracks'}`;
          return isEdited() ? { text: 'edited on a page', tone: 'warning' } : { text, tone: 'off' };
        } catch (error) {
          // Points that a page saved for another loop than today's.
          return { text: 'bad saved points', tone: 'fault', detail: `${messageOf(error)} Use the cam editor.` };
        }
      },
    };
  },
});
