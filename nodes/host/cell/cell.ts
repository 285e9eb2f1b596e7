import path from 'node:path';
import type { CommandLog } from '../../access/command-log';
import type { Origin } from '../../core/actions';
import { problemOf, type Problem } from '../../core/errors';
import type { Findings, Program } from '../../core/program';
import { requireTurn, type Reservation } from '../../core/reservation';
import type { SignalInfo } from '../../core/signals';
import type { SlotNote } from '../../hmi/header';
import type { BlockNode } from '../block-node';
import { nodeById, type Red } from '../red';
import type { SideThreads } from '../side-threads';
import type { CellApi } from './api';
import type { Report } from './outbox';
import { Recordings } from './recordings';
import { InlineRunner, WorkerRunner, type Method, type Result, type Runner } from './runner';
import { SharedReads } from './shared-reads';

export interface CellOptions {
  /** Virtual time: the cell scans in this thread, and only when told to. */
  virtualTime: boolean;
  /** Where recordings and certificates go, and retained data if it is kept. */
  dataDir: string;
  retain: boolean;
  /** Added to the port of every server. */
  portOffset: number;
}

/** The main thread's end of a running cell. */
export class Cell {
  readonly runner: Runner;
  readonly reads: SharedReads;
  readonly recordings: Recordings;
  /** Its thread has ended on an error; the next deploy starts a new one. */
  dead = false;
  /** Changes with each deploy, so a page can tell that its layout is out of date. */
  revision = '';
  /** What the pages' header says of its bookings. Undefined unless it can be booked. */
  slot: SlotNote | undefined;
  private reservation: Reservation | undefined;
  private blockIds: string[] = [];
  private listing: Promise<SignalInfo[]> | undefined;

  constructor(
    private readonly RED: Red,
    readonly name: string,
    private readonly blockNodes: ReadonlyMap<string, BlockNode>,
    { virtualTime, dataDir, retain, portOffset }: CellOptions,
    threads: SideThreads,
    private readonly log: CommandLog,
  ) {
    const retainedFile = retain ? path.join(dataDir, 'retained', `${name}.json`) : undefined;
    this.runner = new (virtualTime ? InlineRunner : WorkerRunner)(
      { cellName: name, retainedFile, dataDir, portOffset },
      {
        connectThread: (script, channel) => threads.connect(script, channel),
        report: (report) => this.deliver(report),
        logError: (text) => RED.log.error(`Cell ${name}: ${text}`),
        died: (problem) => this.fail(problem),
      },
    );
    this.reads = new SharedReads(this.runner);
    this.recordings = new Recordings(path.join(dataDir, 'recordings', name), (blockId, reason) => {
      this.blockNodes.get(blockId)?.node.error(reason);
      this.runner.call('recordFailed', blockId).catch(() => undefined);
    });
  }

  async deploy(program: Program): Promise<void> {
    this.blockIds = program.blocks.map((spec) => spec.id);
    try {
      this.show(await this.runner.call('deploy', program));
      this.listing = undefined;
      this.reads.forget();
      this.revision = this.RED.util.generateId();
    } catch (error) {
      this.fail(problemOf(error));
    }
  }

  /** A command. Whoever reads next sees what came after it. */
  async tell<M extends Method>(method: M, ...parameters: Parameters<CellApi[M]>): Result<M> {
    try {
      return await this.runner.call(method, ...parameters);
    } finally {
      this.reads.forget();
    }
  }

  /** It holds in this thread at once, and for the cell's servers when this resolves. */
  async reserve(reservation: Reservation | undefined): Promise<void> {
    if (JSON.stringify(reservation) === JSON.stringify(this.reservation)) return;
    this.reservation = reservation;
    await this.runner.call('reserve', reservation);
  }

  /** Throws if a booking keeps this user from commanding, or from writing this signal. */
  requireTurn(origin: Origin, signal?: string): void {
    requireTurn(this.reservation, origin, signal);
  }

  /** Its signals, with their writers and readers. */
  directory(): Promise<SignalInfo[]> {
    return (this.listing ??= this.runner.call('directory'));
  }

  async stop(): Promise<void> {
    await this.runner.stop();
    await this.recordings.idle();
  }

  private deliver({ changes, rows, commands, statuses, notices, findings }: Report): void {
    if (findings) this.show(findings);
    for (const [text, level] of notices) this.RED.log[level === 'warn' ? 'warn' : 'info'](`Cell ${this.name}: ${text}`);
    for (const [id, status] of statuses) this.blockNodes.get(id)?.showStatus(status);
    this.recordings.add(rows);
    for (const command of commands) this.log.add({ ...command, cell: this.name });
    // Straight to the ordinary nodes: `send` would also post each change down the wires that lead to other blocks.
    for (const { listeners, topic, value } of changes) {
      for (const id of listeners) nodeById(this.RED, id)?.receive({ topic, payload: value });
    }
  }

  private show({ errors, warnings }: Findings): void {
    for (const id of this.blockIds) this.blockNodes.get(id)?.showProblem(errors.get(id), warnings.get(id));
  }

  private fail({ summary, message }: Problem): void {
    if (this.dead) return;
    this.dead = true;
    const problem = { summary, message: `Cell ${this.name} does not run: ${message}` };
    for (const id of this.blockIds) this.blockNodes.get(id)?.showProblem(problem);
    void this.runner.stop();
  }
}
