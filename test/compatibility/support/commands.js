// Runs the package's command many times in one process, since starting it takes longer than most commands do.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { bin } = require('../../../package.json');

const END = '\0';

async function serve(commandLines) {
  const main = path.join(__dirname, '../../..', bin.taktline);
  const { exit, argv } = process;
  for (const parameters of commandLines) {
    const status = await new Promise((resolve) => {
      Object.assign(process, { exit: resolve, argv: [argv[0], main, ...parameters] });
      delete require.cache[main];
      require(main);
    });
    process.stdout.write(`${END}${status}${END}`);
    process.stderr.write(END);
  }
  process.stdout.write('', () => exit(0));
}

/** Only one of them may start Node-RED. */
function runInTurn(commandLines, cwd) {
  const parameters = ['--require', require.resolve('../../support/quick-start'), __filename];
  const run = spawnSync(process.execPath, [...parameters, JSON.stringify(commandLines)], {
    cwd,
    encoding: 'utf8',
    timeout: 300_000,
  });
  if (run.status !== 0) throw new Error(`The commands broke off: ${run.stderr}`);
  const [outputs, errors] = [run.stdout.split(END), run.stderr.split(END)];
  return commandLines.map((_, index) => ({
    stdout: outputs[2 * index],
    status: Number(outputs[2 * index + 1]),
    stderr: errors[index],
  }));
}

/** A command names the first flag that it refuses, and does nothing. So it has taken all those before this one. */
const NO_FLAG = '--no-such-flag';

/** A flag is `--json`, or `--port=` if it takes a value. Gives what each command has to say against its flags. */
function refusalsOf(commands) {
  const lines = commands.map(([command, flags]) => [
    ...command.split(' '),
    ...flags.map((flag) => flag.replace(/=$/, '=1')),
    NO_FLAG,
  ]);
  return runInTurn(lines).map(({ stderr }) => (stderr.includes(`Unknown option '${NO_FLAG}'`) ? '' : stderr));
}

/** Runs each in the release's folder. What it prints is read as JSON if that was asked for, and otherwise as lines. */
function outcomesOf(release, commandLines) {
  const results = runInTurn(
    commandLines.map((line) => line.split(' ')),
    release.folder,
  );
  return Object.fromEntries(
    results.map(({ status, stdout, stderr }, index) => {
      const lines = stdout.split(/\r?\n/).filter((line) => line !== '');
      const printed = commandLines[index].includes('--json') ? lines.map((line) => JSON.parse(line)) : lines;
      return [commandLines[index], { status, error: status === 0 ? '' : stderr, printed }];
    }),
  );
}

if (require.main === module) void serve(JSON.parse(process.argv[2]));

module.exports = { outcomesOf, refusalsOf, runInTurn };
