// A shipped cell, or the home page, among the user's flows: which nodes belong to it, and whether they were edited.
import { createHash } from 'node:crypto';
import { append, isRecord } from '../../nodes/core/records';
import type { SavedNode } from '../../nodes/host/flow/saved';

/** What was put into a data folder. */
export interface Edition {
  /** Ids from which all its nodes can be reached. */
  roots: string[];
  fingerprint: string;
}

/** All parts share these, and so they belong to none. */
const SHARED_TYPES = ['ui-base', 'ui-theme', 'global-config'];
/** By type, what the editor rewrites in a flow that nobody has touched. Fingerprints are stored, so this must stay. */
const REWRITTEN_KEYS = new Map([
  ['group', ['x', 'y', 'w', 'h']],
  ['ui-page', ['order', 'ui']],
  ['takt-info', ['cell']],
]);

function entriesOf(node: SavedNode): [string, unknown][] {
  return Object.entries(node).filter(([key]) => !REWRITTEN_KEYS.get(node.type)?.includes(key));
}

/** With all that is joined to them by a tab, a wire, a cell or a page, so what the user has added counts too. */
export function nodesAround(roots: readonly string[], flow: readonly SavedNode[]): SavedNode[] {
  const nodes = flow.filter(({ type }) => !SHARED_TYPES.includes(type));
  const ids = new Set(nodes.map(({ id }) => id));
  const neighbours = new Map<string, string[]>();
  for (const node of nodes) {
    const named = [
      node.type.replace('subflow:', ''),
      ...entriesOf(node).map(([key, value]) => key !== 'name' && value),
    ].flat(2);
    for (const other of named) {
      if (typeof other !== 'string' || !ids.has(other)) continue;
      append(neighbours, node.id, other);
      append(neighbours, other, node.id);
    }
  }
  const found = new Set(roots);
  for (const id of found) for (const other of neighbours.get(id) ?? []) found.add(other);
  return nodes.filter(({ id }) => found.has(id));
}

/** The order of nodes and of their keys plays no part. */
export function fingerprintOf(nodes: readonly SavedNode[]): string {
  const inOrder = (_key: string, value: unknown): unknown =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  const lines = nodes.map((node) => JSON.stringify(Object.fromEntries(entriesOf(node)), inOrder));
  return createHash('sha256').update(lines.sort().join('\n')).digest('hex').slice(0, 32);
}

export function editionOf(shipped: readonly SavedNode[]): Edition {
  const roots: string[] = [];
  let reached: SavedNode[] = [];
  // A user may delete any tab, so the cell itself is the better root.
  const cellsFirst = shipped.toSorted((a, b) => Number(b.type === 'takt-cell') - Number(a.type === 'takt-cell'));
  for (const node of cellsFirst) {
    if (SHARED_TYPES.includes(node.type) || reached.includes(node)) continue;
    roots.push(node.id);
    reached = nodesAround(roots, shipped);
  }
  return { roots, fingerprint: fingerprintOf(reached) };
}

/**
 * Puts a shipped flow in the place of `outdated`, or else at the end. Cells share their theme, which goes in once.
 * Dashboard 2 can have one base, so their pages join the user's, and stay where they are in its menu.
 */
export function withPart(
  flow: readonly SavedNode[],
  shipped: readonly SavedNode[],
  outdated: readonly SavedNode[] = [],
): SavedNode[] {
  const before = new Map<string, SavedNode & { order?: unknown }>(outdated.map((node) => [node.id, node]));
  const kept = flow.filter(({ id }) => !before.has(id));
  const keptIds = new Set(kept.map(({ id }) => id));
  const base = [...kept, ...shipped].find(({ type }) => type === 'ui-base');
  const added = shipped
    .filter((node) => !keptIds.has(node.id) && (node.type !== 'ui-base' || node === base))
    .map((node) => {
      const order = before.get(node.id)?.order;
      return node.type === 'ui-page' ? { ...node, ui: base?.id, ...(order !== undefined && { order }) } : node;
    });
  const place = flow.findIndex(({ id }) => before.has(id));
  return kept.toSpliced(place < 0 ? kept.length : place, 0, ...added);
}
