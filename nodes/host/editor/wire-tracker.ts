import { isRecord } from '../../core/records';
import { catalog } from '../catalog';
import { bindPins, isRequired, wiresMatching, type BlockWire } from '../flow/bindings';
import { readArrivals, type ReadArrivals, type ReadBlock } from '../flow/reading';
import type { Binding, SavedNode } from '../flow/saved';
import { traceWires, type Placement } from '../flow/wiring';
import { readDraft } from './draft';
import { RED, type EditorNode } from './red';

const EDITS = ['links:add', 'links:remove', 'nodes:add', 'nodes:remove', 'nodes:change', 'subflows:change'];

/** A block as it was after the last edit. */
interface Seen {
  arrivals: ReadArrivals;
  bindings: Map<string, Binding>;
  /** Bindings whose wire was deleted. Undo brings them back, inversion included. */
  dropped: Record<string, Binding>;
  error: string | undefined;
}

/** Follows the user's wiring: binds a wire when it is drawn, and frees its pin when it is deleted. */
export class WireTracker {
  private seen = new Map<string, Seen>();
  private flow: SavedNode[] = [];
  private blocks = new Map<string, ReadBlock>();
  private placements = new Map<string, Placement>();
  private timer: number | undefined;

  constructor() {
    // One gesture can be many edits, such as dropping a node onto a wire. They are judged together.
    for (const edit of EDITS) RED.events.on(edit, () => (this.timer ??= window.setTimeout(() => this.refresh())));
    RED.events.on('workspace:clear', () => this.seen.clear());
  }

  errorOf(id: string): string | undefined {
    return this.seen.get(id)?.error;
  }

  arrivalsOf(id: string): ReadArrivals {
    return this.seen.get(id)?.arrivals ?? { wires: [], messageWires: 0, unreadable: [] };
  }

  /** Every node of the flow, and the blocks among them, as of the last edit. */
  snapshot(): { flow: readonly SavedNode[]; blocks: Iterable<ReadBlock>; placements: ReadonlyMap<string, Placement> } {
    return { flow: this.flow, blocks: this.blocks.values(), placements: this.placements };
  }

  private refresh(): void {
    this.timer = undefined;
    this.trace();
    if (this.tellTwinsApart()) this.trace();
    const before = this.seen;
    this.seen = new Map();
    // A block in a subflow is judged by the first instance.
    for (const placement of this.placements.values()) {
      const { id } = placement.node;
      const [block, node] = [this.blocks.get(id), RED.nodes.node(id)];
      if (!block || !node || this.seen.has(id)) continue;
      this.seen.set(id, this.follow(node, block, placement, before.get(id)));
      if (this.errorOf(id) === before.get(id)?.error) continue;
      RED.editor.validateNode(node);
      node.dirty = true;
    }
    RED.view.redraw();
  }

  private trace(): void {
    this.flow = RED.nodes.createCompleteNodeSet({ credentials: false });
    this.blocks = new Map(
      this.flow.flatMap((node) => {
        const definition = catalog.get(node.type);
        return definition ? [[node.id, readDraft(definition, node)]] : [];
      }),
    );
    this.placements = this.blocks.size > 0 ? traceWires(this.flow, true) : new Map<string, Placement>();
  }

  private arrivalsAt(placement: Placement): ReadArrivals {
    return readArrivals(placement, (source) => this.blocks.get(source.node.id));
  }

  private follow(node: EditorNode, block: ReadBlock, placement: Placement, before: Seen | undefined): Seen {
    const arrivals = this.arrivalsAt(placement);
    const dropped = { ...before?.dropped };
    if (!block.settings || arrivals.unreadable.length > 0) {
      return {
        arrivals: before?.arrivals ?? arrivals,
        bindings: before?.bindings ?? new Map<string, Binding>(),
        dropped,
        error: undefined,
      };
    }
    if (before && wireList(before.arrivals) !== wireList(arrivals)) {
      const pins = rebind(block, before, arrivals, dropped);
      if (JSON.stringify(pins) !== JSON.stringify(node.pins)) edit(node, { pins });
    }
    const { bindings, error } = bindPins(block.inputs, node.pins, arrivals);
    const isInSubflow = Boolean(RED.nodes.subflow(node.z ?? ''));
    return { arrivals, bindings, dropped, error: isInSubflow ? undefined : error?.message };
  }

