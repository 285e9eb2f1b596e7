import type { Model, ModelDefinition } from './block';
import type { Clock } from './clock';

export const MAX_HISTORY_ENTRIES = 500;

/** The ids of the cell's own alarms begin with this. No node has such an id. */
const OWN = 'cell: ';

export interface AlarmText {
  text: string;
  remedy: string;
  severity: 'fault' | 'warning';
}

interface OpenAlarm {
  id: string;
  raisedAtMs: number;
  acknowledged: boolean;
  /** So that it can be shown while its block does not run. */
  about?: AlarmText;
}

export interface HistoryEntry {
  atMs: number;
  event: 'raised' | 'acknowledged' | 'cleared';
  text: string;
  /** Who acknowledged it, if that is known. */
  user?: string;
}

interface BoardState {
  /** Oldest first. */
  open: OpenAlarm[];
  /** Oldest first. */
  history: HistoryEntry[];
}

export type AlarmRequest =
  | { action: 'list'; historyLength: number }
  | { action: 'acknowledge'; id?: string; user?: string }
  | { action: 'clearHistory' };

export interface AlarmList {
  active: (Omit<OpenAlarm, 'about'> & AlarmText & { present: boolean })[];
  /** Newest first. */
  history: HistoryEntry[];
}

/** One alarm node's place on the board. */
export class AlarmPoint {
  open: OpenAlarm | undefined;
  present = false;
  /** No block looks after it, so acknowledging it ends it. */
  endsOnAcknowledge = false;

  constructor(
    readonly id: string,
    readonly about: AlarmText,
  ) {}
}

/** A cell's active alarms and their history. */
export class AlarmBoard implements Model {
  /** As they stood when the last scan ended, so they do not depend on the order of blocks. */
  readonly summary = { count: 0, faults: 0, firstText: '' };
  private readonly points = new Map<string, AlarmPoint>();
  private changed = true;

  constructor(
    private readonly state: BoardState,
    private readonly clock: Clock,
  ) {}

  add(id: string, about: AlarmText): AlarmPoint {
    const point = new AlarmPoint(id, about);
    point.open = this.state.open.find((open) => open.id === id);
    this.points.set(id, point);
    return point;
  }

  /** After a deploy. An alarm that nobody has acknowledged stays, although its block does not run. */
  keepAlarmsOf(idleBlocks: ReadonlySet<string>): void {
    for (const { id, about, acknowledged } of this.state.open) {
      if (!about || this.points.has(id) || !(id.startsWith(OWN) || (idleBlocks.has(id) && !acknowledged))) continue;
      this.add(id, about).endsOnAcknowledge = true;
    }
  }

  /** An alarm of the cell itself about something that has happened. It stays until it is acknowledged. */
  raiseOwn(name: string, about: AlarmText): AlarmPoint {
    this.showOwn(name, undefined);
    const point = this.add(OWN + name, about);
    this.update(point, true, true);
    return Object.assign(point, { present: false, endsOnAcknowledge: true });
  }

  /** An alarm of the cell itself that lasts as long as its cause. Undefined ends it. */
  showOwn(name: string, about: AlarmText | undefined): void {
    const before = this.points.get(OWN + name);
    if (before && before.about.text !== about?.text) this.update(before, false, false);
    if (about) this.update(this.add(OWN + name, about), true, false);
    else this.points.delete(OWN + name);
  }

  ownNames(): string[] {
    return [...this.points.keys()].flatMap((id) => (id.startsWith(OWN) ? id.slice(OWN.length) : []));
  }

  link(): void {
    this.state.open = this.state.open.filter((open) => this.points.has(open.id));
    this.step();
  }

  /** An alarm ends once its cause is gone and, if it needs that, it has been acknowledged. */
  update(point: AlarmPoint, present: boolean, needsAcknowledge: boolean): void {
    point.present = present;
    if (present && !point.open) {
      point.open = { id: point.id, raisedAtMs: this.clock.calendarMs, acknowledged: false, about: point.about };
      this.state.open.push(point.open);
      this.log('raised', point);
    } else if (!present && point.open && (point.open.acknowledged || !needsAcknowledge)) {
      this.state.open.splice(this.state.open.indexOf(point.open), 1);
      point.open = undefined;
      this.log('cleared', point);
    }
  }

  acknowledge(point: AlarmPoint, user?: string): void {
    if (!point.open || point.open.acknowledged) return;
    point.open.acknowledged = true;
    this.log('acknowledged', point, user);
    if (point.endsOnAcknowledge) this.update(point, false, true);
  }

  acknowledgeAll(user?: string): void {
    for (const point of this.points.values()) this.acknowledge(point, user);
  }

  step(): void {
    if (!this.changed) return;
    this.changed = false;
    const active = this.active();
    this.summary.count = active.length;
    this.summary.faults = active.filter((alarm) => alarm.severity === 'fault').length;
    this.summary.firstText = active[0]?.text ?? '';
  }

  ask(untyped: Readonly<Record<string, unknown>>): AlarmList | boolean {
    const request = untyped as AlarmRequest;
    if (request.action === 'list') {
      return { active: this.active(), history: this.state.history.toReversed().slice(0, request.historyLength) };
    }
    if (request.action === 'clearHistory') {
      this.state.history = [];
      return true;
    }
    const point = this.points.get(request.id ?? '');
    if (request.id === undefined) this.acknowledgeAll(request.user);
    else if (point) this.acknowledge(point, request.user);
    return true;
  }

  private active(): AlarmList['active'] {
    return this.state.open.flatMap(({ id, raisedAtMs, acknowledged }) => {
      const point = this.points.get(id);
      return point ? [{ id, raisedAtMs, acknowledged, ...point.about, present: point.present }] : [];
    });
  }

  private log(event: HistoryEntry['event'], point: AlarmPoint, user?: string): void {
    const { history } = this.state;
    history.push({ atMs: this.clock.calendarMs, event, text: point.about.text, ...(user && { user }) });
    if (history.length > MAX_HISTORY_ENTRIES) history.shift();
    this.changed = true;
  }
}

export const alarmBoard: ModelDefinition<AlarmBoard, BoardState> = {
  name: 'alarms',
  state: () => ({ open: [], history: [] }),
  create: (state, clock) => new AlarmBoard(state, clock),
};
