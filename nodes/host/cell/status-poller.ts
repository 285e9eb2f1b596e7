import type { BlockStatus } from '../../core/block';
import type { Running } from '../../core/compiler';
import type { Engine } from '../../core/engine';
import type { BlockSpec } from '../../core/program';
import { formatValue } from '../../core/values';

// The editor takes 1,000 messages a second from all of Node-RED, so a cell keeps to a small share of that.
const MAX_CHANGES_PER_POLL = 50;
const MAX_BLOCKS_PER_POLL = 1000;
const MAX_TEXT_LENGTH = 40;
const HIDDEN: BlockStatus = { text: 'fault drill', tone: 'off' };

/** Finds the blocks whose status has changed. In a large cell it goes round, a part each time. */
export class StatusPoller {
  private readonly shown = new Map<string, string>();
  private next = 0;

  /** After a deploy the editor shows none. */
  forget(): void {
    this.shown.clear();
  }

  poll(engine: Engine, changed: Map<string, BlockStatus>): void {
    const { blocks } = engine.program;
    const hidesFaults = engine.running.some(({ block }) => block.hidesFaults?.());
    for (let seen = 0; seen < Math.min(blocks.length, MAX_BLOCKS_PER_POLL); seen++) {
      if (changed.size >= MAX_CHANGES_PER_POLL) return;
      this.next = (this.next + 1) % blocks.length;
      const spec = blocks[this.next] as BlockSpec;
      const running = engine.find(spec.id);
      const status = running ? statusOf(running, engine.missingPinOf(running), hidesFaults) : idleStatus(spec, engine);
      if (!status) continue;
      const { text, tone, detail = '' } = status;
      if (this.shown.get(spec.id) === tone + text + detail) continue;
      this.shown.set(spec.id, tone + text + detail);
      changed.set(spec.id, {
        ...status,
        text: text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text,
      });
    }
  }
}

/** Undefined for a block in error, which shows that. */
function idleStatus({ isOffSide }: BlockSpec, { program, haltAlarm }: Engine): BlockStatus | undefined {
  if (isOffSide) return { text: `idle on the ${program.side ?? ''}`, tone: 'off' };
  return haltAlarm && { text: 'cell is halted', tone: 'fault' };
}

function statusOf(
  { block, definition, outputSlots }: Running,
  missingPin: string | undefined,
  hidesFaults: boolean,
): BlockStatus {
  if (hidesFaults && definition.simulated) return HIDDEN;
  if (missingPin !== undefined) return { text: `bad input: ${missingPin}`, tone: 'warning' };
  if (block.status) return block.status();
  const value = Object.values(outputSlots)[0]?.value;
  return { text: formatValue(value), tone: value === true ? 'on' : 'off' };
}
