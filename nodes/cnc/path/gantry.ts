import { together, type Job } from '../../core/command';
import { clamp } from '../../core/maths';
import { clearError, findReference } from '../../motion/axis/administration';
import type { Axis } from '../../motion/axis/axis';
import { comeToRest } from '../../motion/axis/command';
import { motionError } from '../../motion/errors';
import { moveTo } from '../../motion/axis/moves';
import { atRest } from '../../motion/axis/profile';
import { AXES, type AxisName, type Point } from '../geometry';
import type { Dynamics } from './blender';
import type { Planner } from './planner';

const POWER_SCANS = 5;

export type Axes = Readonly<Record<'x' | 'y' | 'z', Axis> & { a?: Axis }>;

/** A path's axes, taken and moved as one. */
export class Gantry {
  private readonly all: readonly (readonly [AxisName, Axis])[];
  private held: { name: AxisName; axis: Axis; claim: number }[] = [];
  private readonly next = atRest();

  constructor(readonly axes: Axes) {
    this.all = AXES.flatMap((name) => (axes[name] ? [[name, axes[name]] as const] : []));
  }

  get isHomed(): boolean {
    return this.all.every(([, axis]) => axis.feedback.isHomed);
  }

  get isStill(): boolean {
    return this.all.every(([, axis]) => axis.isStill);
  }

  /** Where Z is clear of the work: at its 0, as far as its travel goes. */
  get topZ(): number {
    const { min, max } = this.axes.z.settings;
    return clamp(0, min, max);
  }

  setPoint(): Point {
    return this.each((axis) => axis.setPoint.position, 0);
  }

  dynamics(): Dynamics {
    return {
      velocity: this.each(({ settings }) => settings.velocity, 1),
      acceleration: this.each(({ settings }) => settings.acceleration, 1),
    };
  }

  private requireStandstill(): void {
    for (const [, axis] of this.all) {
      axis.requireWorking();
      if (axis.state !== 'standstill')
        throw motionError('axis is busy', `${axis.name} is in the state ${axis.state}. Wait for its standstill.`);
    }
  }

  /** A command may come in the same scan as the power. */
  *getReady(): Job {
    for (let scans = 0; scans < POWER_SCANS && this.all.some(([, axis]) => axis.state === 'disabled'); scans++) yield;
    this.requireStandstill();
  }

  /** Z first, so that the tool is clear of the work. */
  *home(): Job {
    yield* this.getReady();
    yield* findReference(this.axes.z);
    yield* together(this.all.flatMap(([name, axis]) => (name === 'z' ? [] : [findReference(axis)])));
    yield* this.comeToRest();
  }

  *reset(): Job {
    yield* together(this.all.map(([, axis]) => clearError(axis)));
  }

  *raise(): Job {
    yield* moveTo(this.axes.z, this.topZ, this.axes.z.settings);
  }

  *comeToRest(): Job {
    yield* together(this.all.map(([, axis]) => comeToRest(axis)));
  }

  *take(): Job {
    this.requireStandstill();
    for (const [, axis] of this.all) axis.requireHomed();
    const claims = yield* together(this.all.map(([, axis]) => axis.take('synchronizedMotion')));
    this.held = this.all.map(([name, axis], index) => ({ name, axis, claim: claims[index] ?? 0 }));
  }

  release(): void {
    for (const { axis, claim } of this.held) axis.release(claim);
    this.held = [];
  }

  /** Throws if an axis has failed or was taken away, before any of them gets a set-point. */
  attend(): void {
    for (const { axis, claim } of this.held) axis.attend(claim);
    for (const [, axis] of this.all) axis.requireWorking();
  }

  follow(planner: Planner, restsZ: boolean): void {
    for (const { name, axis } of this.held) if (name !== 'z' || !restsZ) axis.go(planner.sample(name, this.next));
  }

  private each(read: (axis: Axis) => number, lacking: number): Point {
    const { x, y, z, a } = this.axes;
    return { x: read(x), y: read(y), z: read(z), a: a ? read(a) : lacking };
  }
}
