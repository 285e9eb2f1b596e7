import { parseArgs, type ParseArgsConfig } from 'node:util';
import { InputError, messageOf, unknownName, within } from '../nodes/core/errors';
import { own } from '../nodes/core/records';
import { setting } from '../nodes/core/settings';
import { STOP_SIGNALS } from '../nodes/host/exit';

export const EXIT = { fine: 0, failed: 1, badInput: 2 };

export interface Command {
  usage: string;
  help: string;
  /** Resolves to the exit status. Throws an InputError for bad input. */
  run(parameters: string[]): Promise<number>;
}

/** A command whose first parameter chooses among others. `kind` is what errors call those. */
export function subcommands(name: string, kind: string, commands: Readonly<Record<string, Command>>): Command {
  const [names, all] = [Object.keys(commands), Object.values(commands)];
  return {
    usage: all.map(({ usage }) => usage).join('\n  taktline '),
    help: all.map(({ help }) => help).join('\n\n'),
    run([chosen, ...parameters]) {
      if (chosen === undefined || chosen.startsWith('-'))
        throw new InputError(`Give a ${kind} first: ${names.map((each) => `taktline ${name} ${each}`).join(', or ')}.`);
      const command = own(commands, chosen.toLowerCase());
      if (!command) throw unknownName(kind, chosen, names);
      return command.run(parameters);
    },
  };
}

export function wholeNumber(flag: string, raw: string, max: number): number {
  const field = setting.number({ label: flag, help: '', initial: 0, min: 0, max, integer: true });
  return within(flag, () => field.parse(raw, String));
}

/** Resolves on Ctrl+C, when the terminal closes, or when the system asks the process to end. */
export function stopRequested(): Promise<unknown> {
  return Promise.race(STOP_SIGNALS.map((signal) => new Promise((resolve) => process.on(signal, resolve))));
}

export function parseParameters<Config extends ParseArgsConfig>(config: Config): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0] ?? ''}. See --help.`);
  }
}
