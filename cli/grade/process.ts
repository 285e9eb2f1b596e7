// The process that grades one submission. Its parent ends it, with its answer or without.
import { Ungraded } from '../../nodes/classroom/grading';
import { InputError, messageOf } from '../../nodes/core/errors';
import type { Outcome, Task } from '../../nodes/host/grader';
import { flowOf } from '../files';
import { delayOptimising } from '../optimiser';
import { VirtualLab } from '../scenario/virtual-lab';
import { startWatchdog } from '../watchdog';
import { readExercise } from './exercise';
import { judge } from './judge';
import { assemble } from './submission';

async function grade({ files, flowJson }: Task): Promise<Outcome> {
  try {
    const exercise = readExercise(files);
    const assembly = assemble(exercise, flowOf(JSON.parse(flowJson)));
    return { grade: await judge(await VirtualLab.open(assembly.flow), exercise, assembly) };
  } catch (error) {
    if (error instanceof Ungraded) return { grade: error.grade };
    if (error instanceof InputError) return { error: error.message };
    return {
      grade: new Ungraded('not a flow', `It cannot be read (${messageOf(error)}). Export it from the editor again.`)
        .grade,
    };
  }
}

// It ends before most optimising pays.
delayOptimising();

process.once('message', (task: Task) => {
  startWatchdog(task.memoryMb);
  void grade(task).then((outcome) => process.send?.(outcome));
});
