import type { BookableSettings } from '../../nodes/classroom/remote/bookable';
import { labMachine } from '../../nodes/classroom/remote/lab-machine';
import { InputError, quote } from '../../nodes/core/errors';
import type { SavedBlock, SavedNode } from '../../nodes/host/flow/saved';

type Tab = SavedNode & { label?: string };

const EMPTY_TAB = { id: 'b00cab1e00000001', type: 'tab', label: 'My flow' };

function tabNamed(flow: readonly SavedNode[], label: string): Tab | undefined {
  return label === '' ? EMPTY_TAB : flow.find((node: Tab) => node.type === 'tab' && node.label === label);
}

export function requireStarterTab(flow: readonly SavedNode[], label: string): void {
  if (tabNamed(flow, label)) return;
  throw new InputError(`There is no tab ${quote(label)}, so students begin with an empty one. Mend Starter tab.`);
}

/** A copy of the tab, enabled and in the default cell, with a lab machine that lists the exposed signals. */
export function starterFlow(flow: readonly SavedNode[], { starterTab, signals }: BookableSettings): SavedNode[] {
  const tab = tabNamed(flow, starterTab) ?? EMPTY_TAB;
  const settings = { signals: signals.map(({ signal, access, type }) => ({ signal, access, type })) };
  const nodes: SavedBlock[] = flow.filter(({ z }) => z === tab.id);
  if (!nodes.some(({ type }) => type === labMachine.type)) {
    const y = Math.max(0, ...nodes.map((node) => node.y ?? 0)) + 80;
    const id = 'b00cab1e00000002';
    nodes.push({ id, key: id, type: labMachine.type, z: tab.id, x: 130, y, version: 1, pins: {}, wires: [[]] });
  }
  return [
    { ...tab, disabled: false },
    ...nodes.map((node) => ({
      ...node,
      ...(node.cell && { cell: '' }),
      ...(node.type === labMachine.type && { settings }),
    })),
  ];
}
