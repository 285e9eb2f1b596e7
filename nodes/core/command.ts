// The life cycle that all command blocks share: execute, busy, then done or error.
import type { Block, BlockContext, BlockStatus } from './block';
import { risingEdge } from './edges';
import { InputError } from './errors';
import { pin, type OutputsOf } from './pins';
import { requireGoodParameters } from './quality';
import { createSlot, type Slot } from './values';
import { Volatile } from './volatile';

/** The `errorId` of an InputError that is no CommandError. */
export const BAD_INPUT = 99;

export class CommandError extends InputError {
  constructor(
    readonly errorId: number,
    message: string,
    summary?: string,
  ) {
    super(message, summary);
  }
}

/** The `errorId` of each of a family's errors, by its summary. Flows depend on the numbers. */
export type ErrorIds<Summary extends string = string> = Readonly<Record<Summary, number>>;

export function errorMaker<Summary extends string>(
  ids: ErrorIds<Summary>,
): (summary: Summary, message: string) => CommandError {
  return (summary, message) => new CommandError(ids[summary], message, summary);
}

/** For the help: `1 not powered, 2 not homed`. */
export function listErrorIds(ids: ErrorIds): string {
  return Object.entries(ids)
    .map(([summary, id]) => `${id} ${summary}`)
    .join(', ');
}

/** Work that takes several scans. It yields once for each, and throws an InputError if it fails. */
export type Job<Result = void> = Generator<undefined, Result, undefined>;

export const LIFE_CYCLE_HELP =
  'A rising edge of `execute` starts it, unless it is busy. It ends with `done` or `error`, which stay on while `execute` does, and otherwise for one scan. So `done` can be wired to the `execute` of the next command.';

export const executePin = pin.bool('A rising edge starts it.');

export const commandOutputs = {
  done: pin.bool('It has succeeded.'),
  busy: pin.bool('It is at work.'),
  error: pin.bool('It has failed.'),
  errorId: pin.number('Why, while `error` is on.'),
  message: pin.text('The cause and the remedy of its last failure.'),
};

type Outputs = OutputsOf<typeof commandOutputs> & { aborted?: Slot<boolean> };
type Context = BlockContext<object, { execute: typeof executePin }, typeof commandOutputs> & { outputs: Outputs };

export function errorIdOf(error: InputError): number {
  return error instanceof CommandError ? error.errorId : BAD_INPUT;
}

/** Ends a job that another command has taken over from. */
export class Aborted extends Error {}

/** A block's job, and the outputs that tell of it. The job outlasts a deploy. */
export class LifeCycle {
  private static readonly kept = new Volatile<{ job: Job | undefined; summary: string }>();
  private readonly cycle: { job: Job | undefined; summary: string };
  private readonly outputs: Required<Outputs>;

  constructor(state: object, outputs: Outputs) {
    this.cycle = LifeCycle.kept.of(state, () => ({ job: undefined, summary: '' }));
    // These alone, so that every command's step sees one shape of object.
    const { done, busy, error, errorId, message, aborted = createSlot('bool') as Slot<boolean> } = outputs;
    this.outputs = { done, busy, error, errorId, message, aborted };
  }

  get isBusy(): boolean {
    return this.cycle.job !== undefined;
  }

  /** Takes back the outcome of the last job. Its message stays. */
  clear(): void {
    const { done, error, aborted } = this.outputs;
    done.value = error.value = aborted.value = false;
  }

  /** In place of the job that it may have. */
  start(job: Job): void {
    this.clear();
    this.outputs.message.value = this.cycle.summary = '';
    this.cycle.job = job;
  }

  /** Once per scan. */
  work(): void {
    const { cycle } = this;
    const { done, busy, error, errorId, aborted } = this.outputs;
    if (!error.value) errorId.value = 0;
    try {
      if (cycle.job) done.value = cycle.job.next().done === true;
    } catch (failure) {
      if (failure instanceof Aborted) aborted.value = true;
      else if (failure instanceof InputError) this.fail(failure);
      else throw failure;
    }
    if (done.value || error.value || aborted.value) cycle.job = undefined;
    busy.value = this.isBusy;
  }

  status(): BlockStatus {
    const { done, busy, message, aborted } = this.outputs;
    if (message.value !== '') return { text: this.cycle.summary, tone: 'fault', detail: message.value };
    if (aborted.value) return { text: 'aborted', tone: 'off' };
    return { text: busy.value ? 'busy' : done.value ? 'done' : 'ready', tone: busy.value ? 'on' : 'off' };
  }

  private fail(failure: InputError): void {
    this.outputs.error.value = true;
    this.outputs.errorId.value = errorIdOf(failure);
    this.outputs.message.value = failure.message;
    this.cycle.summary = failure.summary;
  }
}

/**
 * `start` gives the same block a message's way to begin. A command with an `aborted` output can be taken over, also by
 * its own next edge. It fails if a parameter is bad, unless it is one that stops the machine.
 */
export function commandBlock(
  context: Context,
  work: () => Job,
  { isStop } = { isStop: false },
): Block & { start(): void; status(): BlockStatus } {
  function* begin(): Job {
    if (!isStop) requireGoodParameters(context.inputs);
    yield* work();
  }
  const cycle = new LifeCycle(context.state, context.outputs);
  const yields = 'aborted' in context.outputs;
  const asks = risingEdge(context, 'execute');
  return {
    start(): void {
      if (cycle.isBusy) throw new InputError('It is still busy with the last command. Wait for done or error.');
      cycle.start(begin());
    },
    step(): void {
      if (!context.inputs.execute.value) cycle.clear();
      if (asks() && (yields || !cycle.isBusy)) cycle.start(begin());
      cycle.work();
    },
    status: () => cycle.status(),
  };
}

/** Runs jobs side by side, until all have ended. */
export function* together<Result>(jobs: readonly Job<Result>[]): Job<Result[]> {
  const results = new Map<Job<Result>, Result>();
  for (;;) {
    for (const job of jobs) {
      const next = results.has(job) ? undefined : job.next();
      if (next?.done) results.set(job, next.value);
    }
    if (results.size === jobs.length) return jobs.map((job) => results.get(job) as Result);
    yield;
  }
}

/** Runs a job, but gives it up once `isEnough`. True if it did that. */
export function* until(job: Job, isEnough: () => boolean): Job<boolean> {
  while (!isEnough()) {
    if (job.next().done) return false;
    yield;
  }
  return true;
}
