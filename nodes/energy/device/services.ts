// The commands and queries of PROFIenergy, on a machine.
import { toSeconds } from '../../core/clock';
import { MODE_ID, RETURN_CODE, type ModeFacts, type StandbyReply, type StandbyStatus } from '../../links/opcua/pnem';
import { chooseMode, fits, pauseWh, SLEEP_MODE_ID, wattHours, type Mode } from '../modes';
import { isAwake, isInStandby, STATE, type Phase } from '../states';
import type { Machine } from './machine';

const { done, noModeFits, unknownMode, operating, notNow } = RETURN_CODE;

export const REFUSALS: Readonly<Record<number, string>> = {
  [noModeFits]: 'No mode saves energy in a pause of that length (0x50). Give a longer one, or leave it ready.',
  [unknownMode]: 'It has no such mode (0x52). Choose one from its table.',
  [operating]: 'It is operating (0x53). End that first.',
  [notNow]: 'Its present state does not allow that (0x54). Bring it to Ready first.',
};

/** Each gives a return code. */
type Service = (machine: Machine, nowUs: number, value: number) => number;

/** Why it takes no order to go down, or 0. */
function hindrance({ phase, state }: Machine): number {
  if (phase === 'operating' || (phase === 'ready' && state.request === 'operate')) return operating;
  return state.isWol || phase === 'waking' || phase === 'error' || phase === 'off' ? notNow : done;
}

function settleIn(machine: Machine, mode: Mode, nowUs: number, pauseUs = 0): number {
  Object.assign(machine.state, { order: 'stay', pauseUs });
  if (mode.id !== machine.state.mode?.id) machine.enter(mode, false, nowUs);
  return done;
}

/** From one mode, the only way to another is from saving to sleep. */
function chooseInStandby(machine: Machine, present: Mode, nowUs: number, pauseUs: number): Mode | undefined {
  const sleep = machine.state.id === STATE.saving ? machine.modeOf(SLEEP_MODE_ID) : undefined;
  const stayingWh = wattHours(present.powerW, pauseUs - present.toReadyUs) + present.leaveWh;
  const canStay = machine.toReadyUs(nowUs) <= pauseUs;
  if (sleep && fits(sleep, pauseUs) && (!canStay || pauseWh(sleep, pauseUs) < stayingWh)) return sleep;
  return canStay ? present : undefined;
}

export const SERVICES = {
  startPause(machine, nowUs, pauseUs): number {
    if (hindrance(machine) !== done) return hindrance(machine);
    const { state, profile } = machine;
    const mode = state.mode
      ? chooseInStandby(machine, state.mode, nowUs, pauseUs)
      : chooseMode(profile.modes, profile.readyW, pauseUs);
    return mode ? settleIn(machine, mode, nowUs, pauseUs) : noModeFits;
  },
  switchMode(machine, nowUs, id): number {
    const { state } = machine;
    const mode = machine.modeOf(id);
    if (!mode) return unknownMode;
    if (hindrance(machine) !== done) return hindrance(machine);
    const hasWay = !state.mode || state.mode.id === id || (state.id === STATE.saving && id === SLEEP_MODE_ID);
    return hasWay ? settleIn(machine, mode, nowUs) : notNow;
  },
  endPause({ state, phase }): number {
    if (isAwake(state.id) || phase === 'waking') return done;
    if (state.isWol || !isInStandby(state.id)) return notNow;
    Object.assign(state, { order: 'wake', pauseUs: 0 });
    return done;
  },
  sleepWol(machine, nowUs): number {
    const sleep = machine.modeOf(SLEEP_MODE_ID);
    if (!sleep) return unknownMode;
    if (hindrance(machine) !== done) return hindrance(machine);
    if (machine.phase !== 'ready') return notNow;
    machine.state.order = 'stay';
    machine.enter(sleep, true, nowUs);
    return done;
  },
  /** As a magic packet does. One that comes early is kept until the minimum stay is over. */
  wake({ state }): number {
    if (state.id < STATE.toSleep || state.id > STATE.sleep) return notNow;
    state.order = 'wake';
    return done;
  },
  switchOff(machine, nowUs): number {
    const { phase } = machine;
    if (hindrance(machine) === operating) return operating;
    if (phase !== 'ready' && phase !== 'resting' && phase !== 'off') return notNow;
    if (phase !== 'off') machine.leaveFor(STATE.off, nowUs);
    machine.state.order = 'stay';
    return done;
  },
  switchOn({ state }): number {
    if (state.id !== STATE.off) return notNow;
    state.order = 'wake';
    return done;
  },
} satisfies Record<string, Service>;

export type ServiceName = keyof typeof SERVICES;

/** Indexes of the standard's status texts. */
const STATUS: Record<Phase, number> = {
  operating: 0,
  error: 0,
  off: 1,
  ready: 2,
  entering: 3,
  staying: 4,
  resting: 4,
  waking: 5,
};
/** Sleep without communication has three statuses of its own, after those. */
const WOL_STATUS_STEP = 3;

export function statusOf(machine: Machine, nowUs: number): StandbyStatus {
  const { phase, state, modeId, powerW } = machine;
  const { mode } = state;
  const toDestinationUs = phase === 'staying' ? 0 : machine.leftUs(nowUs);
  const toDestinationWh = wattHours(powerW, toDestinationUs);
  const toReadyUs = machine.toReadyUs(nowUs);
  const restWh =
    mode && phase !== 'waking'
      ? wattHours(mode.powerW, toReadyUs - toDestinationUs - mode.toReadyUs) + mode.leaveWh
      : 0;
  return {
    status: STATUS[phase] + (state.isWol ? WOL_STATUS_STEP : 0),
    sourceId: phase === 'entering' ? state.sourceId : modeId,
    destinationId: phase === 'waking' ? MODE_ID.ready : modeId,
    toDestinationS: toSeconds(toDestinationUs),
    toOperateS: toSeconds(toReadyUs),
    regularToOperateS: toSeconds(mode?.toReadyUs ?? toReadyUs),
    modePowerW: mode?.powerW ?? powerW,
    toDestinationWh,
    toOperateWh: toDestinationWh + restWh,
    pauseS: toSeconds(state.pauseUs),
  };
}

export function replyOf(machine: Machine, nowUs: number, code: number): StandbyReply {
  if (code !== done) return { code, modeId: 0, toDestinationS: 0, toOperateS: 0, regularToOperateS: 0, minStayS: 0 };
  const { destinationId: modeId, toDestinationS, toOperateS, regularToOperateS } = statusOf(machine, nowUs);
  const minStayS = toSeconds(machine.state.mode?.minStayUs ?? 0);
  return { code, modeId, toDestinationS, toOperateS, regularToOperateS, minStayS };
}

export function factsOf({ id, name, powerW, enterWh, leaveWh, ...times }: Mode): ModeFacts {
  return {
    id,
    name,
    minPauseS: toSeconds(times.minPauseUs),
    toPauseS: toSeconds(times.toPauseUs),
    toReadyS: toSeconds(times.toReadyUs),
    minStayS: toSeconds(times.minStayUs),
    maxStayS: toSeconds(times.maxStayUs),
    powerW,
    enterWh,
    leaveWh,
  };
}
