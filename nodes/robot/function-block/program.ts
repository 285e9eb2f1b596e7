import type { Job } from '../../core/command';
import { dashboard } from '../client/dashboard';
import { SLIDER } from '../client/inputs';
import { FROM_ROBOT, INPUT_AT, nextNumber, TO_ROBOT, USER_DATA } from '../client/registers';
import { SideJob, type Robot } from '../client/robot';
import type { RtdeConnection } from '../client/rtde-connection';
import type { Echoes } from '../client/sample';
import { SentProgram } from '../client/sent-program';
import { robotError } from '../errors';
import { isOver, isPaused, RUNTIME } from '../protocol/modes';
import type { Dispatcher } from './dispatcher';

/** Its end shows over RTDE first, and the reason may follow over the primary interface. */
const AWAIT_REASON_MS = 150;
/** The heartbeat rests while the arm brakes. */
const MAX_STILL_MS = 3000;
const READY_TIMEOUT_MS = 5000;
const RUNNER = 'its function block';

type Order = 'pause' | 'play' | 'stop';

export interface UserData {
  bools: readonly boolean[];
  ints: readonly number[];
  reals: readonly number[];
}

/** One run of the dispatcher on a robot, over one connection. */
export class Program {
  isUp = false;
  private connection: RtdeConnection | undefined;
  private sent: SentProgram | undefined;
  private call = 0;
  private pulse = { heartbeat: 0, atMs: 0 };
  private endedAtMs: number | undefined;
  private slider: number | undefined;
  /** A pause, resume or stop through the dashboard. */
  private order: SideJob | undefined;
  private ordered: Order | undefined;

  constructor(
    readonly robot: Robot,
    readonly dispatcher: Dispatcher,
  ) {}

  get echoes(): Echoes {
    return this.robot.requireRegisters(this.robot.requireLink(this.connection));
  }

  get isAccepted(): boolean {
    return this.echoes.ints[FROM_ROBOT.int.accepted] === this.call;
  }

  /** Undefined until the call has finished. */
  get result(): number | undefined {
    const { ints } = this.echoes;
    return ints[FROM_ROBOT.int.finished] === this.call ? ints[FROM_ROBOT.int.result] : undefined;
  }

  get isPaused(): boolean {
    return isPaused(this.robot.sample?.runtime ?? RUNTIME.STOPPED);
  }

  get isOrdering(): boolean {
    return this.order?.isOver === false;
  }

  /** Without `sends`, it waits for someone to start the program at the pendant. */
  *start(sends: boolean): Job {
    const { robot } = this;
    const { inputs } = robot;
    yield* robot.connected();
    this.connection = robot.connection;
    const session = nextNumber(this.echoes.session, this.echoes.ints[FROM_ROBOT.int.session] ?? 0);
    const check = (): void => {
      robot.requireReady(this.connection);
      robot.occupy(RUNNER);
    };
    check();
    inputs.askAgain(SLIDER);
    inputs.access(SLIDER);
    yield* inputs.claim(inputs.registerRecipe, check);
    inputs.clear();
    inputs.registers[INPUT_AT.int + TO_ROBOT.int.session] = session;
    this.set('startProgram', true);

    const untilMs = sends ? robot.nowMs + READY_TIMEOUT_MS : Infinity;
    for (; this.echoes.ints[FROM_ROBOT.int.session] !== session; yield) {
      check();
      // The script reads the session when it starts, so that must be there first.
      if (sends && this.echoes.session === session)
        this.sent ??= new SentProgram(robot, this.dispatcher.script, this.dispatcher.nameLine);
      this.sent?.follow();
      if (this.sent?.failure) throw this.sent.failure;
      if (robot.nowMs > untilMs)
        throw robotError(
          'timeout',
          'The program did not get to its loop. Check that the functions only define things, and do not wait.',
        );
    }
    this.pulse.atMs = robot.nowMs;
    this.isUp = true;
  }

