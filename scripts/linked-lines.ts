// The examples that put a link between the line's plant and its control. They are put together from the line's own
// tabs and those in the folder linked-line, so the control in each is the shipped one, and stays so.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { readFlow } from '../cli/files';
import type { SavedNode } from '../nodes/host/flow/saved';
import { PACKAGE_ROOT } from '../nodes/host/folders';

type Side = 'plant' | 'control';
const LINKS = { modbus: 'Modbus', opcua: 'OPC UA', mqtt: 'MQTT', unipi: 'Unipi' };
type Link = keyof typeof LINKS;

const EXAMPLES: Record<string, [Link, ...Side[]]> = {
  'modbus-plant': ['modbus', 'plant'],
  'modbus-control': ['modbus', 'control'],
  'opcua-plant': ['opcua', 'plant'],
  'opcua-control': ['opcua', 'control'],
  'mqtt-plant': ['mqtt', 'plant'],
  'mqtt-control': ['mqtt', 'control'],
  'line-on-unipi': ['unipi', 'plant', 'control'],
};

interface FlowNode extends SavedNode {
  label?: string;
  path?: string;
  settings?: { name: string; signals: { name: string }[] };
}

/** One side in a cell of its own. Its ids are its own too, so that every example can be imported beside the others. */
function sideOf(example: string, link: Link, side: Side): FlowNode[] {
  const line: FlowNode[] = readFlow(path.join(PACKAGE_ROOT, 'flows/line.json'));
  const tab = line.find(({ label }) => label === `Line ${side}`);
  const own: FlowNode[] = [
    ...line.filter(({ id, z, type }) => id === tab?.id || z === tab?.id || type === 'takt-cell'),
    ...[`${link}-${side}`, `${side}-page`].flatMap((part) =>
      readFlow(path.join(PACKAGE_ROOT, 'scripts/linked-line', `${part}.json`)),
    ),
  ];
  const ids = new Map<unknown, string>();
  for (const node of own) {
    const { id, type, label = '', settings } = node;
    const scope = type === 'ui-page' ? example : `${example} ${side}`;
    ids.set(id, createHash('sha256').update(`${scope} ${id}`).digest('hex').slice(0, 16));
    if (type === 'tab') node.label = `${LINKS[link]} ${label.replace(/^Line /, '')}`;
    if (type === 'ui-page')
      Object.assign(node, { path: `/${example}`, name: `${LINKS[link]} ${example.includes(side) ? side : 'line'}` });
    if (type !== 'takt-cell' || !settings) continue;
    const foreign = side === 'plant' ? 'line.' : 'plant.';
    Object.assign(settings, {
      name: `${link}.${side}`,
      signals: settings.signals.filter(({ name }) => !name.startsWith(foreign)),
    });
  }
  const shared = line.filter(({ type }) => type === 'ui-base' || type === 'ui-theme');
  return [
    ...(JSON.parse(JSON.stringify(own, (_, value: unknown) => ids.get(value) ?? value)) as FlowNode[]),
    ...shared,
  ];
}

export function linkedLines(): [name: string, flow: SavedNode[]][] {
  return Object.entries(EXAMPLES).map(([example, [link, ...sides]]) => {
    const nodes = sides.flatMap((side) => sideOf(example, link, side));
    return [example, [...new Map(nodes.map((node) => [node.id, node])).values()]];
  });
}
