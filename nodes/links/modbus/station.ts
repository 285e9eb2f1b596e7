import type { Problem } from '../../core/errors';
import type { Value } from '../../core/values';
import type { Change } from '../common/output';
import type { InputPoint } from '../common/points';
import type { Done, Station } from '../common/station';
import type { Bus } from './io/bus';
import { decode, encode } from './codec';
import { byAddress, widthOf, type Location } from './location';
import { EXCEPTION, isUnreachable, maxRead, maxWrite, type Area, type Reply } from './protocol';

export type WriteFunctions = 'auto' | 'single' | 'multiple';

const REFUSALS: Readonly<Record<number, string>> = {
  [EXCEPTION.function]: 'it does not offer that function. Check the table, and the write functions',
  [EXCEPTION.address]: 'it has no such address, or keeps it from writing. Check the address and its notation',
  [EXCEPTION.value]: 'it does not allow that value or quantity. Check the type and the scale',
  [EXCEPTION.busy]: 'it is busy. Poll less often',
};

interface Placed<Item> {
  item: Item;
  at: Location;
}

/** Neighbours that one request covers. */
type Run<Item> = [Placed<Item>, ...Placed<Item>[]];

function extentOf(run: Run<unknown>): { area: Area; address: number; count: number } {
  const { area, address } = run[0].at;
  return { area, address, count: Math.max(...run.map(({ at }) => at.address + widthOf(at))) - address };
}

/** Joins items in the order given, for as long as the gaps and the length allow. */
function runsOf<Item>(
  items: readonly Placed<Item>[],
  spans: (gap: number) => boolean,
  maxLength: (area: Area) => number,
): Run<Item>[] {
  const runs: Run<Item>[] = [];
  let end = 0;
  for (const placed of items) {
    const { area, address } = placed.at;
    const [run, ownEnd] = [runs.at(-1), address + widthOf(placed.at)];
    const start = run?.[0].at.address ?? 0;
    if (run?.[0].at.area === area && spans(address - end) && ownEnd - start <= maxLength(area)) {
      run.push(placed);
      end = Math.max(end, ownEnd);
    } else {
      runs.push([placed]);
      end = ownEnd;
    }
  }
  return runs;
}

function take(point: InputPoint, value: Value): void {
  if (typeof value === 'boolean' || Number.isFinite(value)) return point.set(value);
  const message = `${point.label} reads ${value}. Check the sensor, and the row's type and byte order.`;
  point.fail({ summary: `${point.label}: not a number`, message });
}

/** One unit on a bus. It merges its points into as few requests as it can. */
export class ModbusStation<At> implements Station<At> {
  maxGap = 0;
  writeFunctions: WriteFunctions = 'auto';
  /** Read when there are no inputs, so that silence is noticed all the same. */
  heartbeat: Location | undefined;
  /** Goes up when readings that are under way must no longer be taken. */
  private attempt = 0;
  /** Its last read failed. Readings are then taken only once all have come, so no signal turns good for a moment. */
  private isInDoubt = true;
  private readonly plans = new WeakMap<readonly InputPoint<At>[], Run<InputPoint<At>>[]>();

  constructor(
    private readonly bus: Bus,
    private readonly unit: number,
    private readonly locate: (at: At, isWrite: boolean) => Location,
  ) {}

  read(inputs: readonly InputPoint<At>[], done: Done): void {
    const { unit, heartbeat } = this;
    if (inputs.length === 0 && heartbeat) {
      const { area, address } = heartbeat;
      return this.bus.send({ unit, area, address, count: widthOf(heartbeat) }, (reply) => done(this.failureIn(reply)));
    }
    this.readPoints(inputs, (failure) => {
      if (!failure) this.isInDoubt = false;
      done(failure);
    });
  }

  readBack(echoes: readonly InputPoint<At>[], done: Done): void {
    this.readPoints(echoes, done);
  }

  write(changes: readonly Change<At>[], done: Done): void {
    const { unit, writeFunctions } = this;
    // A stop state shares no request with another value, which could be refused or withdrawn.
    const runs = [true, false].flatMap((isStop) =>
      runsOf(
        changes.filter((item) => item.isStop === isStop).map((item) => ({ item, at: this.locate(item.at, true) })),
        (gap) => gap === 0 && writeFunctions !== 'single',
        maxWrite,
      ),
    );
    let wasWithdrawn = false;
    this.work(runs, 0, done, {
      send: (run, answered) => {
        const { area, address } = run[0].at;
        const values = run.flatMap(({ item, at }) => encode(at, item.value));
        const single = values.length === 1 && writeFunctions !== 'multiple';
        this.bus.send({ unit, area, address, values, single }, answered, {
          isStop: run[0].item.isStop,
          isWithdrawn: () => (wasWithdrawn = run.some(({ item }) => item.isWithdrawn())),
        });
      },
      accept: ({ item }) => wasWithdrawn || item.confirm(),
    });
  }

