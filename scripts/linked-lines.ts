// The examples that put a link between the line's plant and its control. They are put together from the line's own
// tabs and those in the folder linked-line, so the control in each is the shipped one, and stays so.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { readFlow } from '../cli/files';
import type { SavedNode } from '../nodes/host/flow/saved';
import { PACKAGE_ROOT } from '../nodes/host/folders';

type Side = 'plant' | 'control';
const LINKS = { modbus: 'Modbus', opcua: 'OPC UA', mqtt: 'MQTT', unipi: 'Unipi', hardware: 'Hardware' };
type Link = keyof typeof LINKS;

const EXAMPLES: Record<string, [Link, ...Side[]]> = {
  'modbus-plant': ['modbus', 'plant'],
  'modbus-control': ['modbus', 'control'],
  'opcua-plant': ['opcua', 'plant'],
  'opcua-control': ['opcua', 'control'],
  'mqtt-plant': ['mqtt', 'plant'],
  'mqtt-control': ['mqtt', 'control'],
  'line-on-unipi': ['unipi', 'plant', 'control'],
  'unipi-plant': ['hardware', 'plant'],
};

/** The shipped line looks for its Unipi at the second port, so that both examples can run beside it. */
const UNIPI_PORTS: Partial<Record<Link, number>> = { unipi: 5026, hardware: 5027 };

interface FlowNode extends SavedNode {
  label?: string;
  path?: string;
  settings?: { name: string; port?: number; signals: { name: string }[] };
}

/** One side in a cell of its own. Its ids are its own too, so that every example can be imported beside the others. */
function sideOf(example: string, link: Link, side: Side): FlowNode[] {
  const line: FlowNode[] = readFlow(path.join(PACKAGE_ROOT, 'flows/line.json'));
  const tabNamed = (name: string): FlowNode[] => {
    const tab = line.find(({ label }) => label === name);
    return line.filter(({ id, z }) => id === tab?.id || z === tab?.id);
  };
  const part = (name: string): FlowNode[] => readFlow(path.join(PACKAGE_ROOT, 'scripts/linked-line', `${name}.json`));
  const unipiPort = UNIPI_PORTS[link];
  const linkNodes =
    unipiPort && side === 'control' ? tabNamed('Line I/O') : part(`${unipiPort ? 'unipi' : link}-${side}`);
  const cell = line.filter(({ type }) => type === 'takt-cell');
  const own = [...tabNamed(`Line ${side}`), ...cell, ...linkNodes, ...part(`${side}-page`)];
  const ids = new Map<unknown, string>();
  for (const node of own) {
    const { id, type, label = '', settings } = node;
    const scope = type === 'ui-page' ? example : `${example} ${side}`;
    ids.set(id, createHash('sha256').update(`${scope} ${id}`).digest('hex').slice(0, 16));
    if (type === 'tab')
      Object.assign(node, { label: `${LINKS[link]} ${label.replace(/^Line /, '')}`, disabled: false });
    if (type === 'ui-page')
      Object.assign(node, { path: `/${example}`, name: `${LINKS[link]} ${example.includes(side) ? side : 'line'}` });
    if (unipiPort && settings?.port) settings.port = unipiPort;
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
