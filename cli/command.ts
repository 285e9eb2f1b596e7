import { parseArgs, type ParseArgsConfig } from 'node:util';
import { InputError, messageOf, within } from '../nodes/core/errors';
import { setting } from '../nodes/core/settings';

export const EXIT = { fine: 0, failed: 1, badInput: 2 };

export interface Command {
  usage: string;
  help: string;
  /** Resolves to the exit status. Throws an InputError for bad input. */
  run(parameters: string[]): Promise<number>;
}

export function wholeNumber(flag: string, raw: string, max: number): number {
  const field = setting.number({ label: flag, help: '', initial: 0, min: 0, max, integer: true });
  return within(flag, () => field.parse(raw, String));
}

/** Resolves on Ctrl+C, or when the system asks the process to end. */
export function stopRequested(): Promise<unknown> {
  return Promise.race(['SIGINT', 'SIGTERM'].map((signal) => new Promise((resolve) => process.on(signal, resolve))));
}

export function parseParameters<Config extends ParseArgsConfig>(config: Config): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0] ?? ''}. See --help.`);
  }
}
