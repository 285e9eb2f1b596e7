// One chain of mixed logic, built twice: from blocks, and from core function nodes.
import type { Binding, SavedBlock, SavedNode } from '../nodes/host/flow/saved';

interface Link {
  type: string;
  settings: object;
  /** Its bindings, given the wire from the link before. */
  pins(wire: Binding): Record<string, Binding>;
  output: string;
  /** The same as the body of a function node: `x` is the input, `s` the state. It gives the output. */
  code: string;
}

const constant = (value: number): Binding => ({ from: 'constant', value });
const link = (type: string, settings: object, pins: Link['pins'], code: string, output = 'out'): Link => ({
  type,
  settings,
  pins,
  code,
  output,
});

/** A changing input keeps changing all along the chain. */
const LINKS = [
  link('gate', { operation: 'NOT' }, (wire) => ({ in1: wire }), '!x'),
  link('timer', {}, (wire) => ({ in: wire, preset: constant(0.02) }), '(s.n = x ? (s.n ?? 0) + 1 : 0) > 2'),
  link('edge', { mode: 'any' }, (wire) => ({ in: wire }), '(s.was ?? false) !== (s.was = x)'),
  link('counter', {}, (wire) => ({ up: wire }), '(s.n = (s.n ?? 0) + (x && !s.was ? 1 : 0), s.was = x, s.n)', 'count'),
  link('arithmetic', { operation: 'MOD' }, (wire) => ({ a: wire, b: constant(2) }), 'x % 2'),
  link('scale', { inHigh: 1, outHigh: 2.5 }, (wire) => ({ in: wire }), 'Math.min(1, Math.max(0, x)) * 2.5'),
  link('compare', {}, (wire) => ({ a: wire, b: constant(1) }), 'x > 1'),
  link('latch', {}, (wire) => ({ set: wire, reset: { ...wire, invert: true } }), '(s.on = x && (x || s.on))'),
  link('select', {}, (wire) => ({ choice: wire, in0: constant(0.5), in1: constant(1.5) }), 'x ? 1.5 : 0.5'),
  link('compare', { operation: 'GE' }, (wire) => ({ a: wire, b: constant(1) }), 'x >= 1'),
];

export const TAB = { id: 'tab', type: 'tab' };

function chain<T>(count: number, make: (link: Link, base: SavedNode, index: number) => T): T[] {
  const links = Array.from({ length: count / LINKS.length }, () => LINKS).flat();
  return links.map((each, index) =>
    make(each, { id: `n${index}`, type: '', z: TAB.id, x: index, y: 0, wires: [[`n${index + 1}`]] }, index),
  );
}

/** It reads signal `input` and writes `output`. */
export function blockChain(count: number): SavedNode[] {
  const cell: SavedBlock = {
    id: 'cell',
    type: 'takt-cell',
    settings: { name: 'default', signals: [{ name: 'input' }] },
  };
  const blocks = chain(count, (each, base, index): SavedBlock => {
    const output = LINKS[(index - 1) % LINKS.length]?.output;
    const wire: Binding = output ? { from: 'wire', key: `n${index - 1}`, output } : { from: 'signal', signal: 'input' };
    const wires = each.output === 'count' ? [[], ...(base.wires ?? [])] : base.wires;
    const writes = index === count - 1 ? { writes: { out: 'output' } } : {};
    return { ...base, type: `takt-${each.type}`, settings: each.settings, pins: each.pins(wire), wires, ...writes };
  });
  return [TAB, cell, ...blocks];
}

/** A message to `n0` is a scan. It ends at the junction `nCOUNT`. */
export function functionChain(count: number): SavedNode[] {
  const functions = chain(count, ({ code }, base) => {
    const func = `const x = msg.payload, s = context.get('s') ?? {}; msg.payload = ${code}; context.set('s', s); return msg;`;
    return { ...base, type: 'function', outputs: 1, func };
  });
  return [TAB, ...functions, { id: `n${count}`, type: 'junction', z: TAB.id, x: 0, y: 0, wires: [[]] }];
}

/** The lightest of core nodes, for what a deploy of that size costs Node-RED itself. */
export function changeChain(count: number): SavedNode[] {
  return [TAB, ...chain(count, (_, base) => ({ ...base, type: 'change', rules: [] }))];
}
