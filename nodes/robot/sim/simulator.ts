import { InputError } from '../../core/errors';
import { initialSettings } from '../../core/settings';
import { NO_FAULT } from '../../core/twin';
import type { Six } from '../kinematics/frames';
import type { ModelName } from '../kinematics/models';
import { isPolyScopeX, SAFETY } from '../protocol/modes';
import { PORTS, type ApiReply, type ApiRequest, type Receiver, type Service, type Stream } from '../protocol/stream';
import { CYCLE_S, HOME } from './arm';
import { Controller } from './controller';
import { DashboardSession } from './dashboard-session';
import { freshGripper, Gripper, gripperSession, type GripperState } from './gripper';
import { Pendant } from './pendant';
import { answerApi } from './robot-api';
import { RtdeSession } from './rtde-session';
import { ScriptSession } from './script-session';
import { firmwareOf, firmwareSettings, type Served, type Session } from './session';

export const MAX_SESSIONS = 64;
const DROP_UNREAD_AFTER_S = 10;

export const ROBOT_FAULTS = [
  'protectiveStop',
  'emergencyStop',
  'safeguardStop',
  'powerOff',
  'linkLoss',
  'linkSilent',
  'localControl',
];
const STOPS = new Map([
  ['protectiveStop', SAFETY.PROTECTIVE_STOP],
  ['emergencyStop', SAFETY.ROBOT_EMERGENCY_STOP],
  ['safeguardStop', SAFETY.SAFEGUARD_STOP],
]);

export interface SimulatorState {
  joints: Six;
  gripper: GripperState;
  fault: string;
}

export function freshSimulator(): SimulatorState {
  return { joints: HOME, gripper: freshGripper(), fault: NO_FAULT };
}

/** A whole robot as its clients see it. It is given its time, and its streams. */
export class Simulator implements Served {
  readonly controller: Controller;
  readonly gripper: Gripper;
  firmware = firmwareOf(initialSettings(firmwareSettings));
  private readonly pendant = new Pendant(this);
  /** With the time at which each was last seen reading. */
  private readonly sessions = new Map<Session, { stream: Stream; readAtS: number }>();
  private fault = NO_FAULT;

  constructor(
    model: ModelName,
    private readonly state: SimulatorState,
  ) {
    this.controller = new Controller(model, state);
    this.gripper = new Gripper(state.gripper);
  }

  get services(): Service[] {
    return (Object.keys(PORTS) as Service[]).filter(
      (service) => service !== 'dashboard' || !isPolyScopeX(this.firmware.version),
    );
  }

  get clientCount(): number {
    return this.sessions.size;
  }

  /** Undefined refuses the connection. */
  accept(service: Service, stream: Stream): Receiver | undefined {
    if (this.fault === 'linkLoss' || this.sessions.size >= MAX_SESSIONS || !this.services.includes(service))
      return undefined;
    const write = (bytes: Uint8Array): void => (this.fault === 'linkSilent' ? undefined : stream.write(bytes));
    const session = this.open(service, { ...stream, write });
    this.sessions.set(session, { stream, readAtS: this.controller.timeS });
    return {
      data: (bytes) => this.attempt(session, () => this.fault === 'linkSilent' || session.data(bytes)),
      closed: () => this.drop(session),
    };
  }

  /** Undefined if nothing answers. */
  request(request: ApiRequest): ApiReply | undefined {
    const isThere = isPolyScopeX(this.firmware.version) && !this.fault.startsWith('link');
    return isThere ? answerApi(this, this.pendant, request) : undefined;
  }

  cycle(): void {
    const { controller } = this;
    this.followFault();
    controller.cycle();
    this.gripper.advance(CYCLE_S);
    for (const [session, client] of this.sessions) {
      if (!client.stream.isClogged()) client.readAtS = controller.timeS;
      if (controller.timeS - client.readAtS > DROP_UNREAD_AFTER_S) this.drop(session);
      else this.attempt(session, () => session.cycle?.());
    }
  }

  disconnect(): void {
    for (const session of this.sessions.keys()) this.drop(session);
  }

  private open(service: Service, stream: Stream): Session {
    if (service === 'rtde') return new RtdeSession(this, stream);
    if (service === 'dashboard') return new DashboardSession(this, this.pendant, stream);
    return service === 'gripper'
      ? gripperSession(this.gripper, stream)
      : new ScriptSession(this, stream, service === 'primary');
  }

  private attempt(session: Session, work: () => unknown): void {
    try {
      if (this.sessions.has(session)) work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.drop(session);
    }
  }

  private drop(session: Session): void {
    this.sessions.get(session)?.stream.close();
    if (this.sessions.delete(session)) session.closed?.();
  }

  /** Taking a fault away is what someone at the robot would do. A client can end a protective stop or a power-off too. */
  private followFault(): void {
    const { controller, state, fault: before } = this;
    const isUnlocked = before === 'protectiveStop' && controller.safety !== SAFETY.PROTECTIVE_STOP;
    if (state.fault === before && (isUnlocked || (before === 'powerOff' && controller.isPowered)))
      this.fault = state.fault = NO_FAULT;
    if (state.fault === this.fault) return;
    const fault = (this.fault = state.fault);
    controller.leaveSafety(STOPS.get(before) ?? 0);
    if (before === 'powerOff') controller.powerUp(true);
    // What was lost in the silence has left these streams in pieces.
    if (before === 'linkSilent' || fault === 'linkLoss') this.disconnect();
    controller.isRemote = fault !== 'localControl';
    if (fault === 'powerOff') controller.powerOff();
    const stop = STOPS.get(fault);
    if (stop !== undefined) controller.enterSafety(stop);
  }
}
