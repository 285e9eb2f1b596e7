import type { InputError } from '../core/errors';
import type { Request } from './protocol';
import type { CellAccess } from './widget';

export type ModelAccess<R> = Record<'ask' | 'command', (cell: CellAccess, request: R) => Promise<unknown>>;

/** A widget's way to a model of its cell. `missing` is thrown if no block of the cell uses that model. */
export function modelAccess<R extends Request>(model: string, missing: (request: R) => InputError): ModelAccess<R> {
  const by =
    (way: keyof ModelAccess<R>) =>
    async (cell: CellAccess, request: R): Promise<unknown> => {
      const answer = await cell[way](model, request);
      if (answer === undefined) throw missing(request);
      return answer;
    };
  return { ask: by('ask'), command: by('command') };
}
