import type { BlockDefinition, ModelDefinition } from './block';
import type { Pins } from './pins';
import type { BlockSpec } from './program';
import { isRecord, mapValues, own } from './records';
import type { SignalTable } from './signals';
import { createSlot, type Slot, type Value } from './values';
import { Watch } from './watch';

/** What survives a restart. Changing this shape, or a block's retained keys, needs a migration. */
export interface RetainedData {
  blocks: Record<string, { type: string; state: Record<string, unknown> }>;
  models: Record<string, Record<string, unknown>>;
  signals: Record<string, Value>;
}

/** The retained state of deleted or disabled blocks is kept for their return, up to this many. */
const MAX_ABSENT_BLOCKS = 1000;

/** All of a block that outlasts a deploy. */
export class BlockMemory {
  retainedKeys: readonly string[] = [];
  /** Slots and watches are filed under all that defines them, so a change gives a fresh one. */
  private kept = new Map<string, unknown>();
  private keptBefore = new Map<string, unknown>();

  constructor(
    readonly definition: BlockDefinition,
    readonly state: Record<string, unknown>,
  ) {}

  /** Begins a deploy. What it does not ask for again is forgotten. */
  reopen(): void {
    this.keptBefore = this.kept;
    this.kept = new Map();
  }

  outputs(pins: Pins): Record<string, Slot> {
    return mapValues(pins, ({ type }, name) => this.keep(`out ${name} ${type}`, () => createSlot(type)));
  }

  /** The slot of an input that messages can set. What they set holds until the constant is edited. */
  held(name: string, type: string, constant: unknown): Slot {
    return this.keep(`in ${name} ${type} ${String(constant)}`, () => createSlot(type, constant));
  }

  /** New listeners get the present value; the same ones hear nothing of a deploy. */
  watch(name: string, slot: Slot, type: string, listeners: readonly string[]): Watch {
    return this.keep(`watch ${name} ${type} ${listeners.join()}`, () => new Watch(slot, type));
  }

  private keep<T>(key: string, create: () => T): T {
    const item = (this.kept.get(key) ?? this.keptBefore.get(key) ?? create()) as T;
    this.kept.set(key, item);
    return item;
  }
}

/** The state of a cell's blocks and models, across deploys and restarts. */
export class Memory {
  private readonly blocks = new Map<string, BlockMemory>();
  private readonly absent: Map<string, RetainedData['blocks'][string]>;
  private readonly models: Map<string, Record<string, unknown>>;
  private readonly signalValues: Map<string, Value>;

  constructor(retained?: RetainedData) {
    this.absent = new Map(Object.entries(retained?.blocks ?? {}));
    this.models = new Map(Object.entries(retained?.models ?? {}));
    this.signalValues = new Map(Object.entries(retained?.signals ?? {}));
  }

  open(spec: BlockSpec, definition: BlockDefinition): BlockMemory {
    let memory = this.blocks.get(spec.id);
    if (memory?.definition !== definition) {
      const saved = this.absent.get(spec.id);
      memory = new BlockMemory(definition, restore(definition.state?.(), saved?.type === spec.type && saved.state));
      memory.retainedKeys = Object.keys(saved?.state ?? {});
      this.blocks.set(spec.id, memory);
      this.absent.delete(spec.id);
    }
    memory.reopen();
    // A block with bad settings cannot say what it retains, so it goes on retaining what it did.
    if (definition.simulated) memory.retainedKeys = Object.keys(memory.state);
    else if (spec.settings) memory.retainedKeys = definition.retained?.(spec.settings) ?? [];
    return memory;
  }

  modelState<State extends object>(definition: ModelDefinition<object, State>): State {
    const state = restore(definition.state(), this.models.get(definition.name));
    this.models.set(definition.name, state);
    return state as State;
  }

  /** Gives retained signals their stored value, once. */
  restoreSignals(signals: SignalTable): void {
    for (const [name, value] of this.signalValues) {
      const signal = signals.find(name);
      if (!signal) continue;
      if (signal.declaration?.retain && typeof signal.slot.value === typeof value) signal.slot.value = value;
      this.signalValues.delete(name);
    }
  }

  /** Keeps of these blocks only what they retain. */
  release(leaves: (id: string, definition: BlockDefinition) => boolean): void {
    for (const [id, memory] of this.blocks) {
      if (!leaves(id, memory.definition)) continue;
      this.blocks.delete(id);
      if (memory.retainedKeys.length > 0) this.absent.set(id, retainedPart(memory));
    }
  }

  trim(): void {
    for (const id of [...this.absent.keys()].slice(0, -MAX_ABSENT_BLOCKS)) this.absent.delete(id);
  }

  /** Shares its objects with the running blocks: serialise it before the next scan. */
  retained(signals: SignalTable): RetainedData {
    const blocks = new Map(this.absent);
    for (const [id, memory] of this.blocks) if (memory.retainedKeys.length > 0) blocks.set(id, retainedPart(memory));
    const values = new Map(this.signalValues);
    for (const signal of signals.all()) {
      const unforced = signal.forced ? signal.beneath : signal;
      if (signal.declaration?.retain && unforced) values.set(signal.name, unforced.slot.value as Value);
    }
    return {
      blocks: Object.fromEntries(blocks),
      models: Object.fromEntries([...this.models].filter(([, state]) => Object.keys(state).length > 0)),
      signals: Object.fromEntries(values),
    };
  }
}

function retainedPart({ definition, state, retainedKeys }: BlockMemory): RetainedData['blocks'][string] {
  return { type: definition.type, state: Object.fromEntries(retainedKeys.map((key) => [key, state[key]])) };
}

/** Lays saved values over a fresh state, so a key that a later release adds simply keeps its fresh value. */
function restore(fresh: object = {}, saved: unknown): Record<string, unknown> {
  const state = fresh as Record<string, unknown>;
  if (!isRecord(saved)) return state;
  for (const key of Object.keys(state)) {
    const value = own(saved, key);
    if (value !== null && typeof value === typeof state[key]) state[key] = value;
  }
  return state;
}
