// How a Unipi node looks on the canvas. One with a single row shows that point and its value.
import type { Block, BlockStatus } from '../../core/block';
import type { LinkView } from '../../core/link';
import { formatValue } from '../../core/values';

/** Twice the points of the largest model, since a DI can be listed for its state and for its count. */
export const MAX_POINT_ROWS = 150;

export function labelFor(rows: readonly { point: string; signal: string }[], things: string): string {
  const [only] = rows;
  return only && rows.length === 1 ? [only.point, only.signal].join(' ').trim() : `${rows.length} Unipi ${things}`;
}

export function withValueShown(block: Block & LinkView, values: readonly (() => unknown)[]): Block {
  const [valueOf] = values;
  if (!valueOf || values.length > 1) return block;
  return {
    ...block,
    status(): BlockStatus {
      const [status, value] = [block.status(), valueOf()];
      if (status.tone !== 'on') return status;
      return { text: value === undefined ? 'left as it is' : formatValue(value), tone: value === true ? 'on' : 'off' };
    },
  };
}
