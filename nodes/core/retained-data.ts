import type { Side } from './program';
import type { Value } from './values';

/** Format 2 has added only optional keys, so a file of format 1 is read as it is. */
export const RETAINED_FORMAT = 2;

/** What one side of a cell retains. */
export interface RetainedSide {
  blocks: Record<string, { type: string; state: Record<string, unknown>; place?: string }>;
  models: Record<string, Record<string, unknown>>;
  signals: Record<string, Value>;
  forces?: Record<string, Value>;
  /** The signals that a block writes or wrote. If their writer is gone after a restart, they are bad. */
  written?: string[];
}

/** What survives a restart. Changing this shape, or a block's retained keys, needs a migration. */
export interface RetainedData extends RetainedSide {
  /** The id of the cell's node, by which a renamed cell finds its data. */
  cellId?: string;
  /** The side that ran last. Data without one belongs to the side that runs first. */
  side?: Side;
  /** The other side's counts, hours, alarms and forces. What users entered is not in here, since both sides share it. */
  otherSide?: RetainedSide;
}

/** What users entered: the state of these types of block, and the value of these signals. */
export interface UsersWork {
  hasBlock: (type: string) => boolean;
  hasSignal: (name: string) => boolean;
}

export const NOTHING_RETAINED: RetainedSide = { blocks: {}, models: {}, signals: {} };

function only<T>(record: Record<string, T>, isWanted: (item: T, key: string) => boolean): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key, item]) => isWanted(item, key)));
}

/** Puts away what belongs to the side that ran, and takes out what belongs to this one. */
export function switchSide(data: RetainedData, side: Side, shared: UsersWork): RetainedData {
  const { otherSide: next = NOTHING_RETAINED, blocks, models, signals, forces, written } = data;
  return {
    ...next,
    blocks: { ...next.blocks, ...only(blocks, ({ type }) => shared.hasBlock(type)) },
    signals: { ...next.signals, ...only(signals, (_, name) => shared.hasSignal(name)) },
    side,
    otherSide: {
      blocks: only(blocks, ({ type }) => !shared.hasBlock(type)),
      signals: only(signals, (_, name) => !shared.hasSignal(name)),
      models,
      forces,
      written,
    },
  };
}

/** The side that runs begins with nothing but these blocks' state. The other side keeps all that it has. */
export function startedOver({ blocks, side, otherSide }: RetainedData, keeps: UsersWork['hasBlock']): RetainedData {
  return { ...NOTHING_RETAINED, blocks: only(blocks, ({ type }) => keeps(type)), side, otherSide };
}
