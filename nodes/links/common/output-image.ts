import { InputError, type Problem } from '../../core/errors';
import type { Value } from '../../core/values';
import type { Delivery, OutputPoint } from './points';

/** Scans that logic gets to work on fresh inputs before an output is first written, so that it makes no stray pulse. */
const SETTLE_SCANS = 3;
const RETRY_REFUSED_MS = 1000;

/** A write that is due. The station says how it went, unless the whole link fails. */
export interface Change<At> {
  at: At;
  label: string;
  value: Value;
  confirm(): void;
  fail(problem: Problem): void;
}

interface LinkState {
  isUp: boolean;
  failure: Problem | undefined;
}

class Output<At> implements Delivery {
  written: Value | undefined;
  problem: Problem | undefined;
  settleScans = SETTLE_SCANS;
  retryAtMs = -Infinity;
  /** Removed, and only waiting to be given its stop value. */
  isParting = false;
  private isCommanded = false;
  private readonly waiting: { resolve(): void; reject(error: Error): void }[] = [];

  constructor(
    public point: OutputPoint<At>,
    private readonly link: LinkState,
  ) {}

  get good(): boolean {
    return this.link.isUp && !this.problem;
  }

  wanted(): Value | undefined {
    if (this.isParting) return this.point.stopValue;
    return this.point.byMessage && !this.isCommanded ? undefined : this.point.wanted();
  }

  command(set: () => void): Promise<void> {
    if (this.link.failure) throw this.notWritten(this.link.failure.message);
    set();
    this.isCommanded = true;
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  confirmCommands(): void {
    if (this.waiting.length > 0) for (const command of this.waiting.splice(0)) command.resolve();
  }

  failCommands(reason: string): void {
    this.isCommanded = false;
    for (const command of this.waiting.splice(0)) command.reject(this.notWritten(reason));
  }

  private notWritten(reason: string): InputError {
    return new InputError(`${this.point.label} was not set. ${reason}`);
  }
}

/** What a device's outputs should be, against what it was last told. Nothing is queued, so nothing can be replayed. */
export class OutputImage<At> {
  private outputs = new Map<string, Output<At>>();

  constructor(private readonly link: LinkState) {}

  /** Outputs that are no longer listed go to their stop value, before the others are written. */
  configure(points: readonly OutputPoint<At>[]): void {
    const listed = new Map(points.map((point) => [point.key, point]));
    const next = new Map([...this.outputs].filter(([key]) => !listed.has(key)));
    for (const output of next.values()) {
      output.isParting = true;
      output.failCommands('Its node has stopped.');
    }
    for (const [key, point] of listed) {
      const output = this.outputs.get(key) ?? new Output(point, this.link);
      if (JSON.stringify(output.point.at) !== JSON.stringify(point.at)) output.written = undefined;
      Object.assign(output, { point, isParting: false });
      point.delivery = output;
      next.set(key, output);
    }
    this.outputs = next;
  }

  /** Once after each scan in which the link is up and idle. */
  takeChanges(nowMs: number, stopsOnly = false): Change<At>[] {
    const changes: Change<At>[] = [];
    for (const [key, output] of this.outputs) {
      if (output.isParting) this.outputs.delete(key);
      else if (--output.settleScans > 0 || nowMs < output.retryAtMs) continue;
      const value = output.wanted();
      if (stopsOnly && value !== output.point.stopValue) continue;
      if (value === undefined || Object.is(value, output.written)) output.confirmCommands();
      else changes.push(changeOf(output, value, nowMs));
    }
    return changes;
  }

  /** After a read. Returns the problem if the device has lost what was written. */
  compareEchoes(): Problem | undefined {
    for (const output of this.outputs.values()) {
      const { echo, lostWith } = output.point;
      if (echo?.latest === undefined || output.written === undefined || echo.latest === output.written) continue;
      if (lostWith) return lostWith;
      output.written = undefined;
    }
    return undefined;
  }

  /** The link has failed: what the device holds is unknown. */
  forget({ message }: Problem): void {
    for (const output of this.outputs.values()) {
      Object.assign(output, { written: undefined, problem: undefined, settleScans: SETTLE_SCANS });
      output.failCommands(message);
    }
  }

  firstProblem(): Problem | undefined {
    for (const { problem } of this.outputs.values()) if (problem) return problem;
    return undefined;
  }
}

function changeOf<At>(output: Output<At>, value: Value, nowMs: number): Change<At> {
  const { at, label } = output.point;
  return {
    at,
    label,
    value,
    confirm(): void {
      Object.assign(output, { written: value, problem: undefined });
    },
    fail(problem): void {
      Object.assign(output, { written: undefined, problem, retryAtMs: nowMs + RETRY_REFUSED_MS });
      output.failCommands(problem.message);
    },
  };
}
