import fs from 'node:fs';
import path from 'node:path';
import { InputError, messageOf, quote, reasonOf, unknownName } from '../../nodes/core/errors';
import type { SavedNode } from '../../nodes/host/flow/saved';
import { PACKAGE_ROOT } from '../../nodes/host/folders';
import { readFlow } from '../files';
import { EDITIONS_OF_0_1_0, readInstalled, saveInstalled, type Installed } from './installed';
import { lockFolder } from './lock';
import { editionOf, fingerprintOf, nodesAround, withPart } from './shipped-part';
import { FLOW_FILE, restoreDamagedFiles, saveWithCopies } from './spare-copies';

export const DEFAULT_DATA_FOLDER = 'taktline-data';
const SHIPPED = path.join(PACKAGE_ROOT, 'flows');
/** The editor opens on its tabs, and the README begins with it. */
const FIRST_CELL = 'line';
const HOME = 'home';

export function shippedCells(): string[] {
  const cells = fs
    .readdirSync(SHIPPED)
    .flatMap((file) => (file.endsWith('.json') ? [path.basename(file, '.json')] : []));
  return [FIRST_CELL, ...cells.filter((cell) => cell !== FIRST_CELL)];
}

function shippedFlow(part: string): SavedNode[] {
  return readFlow(
    part === HOME ? path.join(PACKAGE_ROOT, 'examples/pages/home.json') : path.join(SHIPPED, `${part}.json`),
  );
}

function titleOf(parts: readonly string[]): string {
  const cells = parts.filter((part) => part !== HOME).map((cell) => quote(cell));
  const titles = cells.map((cell, index) => (index > 0 ? cell : `the cell${cells.length > 1 ? 's' : ''} ${cell}`));
  return new Intl.ListFormat('en-GB').format(parts.includes(HOME) ? [...titles, 'the home page'] : titles);
}

/** Takes a folder for this process, and makes it ready to start from. Resolves to what the user must be told. */
export async function openDataFolder(folder: string, wanted: readonly string[]): Promise<string[]> {
  const unknown = wanted.find((cell) => !shippedCells().includes(cell));
  if (unknown !== undefined) throw unknownName('cell', unknown, shippedCells());
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw unusable(folder, error);
  }
  await lockFolder(folder);
  return prepareDataFolder(folder, wanted);
}

function unusable(folder: string, error: unknown): InputError {
  return new InputError(
    `The data folder ${folder} cannot be used (${reasonOf(error)}). Fix that, or choose another folder with --data.`,
  );
}

/**
 * Restores damaged files, adds the wanted cells that the folder has never had, and updates those that the user has not
 * edited. Resolves to what the user must be told.
 */
export async function prepareDataFolder(folder: string, wanted: readonly string[]): Promise<string[]> {
  const notices = await restoreDamagedFiles(folder);
  const flowFile = path.join(folder, FLOW_FILE.name);
  const stored = fs.existsSync(flowFile) ? readFlow(flowFile) : undefined;
  const reading = stored ? await readInstalled(folder) : undefined;
  let before: Installed = reading?.state === 'good' ? reading.data : { cells: [], editions: {} };
  if (reading?.state === 'damaged') {
    before = { cells: shippedCells(), editions: EDITIONS_OF_0_1_0 };
    notices.push(
      'The list of installed cells (taktline/installed.json) was damaged, so no cell was added to your flows. To add one, use Import > Examples in the editor.',
    );
  }

  const { flow, installed, news } = withShippedParts(stored ?? [], before, wanted);
  try {
    if (flow !== stored) await saveWithCopies(folder, FLOW_FILE, flow);
    notices.push(...news);
    await saveInstalled(folder, installed);
  } catch (error) {
    if (!fs.existsSync(flowFile)) throw error instanceof InputError ? error : unusable(folder, error);
    // The machine can run on the flows that it has.
    notices.push(`The shipped cells cannot be brought up to date: ${messageOf(error)}`);
  }
  return notices;
}

function withShippedParts(
  stored: readonly SavedNode[],
  before: Installed,
  wanted: readonly string[],
): { flow: readonly SavedNode[]; installed: Installed; news: string[] } {
  const cells = [...new Set([...before.cells, ...wanted])];
  const editions = { ...before.editions };
  const updated: string[] = [];
  const outdated: string[] = [];
  let flow = stored;
  for (const part of [...cells.filter((cell) => shippedCells().includes(cell)), HOME]) {
    const shipped = shippedFlow(part);
    const newest = editionOf(shipped);
    const isNew = part === HOME ? before.cells.length === 0 : !before.cells.includes(part);
    const edition = editions[part] ?? newest;
    const present = isNew ? [] : nodesAround(edition.roots, flow);
    if (isNew) flow = withPart(flow, shipped);
    else if (edition.fingerprint === newest.fingerprint || present.length === 0) continue;
    else if (fingerprintOf(present) === edition.fingerprint) {
      flow = withPart(flow, shipped, present);
      updated.push(part);
    } else if (fingerprintOf(nodesAround(newest.roots, flow)) !== newest.fingerprint) {
      outdated.push(part);
      continue;
    }
    editions[part] = newest;
  }
  return { flow, installed: { cells, editions }, news: newsOf(updated, outdated) };
}

function newsOf(updated: readonly string[], outdated: readonly string[]): string[] {
  const news: string[] = [];
  if (updated.length > 0)
    news.push(`Taktline has updated ${titleOf(updated)}, which you had not edited. The stored data is kept.`);
  if (outdated.length > 0)
    news.push(
      `There is a newer version of ${titleOf(outdated)}. What you have edited stays as it is. The newer version is under Import > Examples in the editor.`,
    );
  return news;
}
