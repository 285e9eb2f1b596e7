import path from 'node:path';
import type { NodeMessage } from 'node-red';
import type { CommandLog } from '../../access/command-log';
import type { Origin } from '../../core/actions';
import { InputError, problemOf, type Problem } from '../../core/errors';
import type { Findings, Program } from '../../core/program';
import { requireTurn, type Reservation } from '../../core/reservation';
import type { SignalInfo } from '../../core/signals';
import type { SlotNote } from '../../hmi/header';
import type { BlockNode } from '../block-node';
import { nodeById, type Red } from '../red';
import type { SideThreads } from '../side-threads';
import type { CellApi } from './api';
import type { Change, Report } from './outbox';
import { Recordings } from './recordings';
import { InlineRunner, type Method, type Result, type Runner } from './runner';
import { SharedReads } from './shared-reads';
import { SupervisedRunner } from './supervised-runner';

export interface CellOptions {
  /** Virtual time: the cell scans in this thread, and only when told to. */
  virtualTime: boolean;
  /** Where recordings and certificates go, and retained data if it is kept. */
  dataDir: string;
  retain: boolean;
  /** Added to the port of every server. */
  portOffset: number;
  /** For a check: a cell that has a twin runs that, whatever its dialog says. */
  prefersTwin: boolean;
}

/** For a bad value, a node that may drive something gets the stop state. A dashboard must not show that as a reading. */
function messageFor(nodeType: string, { topic, value, isGood }: Change): NodeMessage {
  if (isGood) return { topic, payload: value };
  return { topic, payload: /^ui[-_]/.test(nodeType) ? null : value, quality: 'bad' };
}

/** The main thread's end of a running cell. */
export class Cell {
  readonly runner: Runner;
  readonly reads: SharedReads;
  readonly recordings: Recordings;
  /** Its threads have kept ending on errors; the next deploy starts a new one. */
  dead = false;
  /** Changes with each deploy, so a page can tell that its layout is out of date. */
  revision = '';
  /** What the pages' header says of its bookings. Undefined unless it can be booked. */
  slot: SlotNote | undefined;
  private reservation: Reservation | undefined;
  private blockIds: string[] = [];
  /** The program that runs, and a later one that the cell has refused. */
  private program: Program | undefined;
  private refused: Program | undefined;
  private listing: Promise<SignalInfo[]> | undefined;

  constructor(
    private readonly RED: Red,
    readonly name: string,
    /** Undefined if nothing is retained. */
    readonly retainedFile: string | undefined,
    private readonly blockNodes: ReadonlyMap<string, BlockNode>,
    { virtualTime, dataDir, portOffset }: CellOptions,
    threads: SideThreads,
    private readonly log: CommandLog,
    /** Blocks have stopped or started without a deploy. */
    private readonly onRecompiled: () => void,
  ) {
    this.runner = new (virtualTime ? InlineRunner : SupervisedRunner)(
      { cellName: name, retainedFile, dataDir, portOffset },
      {
        connectThread: (script, channel) => threads.connect(script, channel),
        report: (report) => this.deliver(report),
        logError: (text) => RED.log.error(`Cell ${name}: ${text}`),
        died: (problem) => this.fail(problem),
        restarted: () => void this.resume(),
      },
    );
    this.reads = new SharedReads(this.runner);
    this.recordings = new Recordings(path.join(dataDir, 'recordings', name), (blockId, reason) => {
      this.blockNodes.get(blockId)?.node.error(reason);
      this.runner.call('recordFailed', blockId).catch(() => undefined);
    });
  }

  /** The id of its node, once it runs a program. */
  get id(): string | undefined {
    return this.program?.cellId;
  }

  get hasDeviceLink(): boolean {
    return this.program?.isLinked ?? false;
  }

  async deploy(program: Program, anyway = false): Promise<void> {
    this.blockIds = program.blocks.map((spec) => spec.id);
    try {
      const findings = await this.runner.call('deploy', program, anyway);
      const { refusal } = findings;
      this.refused = refusal === undefined ? undefined : program;
      if (refusal === undefined) this.program = program;
      else this.RED.log.error(`Cell ${this.name} has not taken the deploy, and runs its last good program. ${refusal}`);
      this.show(findings);
      this.listing = undefined;
      this.reads.forget();
      this.revision = this.RED.util.generateId();
    } catch (error) {
      this.fail(problemOf(error));
    }
  }

  async applyRefused(): Promise<void> {
    if (!this.refused) throw new InputError('This cell already runs what was deployed last.');
    await this.deploy(this.refused, true);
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

  /** Gives a new thread what the old one had. */
  private async resume(): Promise<void> {
    const { program, refused, reservation } = this;
    if (program) await this.deploy(program);
    if (refused) await this.deploy(refused);
    await this.runner.call('reserve', reservation).catch(() => undefined);
  }

  private deliver({ changes, rows, commands, statuses, notices, findings }: Report): void {
    if (findings) {
      this.show(findings);
      this.onRecompiled();
    }
    for (const [text, level] of notices) this.RED.log[level === 'log' ? 'info' : level](`Cell ${this.name}: ${text}`);
    for (const [id, status] of statuses) this.blockNodes.get(id)?.showStatus(status);
    this.recordings.add(rows);
    for (const command of commands) this.log.add({ ...command, cell: this.name });
    // Straight to the ordinary nodes: `send` would also post each change down the wires that lead to other blocks.
    for (const change of changes) {
      for (const id of change.listeners) {
        const node = nodeById(this.RED, id);
        node?.receive(messageFor(node.type, change));
      }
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