  /** In each scan once it has started. Throws if the robot cannot go on, or the program has ended unasked. */
  supervise(mayEnd: boolean): void {
    const { robot, pulse, sent } = this;
    const { runtime } = robot.requireReady(this.connection);
    robot.occupy(RUNNER);
    sent?.follow();
    this.order?.step();
    const heartbeat = this.echoes.ints[FROM_ROBOT.int.heartbeat] ?? 0;
    if (heartbeat !== pulse.heartbeat || isPaused(runtime)) Object.assign(pulse, { heartbeat, atMs: robot.nowMs });
    if (isOver(runtime) || sent?.hasStopped || robot.nowMs - pulse.atMs > MAX_STILL_MS) this.endedAtMs ??= robot.nowMs;
    this.isUp = this.endedAtMs === undefined;
    if (mayEnd) return;
    if (sent?.failure) throw sent.failure;
    if (robot.nowMs - (this.endedAtMs ?? Infinity) >= AWAIT_REASON_MS)
      throw robotError(
        'programEnded',
        'The program was stopped or replaced at the robot, or its watchdog tripped. Reset the error, and enable it again.',
      );
  }

  set(name: keyof typeof TO_ROBOT.bit, isOn: boolean): void {
    this.robot.inputs.registers[INPUT_AT.bit + TO_ROBOT.bit[name]] = Number(isOn);
  }

  /** The call's number goes with its data in one package. */
  send(functionId: number, { bools, ints, reals }: UserData): void {
    const { registers } = this.robot.inputs;
    for (let index = 0; index < USER_DATA.bools; index++)
      registers[INPUT_AT.bit + index] = Number(bools[index] ?? false);
    for (let index = 0; index < USER_DATA.ints; index++) registers[INPUT_AT.int + index] = ints[index] ?? 0;
    for (let index = 0; index < USER_DATA.reals; index++) registers[INPUT_AT.real + index] = reals[index] ?? 0;
    registers[INPUT_AT.int + TO_ROBOT.int.functionId] = functionId;
    if (functionId !== 0) registers[INPUT_AT.int + TO_ROBOT.int.call] = this.call = nextNumber(this.call);
  }

  /** Throws if the arm would go faster than that, and cannot be slowed. */
  setSpeed(fraction: number, mustHold: boolean): void {
    const { inputs, sample } = this.robot;
    const access = inputs.access(SLIDER);
    inputs.registers[INPUT_AT.real + TO_ROBOT.real.speed] = fraction;
    if (typeof access !== 'boolean' && mustHold && (sample?.slider ?? 0) > fraction + 0.01) throw access;
    if (access !== true || fraction === this.slider) return;
    inputs.setSlider(fraction);
    this.slider = fraction;
  }

  /**
   * Keeps the controller's own program state as it is wanted. For a pause, the slider has stopped the arm already if it
   * could, and this halts the rest of the function too. Throws if neither holds the arm.
   */
  steer(wanted: Order | undefined): void {
    const { order } = this;
    if (this.isOrdering) return;
    if (order?.failure && !(this.ordered === 'pause' && this.slider === 0)) throw order.failure;
    const isDue = wanted === 'pause' ? !this.isPaused : this.robot.sample?.runtime === RUNTIME.PAUSED;
    if (wanted === this.ordered && order?.failure) return;
    this.ordered = wanted;
    this.order = wanted && isDue ? new SideJob(this.carryOut(wanted)) : undefined;
  }

  /** Ends it. A paused one cannot see the registers, and would go on at the next play, so it is stopped. */
  *end(speed: number): Job {
    const { robot, connection } = this;
    this.sent?.end();
    if (!connection) return;
    robot.inputs.clear();
    if (this.slider === 0 && connection === robot.connection) robot.inputs.setSlider(speed);
    for (const untilMs = robot.nowMs + MAX_STILL_MS; this.isUp && robot.nowMs < untilMs; yield) {
      const { runtime } = robot.requireLink(connection);
      if (isOver(runtime)) return;
      if (!isPaused(runtime)) continue;
      yield* dashboard(robot, 'stop');
      return;
    }
  }

  private *carryOut(command: Order): Job {
    const { robot } = this;
    yield* dashboard(robot, command);
    for (const untilMs = robot.nowMs + READY_TIMEOUT_MS; command === 'play' && this.isPaused; yield) {
      if (robot.nowMs > untilMs) throw robotError('timeout', 'The robot did not resume. Look at its pendant.');
    }
  }
}
