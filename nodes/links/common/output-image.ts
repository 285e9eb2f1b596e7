import type { Problem } from '../../core/errors';
import { Output, SETTLE_SCANS, type Change, type LinkState } from './output';
import type { InputPoint, OutputPoint } from './points';

/** What a device's outputs should be, against what it was last told. Nothing is queued, so nothing can be replayed. */
export class OutputImage<At> {
  private outputs = new Map<string, Output<At>>();
  private readonly underWay = new Map<Change<At>, Output<At>>();
  private isSettling = false;
  /** Some outputs have been removed, and wait for their stop states. */
  hasParting = false;

  constructor(private readonly link: LinkState) {}

  /** Outputs that are no longer listed go to their stop value, which is tried until `partByMs`. */
  configure(points: readonly OutputPoint<At>[], partByMs: number): void {
    const listed = new Map(points.map((point) => [point.key, point]));
    const next = new Map([...this.outputs].filter(([key]) => !listed.has(key)));
    for (const output of next.values()) output.part(partByMs);
    this.hasParting = next.size > 0;
    for (const [key, point] of listed) {
      const output = this.outputs.get(key) ?? new Output(point, this.link);
      output.follow(point);
      next.set(key, output);
    }
    this.outputs = next;
    this.isSettling = true;
  }

  /** The logic must work on fresh inputs for some scans before an output may leave its stop state. */
  unsettle(): void {
    for (const output of this.outputs.values()) output.settleScans = SETTLE_SCANS;
    this.isSettling = true;
  }

  /** After each scan. */
  settle(hadFreshInputs: () => boolean): void {
    if (!this.isSettling || !hadFreshInputs()) return;
    this.isSettling = false;
    for (const output of this.outputs.values()) if (--output.settleScans > 0) this.isSettling = true;
  }

  /** Stop states come first. An output whose write got no answer comes last, so that it holds up no other. */
  takeChanges(): Change<At>[] {
    for (const output of this.outputs.values()) {
      if (output.partsByMs !== undefined && output.point.stopsLast && this.unstopped().length > 0) continue;
      const change = output.takeChange();
      if (change) this.underWay.set(change, output);
    }
    if (this.underWay.size === 0) return [];
    return [...this.underWay]
      .sort(([first, its], [second, other]) => +second.isStop - +first.isStop || its.failures - other.failures)
      .map(([change]) => change);
  }

  /** Takes the changes in the order in which they were sent. The first that is still open got no answer. */
  endWrite(changes: readonly Change<At>[], failure: Problem | undefined): void {
    let blame = failure;
    for (const change of changes) {
      const output = this.underWay.get(change);
      if (!output?.isWriting) continue;
      output.endWrite(change, blame ?? (output.partsByMs === undefined ? undefined : failure));
      blame = undefined;
    }
    this.underWay.clear();
  }

  /** Drops the removed outputs that are done. Returns those that are given up without their stop state. */
  dismissParting(): Output<At>[] {
    const givenUp: Output<At>[] = [];
    const isWatchdogNeeded = (): boolean => givenUp.some(({ stopState }) => stopState === 'left');
    this.hasParting = false;
    for (const [key, output] of this.outputs) {
      const { partsByMs, stopState, failures, isStopped, point } = output;
      if (partsByMs === undefined) continue;
      // One that this link has never switched gets one attempt, so that a wrong address holds up nothing.
      const isOver = this.link.nowMs() >= partsByMs || (stopState === 'unknown' && failures > 0);
      if (isStopped || isOver || (point.stopsLast && isWatchdogNeeded())) this.outputs.delete(key);
      else this.hasParting = true;
      if (!isStopped && isOver && !point.stopsLast) givenUp.push(output);
    }
    return givenUp;
  }

  beginRead(lagMs: number): void {
    for (const output of this.outputs.values()) output.beginRead(lagMs);
  }

  /** After a read of these echoes. Returns the problem if the device has lost what was written. */
  compareEchoes(read: ReadonlySet<InputPoint<At>>): Problem | undefined {
    for (const output of read.size > 0 ? this.outputs.values() : []) {
      const loss = output.point.echo && read.has(output.point.echo) ? output.compareEcho() : undefined;
      if (!loss) continue;
      for (const each of this.outputs.values()) if (each.stopState === 'confirmed') each.stopState = 'unknown';
      return loss;
    }
    return undefined;
  }

  /** The link has failed: what the device holds is unknown. */
  forget(failure: Problem): void {
    for (const output of this.outputs.values()) output.forget(failure);
    this.isSettling = true;
  }

  firstProblem(): Problem | undefined {
    for (const { problem } of this.outputs.values()) if (problem) return problem;
    return undefined;
  }

  private unstopped(): Output<At>[] {
    return [...this.outputs.values()].filter(
      ({ partsByMs, isStopped, point }) => partsByMs !== undefined && !isStopped && !point.stopsLast,
    );
  }
}
