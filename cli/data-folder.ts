import fs from 'node:fs';
import path from 'node:path';
import { InputError, reasonOf, unknownName } from '../nodes/core/errors';
import { RetainedStore } from '../nodes/core/retained-store';
import type { SavedNode } from '../nodes/host/flow/saved';
import { dataDirIn, PACKAGE_ROOT } from '../nodes/host/folders';
import { readFlow } from './files';

export const DEFAULT_DATA_FOLDER = 'taktline-data';
const SHIPPED = path.join(PACKAGE_ROOT, 'flows');
/** The editor opens on its tabs, and the README begins with it. */
const FIRST_CELL = 'line';
const HOME_PAGE = path.join(PACKAGE_ROOT, 'examples/pages/home.json');

/** The shipped cells that were ever put into the folder's flows. One that the user has deleted is not put back. */
interface Installed {
  cells: string[];
}

export function shippedCells(): string[] {
  const cells = fs
    .readdirSync(SHIPPED)
    .flatMap((file) => (file.endsWith('.json') ? [path.basename(file, '.json')] : []));
  return [FIRST_CELL, ...cells.filter((cell) => cell !== FIRST_CELL)];
}

function shippedFlow(cell: string): SavedNode[] {
  return readFlow(path.join(SHIPPED, `${cell}.json`));
}

/** Cells share their theme, which goes in once. Dashboard 2 can have one base, so their pages join the user's. */
function merge(flow: readonly SavedNode[], added: readonly SavedNode[]): SavedNode[] {
  const nodes = new Map(flow.map((node) => [node.id, node]));
  const base = [...flow, ...added].find(({ type }) => type === 'ui-base');
  for (const node of added) {
    if (nodes.has(node.id) || (node.type === 'ui-base' && node !== base)) continue;
    nodes.set(node.id, { ...node, ...(node.type === 'ui-page' && { ui: base?.id }) });
  }
  return [...nodes.values()];
}

/**
 * Adds the wanted cells that the folder has never had to its flows, and with the first of them the home page. It
 * changes nothing that is there already.
 */
export async function prepareDataFolder(folder: string, wanted: readonly string[]): Promise<void> {
  const unknown = wanted.find((cell) => !shippedCells().includes(cell));
  if (unknown !== undefined) throw unknownName('cell', unknown, shippedCells());
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw new InputError(`The data folder ${folder} cannot be used (${reasonOf(error)}). Choose another with --data.`);
  }

  const flowFile = path.join(folder, 'flows.json');
  const store = new RetainedStore<Installed>(path.join(dataDirIn(folder), 'installed.json'));
  const hasFlows = fs.existsSync(flowFile);
  const installed = (hasFlows && (await store.load()).data?.cells) || [];
  const missing = wanted.filter((cell) => !installed.includes(cell));
  if (missing.length > 0) {
    const added = [...missing.flatMap(shippedFlow), ...(installed.length === 0 ? readFlow(HOME_PAGE) : [])];
    const flow = merge(hasFlows ? readFlow(flowFile) : [], added);
    fs.writeFileSync(`${flowFile}.tmp`, JSON.stringify(flow, undefined, 4), { flush: true });
    fs.renameSync(`${flowFile}.tmp`, flowFile);
    await store.save({ cells: [...installed, ...missing] });
  }
}
