import { Aborted, until, type Job } from '../../core/command';
import type { Slot } from '../../core/values';
import { cncError } from '../errors';
import type { Event, Head, Tool } from '../gcode/ops';
import { USUAL_HEADS } from '../gcode/setup';
import { ZERO, type AxisName, type Point } from '../geometry';
import { remarkText } from '../problems';
import type { Machine, Start } from '../program/machine';
import type { Program } from '../program/program';
import type { Dynamics } from './blender';
import type { Gantry } from './gantry';
import { Run } from './run';
import { Wiring } from './wiring';

export interface ChannelState {
  command: string;
  jobs: number;
  holes: number;
  runTimeS: number;
  /** The one in the spindle. Number 0 stands for the first of the decoder's table. */
  tool: Tool;
  /** Where the last job from line 1 began, which a restart counts incremental moves from. */
  startedAt: Point;
  /** The line at which the last job was cut short, or 0. */
  stoppedAt: number;
}

export type Phase =
  'idle' | 'checking' | 'homing' | 'running' | 'holding' | 'paused' | 'dwelling' | 'calling' | 'stopping';

/** What a deploy gives it anew. */
export interface Parts {
  program: Program;
  gantry: Gantry;
  periodS: number;
  inputs: Readonly<
    Record<'override', Slot<number>> & Record<'singleBlock' | 'optionalStop' | 'simulation', Slot<boolean>>
  >;
}

/** A path planner's machine and its job. It outlasts a deploy. */
export class Channel implements Machine, Parts {
  readonly wiring = new Wiring();
  program!: Program;
  gantry!: Gantry;
  periodS!: number;
  inputs!: Parts['inputs'];
  isHeld = false;
  isStopping = false;
  run: Run | undefined;
  /** How far the last job has come, and the report that it was started on. */
  progress = { line: 0, serial: 0, share: 0, remainingS: 0, report: 0 };
  private frame: { origin: Readonly<Point>; head: Head } | undefined;
  private preparing: Phase | undefined;

  constructor(private readonly state: ChannelState) {}

  get isRunning(): boolean {
    return this.run !== undefined || this.preparing !== undefined;
  }

  get phase(): Phase {
    const { run } = this;
    if (!run) return this.preparing ?? 'idle';
    if (this.isStopping) return 'stopping';
    if (run.waitsAt?.kind === 'pause' || run.planner.waitsForNextBlock) return 'paused';
    if (this.isHeld) return 'holding';
    return run.waitsAt?.kind === 'dwell' ? 'dwelling' : this.wiring.call ? 'calling' : 'running';
  }

  /** That of the last job, or the one that a job begins with. */
  get head(): Head {
    return this.frame?.head ?? this.program.settings.heads[0] ?? USUAL_HEADS[0];
  }

  get tool(): Tool {
    const { state, program } = this;
    return state.tool.number > 0 ? state.tool : (program.settings.tools[0] ?? state.tool);
  }

  /** In the coordinates of the program. */
  positionOf(axis: AxisName): number {
    return (this.gantry.axes[axis]?.feedback.position ?? 0) - (this.frame?.origin[axis] ?? 0);
  }

  configure(parts: Parts): void {
    Object.assign(this, parts);
    this.wiring.forgetNodes();
    parts.program.machine = this;
    if (!this.isRunning) this.takeUp(this.frame?.head.name);
  }

  travelOf(axis: AxisName): { min: number; max: number } | undefined {
    return this.gantry.axes[axis]?.settings;
  }

  dynamics(): Dynamics {
    return this.gantry.dynamics();
  }

  start(): Start {
    return { position: this.gantry.setPoint(), tool: this.tool };
  }

  /** It starts no job. */
  resume(): undefined {
    this.isHeld = false;
    this.run?.planner.beginNextBlock();
  }

  /** An event that the path passes without stopping. */
  apply(event: Event, isDryRun: boolean): void {
    if (event.kind === 'set') this.wiring.values.set(event.parameter, event.value);
    else if (event.kind === 'call') this.wiring.functionFor(event.code, event.head)?.pulse();
    else if (event.kind === 'frame') this.frame = event;
    else if (event.kind === 'tool') this.state.tool = event.tool;
    else if (event.kind === 'hole' && !event.mills && !isDryRun) this.state.holes++;
  }

