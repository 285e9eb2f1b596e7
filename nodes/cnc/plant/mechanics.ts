import { approach } from '../../core/maths';
import { NO_FAULT } from '../../core/twin';
import type { Servo } from '../../motion/plant/drive/servo';
import { PARKED_MM, type Channels } from './looks';
import type { TableSettings } from './settings';
import type { Sheet } from './sheet';

export const FAULTS = { sheet: ['warped', 'missing'], spindle: ['stalled', 'inverterFault', 'switchStuck'] };

const MOTOR_RPM_PER_S = 15_000;
const LEAST_CUTTING_RPM = 100;
/** A warped sheet rises by this along X. */
const WARP = 0.02;
const KERF_MM = 1.5;
/** A clamped plate gives this much. */
const CLAMP_PLAY_MM = 0.5;
const TOUCH_MM = 0.02;
/** The picture of the chuck turns this much slower than the spindle, or it would flicker. */
const SHOWN_DEGREES_PER_TURN = 12;

export interface TableState {
  sheet: { fault: string };
  spindle: { fault: string };
  rpm: number;
  turnDeg: number;
  tool: { diameterMm: number; lengthMm: number };
  changingS: number;
  crashes: number;
  incident: string;
}

export const freshTable = (): TableState => ({
  ...{ sheet: { fault: NO_FAULT }, spindle: { fault: NO_FAULT }, rpm: 0, turnDeg: 0 },
  ...{ tool: { diameterMm: 0, lengthMm: 0 }, changingS: 0, crashes: 0, incident: '' },
});

export interface Valves {
  usesCutter: boolean;
  isCutting: boolean;
  isClamped: boolean;
  setRpm: number;
}

/** What the heads do to the sheet, from where the drives really are. */
export class Mechanics {
  readonly valves: Valves = { usesCutter: false, isCutting: false, isClamped: false, setRpm: 0 };
  private clampedAt: [number, number] | undefined;
  private contact = { x: 0, y: 0, diameterMm: 0 };

  constructor(
    private readonly settings: TableSettings,
    private readonly state: TableState,
    private readonly sheet: Sheet,
    private readonly servos: Record<'x' | 'y' | 'z', Servo> & { a: Servo | undefined },
  ) {}

  get isSwitchPressed(): boolean {
    return this.state.spindle.fault === 'switchStuck' || this.platePressMm >= this.settings.switchTravelMm;
  }

  advance(stepS: number): void {
    const { state, valves, servos } = this;
    const isDriven = state.spindle.fault !== 'stalled' && state.spindle.fault !== 'inverterFault';
    state.rpm = approach(state.rpm, isDriven ? valves.setRpm : 0, MOTOR_RPM_PER_S * stepS);
    state.turnDeg += (state.rpm / 60) * SHOWN_DEGREES_PER_TURN * stepS;
    if (!valves.usesCutter) this.workWithSpindle();
    else this.touch(servos.x.truePosition, servos.y.truePosition, valves.isCutting, undefined, KERF_MM);
    if (state.incident !== '' && servos.z.state.halt === '') state.incident = '';
  }

  channels(): Channels {
    const { state, servos, valves, settings } = this;
    const toolLength = state.tool.lengthMm || settings.gaugeLengthMm;
    return {
      ...{
        x: servos.x.truePosition,
        y: servos.y.truePosition,
        z: servos.z.truePosition,
        a: servos.a?.truePosition ?? 0,
      },
      spindleLift: valves.usesCutter ? PARKED_MM : 0,
      cutterLift: valves.usesCutter ? 0 : PARKED_MM,
      toolLength,
      plate: Math.max(0, this.platePressMm) - toolLength - settings.plateLeadMm,
      turn: state.turnDeg,
      sheetDrop: state.sheet.fault === 'missing' ? -settings.thicknessMm - 1 : 0,
    };
  }

  private get spindleX(): number {
    return this.servos.x.truePosition + this.settings.spindleXMm;
  }

  private get spindleY(): number {
    return this.servos.y.truePosition + this.settings.spindleYMm;
  }

  /** How far the tool's tip is below what lies under it. */
  private get depthMm(): number {
    const { settings, state, spindleX } = this;
    const warpMm = state.sheet.fault === 'warped' ? WARP * (spindleX - settings.leftMm) : 0;
    const height = settings.surfaceMm + (this.isOverSheet(spindleX, this.spindleY) ? warpMm : -settings.thicknessMm);
    const longerMm = state.tool.lengthMm > 0 ? state.tool.lengthMm - settings.gaugeLengthMm : 0;
    return height - (this.servos.z.truePosition - longerMm + (this.valves.usesCutter ? PARKED_MM : 0));
  }

  private get platePressMm(): number {
    return this.depthMm + this.settings.plateLeadMm;
  }

  private isOverSheet(x: number, y: number): boolean {
    const { leftMm, frontMm, lengthMm, widthMm } = this.settings;
    const isWithin = x >= leftMm && x <= leftMm + lengthMm && y >= frontMm && y <= frontMm + widthMm;
    return isWithin && this.state.sheet.fault !== 'missing';
  }

  private workWithSpindle(): void {
    const { spindleX: x, spindleY: y, depthMm, state } = this;
    const isIn = depthMm > TOUCH_MM;
    this.clampedAt = this.valves.isClamped ? (this.clampedAt ?? [x, y]) : undefined;
    if (this.clampedAt && Math.hypot(x - this.clampedAt[0], y - this.clampedAt[1]) > CLAMP_PLAY_MM)
      this.crash('The clamped plate was dragged over the work');
    if (isIn && Math.abs(state.rpm) < LEAST_CUTTING_RPM) {
      if (this.sheet.wouldCut(x, y, depthMm) && this.servos.z.state.velocity <= 0 && this.isMoving)
        this.crash('The tool hit the work without turning');
    } else {
      this.touch(x, y, isIn, depthMm, state.tool.diameterMm);
    }
  }

  private get isMoving(): boolean {
    const { x, y, z } = this.servos;
    return Math.hypot(x.state.velocity, y.state.velocity, z.state.velocity) > TOUCH_MM;
  }

  private touch(x: number, y: number, isIn: boolean, depthMm: number | undefined, diameterMm: number): void {
    const { contact } = this;
    if (!isIn || !this.isOverSheet(x, y)) return this.sheet.leave(contact.x, contact.y, contact.diameterMm);
    [contact.x, contact.y, contact.diameterMm] = [x, y, diameterMm];
    this.sheet.work(x, y, depthMm, diameterMm);
  }

  private crash(incident: string): void {
    const { state, servos } = this;
    if (state.incident !== '') return;
    for (const servo of [servos.x, servos.y, servos.z]) servo.crash();
    state.incident = incident;
    state.crashes++;
  }
}
