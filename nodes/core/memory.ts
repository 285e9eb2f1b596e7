import type { BlockDefinition, ModelDefinition } from './block';
import type { Pin, Pins } from './pins';
import type { BlockSpec, Side } from './program';
import { lastGoodValue, markBad, markPending, setGood } from './quality';
import { isRecord, mapValues, own } from './records';
import type { RetainedData, RetainedSide } from './retained-data';
import type { SignalTable } from './signals';
import { createSlot, isValueType, type Slot, type StoredSlot, type Value } from './values';
import { Watch } from './watch';

/** The retained state of deleted or disabled blocks is kept for their return, up to this many. Users' work always is. */
const MAX_ABSENT_BLOCKS = 1000;

function freshOutput({ type, fromLink }: Pin): StoredSlot {
  const slot = createSlot(type);
  if (fromLink) markBad(slot, slot.value);
  else if (isValueType(type)) markPending(slot);
  return slot;
}

/** All of a block that outlasts a deploy. */
export class BlockMemory {
  retainedKeys: readonly string[] = [];
  place: string | undefined;
  /** The inputs whose last value it has not seen, because that or another one was bad. */
  readonly unseenPins = new Set<string>();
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

  outputs(pins: Pins): Record<string, StoredSlot> {
    return mapValues(pins, (pin, name) => this.keep(`out ${name} ${pin.type}`, () => freshOutput(pin)));
  }

  /** The slot of an input that messages can set. What they set holds until the constant is edited. */
  held(name: string, type: string, constant: unknown): StoredSlot {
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
  side: Side | undefined;
  private readonly otherSide: RetainedSide | undefined;
  private readonly blocks = new Map<string, BlockMemory>();
  private readonly absent: Map<string, RetainedData['blocks'][string]>;
  private readonly models: Map<string, Record<string, unknown>>;
  private readonly signalValues: Map<string, Value>;
  private readonly forces: Map<string, Value>;
  private readonly written: Set<string>;

  constructor(retained?: RetainedData) {
    this.side = retained?.side;
    this.otherSide = retained?.otherSide;
    this.forces = new Map(Object.entries(retained?.forces ?? {}));
    this.written = new Set(retained?.written);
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
    memory.place = spec.place;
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

  /** Gives signals what was stored of them, once. */
  restoreSignals(signals: SignalTable): void {
    for (const [name, value] of this.signalValues) {
      const signal = signals.find(name);
      if (!signal) continue;
      if (signal.declaration?.retain && typeof signal.slot.value === typeof value) {
        signal.slot.value = signal.slot.lastGood = value;
      }
      this.signalValues.delete(name);
    }
    for (const name of this.written) {
      const signal = signals.find(name);
      if (signal) signal.hasLostWriter = true;
    }
    this.written.clear();
  }

  /** Once the signals have their writers. */
  restoreForces(signals: SignalTable): void {
    for (const [name, value] of this.forces) {
      const signal = signals.find(name);
      if (!signal || signal.unforceable || typeof signal.slot.value !== typeof value) continue;
      signal.force(signal.slot.value as Value, value);
      setGood(signal.slot, value);
    }
    this.forces.clear();
  }

  /** Keeps of these blocks only what they retain. */
  release(leaves: (id: string, definition: BlockDefinition) => boolean): void {
    for (const [id, memory] of this.blocks) {
      if (!leaves(id, memory.definition)) continue;
      this.blocks.delete(id);
      if (memory.retainedKeys.length > 0) this.absent.set(id, retainedPart(memory));
    }
  }

  /** A subflow instance that replaces one of the same name takes over what that retained. */
  followPlaces(specs: readonly BlockSpec[]): void {
    const ids = new Set(specs.map(({ id }) => id));
    const left = new Map([...this.absent].flatMap(([id, { place }]) => (place && !ids.has(id) ? [[place, id]] : [])));
    for (const { id, place = '' } of specs) {
      const oldId = left.get(place) ?? '';
      const saved = this.absent.get(oldId);
      if (!saved || this.blocks.has(id) || this.absent.has(id)) continue;
      this.absent.delete(oldId);
      this.absent.set(id, saved);
    }
  }

  trim(isUsersWork: (type: string) => boolean): void {
    const others = [...this.absent].filter(([, { type }]) => !isUsersWork(type));
    for (const [id] of others.slice(0, -MAX_ABSENT_BLOCKS)) this.absent.delete(id);
  }

  /** Shares its objects with the running blocks: serialise it before the next scan. */
  retained(signals: SignalTable, notesWriters: boolean): RetainedData {
    const blocks = new Map(this.absent);
    for (const [id, memory] of this.blocks) if (memory.retainedKeys.length > 0) blocks.set(id, retainedPart(memory));
    const values = new Map(this.signalValues);
    const forces = new Map(this.forces);
    const written = [...this.written];
    for (const { name, declaration, unforced, forcedValue, writer, hasLostWriter } of signals.all()) {
      if (declaration?.retain && unforced) values.set(name, lastGoodValue(unforced) as Value);
      if (forcedValue !== undefined) forces.set(name, forcedValue);
      if (notesWriters && (writer || hasLostWriter)) written.push(name);
    }
    return {
      blocks: Object.fromEntries(blocks),
      models: Object.fromEntries([...this.models].filter(([, state]) => Object.keys(state).length > 0)),
      signals: Object.fromEntries(values),
      ...(forces.size > 0 && { forces: Object.fromEntries(forces) }),
      ...(written.length > 0 && { written }),
      ...(this.side && { side: this.side }),
      ...(this.otherSide && { otherSide: this.otherSide }),
    };
  }
}

function retainedPart({ definition, state, retainedKeys, place }: BlockMemory): RetainedData['blocks'][string] {
  const retained = Object.fromEntries(retainedKeys.map((key) => [key, state[key]]));
  return { type: definition.type, state: retained, ...(place !== undefined && { place }) };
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