  /** After the job has had its scan. */
  track(): void {
    const { run, progress, program } = this;
    if (!run) return;
    const { timesS = [] } = program.report ?? {};
    const { line, serial } = run.planner.mark;
    const totalS = timesS.at(-1) ?? 0;
    const doneS = Math.min((timesS[serial] ?? totalS) + run.spentS, timesS[serial + 1] ?? totalS);
    progress.line = line;
    progress.serial = serial;
    progress.share = totalS > 0 ? doneS / totalS : 0;
    progress.remainingS = totalS - doneS;
    this.state.runTimeS += this.periodS;
    // So that it is known after a power cut too.
    this.state.stoppedAt = Math.max(1, line);
  }

  *home(): Job {
    this.isStopping = false;
    this.preparing = 'homing';
    try {
      yield* this.unlessStopped(this.gantry.home());
      this.takeUp();
    } finally {
      this.preparing = undefined;
    }
  }

  *job(fromLine: number): Job {
    const { state } = this;
    this.isHeld = this.isStopping = false;
    try {
      const start = yield* this.prepare(fromLine);
      if (fromLine <= 1) state.startedAt = { ...start.position };
      this.wiring.beginJob();
      this.progress = { line: 0, serial: 0, share: 0, remainingS: 0, report: this.program.revisions.report };
      this.run = new Run(this, this.program.code?.text ?? '', start, fromLine);
      this.preparing = undefined;
      yield* this.run.perform();
      Object.assign(this.progress, { serial: Number.MAX_SAFE_INTEGER, share: 1, remainingS: 0 });
      state.stoppedAt = 0;
      state.jobs++;
    } finally {
      this.run = this.preparing = undefined;
      this.isHeld = false;
    }
  }

  /** Nothing moves before the program has passed its check. Homing changes where it begins, so it is checked again. */
  private *prepare(fromLine: number): Job<Start> {
    const { state } = this;
    if (!Number.isInteger(fromLine) || fromLine < 0)
      throw cncError('bad parameter', `There is no line ${fromLine}. Give a whole number, or 0 for the beginning.`);
    this.preparing = 'checking';
    yield* this.gantry.getReady();
    const start = (): Start => ({ ...this.start(), ...(fromLine > 1 && { position: state.startedAt }) });
    yield* this.check(start(), fromLine);
    const { gantry } = this;
    const swapsHeads = this.head.name !== this.program.settings.heads[0]?.name;
    const mayBeInWork = (state.stoppedAt > 0 || swapsHeads) && gantry.setPoint().z < gantry.topZ;
    if (gantry.isHomed && !mayBeInWork) return start();
    this.preparing = 'homing';
    yield* this.unlessStopped(gantry.isHomed ? gantry.raise() : gantry.home());
    yield* this.check(start(), fromLine);
    return start();
  }

  private *check(start: Start, fromLine: number): Job {
    this.preparing = 'checking';
    const { program } = this;
    program.recheck(start);
    while (!program.report) {
      if (this.isStopping || program !== this.program) throw new Aborted();
      yield;
    }
    const [error] = program.report.errors;
    if (error) throw cncError('bad program', remarkText(error));
    if (fromLine > program.listing.lineCount)
      throw cncError(
        'bad parameter',
        `The program has no line ${fromLine}. Choose one up to ${program.listing.lineCount}.`,
      );
  }

  private *unlessStopped(job: Job): Job {
    if (yield* until(job, () => this.isStopping)) throw new Aborted();
  }

  /** The head of this name, or the first, in G54. */
  private takeUp(name?: string): void {
    const { offsets, heads } = this.program.setupFor(this.start(), () => 0);
    const [offset = ZERO, head = USUAL_HEADS[0]] = [offsets[0], heads.find((each) => each.name === name) ?? heads[0]];
    this.frame = { origin: { ...offset, x: offset.x - head.xMm, y: offset.y - head.yMm }, head };
  }
}
