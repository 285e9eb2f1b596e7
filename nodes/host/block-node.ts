import type { NodeStatus } from 'node-red';
import type { BlockDefinition, BlockStatus } from '../core/block';
import type { Problem } from '../core/errors';
import type { Expand } from '../core/settings';
import { readBlock, type ReadBlock } from './flow/reading';
import type { SavedBlock } from './flow/saved';
import type { Node } from './red';

const BADGES: Record<BlockStatus['tone'], NodeStatus> = {
  on: { fill: 'green', shape: 'dot' },
  off: { fill: 'grey', shape: 'ring' },
  warning: { fill: 'yellow', shape: 'dot' },
  fault: { fill: 'red', shape: 'dot' },
};

/** A block as Node-RED sees it: the node that shows its status and errors, and takes its messages. */
export class BlockNode {
  readonly read: ReadBlock;
  error: Problem | undefined;
  /** Counted for each block, so that a flood to one holds up no other. */
  messagesUnderWay = 0;
  private shown: Problem | undefined;
  private loggedNotice: string | undefined;
  private loggedDetail: string | undefined;

  constructor(
    readonly node: Node,
    readonly definition: BlockDefinition,
    saved: SavedBlock,
    readonly expand: Expand,
  ) {
    this.read = readBlock(definition, saved, expand);
  }

  /** A problem covers the block's own status for as long as it lasts, and is logged once. */
  showProblem(error: Problem | undefined, warning?: Problem): void {
    const problem = error ?? warning;
    this.error = error;
    if (problem?.message === this.shown?.message) return;
    this.shown = problem;
    this.node.status(problem ? { fill: error ? 'red' : 'yellow', shape: 'ring', text: problem.summary } : {});
    if (error) this.node.error(error.message);
    else if (warning) this.node.warn(warning.message);
  }

  /** For a cause that comes with every message. */
  warnOnce(text: string): void {
    if (text !== this.loggedNotice) this.node.warn((this.loggedNotice = text));
  }

  showStatus({ text, tone, detail, notice }: BlockStatus): void {
    if (notice !== undefined) this.warnOnce(notice);
    if (detail !== undefined && detail !== this.loggedDetail) this.node.error(detail);
    this.loggedDetail = detail;
    if (!this.shown) this.node.status({ ...BADGES[tone], text });
  }
}
