import type { BlockDefinition, CellServices, Model, ModelDefinition } from './block';
import type { Checker } from './checker';
import type { Environment, Placed, Running } from './compiler';
import { problemOf, unknownName } from './errors';
import { fingerprintOf } from './fingerprint';
import type { LinkRequest } from './link';
import type { Pin } from './pins';
import type { Source } from './program';
import { Fallback, Inverted, markBad, markPending, QualityOf, restore } from './quality';
import { own } from './records';
import type { SignalTable } from './signals';
import { restValue, type Slot, type StoredSlot, type Value } from './values';

/** Creates the blocks of a program, and joins them by their slots, models and links. */
export class Linker {
  readonly running: Running[] = [];
  readonly models = new Map<string, Model>();
  readonly links = new Map<string, LinkRequest>();

  constructor(
    private readonly seed: number,
    private readonly placed: ReadonlyMap<string, Placed>,
    readonly idle: ReadonlySet<string>,
    private readonly environment: Environment,
  ) {}

  /** False if a block refused. */
  createBlocks(checker: Checker): boolean {
    const failed = new Set<string>();
    for (const [id, placed] of this.placed) {
      if (this.idle.has(id)) continue;
      if (Object.values(placed.spec.inputs).some((source) => source.from === 'wire' && failed.has(source.block))) {
        failed.add(id);
        continue;
      }
      try {
        this.running.push(this.create(placed));
      } catch (error) {
        checker.refuse(id, problemOf(error));
        failed.add(id);
      }
    }
    return failed.size === 0;
  }

  shared<M extends Model, State extends object>(definition: ModelDefinition<M, State>): M {
    const { memory, clock } = this.environment;
    const model = this.models.get(definition.name) ?? definition.create(memory.modelState(definition), clock, this);
    this.models.set(definition.name, model);
    return model as M;
  }

  private create(placed: Placed): Running {
    const { spec, definition, memory, outputSlots } = placed;
    const heldSlots = new Map<string, StoredSlot>();
    const sourceSlots = new Map<string, StoredSlot>();
    const inputs: Record<string, Readonly<Slot>> = {};
    const signals: string[] = [];
    for (const [name, pin] of Object.entries(placed.inputs)) {
      const source = own(spec.inputs, name);
      if (!source && pin.spare) continue;
      let slot = slotAt(source, this.placed, this.environment.signals);
      if (!slot) {
        if (source?.from === 'wire') throw unknownName('output', source.output, []);
        slot = memory.held(name, pin.type, source?.from === 'constant' ? source.value : pin.initial);
        heldSlots.set(name, slot);
      } else if (!pin.readsQuality) {
        sourceSlots.set(name, slot);
      }
      if (source?.from === 'signal') signals.push(source.signal);
      inputs[name] = this.viewOf(slot, pin, source, definition.simulated ?? false);
    }
    signals.push(...Object.values(spec.writes));
    const block = withOwnOutputs(placed, () =>
      definition.create({
        id: spec.id,
        settings: spec.settings ?? {},
        inputs,
        outputs: outputSlots,
        state: memory.state,
        clock: this.environment.clock,
        cell: this.services(spec.id),
        signals,
        sources: spec.inputs,
        device: spec.device,
        writeBack: (name, value) => this.writeBack(own(spec.inputs, name), heldSlots.get(name), value),
      }),
    );
    return {
      ...placed,
      block,
      runsOnBadInputs: runsOnBadInputs(definition),
      heldSlots,
      sourceSlots,
      inputSlots: inputs,
    };
  }

  /** A bad condition reads false. Only the plant sees a signal's stop state, as a real actuator would. */
  private viewOf(slot: StoredSlot, pin: Pin, source: Source | undefined, isPlant: boolean): Readonly<Slot> {
    if (pin.readsQuality) return new QualityOf(slot);
    const isInverted = source?.invert ?? false;
    const listed = source?.from === 'signal' ? this.environment.signals.get(source.signal).declaration : undefined;
    const mayBeTrueWhileBad = listed?.type === 'bool' && (listed.onStop !== 'off' || listed.retain || listed.initial);
    if (pin.ifBad === 'stop') return new Fallback(slot, isInverted, true);
    if (isInverted) return new Inverted(slot);
    return mayBeTrueWhileBad && !isPlant ? new Fallback(slot, false, false) : slot;
  }

  private writeBack(source: Source | undefined, held: Slot | undefined, value: Value): void {
    const signal = source?.from === 'signal' ? this.environment.signals.get(source.signal) : undefined;
    const slot = signal && !signal.writer && !signal.forced && signal.slot.good ? signal.slot : held;
    if (slot) slot.value = source?.invert ? !value : value;
  }

  private services(blockId: string): CellServices {
    const { environment } = this;
    return {
      seed: this.seed,
      shared: (definition) => this.shared(definition),
      write: environment.write,
      upcoming: environment.upcoming,
      save: environment.save,
      link: ({ name: kind }, owner, address, part) => {
        const key = JSON.stringify([kind, owner, address]);
        const request = this.links.get(key) ?? { kind, address, parts: [], blockIds: [] };
        this.links.set(key, request);
        request.parts.push(part);
        request.blockIds.push(blockId);
        return environment.links.view(key);
      },
      record: (file, header, row) => environment.record(blockId, file, header, row),
      fingerprint: (blockIds) => fingerprintOf(this.placed, blockIds),
    };
  }
}

export function runsOnBadInputs(definition: BlockDefinition): boolean {
  return Boolean(definition.runsOnBadInputs ?? definition.simulated ?? definition.device);
}

/** Undefined for a pin that holds its own value. */
export function slotAt(
  source: Source | undefined,
  placed: ReadonlyMap<string, Placed>,
  signals: SignalTable,
): StoredSlot | undefined {
  if (source?.from === 'signal') return signals.get(source.signal).slot;
  return source?.from === 'wire' ? own(placed.get(source.block)?.outputSlots, source.output) : undefined;
}

/** A block may read and set its outputs while it is created. That must not change their quality. */
function withOwnOutputs<T>({ outputs, outputSlots }: Placed, create: () => T): T {
  const flawed = Object.entries(outputSlots).flatMap(([name, slot]) => {
    const { type, fromLink } = outputs[name] as Pin;
    return slot.flaw && !fromLink ? { slot, type, flaw: slot.flaw } : [];
  });
  for (const { slot } of flawed) restore(slot);
  try {
    return create();
  } finally {
    for (const { slot, type, flaw } of flawed) {
      if (flaw === 'pending') markPending(slot);
      else markBad(slot, restValue(type));
    }
  }
}
