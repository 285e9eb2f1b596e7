import { InputError } from '../../core/errors';
import type { Vector } from '../../core/scene';
import { compose, invert, stepped, type Six } from '../kinematics/frames';
import { inverse, jointDistance } from '../kinematics/kinematics';
import { MODELS, type ModelName } from '../kinematics/models';
import { isOver, isPaused, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import type { PrimaryMessage } from '../protocol/primary';
import { Interpreter, RunawayError } from '../script/interpreter';
import { parseScript } from '../script/parser';
import { ScriptError } from '../script/syntax';
import { Arm, CYCLE_S } from './arm';
import { BUILTINS } from './builtins';
import { Loads } from './loads';
import { Registers } from './registers';

const UNLOCK_AFTER_S = 5;
const POWERING_S = 0.5;
const LOADS_EVERY_CYCLES = 5;
const MAX_HAND_STEP_RAD = 0.004;

/** The simulated control box: power, safety, I/O, and the program that moves the arm. */
export class Controller {
  readonly arm: Arm;
  readonly loads = new Loads();
  readonly registers = new Registers();
  /** They hear what the primary interface tells. */
  readonly listeners = new Set<(message: PrimaryMessage) => void>();
  /** By input field. They end with the program. */
  readonly watchdogs = new Map<string, { limitS: number; action: string; sinceS: number }>();
  cycles = 0;
  robotMode: number = ROBOT_MODE.RUNNING;
  safety: number = SAFETY.NORMAL;
  runtime: number = RUNTIME.STOPPED;
  isRemote = true;
  isFreedrive = false;
  /** How fast someone pushes the tool, in m/s. It yields only in freedrive. */
  hand: Vector = [0, 0, 0];
  payloadCog: Vector = [0, 0, 0];
  program: Interpreter<Controller> | undefined;
  private stoppedAtS = 0;
  private powering: { mode: number; atS: number }[] = [];
  private resumesAfterSafeguard = false;

  constructor(
    readonly modelName: ModelName,
    state: { joints: Six },
  ) {
    this.arm = new Arm(MODELS[modelName], state);
  }

  get timeS(): number {
    return this.cycles * CYCLE_S;
  }

  get isPowered(): boolean {
    return this.robotMode > ROBOT_MODE.POWER_OFF;
  }

  get canMove(): boolean {
    return this.robotMode === ROBOT_MODE.RUNNING && this.safety === SAFETY.NORMAL;
  }

  cycle(): void {
    const { arm, registers } = this;
    this.cycles++;
    if (this.timeS >= (this.powering[0]?.atS ?? Infinity))
      this.robotMode = this.powering.shift()?.mode ?? this.robotMode;
    if (this.runtime === RUNTIME.RESUMING) this.runtime = RUNTIME.PLAYING;
    if (this.runtime === RUNTIME.PLAYING) this.watch();
    try {
      if (this.runtime === RUNTIME.PLAYING && !this.program?.cycle()) this.stop();
      if (!this.isFreedrive || !this.followHand()) arm.cycle(this.runtime === RUNTIME.PLAYING ? registers.slider : 0);
    } catch (error) {
      this.report(
        error instanceof InputError && !(error instanceof ScriptError) ? this.errorHere(error.message) : error,
      );
      this.stop();
    }
    if (!arm.isMoving && this.runtime === RUNTIME.PAUSING) this.runtime = RUNTIME.PAUSED;
    if (!arm.isMoving && this.runtime === RUNTIME.STOPPING) this.runtime = RUNTIME.STOPPED;
    if (this.cycles % LOADS_EVERY_CYCLES === 1)
      this.loads.update(arm, this.robotMode === ROBOT_MODE.RUNNING, LOADS_EVERY_CYCLES * CYCLE_S);
  }

  tell(message: PrimaryMessage): void {
    for (const listener of this.listeners) listener(message);
  }

  /** A new program stops the one that runs. False if it does not start. */
  run(source: string): boolean {
    try {
      const script = parseScript(source);
      const program = new Interpreter<Controller>(script, BUILTINS, this);
      if (script.isSecondary) return this.runBeside(program);
      if (!this.canMove) return false;
      this.stop();
      [this.program, this.runtime] = [program, RUNTIME.PLAYING];
      this.tell({ kind: 'started', program: script.name });
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  stop(): void {
    const { program } = this;
    if (!program) return;
    program.end();
    [this.program, this.runtime, this.isFreedrive] = [undefined, RUNTIME.STOPPING, false];
    this.watchdogs.clear();
    this.tell({ kind: 'stopped', program: program.script.name });
  }

  pause(): boolean {
    if (isOver(this.runtime)) return false;
    if (!isPaused(this.runtime)) this.runtime = RUNTIME.PAUSING;
    return true;
  }

  resume(): boolean {
    if (!isPaused(this.runtime) || !this.canMove) return false;
    this.runtime = RUNTIME.RESUMING;
    return true;
  }

  /** The modes on the way pass by themselves. */
  powerUp(releasesBrakes: boolean): void {
    const modes = [ROBOT_MODE.POWER_ON, ROBOT_MODE.IDLE, ...(releasesBrakes ? [ROBOT_MODE.RUNNING] : [])];
    const reached = this.powering.at(-1) ?? { mode: this.robotMode, atS: this.timeS };
    if (this.safety === SAFETY.ROBOT_EMERGENCY_STOP) return;
    const rest = modes.filter((mode) => mode > reached.mode);
    this.powering.push(...rest.map((mode, index) => ({ mode, atS: reached.atS + (index + 1) * POWERING_S })));
  }

  powerOff(): void {
    this.stop();
    this.arm.stand();
    [this.robotMode, this.powering] = [ROBOT_MODE.POWER_OFF, []];
  }

  /** A stop of any kind only pauses the program. An emergency stop sets the brakes too. */
  enterSafety(mode: number): void {
    if (this.safety === mode || this.safety === SAFETY.ROBOT_EMERGENCY_STOP) return;
    if (this.safety === SAFETY.PROTECTIVE_STOP && mode === SAFETY.SAFEGUARD_STOP) return;
    this.resumesAfterSafeguard = mode === SAFETY.SAFEGUARD_STOP && this.runtime === RUNTIME.PLAYING;
    [this.safety, this.stoppedAtS] = [mode, this.timeS];
    this.pause();
    if (mode === SAFETY.ROBOT_EMERGENCY_STOP)
      [this.robotMode, this.powering] = [Math.min(this.robotMode, ROBOT_MODE.IDLE), []];
  }

  /** After a safeguard stop, a real robot goes on by itself too. */
  leaveSafety(mode: number): void {
    if (this.safety !== mode) return;
    this.safety = SAFETY.NORMAL;
    if (this.resumesAfterSafeguard) this.resume();
  }

  /** It has run into something. */
  collide(): void {
    this.arm.stand();
    this.enterSafety(SAFETY.PROTECTIVE_STOP);
  }

  unlock(): boolean {
    if (this.safety === SAFETY.PROTECTIVE_STOP && this.timeS - this.stoppedAtS < UNLOCK_AFTER_S) return false;
    this.leaveSafety(SAFETY.PROTECTIVE_STOP);
    return true;
  }

  private runBeside(program: Interpreter<Controller>): boolean {
    const isOverlong = program.cycle();
    program.end();
    if (isOverlong) throw new ScriptError(program.place, 'a secondary program must not move or wait');
    return true;
  }

  private errorHere(text: string): ScriptError {
    return new ScriptError({ line: this.arm.motion?.line ?? 0, column: 1 }, text);
  }

  private report(error: unknown): void {
    if (!(error instanceof ScriptError)) throw error;
    this.tell({ kind: 'exception', line: error.place.line, column: error.place.column, text: error.message });
    if (error instanceof RunawayError) this.enterSafety(SAFETY.PROTECTIVE_STOP);
  }

  private watch(): void {
    for (const [field, watchdog] of this.watchdogs) {
      if (this.timeS - Math.max(watchdog.sinceS, this.registers.writtenAtS(field)) <= watchdog.limitS) continue;
      watchdog.sinceS = this.timeS;
      if (watchdog.action === 'stop') this.stop();
      else if (watchdog.action === 'pause') this.pause();
    }
  }

  /** False if nobody pushes, or the arm cannot give way. */
  private followHand(): boolean {
    const { arm, hand } = this;
    if (this.runtime !== RUNTIME.PLAYING || hand.every((speed) => speed === 0)) return false;
    try {
      const joints = inverse(
        arm.model,
        compose(stepped(arm.tcp, [...hand, 0, 0, 0], CYCLE_S), invert(arm.tool)),
        arm.joints,
      );
      if (jointDistance(joints, arm.joints) > MAX_HAND_STEP_RAD) return false;
      arm.moveTo(joints);
      return true;
    } catch {
      return false;
    }
  }
}
