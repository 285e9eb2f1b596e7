// Grades each submission in a process of its own, so that whatever it does ends with that process.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseExerciseName } from '../classroom/exercise';
import { Ungraded, type Grade } from '../classroom/grading';
import { InputError, unknownName } from '../core/errors';
import { PACKAGE_ROOT } from './folders';
import { StudentProcess } from './student-process';

/** It is short-lived, and the other cores have gradings of their own. */
const V8_FLAGS = ['--min-semi-space-size=16', '--single-threaded-gc'];
export const USUAL_LIMITS = { seconds: 20, memoryMb: 512 };

export interface ExerciseFiles {
  requirements: string;
  starter: string;
}

export interface Task {
  files: ExerciseFiles;
  flowJson: string;
  memoryMb: number;
}

/** An error is the exercise's fault, not the submission's. */
export type Outcome = { grade: Grade } | { error: string };

/** The starter of a teacher's exercise lies beside it. */
export function filesBeside(requirements: string): ExerciseFiles {
  return { requirements, starter: requirements.replace(/\.ya?ml$/i, '.json') };
}

/** A teacher's own, in `exercises` of Taktline's data, or else a shipped one. */
export function findExercise(name: string, dataDir: string): ExerciseFiles {
  const namesIn = (folder: string): string[] =>
    (fs.existsSync(folder) ? fs.readdirSync(folder) : []).flatMap((file) =>
      file.endsWith('.yaml') ? path.parse(file).name : [],
    );
  const [own, shipped] = [path.join(dataDir, 'exercises'), path.join(PACKAGE_ROOT, 'exercises')];
  const file = `${parseExerciseName(name)}.yaml`;
  if (namesIn(own).includes(name)) return filesBeside(path.join(own, file));
  if (!namesIn(shipped).includes(name)) throw unknownName('exercise', name, [...namesIn(own), ...namesIn(shipped)]);
  return {
    requirements: path.join(shipped, file),
    starter: path.join(PACKAGE_ROOT, 'examples/exercises', `${name}.json`),
  };
}

export async function gradeApart(files: ExerciseFiles, flow: readonly object[], limits = USUAL_LIMITS): Promise<Grade> {
  const { seconds, memoryMb } = limits;
  let flowJson: string;
  try {
    flowJson = JSON.stringify(flow);
  } catch {
    return new Ungraded('not a flow', 'It is nested too deeply. Export it from the editor again.').grade;
  }
  // It is ours to remove, since the process may be killed.
  const folder = await fs.promises.mkdtemp(path.join(os.tmpdir(), 'taktline-grade-'));
  const grader = new StudentProcess(path.join(PACKAGE_ROOT, 'dist/cli/grade/process.js'), folder, memoryMb, V8_FLAGS);
  const patience = AbortSignal.timeout(seconds * 1000);
  const end = (): void => grader.kill();
  let outcome: Outcome | undefined;
  patience.addEventListener('abort', end);
  grader.child.on('exit', end).once('message', (message) => {
    outcome = message as Outcome;
    end();
  });
  grader.send({ files, flowJson, memoryMb } satisfies Task);
  await once(grader.child, 'close').finally(() => patience.removeEventListener('abort', end));
  const isLate = patience.aborted;
  await fs.promises.rm(folder, { recursive: true, force: true });

  if (outcome && 'error' in outcome) throw new InputError(outcome.error);
  if (outcome) return outcome.grade;
  if (isLate)
    return new Ungraded(
      'timed out',
      `It did not end within ${seconds} s. Look for a function node that loops for ever.`,
    ).grade;
  if (grader.ranOutOfMemory)
    return new Ungraded('out of memory', `It took over ${memoryMb} MB. Look for a node that collects without end.`)
      .grade;
  return new Ungraded('crashed', 'It brought Node-RED down. Look at its function nodes.').grade;
}
