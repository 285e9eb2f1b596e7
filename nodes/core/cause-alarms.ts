import type { AlarmText } from './alarm-board';
import { isLink, type BlockStatus } from './block';
import type { Compiled } from './compiler';
import { quote } from './errors';
import type { Links } from './link';
import type { Program } from './program';
import type { SignalTable } from './signals';

const PREFIX = 'cause ';
const LOOK_INTERVAL_US = 100_000;

/** A bad value raises no process alarm. Its cause raises one: a link that is down, or a block that does not run. */
export class CauseAlarms {
  /** What the host finds, such as a full disk. */
  private readonly reported = new Map<string, AlarmText>();
  private watched: [name: string, look: () => AlarmText | undefined][] = [];
  private board: Compiled['alarms'] | undefined;
  private dueUs = 0;

  constructor(private readonly links: Links) {}

  configure(program: Program, compiled: Compiled, signals: SignalTable): void {
    const labels = new Map(program.blocks.map(({ id, label }) => [id, label]));
    const driven = new Set([...compiled.links.values()].flatMap(({ blockIds }) => blockIds));
    const programAlarm = alarmOfProgram(program, compiled, signals);
    this.watched = [['program', () => programAlarm]];
    for (const [key, { blockIds }] of compiled.links) {
      const [id = ''] = blockIds;
      this.watched.push([id, () => alarmOfLink(labels.get(id), this.links.troubleOf(key))]);
    }
    for (const { spec, definition, block } of compiled.running) {
      if (!isLink(definition) || driven.has(spec.id)) continue;
      this.watched.push([spec.id, () => alarmOfLink(spec.label, block.status?.())]);
    }
    this.board = compiled.alarms;
    this.dueUs = 0;
  }

  report(name: string, about: AlarmText | undefined): void {
    if (about) this.reported.set(name, about);
    else this.reported.delete(name);
    this.show();
  }

  afterScan(nowUs: number): void {
    if (nowUs < this.dueUs) return;
    this.dueUs = nowUs + LOOK_INTERVAL_US;
    this.show();
  }

  private show(): void {
    const { board } = this;
    const present = new Map([...this.watched.map(([name, look]) => [name, look()] as const), ...this.reported]);
    const shown = board?.ownNames().flatMap((name) => (name.startsWith(PREFIX) ? name.slice(PREFIX.length) : []));
    for (const name of new Set([...(shown ?? []), ...present.keys()])) board?.showOwn(PREFIX + name, present.get(name));
  }
}

function alarmOfLink(label: string | undefined, status: BlockStatus | undefined): AlarmText | undefined {
  if (status?.detail === undefined) return undefined;
  const severity = status.tone === 'fault' ? 'fault' : 'warning';
  return { text: `Link ${quote(label)}: ${status.text}`, remedy: status.detail, severity };
}

/** An error that leaves no signal without its value, as in a node that was just dragged in, is no operator's concern. */
function alarmOfProgram(program: Program, compiled: Compiled, signals: SignalTable): AlarmText | undefined {
  const read = new Set(
    compiled.running.flatMap((each) => (each.definition.serves ? [] : [...each.sourceSlots.values()])),
  );
  const missing = signals
    .all()
    .filter(({ source, slot, isSetFromOutside }) => !source && !isSetFromOutside && !slot.good);
  const failed = program.blocks.find(({ id, isOffSide }) => compiled.findings.errors.has(id) && !isOffSide);
  if (failed && missing.length > 0) {
    const remedy = `${compiled.findings.errors.get(failed.id)?.message ?? ''} Then deploy.`;
    return { text: `The block ${quote(failed.label)} has an error and does not run`, remedy, severity: 'fault' };
  }
  const unwritten = compiled.readsDevices && missing.find(({ slot, writer }) => !writer && read.has(slot));
  if (!unwritten) return undefined;
  const remedy =
    "Add or enable the block or the link that writes it. If an operator sets it, put it on a page or list it in the cell's dialog.";
  return { text: `Nothing writes the signal ${quote(unwritten.name)}`, remedy, severity: 'warning' };
}
