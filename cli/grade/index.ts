import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Ungraded, type Grade } from '../../nodes/classroom/grading';
import { csvLines } from '../../nodes/core/csv';
import { InputError } from '../../nodes/core/errors';
import { BYTE_ORDER_MARK } from '../../nodes/core/text';
import { dataDirIn } from '../../nodes/host/folders';
import { filesBeside, findExercise, gradeApart, USUAL_LIMITS, type ExerciseFiles } from '../../nodes/host/grader';
import { EXIT, parseParameters, wholeNumber, type Command } from '../command';
import { DEFAULT_DATA_FOLDER } from '../data-folder';
import { readFlow } from '../files';
import { printable } from '../output';
import { Report, isAmong, requireNoInput } from '../reports';
import { readExercise } from './exercise';

const MAX_JOBS = 8;
const LEAST_MEMORY_MB = 200;

async function gradeFile(file: string, files: ExerciseFiles, limits: typeof USUAL_LIMITS): Promise<Grade> {
  let flow: object[];
  try {
    flow = readFlow(file);
  } catch (error) {
    if (error instanceof InputError)
      return new Ungraded('not a flow', error.message.replace(`${file}: it`, 'It')).grade;
    throw error;
  }
  return gradeApart(files, flow, limits);
}

/** A folder stands for the files in it. */
function submissionsOf(given: readonly string[]): string[] {
  const filesIn = (folder: string): string[] =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .flatMap((entry) => (entry.isFile() && !entry.name.startsWith('.') ? path.join(folder, entry.name) : []));
  return given.flatMap((file) =>
    fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() ? filesIn(file).sort() : file,
  );
}

export const grade: Command = {
  usage: 'grade NAME FILE... [--csv FILE] [--json] [--timeout 20] [--memory 512] [--data DIR]',
  help: `Grades submissions, or folders of them, and prints CSV. Exit status: 0 all passed, 1 some fall short, 2 bad input.
  NAME       an exercise, or the path of your own exercise's YAML file
  --csv      writes the table to a file, for a spreadsheet
  --json     prints a line of JSON per submission instead
  --timeout  seconds for each submission
  --memory   megabytes for each submission
  --data     the data folder whose taktline/exercises holds your own (default: ./${DEFAULT_DATA_FOLDER})`,
  async run(args) {
    const { values, positionals } = parseParameters({
      args,
      allowPositionals: true,
      options: {
        csv: { type: 'string' },
        json: { type: 'boolean' },
        timeout: { type: 'string', default: String(USUAL_LIMITS.seconds) },
        memory: { type: 'string', default: String(USUAL_LIMITS.memoryMb) },
        data: { type: 'string', default: DEFAULT_DATA_FOLDER },
      },
    });
    const [name = '', ...given] = positionals;
    const limits = {
      seconds: wholeNumber('--timeout', values.timeout, 3600),
      memoryMb: wholeNumber('--memory', values.memory, 65_536),
    };
    if (limits.seconds < 1 || limits.memoryMb < LEAST_MEMORY_MB)
      throw new InputError(
        `Node-RED cannot start within that. Give at least --timeout 1 and --memory ${LEAST_MEMORY_MB}.`,
      );
    // The table of an earlier run may lie among them.
    const submissions = submissionsOf(given).filter(
      (file) => given.includes(file) || !(/\.csv$/i.test(file) && isAmong(values.csv, [file])),
    );
    if (submissions.length === 0) throw new InputError(`Give an exercise and a submission: taktline ${this.usage}`);
    const files = /\.ya?ml$/i.test(name) ? filesBeside(path.resolve(name)) : findExercise(name, dataDirIn(values.data));
    const { requirements } = readExercise(files);
    if (isAmong(values.csv, submissions))
      throw new InputError(`${values.csv ?? ''} is one of the submissions. Write the table to another file.`);
    requireNoInput(values.csv, [files.requirements, files.starter]);
    const csvFile = values.csv === undefined ? undefined : new Report(values.csv);

    const grades = new Map<number, Grade>();
    const waiting = submissions.entries();
    const work = async (): Promise<void> => {
      for (const [index, file] of waiting) {
        grades.set(index, await gradeFile(file, files, limits));
        console.error(`${grades.size}/${submissions.length} ${printable(file)}: ${grades.get(index)?.verdict ?? ''}`);
      }
    };
    await Promise.all(Array.from({ length: Math.min(MAX_JOBS, os.availableParallelism()) }, work));

    const results = [...grades]
      .sort(([first], [second]) => first - second)
      .map(([index, each]) => ({ file: submissions[index], ...each }));
    const table = await csvLines([
      ['file', 'result', 'passed', 'of', 'message', ...requirements.map((each) => each.name)],
      ...results.map(({ file, verdict, message, requirements: judged }) => [
        ...[file, verdict, judged.filter(({ passed }) => passed).length, requirements.length, printable(message)],
        ...requirements.map((_, index) => (judged[index] ? (judged[index].passed ? 'pass' : 'fail') : '')),
      ]),
    ]);
    csvFile?.write(BYTE_ORDER_MARK + table);
    if (values.json) for (const result of results) console.log(JSON.stringify(result));
    else if (csvFile === undefined) process.stdout.write(table);
    return results.every(({ verdict }) => verdict === 'passed') ? EXIT.fine : EXIT.failed;
  },
};
