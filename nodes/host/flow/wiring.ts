import { append } from '../../core/records';
import type { SavedNode } from './saved';

const MAX_SUBFLOW_DEPTH = 20;

/** A node as the runtime creates it: once on a tab, or once for each instance of its subflow. */
export interface Placement {
  /** Its id in the runtime. */
  id: string;
  node: SavedNode;
  /** The subflow instances around it, outermost first. */
  instances: readonly SavedNode[];
  /** The wires that end here. */
  arrivals: Wire[];
  /** Where the wires of each port end. */
  targets: Placement[][];
  /** What the wires of each port pass through: junctions, link nodes, and the ports of subflow instances. */
  relays: { id: string; tabId: string | undefined }[][];
}

export interface Wire {
  source: Placement;
  port: number;
  /** It came in by a subflow's one input, which all blocks behind it share whether they need it or not. */
  shared: boolean;
}

/**
 * Follows every wire through junctions, link nodes and subflows to where it ends. The runtime and the editor both use
 * this, so they agree. The editor's view is a `draft`: it includes what is disabled, and subflows not yet in use.
 */
export function traceWires(flow: readonly SavedNode[], draft = false): Map<string, Placement> {
  const graph = new Graph(flow, draft);
  const placements = new Map([...graph.placements].filter(([id]) => !graph.relays.has(id)));
  for (const source of placements.values()) {
    source.targets = (graph.wires.get(source.id) ?? []).map((first, port) => {
      const reached = new Map(first.map((id) => [id, false]));
      const targets: Placement[] = [];
      for (const [id, shared] of reached) {
        const target = placements.get(id);
        target?.arrivals.push({ source, port, shared });
        if (target) targets.push(target);
        for (const next of graph.relays.get(id) ?? []) {
          if (!reached.has(next)) reached.set(next, shared || graph.subflowInputs.has(id));
        }
      }
      const passed = [...reached.keys()].filter((id) => graph.relays.has(id));
      source.relays[port] = passed.map((id) => ({
        id,
        tabId: graph.placements.get(id.replace(/:out\d+$/, ''))?.node.z,
      }));
      return targets;
    });
  }
  return placements;
}

class Graph {
  readonly placements = new Map<string, Placement>();
  readonly wires = new Map<string, string[][]>();
  /** What only passes a wire on, with where to. */
  readonly relays = new Map<string, string[]>();
  readonly subflowInputs = new Set<string>();
  private readonly members = new Map<string, SavedNode[]>();
  private readonly subflows = new Map<string, SavedNode>();
  private readonly used = new Set<SavedNode>();

  constructor(flow: readonly SavedNode[], draft: boolean) {
    const disabledTabs = new Set(flow.filter((node) => node.disabled && !draft).map((node) => node.id));
    for (const node of flow) {
      if (node.type === 'subflow') this.subflows.set(`subflow:${node.id}`, node);
      else if (draft || !node.d) append(this.members, node.z ?? '', node);
    }
    for (const scope of this.members.keys()) {
      if (!this.subflows.has(`subflow:${scope}`) && !disabledTabs.has(scope)) this.place(scope, '', []);
    }
    for (const subflow of draft ? this.subflows.values() : [])
      if (!this.used.has(subflow)) this.place(subflow.id, '', []);
  }

  /** Node-RED gives a node in a subflow the id of the instance, a hyphen, and its own id. */
  private place(scope: string, prefix: string, instances: readonly SavedNode[]): void {
    const nodes = this.members.get(scope) ?? [];
    const local = new Set(nodes.map((node) => node.id));
    const runtimeId = (id: string): string => (local.has(id) ? prefix + id : id);
    for (const node of nodes) {
      const id = prefix + node.id;
      const wires = (node.wires ?? []).map((port) => port.map(runtimeId));
      const links = [node.links ?? []].flat().map(runtimeId);
      const subflow = this.subflows.get(node.type);
      this.placements.set(id, { id, node, instances, arrivals: [], targets: [], relays: [] });
      this.wires.set(id, node.type === 'link call' ? [...wires, links] : wires);
      if (node.type === 'junction' || node.type === 'link in') this.relays.set(id, wires.flat());
      else if (node.type === 'link out' && node.mode !== 'return') this.relays.set(id, links);
      else if (subflow && instances.length < MAX_SUBFLOW_DEPTH) this.enter(subflow, id, [...instances, node]);
    }
  }

  private enter(subflow: SavedNode, id: string, instances: readonly SavedNode[]): void {
    const inputTargets = (subflow.in ?? []).flatMap(({ wires }) => wires.map((wire) => `${id}-${wire.id}`));
    this.used.add(subflow);
    this.subflowInputs.add(id);
    this.relays.set(id, inputTargets);
    this.place(subflow.id, `${id}-`, instances);

    const statusId = `${id}:status`;
    if (subflow.status) {
      const node = { id: statusId, type: 'subflow-status' };
      this.placements.set(statusId, { id: statusId, node, instances, arrivals: [], targets: [], relays: [] });
    }
    const exits = [
      ...(subflow.out ?? []).map(({ wires }, port) => ({ wires, to: this.exit(id, port) })),
      { wires: subflow.status?.wires ?? [], to: statusId },
    ];
    for (const { wires, to } of exits) {
      for (const wire of wires) {
        if (wire.id === subflow.id) inputTargets.push(to);
        else this.connect(`${id}-${wire.id}`, wire.port ?? 0, to);
      }
    }
  }

  /** The relay that stands for an output of a subflow instance. */
  private exit(id: string, port: number): string {
    const exitId = `${id}:out${port}`;
    if (!this.relays.has(exitId)) this.relays.set(exitId, [...(this.wires.get(id)?.[port] ?? [])]);
    return exitId;
  }

  private connect(id: string, port: number, to: string): void {
    const relay = this.relays.get(this.subflowInputs.has(id) ? this.exit(id, port) : id);
    const wires = this.wires.get(id);
    if (relay) relay.push(to);
    else if (wires) wires[port] = [...(wires[port] ?? []), to];
  }
}