  refresh(): void {
    this.attempt++;
  }

  lost(): void {
    this.attempt++;
    this.isInDoubt = true;
  }

  /** For values that do not age, so that a stall or a failure elsewhere does not discard them. */
  protected readAlways(points: readonly InputPoint<At>[], done: Done): void {
    this.readPoints(points, done, false);
  }

  private readPoints(points: readonly InputPoint<At>[], done: Done, ages = true): void {
    const { unit, attempt, isInDoubt } = this;
    const plan = this.plans.get(points) ?? runsOf(this.sorted(points), (gap) => gap <= this.maxGap, maxRead);
    this.plans.set(points, plan);
    const isOld = (): boolean => ages && attempt !== this.attempt;
    const keptBack: [InputPoint<At>, Value][] = [];
    const finish: Done = (failure) => {
      if (!failure && !isOld()) for (const [point, value] of keptBack) take(point, value);
      done(failure);
    };
    this.work(plan, 0, finish, {
      send: (run, answered) => this.bus.send({ unit, ...extentOf(run) }, answered, { isWithdrawn: isOld }),
      accept: ({ item, at }, values, start) => {
        const value = decode(at, values, at.address - start);
        if (isInDoubt) keptBack.push([item, value]);
        else if (!isOld()) take(item, value);
      },
    });
  }

  private sorted(inputs: readonly InputPoint<At>[]): Placed<InputPoint<At>>[] {
    const placed = inputs.map((item) => ({ item, at: this.locate(item.at, false) }));
    return placed.sort(byAddress);
  }

  /** Sends the runs from `index` on. One that is refused is halved in place, so a wrong row spoils no other. */
  private work<Item extends InputPoint<At> | Change<At>>(
    runs: Run<Item>[],
    index: number,
    done: Done,
    job: Job<Item>,
  ): void {
    const run = runs[index];
    if (!run) return done();
    job.send(run, (reply) => {
      const failure = this.failureIn(reply);
      if (failure) return done(failure);
      const exception = 'exception' in reply ? reply.exception : 0;
      if (run.length > 1 && (exception === EXCEPTION.address || exception === EXCEPTION.value)) {
        const half = run.length >> 1;
        runs.splice(index, 1, run.slice(0, half) as Run<Item>, run.slice(half) as Run<Item>);
        return this.work(runs, index, done, job);
      }
      for (const placed of run) {
        if ('values' in reply) job.accept(placed, reply.values, run[0].at.address);
        else if ('wrongEcho' in reply) placed.item.fail(this.wrongEcho(placed.item.label, reply.wrongEcho), true);
        else placed.item.fail(this.refusal(placed.item.label, exception));
      }
      this.work(runs, index + 1, done, job);
    });
  }

  private failureIn(reply: Reply): Problem | undefined {
    if ('failure' in reply) return reply.failure;
    if (!('exception' in reply) || !isUnreachable(reply)) return undefined;
    const message = `The gateway at ${this.bus.connection.where} cannot reach unit ${this.unit} (exception ${reply.exception}). Check that unit and its number.`;
    return { summary: 'gateway gets no answer', message };
  }

  private wrongEcho(label: string, bytes: string): Problem {
    const message = `${this.bus.connection.where} confirms the write of ${label} with another address, value or count (bytes ${bytes}). It is written again. Check the device, and any gateway on the way.`;
    return { summary: `${label}: wrong echo`, message };
  }

  private refusal(label: string, exception: number): Problem {
    const cause = REFUSALS[exception] ?? "it reports a failure. See the device's manual";
    const message = `${this.bus.connection.where} refuses ${label} with exception ${exception}: ${cause}.`;
    return { summary: `${label}: exception ${exception}`, message };
  }
}

interface Job<Item> {
  send(run: Run<Item>, answered: (reply: Reply) => void): void;
  accept(placed: Placed<Item>, values: readonly number[], start: number): void;
}
