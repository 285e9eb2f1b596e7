import { Ungraded, type Grade, type RequirementResult } from '../../nodes/classroom/grading';
import type { Engine } from '../../nodes/core/engine';
import { InputError, quote } from '../../nodes/core/errors';
import type { BlockSpec } from '../../nodes/core/program';
import type { TraceListener } from '../../nodes/core/trace';
import { operate } from '../../nodes/logic/operate';
import type { Scenario } from '../scenario/format';
import { playScenario, type Playable } from '../scenario/player';
import { UnknownTypes, type VirtualLab } from '../scenario/virtual-lab';
import type { Exercise } from './exercise';
import type { Assembly } from './submission';

const MAX_TRACES = 10;
const MAX_CHANGES = 2000;

const setBy = ({ steps }: Scenario): string[] =>
  steps
    .flatMap((step) => step.together ?? step)
    .flatMap(({ set, pulse = [], force }) => [...pulse, ...Object.keys({ ...set, ...force })]);

const judgedBy = ({ steps, always, never = [] }: Scenario): string[] =>
  [...steps.map(({ expect }) => expect ?? {}), ...never, always].flatMap(Object.keys);

/** Throws if the student's blocks write what belongs to the plant or to the operator. */
function requireOwnSignals(exercise: Exercise, { program, signals }: Engine): void {
  const givenIds = new Set(exercise.given.map(({ id }) => id));
  // The id of a node in a subflow begins with that of its instance.
  const isGiven = ({ id }: BlockSpec): boolean => givenIds.has(id) || givenIds.has(id.split('-')[0] ?? '');
  const nameOf = (nameOrAddress: string): string => signals.find(nameOrAddress)?.name ?? nameOrAddress;
  const given = program.blocks.filter(isGiven);
  const read = given.flatMap(({ inputs }) =>
    Object.values(inputs).flatMap((source) => (source.from === 'signal' ? source.signal : [])),
  );
  const used = [...read, ...exercise.requirements.flatMap(judgedBy)]
    .map(nameOf)
    .filter((name) => !exercise.isOutput(name));
  const plants = new Set(
    [...used, ...given.flatMap(({ writes }) => Object.values(writes)), ...exercise.requirements.flatMap(setBy)].map(
      nameOf,
    ),
  );
  for (const { label, type, settings, writes } of program.blocks.filter((spec) => !isGiven(spec))) {
    const written = [...Object.values(writes), ...(type === operate.type ? [String(settings?.signal)] : [])];
    const signal = written.map(nameOf).find((name) => plants.has(name));
    if (signal !== undefined)
      throw new Ungraded(
        "writes the plant's signals",
        `${quote(label)} writes ${quote(signal)}, which belongs to the plant or its operator. Write only the task's outputs.`,
      );
  }
}

async function load(lab: VirtualLab, exercise: Exercise, { flow }: Assembly, scenario: Scenario): Promise<Playable> {
  try {
    return await lab.load(flow, { ...scenario, cell: exercise.cellName }, (engine) =>
      requireOwnSignals(exercise, engine),
    );
  } catch (error) {
    if (error instanceof UnknownTypes)
      throw new Ungraded(
        'unknown nodes',
        `Cannot run: ${error.failure}. Export the solution again with its subflows, from the same release of Taktline.`,
      );
    throw error instanceof InputError ? new Ungraded('flow has errors', `Mend ${error.message}`) : error;
  }
}

async function play(cell: Playable, scenario: Scenario): Promise<RequirementResult> {
  const names = [...setBy(scenario), ...judgedBy(scenario)].flatMap(
    (name) => cell.engine.signals.find(name)?.name ?? [],
  );
  const changes = new Map<string, RequirementResult['traces'][number]['changes']>(names.map((name) => [name, []]));
  const note: TraceListener = ({ seconds, signal, value }) => {
    const list = changes.get(signal);
    if (list && list.push([Math.round(seconds * 1e6), value]) > 2 * MAX_CHANGES) list.splice(0, MAX_CHANGES);
  };
  const { passed, failures } = await playScenario(scenario, cell, note);
  const shown = new Set(
    [...failures.map(({ signal }) => signal), ...names]
      .filter((name, index, all) => all.indexOf(name) === index)
      .slice(0, MAX_TRACES),
  );
  return {
    name: scenario.name,
    passed,
    failures: failures.map(({ time, signal, message, hint }) => ({ time, signal, message, hint })),
    traces: passed
      ? []
      : [...changes].flatMap(([signal, list]) => (shown.has(signal) ? { signal, changes: list } : [])),
  };
}

/** Throws an InputError only for a fault of the exercise itself. */
export async function judge(lab: VirtualLab, exercise: Exercise, assembly: Assembly): Promise<Grade> {
  const requirements: RequirementResult[] = [];
  for (const scenario of exercise.requirements)
    requirements.push(await play(await load(lab, exercise, assembly, scenario), scenario));
  if (assembly.edit !== undefined) {
    const message = `${assembly.edit}. It was checked with the exercise's own plant. Undo that, or import the exercise again.`;
    return { verdict: 'edits the plant', message, requirements };
  }
  const failed = requirements.find(({ passed }) => !passed);
  if (!failed) return { verdict: 'passed', message: '', requirements };
  const causes = failed.failures.slice(0, 1).map(({ message, hint = '' }) => `${message}. ${hint}`.trim());
  const note =
    assembly.stoodIn.length > 0 ? ` Nodes of type ${assembly.stoodIn.join(', ')} do not run in a check.` : '';
  return { verdict: 'failed', message: [failed.name, ...causes].join(': ') + note, requirements };
}
