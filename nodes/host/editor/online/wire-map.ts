import { append } from '../../../core/records';
import { catalog } from '../../catalog';
import type { Placement } from '../../flow/wiring';

export type Output = readonly [blockId: string, port: number];

/** For one tab of the editor: which running blocks it shows, and which of their outputs drive each of its wires. */
export class WireMap {
  readonly blockIds: string[];
  /** In a subflow's tab, the names of the instance that it shows. */
  readonly instanceName: string | undefined;
  private readonly prefix: string;
  private readonly drivers = new Map<string, Output[]>();

  /** A subflow's tab shows the `preferred` instance, or else its first. */
  constructor(placements: ReadonlyMap<string, Placement>, tabId: string, preferred: string | undefined) {
    const blocks = [...placements.values()].filter(({ node }) => catalog.has(node.type));
    const onTab = [...placements.values()].filter(({ node }) => node.z === tabId);
    const shown = onTab.find(({ instances }) => instances.some(({ id }) => id === preferred)) ?? onTab[0];
    this.prefix = shown?.id.slice(0, -shown.node.id.length) ?? '';
    this.instanceName = shown?.instances.map(({ name, id }) => name || id).join(' / ') || undefined;
    const wanted = new Set(
      blocks.filter(({ id, node }) => node.z === tabId && id === this.prefix + node.id).map(({ id }) => id),
    );
    for (const { id, relays } of blocks) {
      relays.forEach((passed, port) => {
        for (const relay of passed) append(this.drivers, relay.id, [id, port] as const);
        if (passed.some((relay) => relay.tabId === tabId || `${relay.id}-` === this.prefix)) wanted.add(id);
      });
    }
    this.blockIds = [...wanted];
  }

  runtimeId(nodeId: string): string {
    return this.prefix + nodeId;
  }

  /** A wire may start at a block, a junction, a link node, a subflow instance, or a subflow's own input. */
  driversOf({ id, type }: { id: string; type: string }, port: number): readonly Output[] {
    if (catalog.has(type)) return [[this.runtimeId(id), port]];
    if (type === 'subflow') return this.drivers.get(this.prefix.slice(0, -1)) ?? [];
    return this.drivers.get(this.runtimeId(id) + (type.startsWith('subflow:') ? `:out${port}` : '')) ?? [];
  }
}
