// What a replay takes from a flow file. It reads disabled nodes too, since the listener of a twin is disabled.
import { InputError, quote, unknownName, within } from '../../nodes/core/errors';
import { initialSettings, type Expand, type Settings } from '../../nodes/core/settings';
import type { BlockDefinition } from '../../nodes/core/block';
import { cellNode, DEFAULT_CELL, readCell, type CellSetup } from '../../nodes/host/flow/cell-settings';
import { readSettings } from '../../nodes/host/flow/reading';
import type { SavedBlock } from '../../nodes/host/flow/saved';
import { layoutColumns, type Layout } from '../../nodes/links/powerlink/layout';
import { powerlinkListener } from '../../nodes/links/powerlink/listener';
import { simulatedDrive } from '../../nodes/motion/plant/drive/block';
import type { DriveSettings } from '../../nodes/motion/plant/drive/settings';
import { guard } from '../../nodes/motion/guard/block';
import type { GuardSettings } from '../../nodes/motion/guard/settings';
import { readFlow } from '../files';

export interface Setup {
  guard: GuardSettings;
  periodUs: number;
  layouts: Layout[];
}

const fromEnvironment: Expand = (text) =>
  text.replace(/\$\{([^{}]+)\}/g, (all, name: string) => process.env[name] ?? all);

interface Found {
  saved: SavedBlock;
  settings: Settings;
}

/** Which of a flow's guards is meant. */
export interface Choice {
  prefix?: string;
  cell?: string;
}

function findAll(flow: readonly SavedBlock[], definition: BlockDefinition): Found[] {
  return flow
    .filter(({ type }) => type === definition.type)
    .map((saved) => ({
      saved,
      settings: within(`node ${quote(saved.name || definition.title)}`, () =>
        readSettings(definition, saved, fromEnvironment),
      ),
    }));
}

/** A block that names no cell joins the one called `default`, which the flow may or may not describe. */
function cellOf(flow: readonly SavedBlock[], block: SavedBlock): CellSetup {
  const cells = flow.filter(({ type }) => type === cellNode.type);
  const saved = cells.find((cell) => (block.cell ? cell.id === block.cell : readCell(cell).name === DEFAULT_CELL));
  if (!saved && block.cell) throw new InputError("a node's cell is missing. Export the flow with its config nodes.");
  return readCell(saved ?? { settings: { name: DEFAULT_CELL } });
}

function chooseGuard(flow: readonly SavedBlock[], choice: Choice): Found {
  let guards = findAll(flow, guard).map((found) => ({
    ...found,
    cell: cellOf(flow, found.saved).name,
    prefix: String(found.settings.prefix),
  }));
  const [first] = guards;
  if (!first) throw new InputError('it has no guard. Export a flow that has one.');
  for (const key of ['cell', 'prefix'] as const) {
    const [wanted, known] = [choice[key], guards.map((each) => each[key])];
    if (wanted === undefined) continue;
    if (!known.includes(wanted)) throw unknownName(key === 'cell' ? 'cell' : 'guard', wanted, known);
    guards = guards.filter((each) => each[key] === wanted);
  }
  if (guards.length === 1) return guards[0] ?? first;
  const names = guards.map(({ prefix, cell }) => `${prefix} in ${cell}`);
  const remedy = new Set(names).size > 1 ? 'Name one with --prefix or --cell' : 'Delete all but one from a copy';
  throw new InputError(`it has several guards (${names.join(', ')}). ${remedy}.`);
}

function readSetup(flow: readonly SavedBlock[], choice: Choice): Setup {
  const chosen = chooseGuard(flow, choice);
  const [settings, cell] = [chosen.settings as GuardSettings, cellOf(flow, chosen.saved)];
  const inCell = (definition: BlockDefinition): Settings[] =>
    findAll(flow, definition).flatMap((found) =>
      cellOf(flow, found.saved).name === cell.name ? [found.settings] : [],
    );
  const listed = inCell(powerlinkListener).flatMap(({ drives }) => drives as Layout[]);
  const numbered = [...listed, ...settings.approved, ...(inCell(simulatedDrive) as DriveSettings[])];
  const layouts = settings.axes.map(({ drive }): Layout => {
    const node = numbered.find((row) => row.drive === drive)?.node;
    if (node === undefined)
      throw new InputError(
        `nothing says which node ${quote(drive)} is. List it in a POWERLINK listener, or approve it in the guard.`,
      );
    return { ...initialSettings(layoutColumns), ...listed.find((row) => row.drive === drive), drive, node };
  });
  return { guard: settings, periodUs: cell.periodUs, layouts };
}

export function readGuardSetup(file: string, choice: Choice): Setup {
  const flow = readFlow(file);
  return within(file, () => readSetup(flow, choice));
}
