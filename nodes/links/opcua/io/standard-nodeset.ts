// OPC UA's own nodes, less those of features that our server lacks. They are over half, and building them is most of
// what a start costs.
import fs from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { NodeClass, nodesets, ReferenceTypeIds } from 'node-opcua';
import { append } from '../../../core/records';

/** A line of the library's precompiled nodeset. Its version is pinned, and the tests guard this. */
interface NodeRecord {
  nodeId: number;
  nodeClass: NodeClass;
  browseName: [namespace: number, name: string];
  /** The conformance units that ask for it. */
  category?: string[];
  references: [isForward: number, type: number, other: number, ...more: unknown[]][];
}

const LACKING_UNITS = /^(PubSub|Push Model|GDS|BNM|Historical|AliasName|LogObject|Authoriz|KeyCred|Program)/;
/** We speak only the binary encoding. */
const LACKING_NAMES = /^(Default (XML|JSON)|XML Schema)$/;

const { HasComponent, HasOrderedComponent, HasProperty, HasSubtype, HasTypeDefinition } = ReferenceTypeIds;
const OWNING = new Set<number>([HasComponent, HasOrderedComponent, HasProperty, HasSubtype]);
const TYPING: number = HasTypeDefinition;

function isLacking({ nodeClass, browseName: [, name], category = [] }: NodeRecord): boolean {
  if (nodeClass !== NodeClass.Object && nodeClass !== NodeClass.ObjectType) return false;
  return LACKING_NAMES.test(name) || (category.length > 0 && category.every((unit) => LACKING_UNITS.test(unit)));
}

/** These nodes, with their members, subtypes and instances. */
function withDependants(nodes: readonly NodeRecord[], roots: readonly NodeRecord[]): Set<number> {
  const dependants = new Map<number, number[]>();
  for (const { nodeId, references } of nodes) {
    for (const [isForward, type, other] of references) {
      const [source, target] = isForward ? [nodeId, other] : [other, nodeId];
      if (OWNING.has(type)) append(dependants, source, target);
      else if (type === TYPING) append(dependants, target, source);
    }
  }
  const found = new Set(roots.map(({ nodeId }) => nodeId));
  for (const nodeId of found) for (const dependant of dependants.get(nodeId) ?? []) found.add(dependant);
  return found;
}

export function standardNodeset(): Uint8Array {
  const image = gunzipSync(fs.readFileSync(nodesets.standard.replace(/\.xml$/, '.ndjson.gz')));
  const [header, ...lines] = image.toString().trim().split('\n');
  const trailer = JSON.parse(lines.pop() ?? '') as object;
  const nodes = lines.map((line) => JSON.parse(line) as NodeRecord);
  const dropped = withDependants(nodes, nodes.filter(isLacking));
  const kept = nodes
    .filter(({ nodeId }) => !dropped.has(nodeId))
    .map((node) => ({ ...node, references: node.references.filter(([, , other]) => !dropped.has(other)) }));
  const records = [...kept, { ...trailer, nodes: kept.length }].map((record) => JSON.stringify(record));
  return gzipSync([header, ...records, ''].join('\n'), { level: 0 });
}
