import { setTimeout as pause } from 'node:timers/promises';
import type { Origin } from '../../core/actions';
import { InputError } from '../../core/errors';
import type { HoldRequest } from '../../core/hold';
import type { Health, TrendReading } from '../../core/readings';
import { getSignal, type SignalInfo, type SignalReading } from '../../core/signals';
import type { TimeCommand, TimeReading } from '../../core/time-control';
import type { Request } from '../../hmi/protocol';
import type { CellAccess } from '../../hmi/widget';
import type { Cell } from '../cell/cell';

const SCAN_POLL_MS = 10;
/** A page waits 1.5 s for its answer. */
const MAX_SCAN_POLLS = 50;

/** A cell as one user's request sees it. */
export class CellHandle implements CellAccess {
  readonly name: string;

  constructor(
    private readonly cell: Cell,
    private readonly origin: Origin,
  ) {
    this.name = cell.name;
  }

  signals(names: readonly string[]): Promise<ReadonlyMap<string, SignalReading>> {
    return this.cell.reads.signals(names);
  }

  async info(signal: string): Promise<SignalInfo> {
    return getSignal(await this.cell.directory(), signal);
  }

  ask(model: string, request: Request): Promise<unknown> {
    return this.cell.reads.call('ask', model, request);
  }

  time(): Promise<TimeReading> {
    return this.cell.reads.call('time');
  }

  health(): Promise<Health> {
    return this.cell.reads.call('health');
  }

  trend(id: string, run: string, after: number): Promise<TrendReading | undefined> {
    return this.cell.reads.call('trend', id, run, after);
  }

  async write(signal: string, value: unknown): Promise<void> {
    this.cell.requireTurn(this.origin, signal);
    return this.cell.tell('write', signal, value, this.origin);
  }

  async hold(request: HoldRequest): Promise<boolean> {
    if (request.phase !== 'end') this.cell.requireTurn(this.origin);
    return this.cell.tell('hold', request, this.origin);
  }

  async command(model: string, request: Request): Promise<unknown> {
    this.cell.requireTurn(this.origin);
    return this.cell.tell('command', model, request);
  }

  async controlTime(command: TimeCommand): Promise<TimeReading> {
    this.cell.requireTurn(this.origin);
    return this.cell.tell('time', command);
  }

  async startOver(): Promise<void> {
    this.cell.requireTurn(this.origin);
    return this.cell.tell('startOver');
  }

  async nextScan(): Promise<void> {
    const { runner } = this.cell;
    const { scans, paused } = await runner.call('time');
    for (let polls = 0; !paused && polls < MAX_SCAN_POLLS && (await runner.call('time')).scans === scans; polls++)
      await pause(SCAN_POLL_MS);
  }

  async save(): Promise<void> {
    const failure = await this.cell.runner.call('save');
    if (failure !== undefined) throw new InputError(`It is in use, but would not outlast a restart. ${failure}`);
  }
}
