import { Aborted, type Job } from '../../core/command';
import { clamp } from '../../core/maths';
import { cncError } from '../errors';
import type { Event } from '../gcode/ops';
import { ProgramError } from '../problems';
import { Inspector } from '../program/inspector';
import type { Start } from '../program/machine';
import { OpStream } from '../program/stream';
import { MAX_OVERRIDE } from './blender';
import type { Channel } from './channel';
import { Feeder } from './feeder';
import type { Gantry } from './gantry';
import { Planner } from './planner';
import { Restart } from './restart';
import type { Call } from './wiring';

/** Lines and chords that it reads ahead. */
const STEPS_PER_S = 30_000;
const MAX_STEPS_PER_SCAN = 2000;

/** One run of a program that has passed its check. */
export class Run {
  readonly planner: Planner;
  /** The event that the path stands at. */
  waitsAt: Event | undefined;
  /** How long it has been at its move or event, as if there were no override. */
  spentS = 0;
  private readonly stream: OpStream;
  private readonly feeder: Feeder;
  private readonly gantry: Gantry;
  /** A dry run: Z stays where it is. */
  private readonly restsZ: boolean;
  private served: Event | undefined;
  /** Found while reading ahead, with values that the check could not know. The path runs up to it. */
  private failure: ProgramError | undefined;

  constructor(
    private readonly channel: Channel,
    text: string,
    start: Start,
    fromLine: number,
  ) {
    const { program, wiring, gantry } = channel;
    const { material, toleranceMm, heads } = program.settings;
    const inspector = new Inspector(channel, material, start.tool);
    const setup = program.setupFor(start, (name) => wiring.values.get(name) ?? 0);
    this.gantry = gantry;
    this.restsZ = channel.inputs.simulation.value;
    this.stream = new OpStream(text, setup, (op) => inspector.inspect(op));
    this.planner = new Planner(
      gantry.setPoint(),
      gantry.dynamics(),
      (event) => this.reach(event),
      () => (this.spentS = 0),
    );
    const headCodes = heads.map(({ code }) => code);
    const machine = { position: () => this.planner.blender.end, topZ: gantry.topZ, toleranceMm, headCodes };
    const source = fromLine > 1 ? new Restart(this.stream, fromLine, machine) : this.stream;
    this.feeder = new Feeder(source, this.planner, (event) => wiring.handlingOf(event));
  }

  *perform(): Job {
    const { channel, gantry, planner, feeder } = this;
    try {
      yield* gantry.take();
      while (!feeder.hasEnded || planner.buffered > 0) {
        this.readAhead();
        this.advance();
        yield* this.nextScan();
        if (this.waitsAt) yield* this.serve(this.waitsAt);
      }
      while (!gantry.isStill) yield* this.nextScan();
      if (this.failure) throw cncError('bad program', this.failure.message);
    } finally {
      gantry.release();
      channel.wiring.endJob();
    }
  }

  private readAhead(): void {
    try {
      this.feeder.fill(Math.min(MAX_STEPS_PER_SCAN, Math.ceil(STEPS_PER_S * this.channel.periodS)));
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error;
      this.failure = error;
      this.feeder.end();
    }
  }

  private advance(): void {
    const { channel, planner } = this;
    const { inputs, periodS } = channel;
    const override = clamp(inputs.override.value / 100, 0, MAX_OVERRIDE) || 0;
    planner.isHeld = channel.isHeld || channel.isStopping;
    planner.setModes(override, inputs.singleBlock.value);
    planner.advance(periodS);
    if (planner.speed > 0) this.spentS += periodS * override;
    this.gantry.follow(planner, this.restsZ);
  }

  /** A stop ends the run once the path stands. */
  private *nextScan(): Job {
    yield;
    this.gantry.attend();
    if (this.channel.isStopping && this.planner.speed === 0) throw new Aborted();
  }

  private reach(event: Event): boolean {
    if (event === this.served) return true;
    const pauses = event.kind === 'pause' && (!event.isOptional || this.channel.inputs.optionalStop.value);
    if (pauses) this.channel.isHeld = true;
    if (pauses || event.kind === 'dwell' || event === this.feeder.barrier) this.waitsAt = event;
    else this.channel.apply(event, this.restsZ);
    return !this.waitsAt;
  }

  private *serve(event: Event): Job {
    const { channel, gantry, planner, feeder } = this;
    // The drives are a few scans behind their set-points.
    while (!gantry.isStill) yield* this.nextScan();
    while (event.kind === 'dwell' && this.spentS < event.seconds - channel.periodS / 2) yield* this.wait();
    while (event.kind === 'pause' && channel.isHeld) yield* this.nextScan();
    if (event.kind === 'call') yield* this.call(event);
    if (event === feeder.barrier) {
      const position = { ...gantry.setPoint(), ...(this.restsZ && { z: planner.blender.end.z }) };
      planner.moveTo(position);
      this.stream.decoder.caughtUp(position);
      feeder.barrier = undefined;
    }
    this.served = event;
    this.waitsAt = undefined;
  }

  /** The flow has the axes until it acknowledges. */
  private *call({ code, head, line }: Event & { kind: 'call' }): Job {
    const { gantry } = this;
    const { wiring } = this.channel;
    gantry.release();
    const call: Call = { code, head, line, outcome: undefined };
    wiring.call = call;
    while (call.outcome === undefined) {
      if (!wiring.functionFor(code, head)?.isSynchronous)
        throw cncError('function failed', `Line ${line}: the node of M${code} is gone. Deploy it again.`);
      yield* this.wait();
    }
    wiring.call = undefined;
    if (call.outcome !== 'done') throw call.outcome;
    const resting = gantry.comeToRest();
    while (!resting.next().done) yield* this.nextScan();
    yield* gantry.take();
  }

  private *wait(): Job {
    this.spentS += this.channel.periodS;
    yield* this.nextScan();
  }
}
