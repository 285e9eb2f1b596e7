// What the energy widgets show of a fleet.
import { toSeconds, toUs } from '../core/clock';
import type { DeviceReading, ModeFacts } from '../links/opcua/pnem';
import type { Device } from './device/device';
import type { Fleet } from './fleet';
import { SPANS_S, type PowerSeries } from './history';
import type { Plan } from './planner/plan';
import { breakTitle, slotRows, totalRows } from './planner/plan-tables';
import type { StateId } from './states';
import { timingOf, type Timing } from './timing';

export const DEVICES_PER_PAGE = 12;
const MAX_LAYERS = 6;

export interface DeviceView extends DeviceReading {
  names: string[];
  stateId: StateId;
  /** Of a transition or a minimum stay. */
  leftS: number;
  /** The one that it is in. */
  modeId: number | undefined;
  modes: ModeFacts[];
  isWol: boolean;
  trouble: string;
}

export interface HistoryView extends PowerSeries {
  nowS: number;
  spanS: number;
  page: number;
  deviceCount: number;
  layers: string[];
  /** Each begins with the change that was in force when the span began. */
  timelines: { name: string; changes: [atS: number, id: StateId][] }[];
}

export type TimingsView = { name: string; timing: Timing; isUploaded: boolean }[];

export interface PlanView {
  titles: string[];
  breakIndex: number;
  slots: string[][];
  totals: string[][];
}

function indexAmong(count: number, wanted: unknown): number {
  return typeof wanted === 'number' && Number.isInteger(wanted) && wanted >= 0 && wanted < count ? wanted : 0;
}

/** The first device, if there is none of that name. */
export function viewDevice({ devices, clock }: Fleet, name: unknown): DeviceView | undefined {
  const names = [...devices.keys()];
  const device = devices.get(names.find((each) => each === name) ?? names[0] ?? '');
  if (!device) return undefined;
  const { mode, isWol } = device.state.machine;
  return {
    ...device.read(),
    names,
    stateId: device.stateId,
    leftS: toSeconds(device.machine.leftUs(clock.nowUs)),
    modeId: mode?.id,
    modes: device.facts().modes,
    isWol,
    trouble: device.state.trouble,
  };
}

/** A layer each, or for the largest consumers and the rest. */
function layersOf(devices: readonly Device[]): [label: string, names: string[]][] {
  const alone = ({ name }: Device): [string, string[]] => [name, [name]];
  if (devices.length <= MAX_LAYERS) return devices.map(alone);
  const bySize = devices.toSorted((first, second) => second.settings.readyW - first.settings.readyW);
  const rest = bySize.splice(MAX_LAYERS - 1).map(({ name }) => name);
  return [...bySize.map(alone), [`${rest.length} others`, rest]];
}

export function viewHistory({ devices, history, clock }: Fleet, wantedS: unknown, wantedPage: unknown): HistoryView {
  const all = [...devices.values()];
  const spanS = SPANS_S.find((each) => each === wantedS) ?? SPANS_S[0];
  const page = indexAmong(all.length / DEVICES_PER_PAGE, wantedPage);
  const layers = layersOf(all);
  const timelines = all
    .slice(page * DEVICES_PER_PAGE, (page + 1) * DEVICES_PER_PAGE)
    .map(({ name, state: { changes } }) => {
      const first = changes.findLastIndex(([atUs]) => atUs <= clock.nowUs - toUs(spanS));
      return {
        name,
        changes: changes.slice(Math.max(0, first)).map(([atUs, id]): [number, StateId] => [toSeconds(atUs), id]),
      };
    });
  return {
    ...history.read(
      spanS,
      layers.map(([, names]) => names),
    ),
    nowS: toSeconds(clock.nowUs),
    spanS,
    page,
    deviceCount: all.length,
    layers: layers.map(([label]) => label),
    timelines,
  };
}

export function viewTimings({ devices }: Fleet): TimingsView {
  return [...devices.values()].map(({ name, modeRows, state }) => ({
    name,
    timing: timingOf(modeRows),
    isUploaded: state.uploaded !== null,
  }));
}

export function viewPlan(plan: Plan, wantedIndex: unknown): PlanView {
  const breakIndex = indexAmong(plan.breaks.length, wantedIndex);
  return {
    titles: plan.breaks.map((each) => breakTitle(each, plan.periodS)),
    breakIndex,
    slots: slotRows(plan.breaks[breakIndex]?.slots ?? [], plan.periodS),
    totals: totalRows(plan),
  };
}