  /** A copy has its original's key. Once both feed one block, the newcomer gets a key, or an instance name, of its own. */
  private tellTwinsApart(): boolean {
    let changed = false;
    for (const placement of this.placements.values()) {
      const known = this.seen.get(placement.node.id)?.arrivals.wires.map((wire) => wire.sourceId);
      const { wires } = this.arrivalsAt(placement);
      for (const wire of known ? wires.filter(({ sourceId }) => !known.includes(sourceId)) : []) {
        const twin = wiresMatching(wires, wire.binding).find((other) => other !== wire);
        const [source, twinSource] = [this.placements.get(wire.sourceId), this.placements.get(twin?.sourceId ?? '')];
        if (!source || !twinSource) continue;
        const instance = source.instances.find((around, depth) => around.id !== twinSource.instances[depth]?.id);
        if (instance && source.node.id === twinSource.node.id) this.rename(instance);
        else this.rekey(source, wire, placement);
        changed = true;
      }
    }
    return changed;
  }

  private rename(instance: SavedNode): void {
    const stem = instance.name || this.flow.find(({ id }) => `subflow:${id}` === instance.type)?.name;
    let number = 2;
    while (this.flow.some(({ name }) => name === `${stem ?? ''} ${number}`)) number++;
    edit(RED.nodes.node(instance.id), { name: `${stem ?? ''} ${number}` });
  }

  private rekey(source: Placement, { binding: old }: BlockWire, newTarget: Placement): void {
    const key = RED.nodes.id();
    edit(RED.nodes.node(source.node.id), { key });
    for (const target of new Set(source.targets.flat())) {
      const node = target === newTarget ? undefined : RED.nodes.node(target.node.id);
      if (!node || !this.blocks.has(node.id) || !isRecord(node.pins)) continue;
      const renamed = Object.entries(node.pins).map(([name, binding]): [string, Binding] => [
        name,
        binding.from === 'wire' && binding.key === old.key ? { ...binding, key } : binding,
      ]);
      edit(node, { pins: Object.fromEntries(renamed) });
    }
  }
}

function wireList({ wires, messageWires }: ReadArrivals): string {
  return [messageWires, ...wires.map(({ binding }) => `${binding.key} ${binding.output}`).sort()].join();
}

/** A block's bindings after its wires have changed. */
function rebind(
  block: ReadBlock,
  before: Seen,
  arrivals: ReadArrivals,
  dropped: Record<string, Binding>,
): Record<string, Binding> {
  const arrives = (binding: Binding, at: ReadArrivals): boolean =>
    binding.from === 'wire'
      ? wiresMatching(at.wires, binding).length > 0
      : binding.from !== 'message' || at.messageWires > 0;
  const returning = Object.entries(dropped).filter(
    ([, binding]) => arrives(binding, arrivals) && !arrives(binding, before.arrivals),
  );
  const known = [...returning, ...before.bindings].filter(([name]) => Object.hasOwn(block.inputs, name));
  const saved = { ...Object.fromEntries(known), ...block.saved.pins };
  const { bindings } = bindPins(block.inputs, saved, arrivals, {
    blockWire: true,
    messageWire: arrivals.messageWires > before.arrivals.messageWires,
  });
  // A pin that must be bound keeps its dead binding, so the next wire takes its place. Any other is free again.
  for (const [name, binding] of Object.entries(saved)) {
    const pin = block.inputs[name];
    if (bindings.has(name) || !pin) continue;
    if (isRequired(pin)) bindings.set(name, binding);
    else dropped[name] = binding;
  }
  return Object.fromEntries(bindings);
}

function edit(node: EditorNode | null | undefined, changes: Partial<EditorNode>): void {
  if (!node) return;
  Object.assign(node, changes, { changed: true, dirty: true, resize: true });
  RED.nodes.dirty(true);
}
