import { parseArgs, type ParseArgsConfig } from 'node:util';
import { InputError, messageOf } from '../nodes/core/errors';

export const EXIT = { fine: 0, failed: 1, badInput: 2 };

export interface Command {
  usage: string;
  help: string;
  /** Resolves to the exit status. Throws an InputError for bad input. */
  run(parameters: string[]): Promise<number>;
}

export function parseParameters<Config extends ParseArgsConfig>(config: Config): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0] ?? ''}. See --help.`);
  }
}
