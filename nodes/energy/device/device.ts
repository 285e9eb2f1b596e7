// A device as the rest of its cell sees it: its machine, its times and what it has drawn.
import { toUs, type Clock } from '../../core/clock';
import { InputError, quote, within } from '../../core/errors';
import { parseNumber, type Slot } from '../../core/values';
import type { DeviceFacts, DeviceReading, StandbyReply } from '../../links/opcua/pnem';
import { modesOf, SLEEP_MODE_ID, wattHours, type ModeRow } from '../modes';
import { isInStandby, type StateId } from '../states';
import { timingOf, withTiming, type Timing } from '../timing';
import { freshMachine, Machine, type MachineState, type Profile } from './machine';
import { freshWork, type Work } from './operations';
import { factsOf, replyOf, SERVICES, statusOf, type ServiceName } from './services';
import { namesIn, type DeviceSettings } from './settings';

/** The standard's pause time is 32 bits of milliseconds. */
const MAX_PAUSE_S = 4_294_967;
export const MAX_CHANGES = 400;

export interface Account {
  usedWh: number;
  /** In standby, against staying ready. */
  savedWh: number;
}

export interface DeviceState {
  machine: MachineState;
  work: Work;
  /** A timing file's times, and those of the dialog that they stand in for. */
  uploaded: { timing: Timing; over: Timing } | null;
  /** What it has drawn, and saved, since its account was last brought up to date. */
  draw: { sinceUs: number; powerW: number; savingW: number };
  /** Oldest first. */
  changes: [atUs: number, id: StateId][];
  /** The cause and the remedy of state Error. */
  trouble: string;
}

export function freshDevice(): DeviceState {
  const draw = { sinceUs: -1, powerW: 0, savingW: 0 };
  return { machine: freshMachine(), work: freshWork(), uploaded: null, draw, changes: [], trouble: '' };
}

export function parsePauseUs(raw: unknown): number {
  const seconds = within('Pause', () => parseNumber(raw));
  if (seconds >= 0 && seconds <= MAX_PAUSE_S) return toUs(seconds);
  throw new InputError(`A pause of ${quote(seconds)} s is not allowed. Give 0 to ${MAX_PAUSE_S} s.`);
}

export class Device {
  readonly name: string;
  readonly needs: readonly string[];
  readonly machine: Machine;
  /** Its block has nothing to do before this scan, unless a pin changes. */
  dueScan = 0;
  /** A meter says what it draws. */
  isMetered = false;
  /** The fleet sets these two. */
  account: Account = { usedWh: 0, savedWh: 0 };
  onChange: ((ofTimes?: boolean) => void) | undefined;

  constructor(
    readonly settings: DeviceSettings,
    readonly state: DeviceState,
    private readonly clock: Clock,
    private readonly power: Slot<number>,
  ) {
    this.name = settings.device;
    this.needs = namesIn(settings.needs);
    if (JSON.stringify(state.uploaded?.over) !== JSON.stringify(timingOf(settings.modes))) state.uploaded = null;
    this.machine = new Machine(state.machine, this.profile(), () => this.noteChange());
    if (state.changes.length === 0) this.noteChange();
  }

  get stateId(): StateId {
    return this.state.machine.id;
  }

  get modeRows(): readonly ModeRow[] {
    const { uploaded } = this.state;
    return uploaded ? withTiming(this.settings.modes, uploaded.timing) : this.settings.modes;
  }

  /** Without times, those of the dialog hold again. A mode that it is in keeps the old ones. */
  setTiming(timing: Timing | undefined): void {
    this.state.uploaded = timing ? { timing, over: timingOf(this.settings.modes) } : null;
    this.machine.profile = this.profile();
    this.onChange?.(true);
  }

  /** It acts at once, so that the reply says what holds. A pause is in microseconds. */
  serve(service: ServiceName, value = 0): StandbyReply {
    const { machine } = this;
    const { nowUs } = this.clock;
    machine.advance(nowUs);
    const code = SERVICES[service](machine, nowUs, value);
    machine.advance(nowUs);
    this.dueScan = 0;
    this.onChange?.();
    return replyOf(machine, nowUs, code);
  }

  /** Brings it up to this scan, for a block that is stepped before its own. */
  catchUp(): void {
    if (this.clock.nowUs >= this.state.machine.untilUs) this.machine.advance(this.clock.nowUs);
  }

  /** From this scan on. */
  setPower(powerW: number): void {
    const { draw } = this.state;
    this.settle();
    draw.powerW = this.power.value = powerW;
    draw.savingW = isInStandby(this.stateId) ? this.settings.readyW - powerW : 0;
  }

  settle(): Account {
    const { account, state, clock } = this;
    const { draw } = state;
    account.usedWh += wattHours(draw.powerW, clock.nowUs - draw.sinceUs);
    account.savedWh += wattHours(draw.savingW, clock.nowUs - draw.sinceUs);
    draw.sinceUs = clock.nowUs;
    return account;
  }

  facts(): DeviceFacts {
    const modes = this.machine.profile.modes.map(factsOf);
    return {
      name: this.name,
      mac: this.settings.mac,
      role: this.settings.role,
      modes,
      sleep: modes[SLEEP_MODE_ID - 1],
    };
  }

  read(): DeviceReading {
    const { name, machine, clock, state, account } = this;
    const { sinceUs, powerW } = state.draw;
    const usedWh = account.usedWh + wattHours(powerW, clock.nowUs - sinceUs);
    return { name, ...statusOf(machine, clock.nowUs), powerW, usedWh };
  }

  private profile(): Profile {
    const { readyW, operatingW, profile } = this.settings;
    return { readyW, operatingW, modes: modesOf(this.modeRows, readyW, this.clock.periodUs), hops: profile !== 'vkrc' };
  }

  private noteChange(): void {
    const { changes } = this.state;
    if (changes.push([this.clock.nowUs, this.stateId]) > MAX_CHANGES) changes.shift();
    if (!this.isMetered) this.setPower(this.machine.powerW);
    this.dueScan = 0;
    this.onChange?.();
  }
}
