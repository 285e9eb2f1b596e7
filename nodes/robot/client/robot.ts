import type { Job } from '../../core/command';
import { InputError, type Problem } from '../../core/errors';
import { RETRY_MS } from '../../links/common/exchange';
import { noAnswer } from '../../links/common/network-errors';
import type { RobotSettings } from '../device';
import { linkError, robotError } from '../errors';
import { ROBOT_MODE, safetyStopOf } from '../protocol/modes';
import type { Version } from '../protocol/primary';
import type { Network, Service } from '../protocol/stream';
import { Inputs } from './inputs';
import { RtdeConnection } from './rtde-connection';
import { Outputs, REQUIRED_FIELDS, type Echoes, type Sample } from './sample';
import { Talk } from './talk';

/** One robot as a cell's blocks see it. They only read it and leave requests; `afterScan` does the I/O. */
export class Robot {
  readonly inputs: Inputs;
  /** Why there is no link. Undefined before the first attempt has ended. */
  problem: Problem | undefined;
  absent: readonly string[] = [];
  /** The link's own time, which stands still while its cell does. */
  nowMs = 0;
  /** Who runs a program on it, as an error would name them. */
  runner: { name: string; untilMs: number } | undefined;
  connection: RtdeConnection | undefined;
  private heard = { count: 0, atMs: 0 };
  private retryAtMs = 0;
  private lastVersion: Version | undefined;
  private readonly talks = new Set<Talk>();
  private readonly errands: (() => void)[] = [];

  constructor(
    readonly network: Network,
    public settings: RobotSettings,
  ) {
    this.inputs = new Inputs(settings, () => this.connection);
  }

  /** Undefined while there is no link. */
  get sample(): Sample | undefined {
    return this.connection?.sample;
  }

  get version(): Version | undefined {
    return this.connection?.version ?? this.lastVersion;
  }

  /** Waits for a link that is being made, and throws if there is none. */
  *connected(): Job<Sample> {
    while (!this.sample && !this.problem) yield;
    return this.requireLink();
  }

  /** Given the connection on which something began, it throws if that one is gone. */
  requireLink(connection = this.connection): Sample {
    const { sample } = this;
    if (!sample || connection !== this.connection) throw linkError(this.problem ?? connection?.failure);
    return sample;
  }

  /** Throws unless the arm can move. */
  requireReady(connection = this.connection): Sample {
    const sample = this.requireLink(connection);
    const stop = safetyStopOf(sample.safetyMode);
    if (stop) throw robotError(stop);
    if (sample.robotMode !== ROBOT_MODE.RUNNING && sample.robotMode !== ROBOT_MODE.BACKDRIVE)
      throw robotError('notPowered');
    return sample;
  }

  requireRegisters({ registers }: Sample): Echoes {
    if (registers) return registers;
    const [lacked, version] = [
      this.absent.find((name) => name.includes('_register_')),
      this.version?.slice(0, 2).join('.'),
    ];
    throw robotError(
      'refused',
      `The robot has no ${lacked ?? ''}. That needs version 5.3 or 3.9, and it has ${version ?? ''}. Update it.`,
    );
  }

  /** Only one program runs on a robot. Call it in each scan for as long as yours does. */
  occupy(name: string): void {
    const { runner } = this;
    if (runner && runner.name !== name && runner.untilMs > this.nowMs)
      throw robotError('refused', `The robot is in use by ${runner.name}. End that first.`);
    this.runner = { name, untilMs: this.nowMs + 1e-6 };
    this.inputs.feed();
  }

  talk(service: Service): Talk {
    const talk = new Talk(service);
    this.talks.add(talk);
    return talk;
  }

  /** Runs it after the scan. */
  later(errand: () => void): void {
    this.errands.push(errand);
  }

  afterScan(elapsedMs: number): void {
    this.nowMs += elapsedMs;
    this.keepConnected();
    this.inputs.flush(this.nowMs);
    for (const talk of this.talks) if (!talk.afterScan(this.network)) this.talks.delete(talk);
    if (this.errands.length > 0) for (const errand of this.errands.splice(0)) errand();
  }

  /** The registers go to zero, which ends a program of ours at once. */
  close(): void {
    this.inputs.clear();
    this.inputs.flush(this.nowMs);
    this.problem = {
      summary: 'closed',
      message: 'The link to the robot was closed by a deploy. Give the command again.',
    };
    this.connection?.closed(this.problem);
    for (const talk of this.talks) {
      talk.end();
      talk.afterScan(this.network);
    }
  }

  private keepConnected(): void {
    const { connection, nowMs, settings } = this;
    if (!connection) {
      if (nowMs >= this.retryAtMs) this.connect();
      return;
    }
    if (connection.heard !== this.heard.count) this.heard = { count: connection.heard, atMs: nowMs };
    if (nowMs - this.heard.atMs > settings.timeoutMs)
      connection.closed(noAnswer(this.network.where('rtde'), settings.timeoutMs));
    this.lastVersion = this.version;
    if (connection.samples > 0) this.problem = undefined;
    if (!connection.failure) return;

    const { absent } = connection;
    const canDoWithout =
      absent.length > 0 && this.absent.length === 0 && !absent.some((name) => REQUIRED_FIELDS.includes(name));
    // After any other failure it may be another robot, or an updated one.
    this.absent = canDoWithout ? absent : [];
    if (canDoWithout) return this.connect();
    [this.connection, this.problem, this.retryAtMs] = [undefined, connection.failure, nowMs + RETRY_MS];
    this.inputs.forget();
  }

  private connect(): void {
    this.connection = new RtdeConnection(
      this.network,
      new Outputs(this.settings, this.absent),
      this.settings.frequencyHz,
    );
    this.heard = { count: 0, atMs: this.nowMs };
  }
}

/** Work whose failure its owner only looks at. */
export class SideJob {
  failure: InputError | undefined;
  isOver = false;

  constructor(private readonly job: Job<unknown>) {}

  step(): void {
    try {
      this.isOver ||= this.job.next().done === true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      [this.failure, this.isOver] = [error, true];
    }
  }
}
