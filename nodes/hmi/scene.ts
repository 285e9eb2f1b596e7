import { InputError, quote } from '../core/errors';
import type { SceneFrame, SceneLayout } from '../core/scene';
import { setting, type SettingsOf } from '../core/settings';
import type { SignalReading } from '../core/signals';
import { MAX_SPEED, type TimeCommand, type TimeReading } from '../core/time-control';
import { twinModel, type TwinRequest } from '../core/twin';
import { parseNumber, parseText } from '../core/values';
import type { CellAccess, WidgetDefinition } from './widget';

const MAX_SIGNALS_SHOWN = 32;

const settings = {
  labels: setting.flag({ label: 'Labels', help: "Show the parts' names when the page opens.", initial: true }),
  controls: setting.flag({
    label: 'Controls',
    help: 'Offer time control, faults and taking items away.',
    initial: true,
  }),
};

export type SceneRequest =
  | { action: 'view'; revision: string; signals: readonly string[] }
  | { action: 'startOver' }
  | Extract<TwinRequest, { part: string } | { item: number }>
  | TimeCommand;

export interface SceneView {
  revision: string;
  /** Only if the page's revision is not the current one. */
  setup?: { layout: SceneLayout; settings: SettingsOf<typeof settings> };
  frame: SceneFrame;
  time: TimeReading;
  signals: SignalReading[];
}

export const scene: WidgetDefinition<typeof settings> = {
  type: 'takt-scene',
  title: '3D scene',
  icon: 'cube',
  summary: "Shows a cell's simulated plant in 3D on a dashboard page.",
  details: [
    'It is built from the plant nodes of its cell, and needs no wires. Drag to orbit, scroll or pinch to zoom, and click a part to see its signals and set a fault, or a workpiece to take it away.',
    `Its bar pauses the cell, steps it by one scan, or runs it up to ${MAX_SPEED} times as fast. Start over empties the plant and clears everything that the cell retains.`,
    'When no answer comes from the cell, the page is greyed and marked as stale.',
  ],
  settings,
  module: 'scene',
  height: 11,
  async answer(request, cell, chosen) {
    const { action } = request;
    if (action === 'view') return view(request, cell, chosen);
    if (!chosen.controls) throw new InputError('This view has no controls. Switch them on in its dialog.');
    switch (action) {
      case 'pause':
      case 'resume':
      case 'step':
        return cell.time({ action });
      case 'speed':
        return cell.time({ action, speed: parseNumber(request.speed) });
      case 'startOver':
        return cell.startOver();
      case 'fault':
        return askTwin(cell, { action, part: parseText(request.part), fault: parseText(request.fault) });
      case 'takeAway':
        return askTwin(cell, { action, item: parseNumber(request.item) });
      default:
        throw new InputError(`Unknown action ${quote(action)}. Reload the page.`);
    }
  },
};

function askTwin(cell: CellAccess, request: TwinRequest): Promise<unknown> {
  return cell.ask(twinModel.name, request);
}

async function view(
  request: Readonly<Record<string, unknown>>,
  cell: CellAccess,
  chosen: SettingsOf<typeof settings>,
): Promise<SceneView> {
  const { revision } = cell;
  const names = Array.isArray(request.signals) ? request.signals.slice(0, MAX_SIGNALS_SHOWN).map(parseText) : [];
  const isCurrent = request.revision === revision;
  const [layout, frame, time, signals] = await Promise.all([
    isCurrent ? undefined : (askTwin(cell, { action: 'layout' }) as Promise<SceneLayout | undefined>),
    askTwin(cell, { action: 'frame' }) as Promise<SceneFrame | undefined>,
    cell.time(),
    cell.signals(names),
  ]);
  return {
    revision,
    ...(!isCurrent && { setup: { layout: layout ?? { parts: [], looks: {} }, settings: chosen } }),
    frame: frame ?? { parts: [], items: [], incidents: [] },
    time,
    signals,
  };
}
