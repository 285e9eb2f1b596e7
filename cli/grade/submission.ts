// Takes a student's work out of whatever was exported, and puts it beside the exercise's own plant.
import { exercise as marker } from '../../nodes/classroom/exercise';
import { Ungraded } from '../../nodes/classroom/grading';
import { quote } from '../../nodes/core/errors';
import { isRecord } from '../../nodes/core/records';
import { catalog } from '../../nodes/host/catalog';
import { cellNode } from '../../nodes/host/flow/cell-settings';
import { settingsOf, type SavedBlock } from '../../nodes/host/flow/saved';
import { StandIns } from '../scenario/stand-ins';
import { isOfPages, type Exercise } from './exercise';
import { editOf, labelOf } from './plant-edits';

const MAX_STUDENT_NODES = 2000;

export interface Assembly {
  flow: SavedBlock[];
  /** How the submission differs from the given plant, if it does. */
  edit: string | undefined;
  /** The types of the student's nodes that do not run in a check. */
  stoodIn: string[];
}

export function assemble(exercise: Exercise, submission: readonly SavedBlock[]): Assembly {
  const { given, cell } = exercise;
  // Ids change with an import, but names and keys stay.
  const marks = submission.filter((node) => node.type === marker.type && settingsOf(node).exercise === exercise.name);
  const cells = submission.filter((node) => node.type === cellNode.type && settingsOf(node).name === exercise.cellName);
  const cellIds = new Set([cell.id, ...cells.map(({ id }) => id), ...marks.flatMap((mark) => mark.cell || [])]);
  const blocks = submission.filter((node) => catalog.has(node.type) && cellIds.has(node.cell ?? ''));
  const givenKeys = new Set(given.flatMap(({ key }) => key ?? []));
  const markedTabs = marks.map(({ z }) => z);
  const givenTabs = new Set(
    blocks.flatMap(({ z, key = '' }) => (givenKeys.has(key) && !markedTabs.includes(z) ? z : [])),
  );
  const subflows = new Set(submission.flatMap(({ id, type }) => (type === 'subflow' ? id : [])));
  const disabled = new Set(submission.flatMap(({ id, disabled: isOff }) => (isOff ? id : [])));
  const isOwnTab = (z = ''): boolean =>
    !givenTabs.has(z) && !subflows.has(z) && (!disabled.has(z) || markedTabs.includes(z));
  const ownTabs = new Set([...marks, ...blocks].flatMap(({ z }) => (z && isOwnTab(z) ? z : [])));
  if (ownTabs.size === 0)
    throw new Ungraded(
      'no solution',
      `It has no tab with the node of ${quote(exercise.name)}. Export the tab that holds the solution.`,
    );

  const own = withWhatTheyUse(
    submission.filter(({ z = '' }) => ownTabs.has(z)),
    submission,
    given,
  );
  if (own.length > MAX_STUDENT_NODES)
    throw new Ungraded('flow has errors', `It has over ${MAX_STUDENT_NODES} nodes. Use fewer.`);
  const simulated = own.find(({ type, d }) => catalog.get(type)?.simulated && !d);
  const edit = simulated
    ? `${quote(labelOf(simulated))} is a plant node of its own`
    : editOf(
        given,
        submission.filter(({ z = '' }) => givenTabs.has(z)),
      );
  const kept = own.filter(({ type }) => !catalog.get(type)?.simulated);
  const ownIds = new Set(kept.map(({ id }) => id));
  const flow = [
    ...given,
    withOwnSignals(exercise, cells[0]),
    ...kept.map((node) => confined(node, ownIds, exercise, submission)),
  ];
  return { flow, edit, stoodIn: [...new StandIns(kept).types] };
}

/** With their subflows and config nodes, but nothing that would take the place of a given node. */
function withWhatTheyUse(
  nodes: SavedBlock[],
  submission: readonly SavedBlock[],
  given: readonly SavedBlock[],
): SavedBlock[] {
  const byId = new Map(submission.map((node) => [node.id, node]));
  const found = new Set(nodes);
  for (const node of found) {
    if (found.size > MAX_STUDENT_NODES) break;
    if (isOfPages(node)) continue;
    if (node.type === 'subflow') for (const inner of submission) if (inner.z === node.id) found.add(inner);
    for (const value of Object.values(node)) {
      const used = typeof value === 'string' ? byId.get(value.replace(/^subflow:/, '')) : undefined;
      if (used && !used.z && used.type !== 'tab' && !givenTwinOf(used, given)) found.add(used);
    }
  }
  const taken = new Set(given.map(({ id }) => id));
  return [...found].filter((node) => !isOfPages(node) && node.type !== cellNode.type && !taken.has(node.id));
}

function givenTwinOf(config: SavedBlock | undefined, given: readonly SavedBlock[]): SavedBlock | undefined {
  const isDevice = config?.type.startsWith('takt-');
  return isDevice ? given.find(({ z, type, name }) => !z && type === config?.type && name === config.name) : undefined;
}

/** In the exercise's cell, with its devices, and with no wire that leads out of the student's part. */
function confined(
  node: SavedBlock,
  ownIds: ReadonlySet<string>,
  { cell, given }: Exercise,
  submission: readonly SavedBlock[],
): SavedBlock {
  const device =
    node.device &&
    givenTwinOf(
      submission.find(({ id }) => id === node.device),
      given,
    );
  return {
    ...node,
    ...(catalog.has(node.type) && { cell: cell.id }),
    ...(device && { device: device.id }),
    ...(node.wires && { wires: node.wires.map((port) => port.filter((id) => ownIds.has(id))) }),
    ...(node.links && { links: [node.links].flat().filter((id) => ownIds.has(id)) }),
  };
}

/** The exercise's cell, with the further signals that the student has listed. */
function withOwnSignals({ cell }: Exercise, submitted: SavedBlock | undefined): SavedBlock {
  const rowsOf = (node: SavedBlock | undefined): Record<string, unknown>[] =>
    [node && settingsOf(node).signals].flat().filter(isRecord);
  const rows = rowsOf(cell);
  const added = rowsOf(submitted).filter(({ name }) => !rows.some((row) => row.name === name));
  return { ...cell, settings: { ...settingsOf(cell), signals: [...rows, ...added] } };
}
