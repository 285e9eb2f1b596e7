import { toSeconds, US_PER_MS } from '../../../core/clock';
import { approach, clamp } from '../../../core/maths';
import { NO_FAULT } from '../../../core/twin';
import { DriveReport, PERMIT, type DriveParameters, type Flaw } from '../../../links/powerlink/bus';
import type { DriveSettings } from './settings';

export const DRIVE_FAULTS = ['silent', 'notOperational', 'notReady', 'tooShort', 'swapped', 'retuned', 'overheated'];
const FRAME_FLAWS = new Map(
  (['notOperational', 'notReady', 'tooShort'] as const).map((flaw): [string, Flaw] => [flaw, flaw]),
);
const RETUNING = 1.5;
/** The share of a position error that one scan makes up. */
const POSITION_GAIN = 0.3;
/** Homing is gentle, so that nothing falls off the axis. */
const HOMING_RAMP_S = 0.05;
const HOMING_TOLERANCE = 1e-4;

export interface DriveCommands {
  enable: boolean;
  home: boolean;
  reset: boolean;
  setPosition: number;
  setVelocity: number;
}

export interface ServoState {
  /** How far it has really come from where it starts, and how fast it really moves. */
  travel: number;
  velocity: number;
  /** What it adds to its encoder's count, which is 0 where it starts. */
  shift: number;
  isHomed: boolean;
  homing: 'no' | 'searching' | 'found';
  /** Why it has stopped; empty if it has not. */
  halt: string;
  fault: string;
}

export function freshServo(): ServoState {
  return { travel: 0, velocity: 0, shift: 0, isHomed: false, homing: 'no', halt: '', fault: NO_FAULT };
}

/** How much longer each kind of motion is permitted. */
export class Lease {
  fullUs = 0;
  forwardUs = 0;
  backwardUs = 0;
  wasFull = false;
}

/** A drive with its motor. Within a scan its acceleration is constant, unless it has to brake. */
export class Servo {
  readonly commands: DriveCommands = { enable: false, home: false, reset: false, setPosition: 0, setVelocity: 0 };
  readonly report: DriveReport;
  /** 1, or -1 if its encoder is reversed. */
  readonly sign: number;
  private acceleration = 0;
  private fault = NO_FAULT;
  private flaw: Flaw | undefined;

  constructor(
    readonly settings: DriveSettings,
    readonly state: ServoState,
    private readonly lease: Lease,
  ) {
    this.sign = settings.isReversed ? -1 : 1;
    this.report = new DriveReport(this.parameters());
  }

  get truePosition(): number {
    return this.settings.startsAt + this.state.travel;
  }

  /** As it believes. */
  get position(): number {
    return this.sign * this.state.travel + this.state.shift;
  }

  get isReady(): boolean {
    return this.commands.enable && this.state.halt === '';
  }

  /** Begins a scan. The permit lasts through the next scan, which may withhold it, and then through the stop delay. */
  plan(permit: number, periodUs: number): void {
    const { state, commands, lease } = this;
    const leaseUs = 2 * periodUs + Math.round(this.settings.stopDelayMs * US_PER_MS);
    if (permit === PERMIT.full) lease.fullUs = leaseUs;
    if (permit & PERMIT.slowForward) lease.forwardUs = leaseUs;
    if (permit & PERMIT.slowBackward) lease.backwardUs = leaseUs;
    if (commands.reset && state.velocity === 0) state.halt = '';
    if (state.fault === 'overheated') state.halt ||= 'its drive is overheated';

    const periodS = toSeconds(periodUs);
    if (!commands.home || !this.isReady) state.homing = 'no';
    const wanted = !this.isReady ? 0 : commands.home ? this.search(periodS) : this.pursue(periodS);
    const most = this.settings.acceleration * (state.fault === 'retuned' ? RETUNING : 1);
    this.acceleration = clamp((wanted - state.velocity) / periodS, -most, most) || 0;
  }

