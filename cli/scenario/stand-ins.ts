// A check must not send mail, run programs or write files, so only nodes that are known to be harmless run in it.
import { InputError, quote, unknownName } from '../../nodes/core/errors';
import { isRecord, own } from '../../nodes/core/records';
import type { Value } from '../../nodes/core/values';
import type { SavedNode } from '../../nodes/host/flow/saved';

const words = (text: string): string[] => text.trim().split(/,\s*/);

const HARMLESS_TYPES = new Set(
  words(`
    tab, subflow, group, junction, comment, global-config, inject, debug, complete, catch, status,
    link in, link out, link call, function, switch, change, range, template, delay, trigger, rbe,
    split, join, sort, batch, csv, html, json, xml, yaml,
    ui-base, ui-page, ui-group, ui-theme, ui-link, ui-spacer, ui-audio, ui-button, ui-button-group, ui-chart,
    ui-control, ui-dropdown, ui-event, ui-file-input, ui-form, ui-gauge, ui-markdown, ui-notification,
    ui-number-input, ui-progress, ui-radio-group, ui-slider, ui-switch, ui-table, ui-template, ui-text, ui-text-input`),
);
/** Of those that a function node can ask for on its Setup tab. */
const HARMLESS_MODULES = new Set(words('assert, buffer, crypto, events, path, querystring, url, util, zlib'));
/** A missing block or subflow is part of the program under test, so nothing may stand in for it. */
const PROGRAM_TYPE = /^(takt-|subflow:)/;
/** A core node that takes messages and does nothing. */
const INERT_TYPE = 'comment';
const PREFIX = 'sent.';

function needsStandIn({ type, libs }: SavedNode & { libs?: unknown }): boolean {
  if (PROGRAM_TYPE.test(type)) return false;
  const modules = type === 'function' ? [libs ?? []].flat().map((lib) => (isRecord(lib) ? lib.module : lib)) : [];
  return !HARMLESS_TYPES.has(type) || modules.some((name) => !HARMLESS_MODULES.has(String(name).replace('node:', '')));
}

interface Inbox {
  id: string;
  name: string | undefined;
  count: number;
  latest: unknown;
}

/** Takes the place of a flow's other nodes, and keeps what they are sent. */
export class StandIns {
  readonly flow: SavedNode[];
  /** Of the nodes that were replaced. */
  readonly types = new Set<string>();
  private readonly inboxes = new Map<string, Inbox>();

  constructor(flow: readonly SavedNode[]) {
    this.flow = flow.map((node) => (needsStandIn(node) ? this.replace(node) : node));
  }

  has(id: string): boolean {
    return this.inboxes.has(id);
  }

  /** Any node's message may be offered. `id` is the one in the flow file. */
  receive(id: string, message: unknown): void {
    const inbox = this.inboxes.get(id);
    if (!inbox) return;
    inbox.count++;
    inbox.latest = message;
  }

  /** For `sent.NODE.count`, or `sent.NODE.PROPERTY` of the latest message. Undefined for a name of another kind. */
  readerOf(name: string): (() => Value | undefined) | undefined {
    if (!name.startsWith(PREFIX)) return undefined;
    const rest = name.slice(PREFIX.length);
    const labelled = [...this.inboxes.values()].flatMap((inbox) =>
      [...new Set([inbox.id, inbox.name || inbox.id])].map((label) => ({ label, inbox })),
    );
    const [best, next] = labelled
      .filter(({ label }) => rest.startsWith(`${label}.`))
      .sort((first, second) => second.label.length - first.label.length);
    if (!best) {
      const known = labelled.flatMap(({ label }) => [`${PREFIX}${label}.count`, `${PREFIX}${label}.payload`]);
      throw unknownName('stand-in', name, known);
    }
    if (next?.label === best.label)
      throw new InputError(`Several nodes are named ${quote(best.label)}. Rename one, or give its id.`);
    const property = rest.slice(best.label.length + 1);
    if (property === 'count') return () => best.inbox.count;
    return () => valueAt(best.inbox.latest, property.split('.'));
  }

  private replace(node: SavedNode): SavedNode {
    const { id, type, name, d } = node;
    if (!d) this.types.add(type);
    if (!d) this.inboxes.set(id, { id, name, count: 0, latest: undefined });
    // Its other settings could name config nodes or modules, which Node-RED would then look for.
    const place = Object.entries(node).filter(([key]) => ['z', 'g', 'x', 'y', 'd', 'name', 'wires'].includes(key));
    return { ...Object.fromEntries(place), id, type: INERT_TYPE };
  }
}

function valueAt(message: unknown, path: readonly string[]): Value | undefined {
  const found = path.reduce(
    (held, key) => (typeof held === 'object' && held ? own(held as Record<string, unknown>, key) : undefined),
    message,
  );
  if (found === undefined || typeof found === 'boolean' || typeof found === 'number' || typeof found === 'string')
    return found;
  return Buffer.isBuffer(found) ? found.toString() : jsonOf(found);
}

/** A message may hold what JSON cannot, such as a loop. */
function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}
