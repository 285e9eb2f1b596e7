import { z } from 'zod';
import { exercise as marker } from '../../nodes/classroom/exercise';
import { InputError, within } from '../../nodes/core/errors';
import { widgets } from '../../nodes/hmi';
import { pageAccess } from '../../nodes/hmi/page-access';
import { cellNode, readCell } from '../../nodes/host/flow/cell-settings';
import { settingsOf, type SavedBlock, type SavedSettings } from '../../nodes/host/flow/saved';
import type { ExerciseFiles } from '../../nodes/host/grader';
import { readFlow } from '../files';
import { scenariosOf, type Scenario } from '../scenario/format';
import { readDocuments } from '../scenario/yaml-file';

const FORMAT_VERSION = 1;
const PAGE_TYPES = new Set([pageAccess, ...widgets].map(({ type }) => type));

const exerciseSchema = z.strictObject(
  {
    format: z.literal(FORMAT_VERSION, 'update Taktline to use this exercise').optional(),
    title: z.string('give a text'),
    outputs: z.array(z.string(), 'give a list of the signals that a solution may write'),
    requirements: z.array(z.unknown(), 'give a list of scenarios').min(1, 'give at least one'),
  },
  'it is no exercise; give title, outputs and requirements, and nothing else',
);

export interface Exercise {
  /** As its exercise node has it. */
  name: string;
  cell: SavedSettings;
  cellName: string;
  /** All but the student's tab, the cell and the pages. */
  given: SavedBlock[];
  isOutput(signal: string): boolean;
  requirements: Scenario[];
}

/** Nobody looks at a page during a check. */
export const isOfPages = ({ type }: SavedBlock): boolean => /^ui[-_]/.test(type) || PAGE_TYPES.has(type);

export function readExercise(files: ExerciseFiles): Exercise {
  const [document, ...further] = readDocuments(files.requirements);
  if (further.length > 0)
    throw new InputError(`${files.requirements} goes on after a line "---". Put all under "requirements:".`);
  const { data, error } = exerciseSchema.safeParse(document);
  if (!data)
    throw new InputError(
      `${[files.requirements, ...(error.issues[0]?.path ?? []), error.issues[0]?.message].join(': ')}.`,
    );
  const starter: SavedBlock[] = readFlow(files.starter);
  const mark = starter.find(({ type }) => type === marker.type);
  const cell = starter.find(({ id, type }) => type === cellNode.type && id === mark?.cell);
  if (!mark || !cell)
    throw new InputError(
      `${files.starter} has no exercise node with a cell. Put one on the student's tab, and export all tabs.`,
    );
  return {
    name: String(settingsOf(mark).exercise),
    cell,
    cellName: within(files.starter, () => readCell(cell).name),
    given: starter.filter(
      (node) => node.type !== cellNode.type && node.id !== mark.z && node.z !== mark.z && !isOfPages(node),
    ),
    isOutput: (signal) =>
      data.outputs.some((output) =>
        output.endsWith('*') ? signal.startsWith(output.slice(0, -1)) : signal === output,
      ),
    requirements: scenariosOf(data.requirements, files.requirements),
  };
}