  advance(stepUs: number): void {
    const { state, lease, settings } = this;
    const stepS = toSeconds(stepUs);
    const before = state.velocity;
    const isFull = lease.fullUs >= stepUs;
    if (lease.wasFull && !isFull) state.halt ||= 'its guard has withdrawn the permit';
    lease.wasFull = isFull;
    const ahead = isFull ? settings.velocity : lease.forwardUs >= stepUs ? settings.homingVelocity : 0;
    const back = isFull ? settings.velocity : lease.backwardUs >= stepUs ? settings.homingVelocity : 0;
    const highest = this.sign > 0 ? ahead : back;
    const lowest = this.sign > 0 ? -back : -ahead;

    if (state.halt !== '' || before > highest || before < lowest) {
      state.velocity = approach(before, 0, settings.braking * stepS);
    } else {
      const next = clamp(before + this.acceleration * stepS, lowest, highest);
      state.velocity = Math.abs(next) < 1e-9 ? 0 : next;
    }
    state.travel += ((before + state.velocity) / 2) * stepS;
    lease.fullUs = Math.max(0, lease.fullUs - stepUs);
    lease.forwardUs = Math.max(0, lease.forwardUs - stepUs);
    lease.backwardUs = Math.max(0, lease.backwardUs - stepUs);
  }

  /** It has run into something. */
  crash(): void {
    this.state.velocity = 0;
    this.state.halt = 'it has crashed';
  }

  /** Sends a frame. */
  send(nowUs: number): void {
    const { report, state, settings } = this;
    if (state.fault !== this.fault) {
      this.fault = state.fault;
      this.flaw = FRAME_FLAWS.get(state.fault);
      report.parameters = this.parameters();
    }
    if (state.fault === 'silent') return;
    report.flaw = this.flaw;
    report.position = Math.round(this.position * settings.scale);
    report.speed = Math.round(this.sign * state.velocity * settings.scale);
    report.sampledUs = nowUs;
    report.isHomed = state.isHomed;
    report.isHoming = state.homing === 'searching';
  }

  /** The velocity with which to end this scan. */
  private pursue(periodS: number): number {
    const velocity = this.sign * this.commands.setVelocity;
    const lag =
      this.sign * (this.commands.setPosition - this.position) - ((this.state.velocity + velocity) / 2) * periodS;
    return velocity + closingVelocity(lag, this.settings.acceleration, periodS);
  }

  private search(periodS: number): number {
    const { state, settings } = this;
    if (state.homing === 'found') return 0;
    const isAtOnce = settings.homingMethod === 'here' || settings.isSwitchInverted;
    const gap = (isAtOnce ? 0 : settings.switchAt - this.truePosition) - (state.velocity / 2) * periodS;
    if (Math.abs(gap) < HOMING_TOLERANCE && state.velocity === 0 && state.homing === 'searching') {
      Object.assign(state, { homing: 'found', isHomed: true, shift: settings.homeOffset - this.sign * state.travel });
      return 0;
    }
    state.homing = 'searching';
    const { homingVelocity } = settings;
    const ramp = Math.min(settings.acceleration, homingVelocity / HOMING_RAMP_S);
    const wanted = Math.abs(gap) < HOMING_TOLERANCE ? 0 : closingVelocity(gap, ramp, periodS);
    return approach(state.velocity, clamp(wanted, -homingVelocity, homingVelocity), ramp * periodS);
  }

  private parameters(): DriveParameters {
    const [{ serial, acceleration, braking, scale }, { fault }] = [this.settings, this.state];
    return {
      ...this.settings,
      serial: fault === 'swapped' ? (serial + 1) % 2 ** 32 : serial,
      acceleration: acceleration * scale * (fault === 'retuned' ? RETUNING : 1),
      braking: braking * scale,
    };
  }
}

/** Closes a gap quickly, but not so fast that it could not stop in time. */
function closingVelocity(gap: number, acceleration: number, periodS: number): number {
  const size = Math.abs(gap);
  if (size < 1e-9) return 0;
  return Math.sign(gap) * Math.min((POSITION_GAIN * size) / periodS, Math.sqrt(acceleration * size));
}
