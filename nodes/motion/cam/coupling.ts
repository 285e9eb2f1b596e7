import { quote } from '../../core/errors';
import { formatValue } from '../../core/values';
import { SLACK, type Axis } from '../axis/axis';
import { motionError } from '../errors';
import { atRest } from '../axis/profile';
import { Approach } from './approach';
import type { Cam, Track } from './curve';
import type { Master } from './master';

/** An axis on its track, or on its way there. */
export class Coupling {
  isInSync = false;
  isAtEnd = false;
  private readonly next = atRest();
  private approach: Approach | undefined;
  private hasLeft = false;
  /** How much of the master has gone by in repeats of the loop. */
  private repeated = 0;
  /** The master's count when the axis joined. */
  private resets: number | undefined;

  constructor(
    private readonly axis: Axis,
    private readonly master: Master,
    private readonly cam: Cam,
    private readonly track: Track,
    /** Of the axis's limits, for joining the track. */
    private readonly approachShare: number,
  ) {}

  /** Throws if the track, at the master's speed, asks more than the axis may give. */
  check(camName: string): void {
    const [{ lowest, highest, velocity, acceleration }, { speed }] = [this.track.extremes, this.master];
    const { settings, name } = this.axis;
    const excesses = [
      !this.axis.spans(lowest, settings.max) &&
        `would go down to ${formatValue(lowest)}, but its lowest position is ${settings.min}`,
      !this.axis.spans(settings.min, highest) &&
        `would go up to ${formatValue(highest)}, but its highest position is ${settings.max}`,
      velocity * speed > settings.velocity * SLACK &&
        `needs a velocity of ${formatValue(velocity * speed)}, and has ${settings.velocity}`,
      acceleration * speed ** 2 > settings.acceleration * SLACK &&
        `needs an acceleration of ${formatValue(acceleration * speed ** 2)}, and has ${settings.acceleration}`,
    ];
    const index = excesses.findIndex(Boolean);
    const remedy = `Change cam ${quote(camName)}${index < 2 ? '' : ", or the master's speed"}.`;
    if (index >= 0) throw motionError('beyond a limit', `${name} ${excesses[index]}. ${remedy}`);
  }

  /** Gives the axis its next set-point. */
  advance(leavesLoop: boolean): void {
    const { axis, master, cam, next } = this;
    if (master.resets !== this.resets) this.join();
    const loopLength = cam.loopTo - cam.loopFrom;
    const beyond = master.position - this.repeated - cam.loopTo;
    if (beyond >= 0) {
      this.hasLeft ||= leavesLoop;
      if (!this.hasLeft) this.repeated += loopLength * (1 + Math.floor(beyond / loopLength));
    }

    const phase = master.position - this.repeated;
    this.track.sample(phase, next);
    next.acceleration = next.acceleration * master.velocity ** 2 + next.velocity * master.acceleration;
    next.velocity *= master.velocity;
    this.isInSync ||= this.approach?.blend(next) === true;
    axis.go(next);
    this.isAtEnd = this.isInSync && this.hasLeft && phase >= cam.end;
  }

  /** At first, and again when the master is reset. */
  private join(): void {
    const { axis, master, cam } = this;
    const loopLength = cam.loopTo - cam.loopFrom;
    const loops = loopLength > 0 ? Math.floor((master.position - cam.loopFrom) / loopLength) : 0;
    this.repeated = Math.max(0, loops) * loopLength;
    this.hasLeft = loopLength === 0;
    this.isInSync = false;
    this.resets = master.resets;
    this.approach = new Approach(axis, master, this.track.extremes, this.approachShare);
  }
}
