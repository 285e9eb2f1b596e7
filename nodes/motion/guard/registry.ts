import type { Model, ModelDefinition } from '../../core/block';
import { InputError, unknownName } from '../../core/errors';
import { parseBool } from '../../core/values';
import { rackModel, type Rack } from '../plant/drive/rack';
import type { Guard } from './guard';
import type { Finding } from './judge';
import type { TripTrace } from './trace';

export type GuardRequest =
  | { action: 'view'; guard: string }
  | { action: 'trace'; guard: string; held: unknown }
  | { action: 'bypass'; guard: string; on: unknown };

export interface GuardView {
  state: 'waiting' | 'safe' | 'tripped';
  /** Why it waits, or has tripped. */
  reason: string;
  /** Why it cannot be reset now. */
  obstacle: string;
  horizonMs: number;
  /** A margin is null while an axis that it needs is not homed. */
  rules: { name: string; text: string; margin: number | null; isBroken: boolean }[];
  /** Undefined if its drives are not simulated. */
  isBypassed: boolean | undefined;
}

export interface TraceView {
  revision: string;
  /** Only if the page holds another revision. */
  trip?: Finding & TripTrace & { count: number };
}

/** A cell's guards, by prefix, for pages. */
export class Guards implements Model {
  readonly byPrefix = new Map<string, Guard>();

  constructor(private readonly rack: Rack) {}

  ask(untyped: Readonly<Record<string, unknown>>): GuardView | TraceView {
    const request = untyped as GuardRequest;
    const guard = this.byPrefix.get(request.guard);
    if (!guard) throw unknownName('guard', request.guard, this.byPrefix.keys());
    if (request.action === 'trace') return traceOf(guard, request.held);
    const isSimulated = guard.judge.axes.every((axis) => this.rack.drives.some(({ line }) => line === axis.line));
    if (request.action === 'bypass') {
      if (!isSimulated) throw new InputError('Only simulated drives can ignore their guard. Try it on the twin.');
      this.rack.ignoresGuards = parseBool(request.on);
    }
    return { ...viewOf(guard), isBypassed: isSimulated ? this.rack.ignoresGuards : undefined };
  }
}

function viewOf(guard: Guard): Omit<GuardView, 'isBypassed'> {
  const { memory, judge } = guard;
  const state = memory.isTripped ? 'tripped' : memory.isArmed ? 'safe' : 'waiting';
  return {
    state,
    reason: state === 'tripped' ? memory.finding.reason : state === 'waiting' ? judge.finding().reason : '',
    obstacle: memory.isTripped ? guard.obstacle : '',
    horizonMs: judge.horizonMs,
    rules: judge.rules.map(({ name, text, margin, isBroken }) => {
      return { name, text, isBroken, margin: Number.isFinite(margin) ? Math.round(margin) : null };
    }),
  };
}

function traceOf({ memory: { trips, finding, trace } }: Guard, held: unknown): TraceView {
  const revision = `${trips} ${trace.timesMs.at(-1) ?? ''} ${finding.rule}`;
  return held === revision ? { revision } : { revision, trip: { ...finding, ...trace, count: trips } };
}

export const guardsModel: ModelDefinition<Guards> = {
  name: 'guards',
  state: () => ({}),
  create: (_state, _clock, cell) => new Guards(cell.shared(rackModel)),
};
