import { restOf } from '../../nodes/classroom/remote/exposed';
import type { BookableSettings } from '../../nodes/classroom/remote/bookable';
import { MAX_CHANGES, type LabImage } from '../../nodes/classroom/remote/lab-machine';
import type { Origin } from '../../nodes/core/actions';
import { InputError, messageOf, quote } from '../../nodes/core/errors';
import type { SignalWrite } from '../../nodes/core/link';
import { isRecord } from '../../nodes/core/records';
import { restValue, type Value } from '../../nodes/core/values';
import type { Cell } from '../../nodes/host/cell/cell';
import type { Workspace } from './workspace';

const EXCHANGE_MS = 20;
/** A workspace that has not answered for this long has let go of the machine. */
const SILENCE_MS = 2000;

/** The machine as it is now. A deploy of the lab may change what it exposes. */
export interface BridgeEnd {
  cell: Cell;
  exposed(): BookableSettings['signals'];
  isReady(): boolean;
  origin(): Origin;
  refused(refusal: string): void;
}

/** A workspace's only way to the machine. The lab asks and the workspace answers, so it cannot flood the lab. */
export class SignalBridge {
  isSilent = false;
  /** The signals that the flow has written. It leaves the others to the student's hands on the pages. */
  private readonly driven = new Set<string>();
  private wantsAll = true;
  private refusal = '';
  private isClosed = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly machine: BridgeEnd,
  ) {
    this.schedule();
  }

  close(): void {
    this.letGo();
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private schedule(): void {
    if (!this.isClosed) this.timer = setTimeout(() => void this.exchange().finally(() => this.schedule()), EXCHANGE_MS);
  }

  private async exchange(): Promise<void> {
    const { cell } = this.machine;
    if (!this.workspace.address) return this.letGo();
    try {
      const image = await this.imageOf(cell);
      if (this.isClosed) return;
      const answer = await this.ask(image);
      if (image.isReady && this.machine.isReady() && isRecord(answer)) await this.take(cell, answer);
      else this.letGo();
    } catch (error) {
      if (messageOf(error) !== this.refusal) this.machine.refused(messageOf(error));
      this.refusal = messageOf(error);
      this.letGo();
    }
  }

  private async imageOf(cell: Cell): Promise<LabImage> {
    const names = this.machine.exposed().flatMap(({ signal, access }) => (access === 'read' ? signal : []));
    const readings = await cell.reads.signals(names);
    const values = names.flatMap((name): [string, Value][] => {
      const reading = readings.get(name);
      return reading?.quality === 'good' ? [[name, reading.value]] : [];
    });
    const { wantsAll, refusal } = this;
    return { values: Object.fromEntries(values), isReady: this.machine.isReady(), wantsAll, refusal };
  }

  /** An answer that comes after the silence is old, and is dropped. */
  private async ask(image: LabImage): Promise<unknown> {
    this.timer = setTimeout(() => {
      this.isSilent = true;
      this.letGo();
    }, SILENCE_MS);
    const answer = await this.workspace.exchange(image);
    clearTimeout(this.timer);
    const isOld = this.isSilent || this.isClosed;
    this.isSilent = false;
    return isOld ? undefined : answer;
  }

  private async take(cell: Cell, { changes, isAll }: Record<string, unknown>): Promise<void> {
    if (!Array.isArray(changes) || changes.length > MAX_CHANGES)
      throw new InputError('The workspace has sent something other than its signals. Restart it.');
    const writes = changes.flatMap((change: unknown) => this.writeOf(change));
    if (isAll === true) this.rest((signal) => !writes.some((write) => write.signal === signal));
    this.wantsAll = false;
    if (writes.length > 0) {
      cell.requireTurn(this.machine.origin());
      await cell.tell('writeAll', writes, this.machine.origin());
    }
    this.refusal = '';
  }

  private writeOf(change: unknown): SignalWrite[] {
    const [name, value] = Array.isArray(change) ? (change as unknown[]) : [];
    const row = this.machine.exposed().find(({ signal, access }) => signal === name && access === 'write');
    if (!row)
      throw new InputError(`The lab does not let students write ${quote(name)}. Take it out of the lab machine.`);
    // Each signal of a flow begins as false or 0, which is no command.
    if (value === restValue(row.type) && !this.driven.has(row.signal)) return [];
    this.driven.add(row.signal);
    return [{ signal: row.signal, value }];
  }

  private letGo(): void {
    this.wantsAll = true;
    this.rest(() => true);
  }

  private rest(isDue: (signal: string) => boolean): void {
    const rows = this.machine.exposed().filter(({ signal }) => isDue(signal) && this.driven.delete(signal));
    if (rows.length === 0) return;
    const rests = new Map(rows.map((row) => [row.signal, restOf(row)]));
    // It fails only if the cell has stopped.
    this.machine.cell.tell('overrule', rests).catch(() => undefined);
  }
}
