import { errorIdOf, type Job } from '../../core/command';
import { InputError } from '../../core/errors';
import { SideJob, type Robot } from '../client/robot';
import type { Echoes } from '../client/sample';
import { ERRORS, robotError } from '../errors';
import { safetyStopOf } from '../protocol/modes';
import { RESULT, type Dispatcher } from './dispatcher';
import { Program, type UserData } from './program';

export type Phase =
  | 'disabled'
  | 'reset inputs'
  | 'initialise'
  | 'wait for command'
  | 'send data'
  | 'ready to start'
  | 'data sent'
  | 'running'
  | 'done'
  | 'paused'
  | 'stopped'
  | 'restart'
  | 'safety stop'
  | 'emergency stop'
  | 'fault';

const ACCEPT_TIMEOUT_MS = 2000;
const NO_DATA: UserData = { bools: [], ints: [], reals: [] };
const CALLING: readonly Phase[] = ['send data', 'ready to start', 'data sent', 'running'];
const STARTING: readonly Phase[] = ['reset inputs', 'initialise'];
/** A call from a node waits these out. */
const PASSING: readonly Phase[] = [...STARTING, 'done', 'paused', 'restart'];
/** These last a scan at least, so that a flow sees them. Through the others it passes as soon as it can. */
const LASTING: readonly Phase[] = ['reset inputs', 'done', 'paused', 'stopped', 'restart'];

export interface Call {
  functionId: number;
  data: UserData;
  /** It is the function block's own `execute`, and no other node's. */
  isOwn?: boolean;
  /** For a call that runs only while it is held: the scans that are left unless it is renewed. */
  leaseScans?: number;
  outcome?: Echoes | InputError;
}

/** What the function block's pins say in one scan. Start and reset are edges. */
export interface Orders {
  pause: boolean;
  stop: boolean;
  start: boolean;
  isExecuteHeld: boolean;
  /** From 0 to 1. */
  speed: number;
}

export interface Setup {
  dispatcher: Dispatcher;
  sendsProgram: boolean;
  timeoutS: number;
}

/** The function block's state machine. */
export class Caller {
  phase: Phase = 'disabled';
  previous: Phase = 'disabled';
  failure: InputError | undefined;
  call: Call | undefined;
  /** The answer of the call that runs, or of the last. */
  answer: Echoes | undefined;
  private program: Program | undefined;
  private starting: Job | undefined;
  private ending: SideJob | undefined;
  /** Where a restart leads. */
  private resumesAt: Phase = 'reset inputs';
  private calledMs = 0;
  private lastMs = 0;
  private speed = 1;

  constructor(public setup: Setup) {}

  /** Its program runs, and takes commands. */
  get isActive(): boolean {
    return this.phase !== 'disabled' && !this.failure && !STARTING.includes(this.phase);
  }

  get isCalling(): boolean {
    return CALLING.includes(this.phase);
  }

  enable(): void {
    if (this.phase === 'disabled') this.enter('reset inputs');
  }

  disable(): void {
    this.endProgram(robotError('stopped', 'The function block was disabled. Enable it, and start again.'));
    this.failure = this.answer = undefined;
    this.enter('disabled');
  }

  /** Not while the robot is still stopped. */
  resetError(robot: Robot): void {
    if (this.failure && !(robot.sample && safetyStopOf(robot.sample.safetyMode) && this.phase !== 'fault'))
      this.disable();
  }

  /** Returns why it cannot, if it cannot. */
  begin(call: Call): string | undefined {
    if (this.phase === 'done' && call.isOwn) this.enter('wait for command');
    if (this.phase !== 'wait for command')
      return this.isCalling
        ? 'The robot is busy with another call. Wait until it is done.'
        : `The function block is in "${this.phase}". Enable it, or press Start.`;
    [this.call, this.calledMs] = [call, 0];
    this.enter('send data');
    return undefined;
  }

  /** A whole call, for another node. One that `isHeld` ends when that turns false, or when its node is gone. */
  *run(call: Call, isHeld?: () => boolean): Job<Echoes | undefined> {
    for (; PASSING.includes(this.phase); yield) if (isHeld?.() === false) return undefined;
    const refusal = this.begin(call);
    if (refusal !== undefined) throw this.failure ?? robotError('refused', refusal);
    for (; !call.outcome; yield) if (isHeld) call.leaseScans = isHeld() && call.leaseScans !== 0 ? 3 : 0;
    if (call.outcome instanceof InputError) throw call.outcome;
    return call.outcome;
  }

  step(robot: Robot, orders: Orders): void {
    this.ending?.step();
    this.speed = orders.speed;
    if (this.phase === 'disabled' || this.failure) return;
    try {
      const { program, call } = this;
      if (call?.leaseScans) call.leaseScans--;
      if (this.isActive) program?.supervise(this.isStopped);
      if (this.isCalling && orders.speed > 0) this.calledMs += robot.nowMs - this.lastMs;
      this.lastMs = robot.nowMs;
      if (!(program && this.isActive && this.interrupt(program, orders))) this.proceed(robot, orders);
      if (this.program && this.isActive) this.publish(this.program, orders);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fail(error);
    }
  }

  fail(error: InputError): void {
    const id = errorIdOf(error);
    this.endProgram(error);
    this.failure = error;
    this.enter(
      id === ERRORS.safetyStop.id ? 'safety stop' : id === ERRORS.emergencyStop.id ? 'emergency stop' : 'fault',
    );
  }

