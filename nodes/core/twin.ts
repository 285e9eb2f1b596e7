import type { Block, BlockStatus, Model, ModelDefinition } from './block';
import { InputError, quote, unknownName } from './errors';
import { roundTo } from './maths';
import {
  MARK_SIZE,
  type SceneFrame,
  type SceneItem,
  type SceneLayout,
  type SceneMarks,
  type ScenePart,
  type Shape,
} from './scene';

const MARKS_PER_ANSWER = 2000;

export const NO_FAULT = 'none';
export const FAULT_COMMAND = { fault: 'Sets a fault by name or number; `none` clears it.' };

/** A simulated part, as the 3D view and fault injection see it. */
export interface TwinPart {
  name: string;
  /** Fault 1, 2 and so on. */
  faults: readonly string[];
  state: { fault: string };
  describe: () => Omit<ScenePart, 'name' | 'faults'>;
  /** The live numbers that its joints follow. Parts with the same function share one call in a frame. */
  channels: () => number[];
  active: () => boolean;
}

/** Without the rest, a part has no faults, stands still and is never active. */
type NewPart = Pick<TwinPart, 'name' | 'describe'> & Partial<TwinPart>;

/** Owns loose items, or tells of mishaps. */
export interface ItemSource {
  looks?: Record<string, readonly Shape[]>;
  items?(): SceneItem[];
  incidents(): string[];
  /** False if there is no such item (any more). */
  takeAway?(id: number): boolean;
}

export type TwinRequest =
  | { action: 'layout' | 'frame' }
  | { action: 'fault' | 'checkFault'; part: string; fault: unknown }
  | { action: 'marks'; from: number }
  | { action: 'takeAway'; item: number };

/** Takes a fault's name in any case, its number, or `none` or 0 to clear it. */
export function parseFault(part: Pick<TwinPart, 'name' | 'faults'>, raw: unknown): string {
  const all = [NO_FAULT, ...part.faults];
  const word = typeof raw === 'string' || typeof raw === 'number' ? String(raw).trim().toLowerCase() : undefined;
  const fault = all.find((name, number) => word === name.toLowerCase() || word === String(number));
  if (fault !== undefined) return fault;
  const choices = all.map((name, number) => `${name} (${number})`).join(', ');
  throw new InputError(`Part ${quote(part.name)} has no fault ${quote(raw)}. Choose from: ${choices}.`);
}

/** For the help: each name after its number. */
export function listFaults(faults: readonly string[]): string {
  return faults.map((fault, index) => `${index + 1} \`${fault}\``).join(', ');
}

/** For the block of one part: it takes FAULT_COMMAND, and shows a fault in place of its own status. */
export function withFaults(part: TwinPart, block: Block): Block {
  const ownStatus = block.status?.bind(block);
  const status =
    ownStatus &&
    ((): BlockStatus =>
      part.state.fault === NO_FAULT ? ownStatus() : { text: `fault: ${part.state.fault}`, tone: 'fault' });
  return { ...block, status, command: (_topic, payload) => void (part.state.fault = parseFault(part, payload)) };
}

/** A cell's simulated parts, whichever machine they belong to. */
export class Twin implements Model {
  marks: SceneMarks | undefined;
  /** During a fault drill. */
  hidesFaults = (): boolean => false;
  private readonly parts = new Map<string, TwinPart>();
  private readonly sources: ItemSource[] = [];

  addPart(given: NewPart): TwinPart {
    const part: TwinPart = {
      faults: [],
      state: { fault: NO_FAULT },
      channels: () => [],
      active: () => false,
      ...given,
    };
    if (this.parts.has(part.name)) {
      throw new InputError(`Another part is named ${quote(part.name)} too. Rename one.`, 'name in use');
    }
    if (!part.faults.includes(part.state.fault)) part.state.fault = NO_FAULT;
    this.parts.set(part.name, part);
    return part;
  }

  addItems(source: ItemSource): void {
    this.sources.push(source);
  }

  ask(untyped: Readonly<Record<string, unknown>>): unknown {
    const request = untyped as TwinRequest;
    switch (request.action) {
      case 'layout':
        return this.layout();
      case 'frame':
        return this.frame();
      case 'marks':
        return {
          run: this.marks?.run,
          values: this.marks?.values.slice(request.from, request.from + MARKS_PER_ANSWER * MARK_SIZE),
        };
      case 'checkFault':
        return parseFault(this.part(request.part), request.fault);
      case 'fault': {
        if (this.hidesFaults()) throw new InputError('A fault drill is running. Answer it first, or give up.');
        const part = this.part(request.part);
        part.state.fault = parseFault(part, request.fault);
        return part.state.fault;
      }
      case 'takeAway':
        if (this.sources.some((source) => source.takeAway?.(request.item))) return true;
        throw new InputError('That item has left the machine already. Pick another.');
    }
  }

  allParts(): TwinPart[] {
    return [...this.parts.values()];
  }

  findPart(name: string): TwinPart | undefined {
    return this.parts.get(name);
  }

  part(name: string): TwinPart {
    const part = this.parts.get(name);
    if (!part) throw unknownName('part', name, this.parts.keys());
    return part;
  }

  private layout(): SceneLayout {
    return {
      parts: this.allParts().map((part) => ({ name: part.name, faults: part.faults, ...part.describe() })),
      looks: Object.fromEntries(this.sources.flatMap((source) => Object.entries(source.looks ?? {}))),
    };
  }

  private frame(): SceneFrame {
    const read = new Map<TwinPart['channels'], number[]>();
    const valuesOf = (channels: TwinPart['channels']): number[] => {
      const values = read.get(channels) ?? channels().map((value) => roundTo(value, 2));
      read.set(channels, values);
      return values;
    };
    return {
      parts: this.allParts().map((part) => ({
        channels: valuesOf(part.channels),
        active: part.active(),
        fault: this.hidesFaults() ? NO_FAULT : part.state.fault,
      })),
      items: this.sources.flatMap((source) => source.items?.() ?? []),
      ...(this.marks && { marks: { run: this.marks.run, length: this.marks.values.length } }),
      incidents: this.sources.flatMap((source) => source.incidents()),
    };
  }
}

export const twinModel: ModelDefinition<Twin> = { name: 'twin', state: () => ({}), create: () => new Twin() };
