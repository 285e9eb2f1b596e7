import { InputError, quote } from '../core/errors';
import type { Health } from '../core/readings';
import type { SceneFrame, SceneLayout, SceneMarks } from '../core/scene';
import { setting, type SettingsOf } from '../core/settings';
import type { SignalReading } from '../core/signals';
import {
  describeTimeCommand,
  MAX_SPEED,
  parseTimeCommand,
  type TimeCommand,
  type TimeReading,
} from '../core/time-control';
import { twinModel, type TwinRequest } from '../core/twin';
import { parseNumber, parseText } from '../core/values';
import type { Request } from './protocol';
import { keyAt, keysSetting, keyUses, pressKey, viewKey, type KeyView } from './scene-keys';
import type { CellAccess, WidgetCommand, WidgetContext, WidgetDefinition } from './widget';

const MAX_SIGNALS_SHOWN = 32;

const settings = {
  labels: setting.flag({ label: 'Labels', help: "Show the parts' names when the page opens.", initial: true }),
  controls: setting.flag({
    label: 'Controls',
    help: 'Offer time control, faults and taking items away.',
    initial: true,
  }),
  keys: keysSetting,
};

export type SceneRequest =
  { action: 'startOver' } | Extract<TwinRequest, { part: string } | { item: number }> | TimeCommand;

export interface SceneView {
  /** Only for a page that has not seen this deploy. */
  layout: SceneLayout | undefined;
  /** Why there are no parts to show. It comes with the layout. */
  absence?: string;
  frame: SceneFrame;
  /** Those that the page lacks, beginning with this number of their values. */
  marks: (SceneMarks & { from: number }) | undefined;
  time: TimeReading;
  signals: SignalReading[];
  keys: KeyView[];
}

type Chosen = SettingsOf<typeof settings>;

function control(
  describe: (request: Request) => string,
  run: (cell: CellAccess, request: Request) => Promise<unknown>,
): WidgetCommand<Chosen> {
  return {
    role: () => 'service',
    describe,
    run({ cell, settings: { controls } }, request) {
      if (!controls) throw new InputError('This view has no controls. Switch them on in its dialog.');
      return run(cell(), request);
    },
  };
}

const timeControl = control(describeTimeCommand, (cell, request) => cell.controlTime(parseTimeCommand(request)));

function tellTwin(cell: CellAccess, request: TwinRequest): Promise<unknown> {
  return cell.command(twinModel.name, request);
}

export const scene: WidgetDefinition<typeof settings> = {
  type: 'takt-scene',
  title: '3D scene',
  icon: 'cube',
  summary: "Shows a cell's simulated plant in 3D on a dashboard page.",
  details: [
    'It is built from the plant nodes of its cell, and needs no wires. Drag to orbit, scroll or pinch to zoom, and click a part to see its signals and set a fault, or a workpiece to take it away.',
    `Its bar pauses the cell, steps it by one scan, or runs it up to ${MAX_SPEED} times as fast. Start over resets the plant and clears what the cell retains, except saved tables and taught sequences. These controls and faults take the service role.`,
    'Buttons at its parts, such as those that move the motors of an arm by hand, take the operator role.',
    'When no answer comes from the cell, the page is greyed and marked as stale.',
  ],
  settings,
  module: 'scene',
  height: 11,
  signals: ({ keys }) => keyUses(keys),
  view,
  actions: {
    press: {
      role: () => 'operator',
      describe: ({ key }, { keys }) => `pulse ${keyAt(keys, key)?.pulses ?? `button ${quote(key)}`}`,
      run: ({ cell, settings: { keys } }, { key }) => pressKey(cell(), keys, key),
    },
    pause: timeControl,
    resume: timeControl,
    step: timeControl,
    speed: timeControl,
    startOver: control(
      () => 'start over',
      (cell) => cell.startOver(),
    ),
    fault: control(
      ({ part, fault }) => `set fault ${quote(fault)} on ${quote(part)}`,
      (cell, { part, fault }) => tellTwin(cell, { action: 'fault', part: parseText(part), fault: parseText(fault) }),
    ),
    takeAway: control(
      ({ item }) => `take item ${quote(item)} away`,
      (cell, { item }) => tellTwin(cell, { action: 'takeAway', item: parseNumber(item) }),
    ),
  },
};

async function newMarks(
  cell: CellAccess,
  marks: SceneFrame['marks'],
  { marksRun, marksLength }: Request,
): Promise<SceneView['marks']> {
  const isKnown = marksRun === marks?.run && Number.isInteger(marksLength);
  const from = isKnown ? Number(marksLength) : 0;
  if (!marks || (isKnown && from === marks.length)) return undefined;
  return { ...((await cell.ask(twinModel.name, { action: 'marks', from })) as SceneMarks), from };
}

function absenceOf({ side, halt }: Health): string {
  if (halt && side === 'twin') return 'The cell is halted, so its twin stands still.';
  return side === 'machine'
    ? 'This cell runs the machine, so its twin is idle.'
    : 'This cell has no plant. Add plant nodes to it, and deploy.';
}

async function view(
  { cell: findCell, isNew, settings: chosen }: WidgetContext<Chosen>,
  query: Request,
): Promise<SceneView> {
  const cell = findCell();
  const names = Array.isArray(query.signals) ? query.signals.slice(0, MAX_SIGNALS_SHOWN).map(parseText) : [];
  const [layout, frame, time, readings, keys] = await Promise.all([
    isNew ? (cell.ask(twinModel.name, { action: 'layout' }) as Promise<SceneLayout | undefined>) : undefined,
    cell.ask(twinModel.name, { action: 'frame' }) as Promise<SceneFrame | undefined>,
    cell.time(),
    cell.signals(names),
    Promise.all(chosen.keys.map((key) => viewKey(cell, key))),
  ]);
  return {
    layout: isNew ? (layout ?? { parts: [], looks: {} }) : undefined,
    ...(isNew && !frame?.parts.length && { absence: absenceOf(await cell.health()) }),
    frame: frame ?? { parts: [], items: [], incidents: [] },
    marks: await newMarks(cell, frame?.marks, isNew ? {} : query),
    time,
    keys,
    signals: names.flatMap((name) => readings.get(name) ?? []),
  };
}
