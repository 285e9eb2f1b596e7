// The standby state machine. It knows no pins, so a block, a pause controller and OPC UA can all drive it.
import { MODE_ID } from '../../links/opcua/pnem';
import { SAVING_MODE_ID, SLEEP_MODE_ID, US_PER_H, type Mode } from '../modes';
import { isAwake, STATE, STATES, type Phase, type StateId } from '../states';

export type Request = 'none' | 'ready' | 'operate' | 'saving' | 'sleep' | 'off';

export interface Profile {
  readyW: number;
  operatingW: number;
  modes: readonly Mode[];
  /** An Operating request wakes it. */
  hops: boolean;
}

export interface MachineState {
  id: StateId;
  /** In standby: the mode as it was on entry, so that new times cut nothing short. */
  mode: Mode | undefined;
  /** The standard's id of where it came from. */
  sourceId: number;
  /** It sleeps without communication. */
  isWol: boolean;
  sinceUs: number;
  /** When the state ends by itself. */
  untilUs: number;
  request: Request;
  /** What a command has asked for: to stay down in spite of the request that is held, or to wake as soon as it may. */
  order: 'none' | 'stay' | 'wake';
  pauseUs: number;
  /** An operation keeps it in Operating. */
  isEngaged: boolean;
}

export function freshMachine(): MachineState {
  return {
    id: STATE.ready,
    mode: undefined,
    sourceId: MODE_ID.ready,
    isWol: false,
    sinceUs: -1,
    untilUs: Infinity,
    request: 'none',
    order: 'none',
    pauseUs: 0,
    isEngaged: false,
  };
}

export class Machine {
  constructor(
    readonly state: MachineState,
    public profile: Profile,
    private readonly changed: () => void,
  ) {}

  get phase(): Phase {
    return STATES[this.state.id].phase;
  }

  /** The standard's id of the mode that it is in, is entering or is leaving. */
  get modeId(): number {
    const { id, mode, isWol } = this.state;
    if (id === STATE.ready) return MODE_ID.ready;
    if (id === STATE.operating || id === STATE.error) return MODE_ID.operating;
    return isWol ? MODE_ID.sleepWol : (mode?.id ?? MODE_ID.off);
  }

  get powerW(): number {
    const { phase, profile } = this;
    const { mode } = this.state;
    if (phase === 'operating') return profile.operatingW;
    if (phase === 'off') return 0;
    if (!mode) return profile.readyW;
    if (phase === 'entering' && mode.toPauseUs > 0) return (mode.enterWh * US_PER_H) / mode.toPauseUs;
    if (phase === 'waking' && mode.toReadyUs > 0) return (mode.leaveWh * US_PER_H) / mode.toReadyUs;
    return mode.powerW;
  }

  /** What is left of a transition or a minimum stay. */
  leftUs(nowUs: number): number {
    const { phase } = this;
    return phase === 'entering' || phase === 'staying' || phase === 'waking' ? this.state.untilUs - nowUs : 0;
  }

  /** If it were woken now. */
  toReadyUs(nowUs: number): number {
    const { phase } = this;
    const { minStayUs = 0, toReadyUs = 0 } = this.state.mode ?? {};
    if (phase === 'off') return this.bootUs;
    return this.leftUs(nowUs) + (phase === 'entering' ? minStayUs : 0) + (phase === 'waking' ? 0 : toReadyUs);
  }

  modeOf(id: number): Mode | undefined {
    return this.profile.modes[id - 1];
  }

  ask(request: Request): void {
    const { state } = this;
    if (request !== state.request && request !== 'none' && state.order === 'stay') state.order = 'none';
    state.request = request;
  }

  /** Makes every move that is due. A state that takes no time is passed at once, but Ready lasts a scan. */
  advance(nowUs: number): void {
    while (this.move(nowUs));
  }

  enter(mode: Mode, isWol: boolean, nowUs: number): void {
    Object.assign(this.state, { sourceId: this.modeId, mode, isWol });
    this.go(mode.id === SLEEP_MODE_ID ? STATE.toSleep : STATE.toSaving, nowUs, mode.toPauseUs);
  }

  /** To a state outside standby. */
  leaveFor(id: typeof STATE.ready | typeof STATE.error | typeof STATE.off, nowUs: number): void {
    Object.assign(this.state, { mode: undefined, isWol: false, order: 'none', pauseUs: 0, isEngaged: false });
    this.go(id, nowUs);
  }

  /** Switching on takes as long as waking from sleep. */
  private get bootUs(): number {
    return this.modeOf(SLEEP_MODE_ID)?.toReadyUs ?? 0;
  }

  private get wanted(): Request {
    const { id, order, request } = this.state;
    if (order !== 'none') return order === 'wake' ? 'ready' : 'none';
    if (request !== 'operate' || isAwake(id)) return request;
    return this.profile.hops ? 'ready' : 'none';
  }

  private go(id: StateId, nowUs: number, forUs = Infinity): void {
    Object.assign(this.state, { id, sinceUs: nowUs, untilUs: nowUs + forUs });
    this.changed();
  }

  /** True if it has made one. */
  private move(nowUs: number): boolean {
    const { state, phase, wanted } = this;
    const { id, mode, sinceUs } = state;
    const isDue = nowUs >= state.untilUs;
    const next = (id + 1) as StateId;
    if (phase === 'ready' && nowUs > sinceUs) this.follow(wanted, nowUs);
    else if (phase === 'operating' && wanted !== 'operate' && !state.isEngaged) this.leaveFor(STATE.ready, nowUs);
    else if (phase === 'waking' && isDue) this.leaveFor(STATE.ready, nowUs);
    else if (phase === 'off' && wanted === 'ready') this.go(STATE.fromSleep, nowUs, this.bootUs);
    else if (!mode) return false;
    else if (phase === 'entering' && isDue) this.go(next, nowUs, mode.minStayUs);
    else if (phase === 'staying' && isDue) this.go(next, nowUs, (mode.maxStayUs || Infinity) - mode.minStayUs);
    else if (phase === 'resting' && (isDue || wanted === 'ready')) this.go(next, nowUs, mode.toReadyUs);
    else if (phase === 'resting' && (wanted === 'off' || (wanted === 'sleep' && id === STATE.saving)))
      this.follow(wanted, nowUs);
    return state.id !== id;
  }

  private follow(request: Request, nowUs: number): void {
    const mode = this.modeOf(request === 'sleep' ? SLEEP_MODE_ID : SAVING_MODE_ID);
    if (request === 'operate') this.go(STATE.operating, nowUs);
    else if (request === 'off') this.leaveFor(STATE.off, nowUs);
    else if (mode && (request === 'saving' || request === 'sleep')) this.enter(mode, request === 'sleep', nowUs);
  }
}
