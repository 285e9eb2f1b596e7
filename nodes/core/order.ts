import type { BlockSpec } from './program';
import { append } from './records';

/**
 * Puts every block after those that are wired to it. A loop begins at its leftmost block, so the wire that leads back
 * there carries the previous scan's value. The order of the flow file plays no part.
 */
export function scanOrder(specs: readonly BlockSpec[]): BlockSpec[] {
  const ranked = specs.toSorted(leftToRight);
  const byId = new Map(ranked.map((spec) => [spec.id, spec]));
  const sources = new Map<BlockSpec, BlockSpec[]>();
  const targets = new Map<BlockSpec, BlockSpec[]>();
  for (const spec of ranked) {
    for (const input of Object.values(spec.inputs)) {
      const source = input.from === 'wire' && byId.get(input.block);
      if (!source) continue;
      append(sources, spec, source);
      append(targets, source, spec);
    }
  }

  return loopsOf(ranked, sources).flatMap((loop) => {
    if (loop.length === 1) return loop;
    const members = new Set(loop);
    const leftmost = loop.reduce((first, other) => (leftToRight(first, other) <= 0 ? first : other));
    return postorder(leftmost, (from) => targets.get(from)?.filter((to) => members.has(to)), new Set()).reverse();
  });
}

/** Kosaraju's algorithm: each loop, and each node outside any loop alone, after all that leads to it. */
export function loopsOf<T>(nodes: readonly T[], sources: ReadonlyMap<T, readonly T[]>): T[][] {
  const targets = new Map<T, T[]>();
  for (const node of nodes) for (const source of sources.get(node) ?? []) append(targets, source, node);
  const walked = new Set<T>();
  const finished = nodes.toReversed().flatMap((node) => postorder(node, (from) => targets.get(from), walked));
  const grouped = new Set<T>();
  return finished
    .reverse()
    .map((node) => postorder(node, (from) => sources.get(from), grouped))
    .filter((loop) => loop.length > 0);
}

function leftToRight(first: BlockSpec, second: BlockSpec): number {
  for (let index = 0; index < Math.max(first.position.length, second.position.length); index++) {
    const difference = (first.position[index] ?? 0) - (second.position[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return first.id < second.id ? -1 : 1;
}

/** Depth first, with a stack of its own: a chain of 10,000 blocks would overflow the call stack. */
function postorder<T>(root: T, next: (from: T) => readonly T[] | undefined, seen: Set<T>): T[] {
  if (seen.has(root)) return [];
  seen.add(root);
  const order: T[] = [];
  const stack = [{ node: root, left: [...(next(root) ?? [])] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const node = top.left.pop();
    if (node === undefined) {
      order.push(top.node);
      stack.pop();
    } else if (!seen.has(node)) {
      seen.add(node);
      stack.push({ node, left: [...(next(node) ?? [])] });
    }
  }
  return order;
}
