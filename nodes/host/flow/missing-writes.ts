// A signal whose writer is disabled or unreadable must not pass for an operator's. Only the saved flow tells of those.
import type { Catalog } from '../../core/block';
import { isRecord } from '../../core/records';
import { readBlock, type ReadBlock } from './reading';
import type { SavedBlock, SavedNode } from './saved';

const NAME = /\p{L}[\p{L}\p{N}_.]*/gu;

/** Node-RED does not create these nodes. */
export function disabledBlocks(flow: readonly SavedNode[], catalog: Catalog): ReadBlock[] {
  const disabledTabs = new Set(flow.flatMap(({ id, disabled }) => (disabled ? id : [])));
  return flow.flatMap((saved: SavedBlock) => {
    const definition = catalog.get(saved.type);
    const isDisabled = saved.d === true || disabledTabs.has(saved.z ?? '');
    return definition && isDisabled ? readBlock(definition, saved, (text) => text) : [];
  });
}

/** The signals that a block would write. With bad settings it has no pins, so every name in them counts. */
export function possibleWrites({ saved, settings, outputs }: ReadBlock): string[] {
  const usual = Object.values(outputs).map(({ signal }) => signal);
  return namesIn([saved.writes, settings ? usual : saved.settings]);
}

function namesIn(saved: unknown): string[] {
  if (typeof saved === 'string') return saved.match(NAME) ?? [];
  return Array.isArray(saved) || isRecord(saved) ? Object.values(saved).flatMap(namesIn) : [];
}
