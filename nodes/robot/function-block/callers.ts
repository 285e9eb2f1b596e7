import type { BlockContext, Model, ModelDefinition } from '../../core/block';
import { InputError } from '../../core/errors';
import { robotError } from '../errors';
import type { Caller } from './caller';

/** A cell's function blocks, by the config node of their robot. */
const callers: ModelDefinition<Model & { byRobot: Map<string, Caller> }> = {
  name: 'robot function blocks',
  state: () => ({}),
  create: () => ({ byRobot: new Map() }),
};

type Context = Pick<BlockContext, 'cell' | 'device'>;

export function offerCaller({ cell, device }: Context, caller: Caller): void {
  const { byRobot } = cell.shared(callers);
  if (byRobot.has(device?.id ?? ''))
    throw new InputError(
      'Its robot has a function block already. Delete one, and use call nodes.',
      'two function blocks',
    );
  byRobot.set(device?.id ?? '', caller);
}

/** It looks only when it is called, so the order of the blocks does not matter. */
export function callerFinder({ cell, device }: Context): () => Caller {
  const { byRobot } = cell.shared(callers);
  return () => {
    const caller = byRobot.get(device?.id ?? '');
    if (!caller) throw robotError('refused', 'Its robot has no function block that runs. Add one, or mend it.');
    return caller;
  };
}
