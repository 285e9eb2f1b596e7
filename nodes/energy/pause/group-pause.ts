// Takes a group of devices through one pause. It does what the plan says, but starts from how they really stand.
import { RETURN_CODE } from '../../links/opcua/pnem';
import type { Device } from '../device/device';
import { isAwake, isDown, STATE } from '../states';
import type { Ranked } from './dependencies';

/** What the controller has done with a device. One that it has not yet asked has no entry. */
type Part =
  | { stage: 'down'; wakeUs: number }
  /** It stays ready, or has been woken. */
  | { stage: 'up' };

export interface PauseState {
  /** When the devices are to be ready. */
  endUs: number;
  parts: Map<string, Part>;
}

const UP: Part = { stage: 'up' };

export class GroupPause {
  private readonly suppliersFirst: readonly Ranked<Device>[];

  constructor(
    private readonly order: readonly Ranked<Device>[],
    private readonly state: PauseState,
  ) {
    this.suppliersFirst = order.toReversed();
  }

  /** Devices that are down from an earlier pause stay down, until the new end. */
  begin(endUs: number): void {
    const { state } = this;
    for (const [name, part] of state.parts) {
      if (part.stage === 'up') state.parts.delete(name);
      else part.wakeUs += endUs - state.endUs;
    }
    state.endUs = endUs;
  }

  /** True while a device is still down at its word. */
  step(nowUs: number): boolean {
    for (const { device } of this.order) device.catchUp();
    if (nowUs < this.state.endUs) for (const each of this.order) this.sendDown(each, nowUs);
    let isAnyDown = false;
    for (const each of this.suppliersFirst) isAnyDown = this.keepsDown(each, nowUs) || isAnyDown;
    return isAnyDown;
  }

  /** Those that are neither Ready nor Operating. */
  absent(): Device[] {
    return this.order.flatMap(({ device }) => (isAwake(device.stateId) ? [] : device));
  }

  /** When it next has something to do, unless a device changes its state before. */
  nextDueUs(nowUs: number): number {
    const { parts, endUs } = this.state;
    let dueUs = endUs;
    for (const { device } of this.order) {
      const part = parts.get(device.name);
      const { id, request, untilUs } = device.state.machine;
      if (!part && id === STATE.ready && request === 'operate') return nowUs;
      dueUs = Math.min(dueUs, untilUs, part?.stage === 'down' ? part.wakeUs : Infinity);
    }
    return dueUs;
  }

  private sendDown({ device, users }: Ranked<Device>, nowUs: number): void {
    const { parts, endUs } = this.state;
    if (parts.has(device.name)) return;
    let readyUs = endUs;
    for (const { device: user } of users) {
      if (!isDown(user.stateId)) return;
      const part = parts.get(user.name);
      if (part?.stage === 'down') readyUs = Math.min(readyUs, part.wakeUs);
    }
    if (device.stateId === STATE.operating || device.stateId === STATE.error || device.machine.phase === 'waking')
      return;
    const { code } = device.serve('startPause', Math.max(0, readyUs - nowUs));
    if (code === RETURN_CODE.operating) return;
    const { mode, isWol } = device.state.machine;
    // One that is down already, but could not promise the time, is woken at once.
    const wakeUs = code === RETURN_CODE.done ? readyUs - (mode?.toReadyUs ?? 0) : nowUs;
    parts.set(device.name, mode && !isWol ? { stage: 'down', wakeUs } : UP);
  }

  private keepsDown({ device, suppliers, users }: Ranked<Device>, nowUs: number): boolean {
    const { parts, endUs } = this.state;
    const part = parts.get(device.name);
    if (part?.stage !== 'down') return false;
    const isWanted = nowUs >= Math.min(part.wakeUs, endUs) || users.some(({ device: user }) => !isDown(user.stateId));
    if (device.state.machine.mode && device.machine.phase !== 'waking') {
      // What it needs is wanted too, and that must be ready first.
      for (const { device: supplier } of isWanted ? suppliers : []) {
        if (parts.get(supplier.name)?.stage === 'down') parts.set(supplier.name, { stage: 'down', wakeUs: nowUs });
      }
      if (!isWanted || suppliers.some(({ device: supplier }) => !isAwake(supplier.stateId))) return true;
      device.serve('endPause');
    }
    parts.set(device.name, UP);
    return false;
  }
}