  private get isStopped(): boolean {
    return this.phase === 'stopped' || (this.phase === 'restart' && this.resumesAt === 'reset inputs');
  }

  private enter(phase: Phase): void {
    if (phase !== this.phase) [this.previous, this.phase] = [this.phase, phase];
  }

  private endCall(outcome: Call['outcome']): void {
    if (this.call) this.call.outcome ??= outcome;
  }

  private endProgram(reason: InputError): void {
    this.endCall(reason);
    if (this.program) this.ending = new SideJob(this.program.end(this.speed));
    this.ending?.step();
    this.program = this.starting = this.call = undefined;
  }

  /** True if it has stopped or paused. Someone at the pendant can pause it too. */
  private interrupt(program: Program, { stop, pause }: Orders): boolean {
    const { phase } = this;
    if (stop && phase !== 'stopped') {
      this.endCall(robotError('stopped', 'The call was stopped. Press Start, and begin again.'));
      this.resumesAt = 'reset inputs';
      this.enter('stopped');
    } else if (!this.isStopped && phase !== 'paused' && (pause || (program.isPaused && phase !== 'restart'))) {
      if (phase !== 'restart') this.resumesAt = phase;
      this.enter('paused');
    }
    return this.phase !== phase;
  }

  private proceed(robot: Robot, orders: Orders): void {
    let before: Phase;
    do this.enter(this.next((before = this.phase), robot, orders));
    while (this.phase !== before && !LASTING.includes(this.phase));
  }

  private next(phase: Phase, robot: Robot, { start, stop, pause, isExecuteHeld }: Orders): Phase {
    const { program, call, setup } = this;
    if (phase === 'reset inputs') return this.reset(robot);
    if (phase === 'initialise') return this.starting?.next().done === false ? phase : 'wait for command';
    if (!program) return phase;
    switch (phase) {
      case 'wait for command':
        // A deploy has changed the functions. Sending them moves nothing.
        return setup.sendsProgram && program.dispatcher.script !== setup.dispatcher.script ? 'reset inputs' : phase;
      case 'send data':
        program.send(call?.functionId ?? 0, call?.data ?? NO_DATA);
        return 'ready to start';
      case 'ready to start':
        return program.isUp ? 'data sent' : phase;
      case 'data sent':
        if (program.isAccepted || program.result !== undefined) return 'running';
        if (this.calledMs > ACCEPT_TIMEOUT_MS)
          throw robotError(
            'timeout',
            'The robot did not take the call. Check that its program uses the same registers.',
          );
        return phase;
      case 'running':
        return this.follow(program);
      case 'done':
        return call?.isOwn && isExecuteHeld ? phase : 'wait for command';
      case 'paused':
      case 'stopped':
        return start && !stop && (!pause || phase === 'stopped') ? 'restart' : phase;
      default:
        return this.restart(program);
    }
  }

  private reset(robot: Robot): Phase {
    const { program, setup } = this;
    this.call = this.answer = this.starting = undefined;
    if (program?.isUp && (program.dispatcher.script === setup.dispatcher.script || !setup.sendsProgram)) {
      program.send(0, NO_DATA);
      return 'initialise';
    }
    if (program) this.endProgram(robotError('stopped'));
    if (this.ending?.isOver === false) return 'reset inputs';
    this.program = new Program(robot, setup.dispatcher);
    this.starting = this.program.start(setup.sendsProgram);
    return 'initialise';
  }

  private follow(program: Program): Phase {
    const { result } = program;
    const { functionId, leaseScans } = this.call ?? {};
    const { timeoutS } = this.setup;
    if (program.isAccepted) this.answer = program.echoes;
    if (result === undefined && leaseScans === undefined && timeoutS > 0 && this.calledMs > 1000 * timeoutS)
      throw robotError(
        'timeout',
        `Function ${functionId ?? 0} took over ${timeoutS} s. Look at the robot, or lengthen the timeout.`,
      );
    if (result === undefined) return 'running';
    if (result === RESULT.unknown)
      throw robotError('unknownFunction', `There is no function ${functionId ?? 0}. ${ERRORS.unknownFunction.remedy}`);
    if (result !== RESULT.fine && leaseScans !== 0)
      throw robotError(
        'functionFailed',
        `Function ${functionId ?? 0} failed with code ${result}. ${ERRORS.functionFailed.remedy}`,
      );
    this.endCall(program.echoes);
    return 'done';
  }

  private restart(program: Program): Phase {
    if (program.isOrdering) return 'restart';
    if (this.isStopped)
      return program.isUp && (program.result === undefined || program.isPaused) ? 'restart' : 'reset inputs';
    return program.isPaused ? 'restart' : this.resumesAt;
  }

  /** The registers, the slider and the dashboard follow from the state. */
  private publish(program: Program, { speed }: Orders): void {
    const { phase, call } = this;
    const holdsCall = phase === 'paused' && CALLING.includes(this.resumesAt);
    program.set('start', phase === 'data sent' || phase === 'running');
    program.set('pause', phase === 'paused');
    program.set('stop', this.isStopped || (call?.leaseScans === 0 && call.outcome === undefined));
    program.set('doneReset', phase === 'wait for command');
    if (program.isUp)
      program.steer(this.isStopped ? 'stop' : holdsCall ? 'pause' : phase === 'restart' ? 'play' : undefined);
    program.setSpeed(holdsCall ? 0 : speed, this.isCalling);
  }
}
