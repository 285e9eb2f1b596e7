#!/usr/bin/env node
import { InputError, messageOf, reasonOf, unknownName } from '../nodes/core/errors';
import { own } from '../nodes/core/records';
import { EXIT, type Command } from './command';
import { isClosedPipe } from './output';

/** Only the chosen one is loaded, which for most takes longer than running it. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  start: async () => (await import('./start.js')).start,
  check: async () => (await import('./check.js')).check,
  sim: async () => (await import('./sim/index.js')).sim,
  gcode: async () => (await import('./gcode/index.js')).gcode,
  capture: async () => (await import('./capture/index.js')).capture,
  energy: async () => (await import('./energy/index.js')).energy,
  grade: async () => (await import('./grade/index.js')).grade,
  user: async () => (await import('./user.js')).user,
};

function usage(commands: readonly Command[]): string {
  return commands.map((command) => `Usage: taktline ${command.usage}\n${command.help}`).join('\n\n');
}

async function main([name, ...parameters]: string[]): Promise<number> {
  if (name === undefined)
    throw new InputError(`A command is missing. Give ${Object.keys(COMMANDS).join(', ')} or --help.`);
  const command = await own(COMMANDS, name)?.();
  if (['help', '--help', '-h'].includes(name) || parameters.includes('--help')) {
    console.log(usage(command ? [command] : await Promise.all(Object.values(COMMANDS).map((load) => load()))));
    return EXIT.fine;
  }
  if (!command) throw unknownName('command', name, Object.keys(COMMANDS));
  return command.run(parameters);
}

// Output that cannot be written must not end a command: it has reports to finish, or a machine to run.
let outputFailure: unknown;
process.stdout.on('error', (error) => {
  if (!isClosedPipe(error)) outputFailure = error;
});
process.stderr.on('error', () => undefined);

const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', () => setImmediate(resolve)));

/** Nodes of a user's flow may keep timers, so the process is ended, but only once its output is through. */
async function exit(status: number): Promise<void> {
  await flushed(process.stdout);
  if (outputFailure) console.error(`taktline: The output cannot be written (${reasonOf(outputFailure)}).`);
  await flushed(process.stderr);
  process.exit(outputFailure ? EXIT.badInput : status);
}

main(process.argv.slice(2)).then(exit, (error: unknown) => {
  console.error(error instanceof InputError ? `taktline: ${messageOf(error).replace(/\s*\n\s*/g, ' ')}` : error);
  return exit(EXIT.badInput);
});
