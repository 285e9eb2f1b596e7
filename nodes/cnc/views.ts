// What pages and scenarios may ask of a cell's CNC.
import type { Model, ModelDefinition } from '../core/block';
import { InputError, quote, unknownName } from '../core/errors';
import type { Channel } from './path/channel';
import type { Remark } from './problems';
import { MAX_PROGRAM_LENGTH, MAX_RETAINED_LENGTH, TOO_LARGE } from './program/limits';
import type { Sheet } from './plant/sheet';

const LISTED_LINES = 80;
const MAX_LISTED_LENGTH = 200;

export type CncRequest = { prefix: string } & (
  | { action: 'program'; firstLine: number }
  | { action: 'progress' | 'picture' | 'source' }
  /** A long text comes in parts: each says how much came before it, and only the last has a name. */
  | { action: 'load'; text: unknown; name?: unknown; upload?: unknown; offset?: unknown }
  /** With the prefix of a simulated table. */
  | { action: 'holes' }
);

export interface ProgramView {
  name: string;
  /** Changes with the text of its lines. */
  revision: number;
  lineCount: number;
  firstLine: number;
  lines: string[];
  /** Where a job is, or where the last one was cut short; else 0. */
  currentLine: number;
  isRunning: boolean;
  /** Short enough to be edited and retained. */
  isShort: boolean;
  /** From 0 to 1, while there is no result. */
  progress: number;
  result: { errors: Remark[]; warnings: Remark[]; seconds: number; holes: number } | undefined;
}

export interface ProgressView {
  /** Of the picture; 0 while there is none. */
  revision: number;
  /** Moves and holes below this serial are done. */
  serial: number;
  share: number;
  remainingS: number;
  isRunning: boolean;
  tool: [x: number, y: number, z: number];
}

function programView({ program, isRunning, progress, run }: Channel, firstLine: number): ProgramView {
  const { report, listing, revisions } = program;
  const isOfLastJob = progress.report === revisions.report && progress.share < 1;
  return {
    ...{ name: program.name, revision: revisions.listing, lineCount: listing.lineCount, firstLine, isRunning },
    lines: listing.lines(firstLine, LISTED_LINES, MAX_LISTED_LENGTH),
    currentLine: run || isOfLastJob ? progress.line : 0,
    isShort: program.source.length <= MAX_RETAINED_LENGTH,
    progress: program.progress,
    result: report && {
      errors: report.errors,
      warnings: report.warnings,
      seconds: report.timesS.at(-1) ?? 0,
      holes: report.preview.holeCount,
    },
  };
}

function progressView({ program, progress, run, head, gantry }: Channel): ProgressView {
  const { x, y, z } = gantry.axes;
  const isOfLastJob = progress.report === program.revisions.report;
  return {
    revision: program.report ? program.revisions.report : 0,
    ...(isOfLastJob ? progress : { serial: 0, share: 0, remainingS: 0 }),
    isRunning: run !== undefined,
    tool: [x.feedback.position + head.xMm, y.feedback.position + head.yMm, z.feedback.position],
  };
}

export class Cnc implements Model {
  readonly sheets = new Map<string, Sheet>();
  private readonly channels = new Map<string, Channel>();
  private upload: { id: unknown; text: string } | undefined;

  add(prefix: string, channel: Channel): void {
    this.channels.set(prefix, channel);
  }

  ask(untyped: Readonly<Record<string, unknown>>): unknown {
    const request = { prefix: untyped.action === 'holes' ? 'table' : 'cnc', ...untyped } as CncRequest;
    if (request.action === 'holes') return find('table', this.sheets, request.prefix).holes;
    const channel = find('path planner', this.channels, request.prefix);
    const { program } = channel;
    switch (request.action) {
      case 'program':
        return programView(channel, request.firstLine);
      case 'progress':
        return progressView(channel);
      case 'picture':
        // Typed arrays cross to the main thread and to the page at once, however long they are.
        return [program.report?.preview.points, program.report?.preview.holes].map((values = []) =>
          Float32Array.from(values),
        );
      case 'source':
        return program.source.length <= MAX_RETAINED_LENGTH ? program.source : '';
      case 'load':
        return this.load(channel, request);
      default:
        throw unknownName('action', String(untyped.action), ['load', 'holes']);
    }
  }

  private load({ program }: Channel, { text, name, upload: id, offset = 0 }: CncRequest & { action: 'load' }): true {
    if (typeof text !== 'string') throw new InputError(`Got ${quote(text)}; give a program as a text.`);
    const before = offset === 0 ? '' : this.upload?.id === id ? this.upload?.text : undefined;
    this.upload = undefined;
    if (before === undefined || before.length !== offset)
      throw new InputError('Another upload or a deploy came between. Load the program again.');
    if (before.length + text.length > MAX_PROGRAM_LENGTH) throw new InputError(TOO_LARGE);
    if (name === undefined && id !== undefined) this.upload = { id, text: before + text };
    else program.load(typeof name === 'string' ? name : '', before + text);
    return true;
  }
}

function find<T>(kind: string, all: ReadonlyMap<string, T>, prefix: string): T {
  const found = all.get(prefix);
  if (found === undefined) throw unknownName(kind, prefix, all.keys());
  return found;
}

export const cncModel: ModelDefinition<Cnc> = { name: 'cnc', state: () => ({}), create: () => new Cnc() };
