import type { BlockDefinition } from '../core/block';
import { InputError, problemOf, quote, type Problem } from '../core/errors';
import { MAX_BLOCKS, type Program } from '../core/program';
import { append } from '../core/records';
import type { BlockNode } from './block-node';
import { catalog } from './catalog';
import { blockSpec, type FlowBlock } from './flow/block-spec';
import { DEFAULT_CELL, readCell, type CellSetup } from './flow/cell-settings';
import { withLatchesRetained } from './flow/latches';
import { disabledBlocks, possibleWrites } from './flow/missing-writes';
import { deviceSettings, type ReadDevice } from './flow/reading';
import { cellNameOf, type SavedNode, type SavedSettings } from './flow/saved';
import { chooseSide } from './flow/sides';
import type { Placement } from './flow/wiring';
import type { WidgetNode } from './pages/widget-node';

/** Ordinary nodes that only show what they get. */
const SHOWS_ONLY = /^(debug$|ui[-_])/;

export interface Programs {
  /** By cell name. */
  programs: Map<string, Program>;
  /** The cell that a node's `cell` setting means, or why there is none. */
  cellFor: (cellId: string | undefined) => CellSetup | Problem;
  /** Blocks that no cell takes. */
  homeless: Map<string, Problem>;
}

/** What a deploy has brought, by node id. */
export interface DeployedFlow {
  saved: readonly SavedNode[];
  cellNodes: ReadonlyMap<string, SavedSettings>;
  deviceNodes: ReadonlyMap<string, ReadDevice>;
  blockNodes: ReadonlyMap<string, BlockNode>;
  widgetNodes: ReadonlyMap<string, WidgetNode>;
  placements: ReadonlyMap<string, Placement>;
}

export interface BuildOptions {
  prefersTwin: boolean;
  /** The settings with which a cell runs now, if it is linked. */
  linkedSetup(cellId: string): CellSetup | undefined;
}

/** Sorts a deployed flow's blocks into one program per cell. */
export function buildPrograms(flow: DeployedFlow, options: BuildOptions): Programs {
  const { deviceNodes, blockNodes, widgetNodes, placements } = flow;
  const cells = readCells(flow.cellNodes);
  // An error in the dialog of a linked cell is an error of all its blocks, so the cell can refuse the deploy.
  const cellErrors = new Map<CellSetup, Problem>();
  for (const [id, problem] of cells) {
    const before = 'name' in problem ? undefined : options.linkedSetup(id);
    if (before) cellErrors.set(before, problem as Problem);
    if (before) cells.set(id, before);
  }
  const missing = {
    summary: 'cell is missing',
    message: 'Its cell was deleted or disabled. Choose a cell in its dialog.',
  };
  const cellFor: Programs['cellFor'] = (cellId) => cells.get(cellId ?? '') ?? missing;
  const homeless = new Map<string, Problem>();
  const members = new Map<CellSetup, [string, FlowBlock, BlockDefinition][]>();
  const blocks = new Map<string, FlowBlock>();
  const deviceCells = new Map<string, string>();
  for (const [id, { read, expand, definition }] of blockNodes) {
    const cell = cellFor(read.saved.cell);
    const block: FlowBlock = { ...read, expand, cell: 'name' in cell ? cell.name : '' };
    if (definition.device) attachDevice(block, definition, deviceNodes, deviceCells);
    blocks.set(id, block);
    if ('name' in cell) append(members, cell, [id, block, definition]);
    else homeless.set(id, cell);
  }

  const programs = new Map<string, Program>();
  const missingBlocks = [
    ...disabledBlocks(flow.saved, catalog),
    ...[...blocks.values()].filter(({ problem }) => problem),
  ];
  for (const [cell, list] of members) {
    const { name, periodUs, watchdogUs, seed } = cell;
    if (list.length > MAX_BLOCKS) {
      const message = `Cell ${quote(name)} has over ${MAX_BLOCKS} blocks. Split it into several cells.`;
      for (const [id] of list) homeless.set(id, { summary: 'too many blocks', message });
      continue;
    }
    const problem = cellErrors.get(cell);
    const specs = list.map(([id, block, definition]) => {
      const spec = blockSpec(id, block, placements.get(id), (other) => blocks.get(other));
      return { definition, spec: problem ? { ...spec, problem } : spec };
    });
    const listeners = specs.flatMap(({ spec }) => Object.values(spec.listeners).flat());
    const widgets = [...widgetNodes.values()].filter(({ saved }) => cellFor(saved.cell) === cell);
    const signals = withLatchesRetained(
      cell.signals,
      widgets.flatMap(({ uses }) => uses),
    );
    programs.set(name, {
      cellId: [...cells].find(([, setup]) => setup === cell)?.[0] ?? '',
      ...{ periodUs, watchdogUs, seed, signals },
      ...chooseSide(specs, cell, options.prefersTwin),
      ...needsOf(widgets),
      missingWrites: missingBlocks.flatMap((block) =>
        cellFor(block.saved.cell) === cell ? possibleWrites(block) : [],
      ),
      reachesOut: listeners.some((id) => !SHOWS_ONLY.test(placements.get(id)?.node.type ?? '')),
    });
  }
  return { programs, cellFor, homeless };
}

function needsOf(widgets: readonly WidgetNode[]): Pick<Program, 'operated' | 'trends'> {
  // In an order that a partial deploy does not change.
  const sorted = widgets.toSorted((first, second) => (first.node.id < second.node.id ? -1 : 1));
  return {
    operated: sorted.flatMap(({ uses }) =>
      uses.flatMap(({ name, writes, range }) => (writes ? { name, type: writes, range } : [])),
    ),
    trends: sorted.flatMap(({ node, definition, settings }) =>
      definition.trend ? { id: node.id, ...definition.trend(settings) } : [],
    ),
  };
}

/** A device belongs to one cell, which alone can then keep its outputs and its watchdog. `owners` notes which. */
function attachDevice(
  block: FlowBlock,
  definition: BlockDefinition,
  deviceNodes: ReadonlyMap<string, ReadDevice>,
  owners: Map<string, string>,
): void {
  const {
    saved: { device: id = '' },
    settings,
    cell,
  } = block;
  try {
    if (!settings) return;
    block.device = { id, settings: deviceSettings(definition, settings, deviceNodes.get(id)) };
    const owner = owners.get(id) ?? cell;
    owners.set(id, owner);
    if (owner !== cell)
      throw new InputError(
        `Its ${definition.device?.title ?? ''} is used by cell ${quote(owner)}. Put all of its nodes in one cell.`,
        'used by two cells',
      );
  } catch (error) {
    block.problem = problemOf(error);
  }
}

/** By node id. The empty id stands for the default cell. */
function readCells(cellNodes: ReadonlyMap<string, SavedSettings>): Map<string, CellSetup | Problem> {
  const cells = new Map<string, CellSetup | Problem>();
  const names = new Set<string>();
  for (const [id, saved] of cellNodes) {
    try {
      const cell = readCell(saved);
      // Names become file names, which some systems compare without case.
      if (names.has(cell.name.toLowerCase()))
        throw new InputError(`Another cell is named ${quote(cell.name)}. Rename one.`);
      names.add(cell.name.toLowerCase());
      cells.set(id, cell);
    } catch (error) {
      cells.set(id, { summary: 'error in its cell', message: `Its cell has an error. ${problemOf(error).message}` });
    }
  }
  const [defaultId = ''] = [...cellNodes].find(([, saved]) => cellNameOf(saved) === DEFAULT_CELL) ?? [];
  return cells.set('', cells.get(defaultId) ?? readCell({ settings: { name: DEFAULT_CELL } }));
}
